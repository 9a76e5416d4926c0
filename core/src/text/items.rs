//! From a source to its items: definitions, expressions, equations, claims and forms.

use nom::Parser;
use nom::combinator::opt;

use super::grammar::{Grammar, expected, name_text, sign};
use super::outline::{Outline, outline};
use super::{Notation, Parsed, Reading, Slip, Sources, Span};
use crate::{Datum, Diagnostic, Dialect, Expr, Item, ItemKind, Kind, Name, Operator, Options, Program};

/// Reads a source. It is kept in `sources` for messages, unless it is the library's.
pub fn read_program(
    dialect: &dyn Dialect,
    options: &Options,
    text: &str,
    kept: Option<(&mut Sources, &str)>,
) -> Program {
    let source = kept.as_ref().map_or(Span::NOWHERE.source, |(sources, _)| sources.next_number());
    let mut outline = outline(text, dialect.lexicon(), source);
    let (notation, warning) = notation(dialect, options, &outline, source);
    let mut program = Program { notation, errors: std::mem::take(&mut outline.errors), ..Program::default() };
    program.warnings.extend(warning);
    let reading =
        Reading { notation, mode: options.mode, limits: options.limits, code: &outline.code, source };
    crate::with_large_stack(|| {
        for range in &outline.items {
            let text = &outline.code[range.clone()];
            match dialect
                .read_forms(text, &reading)
                .map_or_else(|| items(&Grammar::new(dialect, &reading), text), Ok)
            {
                Ok(items) => program.items.extend(items),
                Err(slip) => program.errors.push((reading.span_of(text), diagnose(slip, text, &reading))),
            }
        }
    });
    program.errors.sort_by_key(|(span, _)| span.start);
    program.items = dialect.regroup(program.items);
    program.comments = outline.comments;
    if let Some((sources, name)) = kept {
        sources.add(name, outline.text);
    }
    program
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
    let outline = outline(text, super::Lexicon { card: |_| None, ..dialect.lexicon() }, source);
    if let Some((_, error)) = outline.errors.first() {
        return Err(error.clone());
    }
    let (notation, _) = notation(dialect, options, &outline, source);
    let reading =
        Reading { notation, mode: options.mode, limits: options.limits, code: &outline.code, source };
    let (mut rest, mut data) = (outline.code.trim(), Vec::new());
    while !rest.is_empty() {
        let (after, datum) = match dialect.read_datum(rest, &reading) {
            Err(nom::Err::Error(_)) => expected("a constant", rest),
            other => other,
        }
        .map_err(|slip| diagnose(slip, rest, &reading))?;
        data.push(datum);
        rest = after.trim_start();
    }
    Ok((data, notation))
}

fn notation(
    dialect: &dyn Dialect,
    options: &Options,
    outline: &Outline,
    source: u32,
) -> (Notation, Option<Diagnostic>) {
    if let Some(chosen) = options.notation {
        return (chosen, None);
    }
    let (notation, other, odd) =
        match (outline.blanks.count.cmp(&outline.commas.count), dialect.lexicon().notation) {
            (std::cmp::Ordering::Greater, _) | (std::cmp::Ordering::Equal, Notation::Blanks) => {
                (Notation::Blanks, Notation::Commas, outline.commas)
            }
            _ => (Notation::Commas, Notation::Blanks, outline.blanks),
        };
    let warning = (odd.count > 0).then(|| {
        let message = format!("this list is separated by {other}, but the source is read with {notation}");
        let warning = Diagnostic::new(message, Span::new(source, odd.first, odd.first + 1));
        let hint = "one source has one notation; `--notation commas|blanks` says which";
        Diagnostic { is_warning: true, ..warning.with_hint(hint) }
    });
    (notation, warning)
}

fn diagnose(slip: nom::Err<Slip<'_>>, item: &str, reading: &Reading<'_>) -> Diagnostic {
    let slip = match slip {
        nom::Err::Error(slip) | nom::Err::Failure(slip) if !slip.message.is_empty() => slip,
        _ => Slip::new(item, "this cannot be read"),
    };
    let span = reading.span_of(slip.at);
    if let Some(number) = page_number(item, span, reading) {
        return Diagnostic::new("this line looks like a stray page number", reading.span_of(number))
            .with_hint("delete it, or make it a comment with `#`");
    }
    Diagnostic { hints: slip.hint.into_iter().collect(), ..Diagnostic::new(slip.message, span) }
}

/// A line of the item that holds only `14` or `-14-`, at the error or just before it.
fn page_number<'a>(item: &'a str, error: Span, reading: &Reading<'_>) -> Option<&'a str> {
    let lines = item.lines().map(str::trim).filter(|line| !line.is_empty());
    let so_far: Vec<&str> = lines.take_while(|line| reading.span_of(line).start <= error.start).collect();
    so_far
        .into_iter()
        .rev()
        .take(2)
        .find(|line| is_page_number(line) && (*line != item || line.starts_with('-')))
}

fn is_page_number(line: &str) -> bool {
    let digits = line.strip_prefix('-').and_then(|rest| rest.strip_suffix('-')).unwrap_or(line).trim();
    (1..=4).contains(&digits.len()) && digits.bytes().all(|byte| byte.is_ascii_digit())
}

/// The items in the text of one: only forms may share a line.
fn items<'a>(grammar: &Grammar<'a, '_>, mut text: &'a str) -> Result<Vec<Item>, nom::Err<Slip<'a>>> {
    // Else its dashes would subtract whatever follows, or make an atom.
    if let Some(line) = text.lines().map(str::trim).find(|line| line.starts_with('-') && is_page_number(line))
        && !grammar.dialect.lexicon().strings
    {
        return Slip::new(line, "a stray page number").fail();
    }
    let mut items = Vec::new();
    while !text.is_empty() {
        let (rest, kind) = item(grammar, text)?;
        let is_list = matches!(kind, ItemKind::Form(_)) && text.starts_with(['(', '\'']);
        if !(rest.trim_start().is_empty() || is_list && rest.trim_start().starts_with(['(', '\''])) {
            return expected("the end of the item", rest);
        }
        items.push(Item { kind, span: grammar.reading.span(text, rest) });
        text = rest.trim_start();
    }
    Ok(items)
}

fn item<'a>(grammar: &Grammar<'a, '_>, text: &'a str) -> Parsed<'a, ItemKind> {
    let variables = |text| grammar.variables(text).map_err(|_| nom::Err::Error(Slip::new(text, "")));
    if let Ok((rest, (spelling, variables, _))) = (name_text, opt(variables), sign("=")).parse(text) {
        let name = Name::new(spelling);
        if grammar.rules.elementary_named(&name, grammar.reading.mode).is_some() {
            return Slip::new(spelling, format!("`{name}` is elementary and cannot be defined"))
                .hint("choose another name; an equation needs constants on its left side")
                .fail();
        }
        let (rest, body) = grammar.expression(rest)?;
        let span = grammar.reading.span(text, rest);
        let value = variables
            .map_or_else(|| body.clone(), |variables| Expr::new(Kind::Lambda(variables, body.clone()), span));
        return Ok((rest, ItemKind::Definition(name, value)));
    }
    let (rest, expr) = grammar.expression(text)?;
    let (rest, claim) = opt((sign("is"), sign("undefined"))).parse(rest)?;
    let kind = match (expr.kind(), grammar.lone_constant(&expr), claim) {
        (_, Some(form), Some(_)) => ItemKind::FormClaim(form),
        (_, Some(form), None) => ItemKind::Form(form),
        (_, _, Some(_)) => ItemKind::Claim(expr),
        (Kind::Operation(Operator::Equal, sides), ..) if !grammar.is_grouped(&expr) => {
            ItemKind::Equation(sides[0].clone(), sides[1].clone())
        }
        _ => ItemKind::Expression(expr),
    };
    Ok((rest, kind))
}
