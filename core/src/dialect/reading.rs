//! Reading a source or data in a dialect.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Cards;
use super::packets::confine_mistakes;
use crate::host::{Sources, Span};
use crate::program::{DataPlaces, Stream};
use crate::text::doubts::mixed_arrows;
use crate::text::formula_notes::Formulas;
use crate::text::grammar::{Constants, Grammar};
use crate::text::items::items;
use crate::text::mistakes::{diagnose, expected};
use crate::text::notation::notation;
use crate::text::outline::{Outline, outline, outline_around};
use crate::text::{Lexicon, Notation, Reading};
use crate::{Datum, Diagnostic, Dialect, Expr, Item, ItemKind, Kind, Limit, Options, Program, Surroundings};

/// Reads a source. It is kept in `sources` for messages, unless it is the library's.
pub fn read_program(
    dialect: &dyn Dialect,
    options: &Options,
    text: &str,
    kept: Option<(&mut Sources, &str)>,
) -> Program {
    let source = kept.as_ref().map_or(Span::NOWHERE.source, |(sources, _)| sources.next_number());
    // A card ends at any kind of line end. In a string, a carriage return is a character.
    let lines = (!dialect.lexicon().strings && text.contains('\r'))
        .then(|| text.replace("\r\n", "\n").replace('\r', "\n"));
    let text = (dialect.lexicon().inner.margin)(lines.as_deref().unwrap_or(text));
    let data_in = |text: &str| dialect.inner().data_in.map(|data_in| data_in(text));
    // A bracket that is open among the data must not swallow the program after it.
    let mut unmatched: Vec<_> = data_in(&text).iter().flat_map(DataPlaces::set_aside).cloned().collect();
    unmatched.retain(|data| !outline(&text[data.clone()], dialect.lexicon(), source).errors.is_empty());
    let mut cards = read_cards(dialect, options, &text, source);
    let aside = cards.as_ref().map_or(&unmatched, |cards| &cards.taken);
    let outline = outline_around(&text, aside, dialect.lexicon(), source);
    if outline.text != text {
        cards = read_cards(dialect, options, &outline.text, source);
    }
    let places = cards.as_ref().map(|cards| cards.places.clone()).or_else(|| data_in(&outline.text));
    let notation_without = |formulas: &_| notation(dialect.lexicon(), options, &outline, formulas, source);
    let read_in = |notation| {
        let reading =
            Reading { notation, mode: options.mode, limits: options.limits, code: &outline.code, source };
        read_items(dialect, &outline, &reading, places.as_ref().and_then(|places| places.first_reading))
    };
    // Only reading shows which parentheses hold formulas, and those may have outvoted the lists.
    let (mut program, mut formulas) = read_in(notation_without(&FxHashSet::default()).0);
    if !formulas.is_empty() && notation_without(&formulas).0 != program.notation {
        (program, formulas) = read_in(notation_without(&formulas).0);
    }
    program.warnings.extend(notation_without(&formulas).1);
    program.warnings.extend(mixed_arrows(&outline));
    program.errors.extend(outline.errors);
    program.comments = outline.comments;
    if let Some(Cards { program: own, .. }) = cards {
        program.items.extend(own.items);
        program.errors.extend(own.errors);
        program.warnings.extend(own.warnings);
        program.comments.extend(own.comments);
        program.items.sort_by_key(|item| item.span.start);
        program.comments.sort_by_key(|comment| comment.start);
    }
    program.errors.sort_by_key(|(span, _)| span.start);
    program.items = dialect.regroup(program.items);
    if let Some(places) = places {
        program.errors.retain(|(span, _)| !places.set_aside().any(|data| data.contains(&span.range().start)));
        confine_mistakes(&mut program, &places.apart);
        let barriers = program.items.iter().filter(|item| !may_be_data(item));
        let barriers = barriers.map(|item| item.span.range().start).collect();
        let (text, code, notation) = (outline.text.clone(), outline.code, program.notation);
        program.stream = Some(Rc::new(Stream { source, text, code, notation, places, barriers }));
    }
    if let Some((sources, name)) = kept {
        sources.add(name, outline.text);
    }
    program
}

fn read_cards(dialect: &dyn Dialect, options: &Options, code: &str, source: u32) -> Option<Cards> {
    let (notation, mode, limits) = (Notation::Blanks, options.mode, options.limits);
    Some(dialect.inner().cards?(code, &Reading { notation, mode, limits, code, source }))
}

fn may_be_data(item: &Item) -> bool {
    match &item.kind {
        ItemKind::Expression(expr) => matches!(expr.kind(), Kind::Name(_) | Kind::Malformed(_)),
        other => matches!(other, ItemKind::Form(_)),
    }
}

/// A line of forms and loose atoms. The atoms are a mistake only if the program does not read them.
fn data_items<'a>(dialect: &dyn Dialect, mut text: &'a str, reading: &Reading<'a>) -> Option<Vec<Item>> {
    let mut items = Vec::new();
    while !text.is_empty() {
        let (rest, datum) = dialect.read_datum(text, reading).ok()?;
        let span = reading.span(text, rest);
        let stray = Kind::Malformed("this is no program, and the program has not read it as data".to_owned());
        let kind = match datum {
            Datum::Pair(_) => ItemKind::Form(datum),
            _ => ItemKind::Expression(Expr::new(stray, span)),
        };
        items.push(Item { kind, span });
        text = rest.trim_start();
    }
    Some(items)
}

/// The items in one notation, and the places of the parentheses that hold formulas.
fn read_items<'a>(
    dialect: &dyn Dialect,
    outline: &'a Outline,
    reading: &Reading<'a>,
    first_reading: Option<usize>,
) -> (Program, FxHashSet<u32>) {
    let mut program = Program { notation: reading.notation, ..Program::default() };
    let constants = Constants {
        dialect: dialect.description().name,
        has_strings: dialect.lexicon().strings,
        has_bare_labels: dialect.lexicon().inner.bare_labels,
        read: &|text| dialect.read(text, reading),
        operand: &|datum| dialect.operand(datum),
    };
    let formulas = Formulas::new(&outline.parentheses);
    let (rules, own_formulas) =
        (dialect.rules(reading.mode), dialect.lexicon().inner.formulas.then_some(&formulas));
    for range in &outline.items {
        let text = &outline.code[range.clone()];
        let as_expressions = || items(&Grammar::new(&constants, rules, reading, own_formulas), text);
        let as_data = || {
            first_reading.filter(|&first| first < range.end).and_then(|_| data_items(dialect, text, reading))
        };
        let read = dialect.read_forms(text, reading).map_or_else(as_expressions, Ok);
        match read.or_else(|error| as_data().ok_or(error)) {
            Ok(items) => program.items.extend(items),
            Err(error) => {
                let own = dialect.inner().mistake.and_then(|mistake| mistake(text, reading));
                let error = own.map_or(error, nom::Err::Failure);
                program.errors.push((reading.span_of(text), diagnose(error, text, reading)));
            }
        }
    }
    (program, formulas.places())
}

/// Whether more lines could complete the text's last item.
pub fn is_unfinished(dialect: &dyn Dialect, text: &str) -> bool {
    let text = (dialect.lexicon().inner.margin)(text);
    let cards = read_cards(dialect, &Options::default(), &text, 0).unwrap_or_default();
    cards.is_unfinished || outline_around(&text, &cards.taken, dialect.lexicon(), 0).unfinished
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
    let (mut rest, mut data) = (outline.code.trim(), Vec::new());
    while !rest.is_empty() {
        let (datum, length) = read_first(dialect, options, rest, notation)?;
        data.push(datum);
        rest = rest[length..].trim_start();
    }
    Ok((data, notation))
}

/// The constant at the start of a text that has no comments, and its length.
pub(super) fn read_first(
    dialect: &dyn Dialect,
    options: &Options,
    code: &str,
    notation: Notation,
) -> Result<(Datum, usize), Diagnostic> {
    let source = Span::NOWHERE.source;
    let reading = Reading { notation, mode: options.mode, limits: options.limits, code, source };
    let read = match dialect.read_datum(code, &reading) {
        Err(nom::Err::Error(_)) => expected("a constant", code),
        other => other,
    };
    let (rest, datum) = read.map_err(|error| diagnose(error, code, &reading))?;
    Ok((datum, code.len() - rest.len()))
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
