//! From a source to its items: definitions, expressions, equations, claims and forms.

use nom::Parser;
use nom::combinator::opt;

use super::grammar::{Grammar, expected, name_text, sign};
use super::outline::Outline;
use super::{Lexicon, Notation, Parsed, Reading, Span, SyntaxError};
use crate::{Diagnostic, Expr, Item, ItemKind, Kind, Name, Operator, Options};

/// The notation of a source, with a warning if it mixes them.
pub(crate) fn notation(
    lexicon: Lexicon,
    options: &Options,
    outline: &Outline,
    source: u32,
) -> (Notation, Option<Diagnostic>) {
    if let Some(chosen) = options.notation {
        return (chosen, None);
    }
    let (notation, other, odd) = match (outline.blanks.count.cmp(&outline.commas.count), lexicon.notation) {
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

pub(crate) fn diagnose(error: nom::Err<SyntaxError<'_>>, item: &str, reading: &Reading<'_>) -> Diagnostic {
    let error = match error {
        nom::Err::Error(error) | nom::Err::Failure(error) if !error.message.is_empty() => error,
        _ => SyntaxError::new(item, "this cannot be read"),
    };
    let span = reading.span_of(error.at);
    if let Some(number) = page_number(item, span, reading) {
        return Diagnostic::new("this line looks like a stray page number", reading.span_of(number))
            .with_hint("delete it, or make it a comment with `#`");
    }
    Diagnostic { hints: error.hint.into_iter().collect(), ..Diagnostic::new(error.message, span) }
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
pub(crate) fn items<'a>(
    grammar: &Grammar<'a, '_>,
    mut text: &'a str,
) -> Result<Vec<Item>, nom::Err<SyntaxError<'a>>> {
    // Else its dashes would subtract whatever follows, or make an atom.
    if let Some(line) = text.lines().map(str::trim).find(|line| line.starts_with('-') && is_page_number(line))
        && !grammar.constants.has_strings
    {
        return SyntaxError::new(line, "a stray page number").fail();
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
    let variables = |text| grammar.variables(text).map_err(|_| nom::Err::Error(SyntaxError::new(text, "")));
    if let Ok((rest, (spelling, variables, _))) = (name_text, opt(variables), sign("=")).parse(text) {
        let name = Name::new(spelling);
        if grammar.rules.elementary_named(&name, grammar.reading.mode).is_some() {
            return SyntaxError::new(spelling, format!("`{name}` is elementary and cannot be defined"))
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
