//! From the text of an item to its kind: a definition, an expression, an equation, a law and so on.

use nom::Parser;
use nom::bytes::complete::tag;
use nom::character::complete::{char, one_of};
use nom::combinator::opt;

use super::formula_notes::Extent;
use super::formulas::is_formula;
use super::grammar::{Grammar, Standing, name_text, sign};
use super::mistakes::{closes_nothing, expected, is_page_number};
use super::signs::{arrow, quantifier};
use super::{Parsed, SyntaxError};
use crate::program::Law;
use crate::{Expr, Item, ItemKind, Kind, Name, Operator};

/// The items in the text of one: only forms may share a line.
pub(crate) fn items<'a>(
    grammar: &Grammar<'a, '_>,
    whole: &'a str,
) -> Result<Vec<Item>, nom::Err<SyntaxError<'a>>> {
    // Else its dashes would subtract whatever follows, or make an atom.
    if let Some(line) =
        whole.lines().map(str::trim).find(|line| line.starts_with('-') && is_page_number(line))
        && !grammar.constants.has_strings
    {
        return SyntaxError::new(line, "a stray page number").fail();
    }
    let (mut text, mut items) = (without_stop(whole), Vec::new());
    let extent =
        if grammar.formulas.is_some() && is_formula(text) { Extent::Throughout } else { Extent::Nowhere };
    while !text.is_empty() {
        let (rest, kind) = grammar.within(extent, || item(grammar, text))?;
        let is_list = matches!(kind, ItemKind::Form(_)) && text.starts_with(['(', '\'']);
        if !(rest.trim_start().is_empty() || is_list && rest.trim_start().starts_with(['(', '\''])) {
            return match &kind {
                _ if sign("]")(rest).is_ok() => closes_nothing(']', rest.trim_start()).fail(),
                ItemKind::Definition(_, value)
                    if let Kind::Lambda(_, body) = value.kind()
                        && arrow(rest.trim_start()).is_ok() =>
                {
                    grammar.unopened_conditional(body)
                }
                _ => expected("the end of the item", rest),
            };
        }
        let end = if rest.trim_start().is_empty() { &whole[whole.len()..] } else { rest };
        items.push(Item { kind, span: grammar.reading.span(text, end) });
        text = rest.trim_start();
    }
    Ok(items)
}

/// The item without the full stop or comma of the sentence that it was cut from.
fn without_stop(item: &str) -> &str {
    let last_word =
        item.rsplit(|next: char| next.is_whitespace() || ")]".contains(next)).next().unwrap_or(item);
    let shorter =
        item.strip_suffix(['.', ',']).filter(|shorter| !shorter.is_empty() && !last_word.starts_with('\''));
    shorter.map_or(item, str::trim_end)
}

fn item<'a>(grammar: &Grammar<'a, '_>, text: &'a str) -> Parsed<'a, ItemKind> {
    if let Ok((rest, _)) = quantifier(text) {
        return law(grammar, rest);
    }
    let chain = || sides(grammar, text).map(|(rest, sides)| (rest, of_sides(grammar, sides)));
    if is_laid_out_as_chain(text) {
        return chain();
    }
    let mut mistake = None;
    let plain = grammar.attempt(|| plain_item(grammar, text).map_err(|error| mistake = Some(error)).ok());
    // In `a = p ∧ q = b = c` no `=` can be a comparison, so each is a link.
    let is_chain = |(_, kind): &(_, ItemKind)| matches!(kind, ItemKind::Chain(_));
    plain.or_else(|| chain().ok().filter(is_chain)).map_or_else(|| mistake.map_or_else(chain, Err), Ok)
}

/// Whether two lines or more start with `=`, outside all brackets.
fn is_laid_out_as_chain(text: &str) -> bool {
    let mut depth = 0;
    let starts_link = |line: &&str| {
        let is_link = depth == 0 && line.trim_start().starts_with('=');
        depth += line.matches('[').count() as isize - line.matches(']').count() as isize;
        is_link
    };
    text.contains('\n') && text.lines().filter(starts_link).count() >= 2
}

/// An item in which `=` binds as it does everywhere else, more tightly than the connectives.
fn plain_item<'a>(grammar: &Grammar<'a, '_>, text: &'a str) -> Parsed<'a, ItemKind> {
    if let Some(read) = definition(grammar, text)? {
        return Ok(read);
    }
    let is_loose = |side: &Expr| {
        !grammar.is_grouped(side) && matches!(side.kind(), Kind::Operation(sign, _) if sign.is_connective())
    };
    let mut mistake = None;
    let tight = grammar.attempt(|| {
        let read = sides(grammar, text).map_err(|error| mistake = Some(error)).ok();
        read.filter(|(_, all)| all.len() == 1 || !all.iter().any(is_loose))
    });
    let (rest, mut all) = match tight {
        Some(read) => read,
        None => match (grammar.expression_at(text, Standing::WHOLE)?, mistake) {
            ((_, whole), Some(mistake)) if !is_loose(&whole) => return Err(mistake),
            ((rest, whole), _) => (rest, vec![whole]),
        },
    };
    let Ok((rest, _)) = (sign("is"), sign("undefined")).parse(rest) else {
        return Ok((rest, of_sides(grammar, all)));
    };
    let claimed = match &all[..] {
        [_] => all.remove(0),
        [left, right] => Expr::new(Kind::Operation(Operator::Equal, all.clone()), left.span.to(right.span)),
        _ => return SyntaxError::new(text, "a chain cannot be claimed to be undefined").fail(),
    };
    Ok((rest, grammar.lone_constant(&claimed).map_or(ItemKind::Claim(claimed), ItemKind::FormClaim)))
}

fn of_sides(grammar: &Grammar<'_, '_>, sides: Vec<Expr>) -> ItemKind {
    match &sides[..] {
        [only] => {
            grammar.lone_constant(only).map_or_else(|| ItemKind::Expression(only.clone()), ItemKind::Form)
        }
        [left, right] => ItemKind::Equation(left.clone(), right.clone()),
        _ => ItemKind::Chain(sides),
    }
}

/// Expressions between `=` signs, which here bind more loosely than any other.
fn sides<'a>(grammar: &Grammar<'a, '_>, mut text: &'a str) -> Parsed<'a, Vec<Expr>> {
    let mut sides = Vec::new();
    loop {
        let (rest, side) = grammar.expression_at(text, Standing { in_side: true, ..Standing::WHOLE })?;
        sides.push(side);
        // The texts may end a line of a chain with a comma, or with the `=` that the next repeats.
        let Ok((after, _)) = (opt(one_of(",.")), sign("=")).parse(rest) else { return Ok((rest, sides)) };
        let repeated = sign("=")(after).ok().filter(|_| after.starts_with(char::is_whitespace));
        text = repeated.map_or(after, |(next, _)| next);
    }
}

/// The left side of a definition: `f`, `f[x; y]`, `f(x, y)`, `n!` or `|x|`.
struct Heading<'a> {
    spelling: &'a str,
    variables: Option<Vec<Name>>,
    /// It might as well start an expression, so only a conditional after it makes a definition.
    is_doubtful: bool,
}

fn heading<'a>(grammar: &Grammar<'a, '_>, text: &'a str) -> Option<(&'a str, Heading<'a>)> {
    let of_one = |spelling, variable| Heading {
        spelling,
        variables: Some(vec![Name::new(variable)]),
        is_doubtful: !grammar.in_formula(),
    };
    let has_formulas = grammar.formulas.is_some();
    let (rest, heading) = if let Ok((rest, (variable, _))) = (name_text, char('!')).parse(text)
        && has_formulas
    {
        (rest, of_one("factorial", variable))
    } else if let Ok((rest, (_, variable, _))) =
        (char('|'), |text: &'a str| name_text(text.trim_start()), sign("|")).parse(text)
        && has_formulas
    {
        (rest, of_one("abs", variable))
    } else {
        let (rest, spelling) = name_text(text).ok()?;
        let listed = grammar.variables(rest).ok();
        let listed =
            listed.or_else(|| grammar.in_formula().then(|| grammar.round_variables(rest).ok()).flatten());
        let (rest, variables) = listed.map_or((rest, None), |(rest, variables)| (rest, Some(variables)));
        (rest, Heading { spelling, variables, is_doubtful: false })
    };
    Some((sign("=")(rest).ok()?.0, heading))
}

fn definition<'a>(
    grammar: &Grammar<'a, '_>,
    text: &'a str,
) -> Result<Option<(&'a str, ItemKind)>, nom::Err<SyntaxError<'a>>> {
    let Some((rest, Heading { spelling, variables, is_doubtful })) =
        grammar.attempt(|| heading(grammar, text))
    else {
        return Ok(None);
    };
    let name = Name::new(spelling);
    if grammar.rules.elementary_named(&name, grammar.reading.mode).is_some() {
        let listed = variables.iter().flatten().map(Name::to_string).collect::<Vec<_>>().join(", ");
        return SyntaxError::new(spelling, format!("`{name}` is elementary and cannot be defined"))
            .hint(format!("choose another name; or for an equation put the left side in square brackets, and for a law start with `for all {listed}:`"))
            .fail();
    }
    let read = || {
        grammar.binding(variables.as_deref().unwrap_or_default(), || {
            grammar.expression_at(rest, Standing::WHOLE)
        })
    };
    let is_conditional = |(_, body): &(_, Expr)| {
        matches!(body.kind(), Kind::Conditional(_)) && rest.trim_start().starts_with('(')
    };
    let body =
        if is_doubtful { grammar.attempt(|| read().ok().filter(is_conditional)) } else { Some(read()?) };
    Ok(body.map(|(rest, body)| {
        if let Some(formulas) = grammar.formulas {
            formulas.note_definition(&name);
        }
        let span = grammar.reading.span(text, rest);
        let function = variables.map(|variables| Expr::new(Kind::Lambda(variables, body.clone()), span));
        (rest, ItemKind::Definition(name, function.unwrap_or(body)))
    }))
}

/// `∈ e` or `in e`, if that follows a variable.
fn range<'a>(grammar: &Grammar<'a, '_>, text: &'a str) -> Parsed<'a, Option<Expr>> {
    let word = name_text(text.trim_start()).ok().filter(|&(_, word)| word == "in");
    let Some((rest, _)) = sign("∈")(text).ok().or(word) else { return Ok((text, None)) };
    grammar.expression(rest).map(|(rest, list)| (rest, Some(list)))
}

/// `x, y ∈ e where p: a = b`, after the quantifier.
fn law<'a>(grammar: &Grammar<'a, '_>, mut text: &'a str) -> Parsed<'a, ItemKind> {
    let (mut variables, mut ranges) = (Vec::new(), Vec::new());
    loop {
        let (rest, variable) = grammar.variable(text)?;
        if variables.contains(&variable) {
            return SyntaxError::before(text.trim_start(), format!("`{variable}` is listed twice")).fail();
        }
        let (rest, range) = grammar.binding(&variables, || range(grammar, rest))?;
        variables.push(variable);
        ranges.push(range);
        text = sign(",")(rest).map_or(rest, |(after, _)| after);
        if text.len() == rest.len() || sign("where ")(text).is_ok() {
            break;
        }
    }
    let (rest, (condition, sides)) = grammar.binding(&variables, || {
        let (rest, condition) = match tag::<_, _, ()>("where")(text.trim_start()) {
            Ok((rest, _)) => grammar.expression(rest).map(|(rest, condition)| (rest, Some(condition)))?,
            Err(_) => (text, None),
        };
        let (rest, sides) = sides(grammar, grammar.need(":", "`:` and what is claimed", rest)?)?;
        Ok((rest, (condition, sides)))
    })?;
    Ok((rest, ItemKind::Law(Law { variables, ranges, condition, sides })))
}
