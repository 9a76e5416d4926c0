//! Reading a source or data in a dialect.

use rustc_hash::FxHashSet;

use crate::source::{Sources, Span};
use crate::text::doubts::mixed_arrows;
use crate::text::formulas::Formulas;
use crate::text::grammar::{Constants, Grammar};
use crate::text::items::items;
use crate::text::mistakes::{diagnose, expected};
use crate::text::notation::notation;
use crate::text::outline::{Outline, outline};
use crate::text::{Lexicon, Notation, Reading};
use crate::{Datum, Diagnostic, Dialect, Item, ItemKind, Limit, Options, Program, Surroundings};

/// Reads a source. It is kept in `sources` for messages, unless it is the library's.
pub fn read_program(
    dialect: &dyn Dialect,
    options: &Options,
    text: &str,
    kept: Option<(&mut Sources, &str)>,
) -> Program {
    let source = kept.as_ref().map_or(Span::NOWHERE.source, |(sources, _)| sources.next_number());
    let outline = outline(text, dialect.lexicon(), source);
    let notation_without = |formulas: &_| notation(dialect.lexicon(), options, &outline, formulas, source);
    let read_in = |notation| {
        let reading =
            Reading { notation, mode: options.mode, limits: options.limits, code: &outline.code, source };
        read_items(dialect, &outline, &reading)
    };
    // Only reading shows which parentheses hold formulas, and those may have outvoted the lists.
    let (mut program, mut formulas) = read_in(notation_without(&FxHashSet::default()).0);
    if !formulas.is_empty() && notation_without(&formulas).0 != program.notation {
        (program, formulas) = read_in(notation_without(&formulas).0);
    }
    program.warnings.extend(notation_without(&formulas).1);
    program.warnings.extend(mixed_arrows(&outline));
    program.errors.extend(outline.errors);
    program.errors.sort_by_key(|(span, _)| span.start);
    program.items = dialect.regroup(program.items);
    program.comments = outline.comments;
    if let Some((sources, name)) = kept {
        sources.add(name, outline.text);
    }
    program
}

/// The items in one notation, and the places of the parentheses that hold formulas.
fn read_items<'a>(
    dialect: &dyn Dialect,
    outline: &'a Outline,
    reading: &Reading<'a>,
) -> (Program, FxHashSet<u32>) {
    let mut program = Program { notation: reading.notation, ..Program::default() };
    let constants = Constants {
        dialect: dialect.description().name,
        has_strings: dialect.lexicon().strings,
        read: &|text| dialect.read(text, reading),
        operand: &|datum| dialect.operand(datum),
    };
    let formulas = Formulas::new(&outline.parentheses);
    let (rules, own_formulas) =
        (dialect.rules(reading.mode), dialect.lexicon().formulas.then_some(&formulas));
    for range in &outline.items {
        let text = &outline.code[range.clone()];
        let as_expressions = || items(&Grammar::new(&constants, rules, reading, own_formulas), text);
        match dialect.read_forms(text, reading).map_or_else(as_expressions, Ok) {
            Ok(items) => program.items.extend(items),
            Err(error) => program.errors.push((reading.span_of(text), diagnose(error, text, reading))),
        }
    }
    (program, formulas.places())
}

/// Whether more lines could complete the text's last item.
pub fn is_unfinished(dialect: &dyn Dialect, text: &str) -> bool {
    outline(text, dialect.lexicon(), 0).unfinished
}

/// Reads the constants that a text consists of, with the notation that they are in.
pub fn read_data(
    dialect: &dyn Dialect,
    options: &Options,
    text: &str,
) -> Result<(Vec<Datum>, Notation), Diagnostic> {
    let source = Span::NOWHERE.source;
    // Data has no control cards.
    let outline = outline(text, Lexicon { card: |_| None, ..dialect.lexicon() }, source);
    if let Some((_, error)) = outline.errors.first() {
        return Err(error.clone());
    }
    let (notation, _) = notation(dialect.lexicon(), options, &outline, &FxHashSet::default(), source);
    let reading =
        Reading { notation, mode: options.mode, limits: options.limits, code: &outline.code, source };
    let (mut rest, mut data) = (outline.code.trim(), Vec::new());
    while !rest.is_empty() {
        let (after, datum) = match dialect.read_datum(rest, &reading) {
            Err(nom::Err::Error(_)) => expected("a constant", rest),
            other => other,
        }
        .map_err(|error| diagnose(error, rest, &reading))?;
        data.push(datum);
        rest = after.trim_start();
    }
    Ok((data, notation))
}

/// What an item means, with forms turned into expressions and definitions.
pub fn meaning(
    dialect: &dyn Dialect,
    item: &Item,
    around: &Surroundings<'_>,
) -> Result<Vec<ItemKind>, Limit> {
    match &item.kind {
        ItemKind::Form(form) => dialect.form_item(form, around),
        ItemKind::FormClaim(form) => {
            let claimed = dialect.form_item(form, around)?.pop();
            let expr =
                if let Some(ItemKind::Expression(expr)) = claimed { expr } else { form.clone().into() };
            Ok(vec![ItemKind::Claim(expr)])
        }
        other => Ok(vec![other.clone()]),
    }
}
