//! The signs of M-expressions: their spellings, and how tightly they bind.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{multispace0, multispace1, one_of};
use nom::combinator::{not, opt, recognize};

use super::Parsed;
use crate::Operator;

/// Each infix sign with its spellings: the paper's first, then the ASCII one.
const INFIX: [(Operator, &[&str]); 14] = [
    (Operator::Implies, &["⊃"]),
    (Operator::Or, &["∨", "\\/"]),
    (Operator::And, &["∧", "/\\"]),
    (Operator::NotEqual, &["≠", "!="]),
    (Operator::AtMost, &["≤", "<="]),
    (Operator::AtLeast, &["≥", ">="]),
    (Operator::Equal, &["="]),
    (Operator::Less, &["<"]),
    (Operator::Greater, &[">"]),
    (Operator::Plus, &["+"]),
    (Operator::Difference, &["−", "-"]),
    (Operator::Times, &["·", "*", "×", "∙"]),
    (Operator::Quotient, &["/"]),
    (Operator::Power, &["^"]),
];

pub(super) const COMPARISON: u8 = 5;

/// From loosest to tightest.
pub(super) fn precedence(operator: Operator) -> u8 {
    match operator {
        Operator::Implies => 1,
        Operator::Or => 2,
        Operator::And => 3,
        Operator::Not => 4,
        Operator::Plus | Operator::Difference => 6,
        Operator::Times | Operator::Quotient => 7,
        Operator::Minus | Operator::Close => 8,
        Operator::Power => 9,
        _ => COMPARISON,
    }
}

pub(super) fn spelling(operator: Operator, ascii: bool) -> &'static str {
    let spellings = match operator {
        Operator::Not => &["¬", "~"],
        Operator::Minus => &["−", "-"],
        _ => INFIX.iter().find(|(sign, _)| *sign == operator).map_or(&[""][..], |(_, spellings)| spellings),
    };
    spellings.get(usize::from(ascii)).unwrap_or(&spellings[0])
}

pub(super) fn arrow(text: &str) -> Parsed<'_, &str> {
    alt((tag("->"), recognize((opt(one_of("⎯-")), alt((tag("→"), tag("⟶"), tag("->"))))))).parse(text)
}

pub(super) fn negation(text: &str) -> Parsed<'_, char> {
    one_of("¬∼~")(text)
}

pub(super) fn minus(text: &str) -> Parsed<'_, char> {
    one_of("-−")(text)
}

pub(super) fn infix(text: &str) -> Parsed<'_, Operator> {
    not(arrow).parse(text)?;
    let found = INFIX.iter().find_map(|(operator, spellings)| {
        spellings.iter().find_map(|spelling| text.strip_prefix(spelling)).map(|rest| (rest, *operator))
    });
    found.map_or_else(|| nom::combinator::fail().parse(text), Ok)
}

/// `for all` or `∀`, which starts a law.
pub(super) fn quantifier(text: &str) -> Parsed<'_, &str> {
    alt((recognize((tag("for"), multispace1, tag("all"), multispace1)), recognize((tag("∀"), multispace0))))
        .parse(text)
}

/// A comma after a law's colon ends the item. One before it stands between variables.
fn is_cut_from_a_sentence(law: &str) -> bool {
    law.ends_with(',') && law.contains(':')
}

/// Whether the item cannot end here, though its brackets balance.
pub(super) fn awaits_more(item: &str) -> bool {
    ends_in_operator(item)
        || quantifier(item).is_ok()
            && [":", " where", "∈", " in", ","].iter().any(|end| item.ends_with(end))
            && !is_cut_from_a_sentence(item)
}

/// Whether the line belongs to the item before it.
pub(super) fn continues_item(item: &str, line: &str) -> bool {
    awaits_more(item)
        || continues_line(line)
        || line.starts_with("where ") && quantifier(item).is_ok() && !item.contains(':')
}

/// An atom made of signs, such as `*` in `x = *` or `'+`, is no operator.
fn ends_in_operator(line: &str) -> bool {
    let signs = INFIX.iter().flat_map(|(_, spellings)| spellings.iter()).chain(&["¬", "∼", "~", "→", "⟶"]);
    let Some(before) = signs.filter_map(|sign| line.strip_suffix(sign)).min_by_key(|before| before.len())
    else {
        return false;
    };
    let word = line.rsplit(char::is_whitespace).next().unwrap_or(line);
    let stands_alone = || {
        let before_word = line[..line.len() - word.len()].trim_end();
        word.starts_with('\'') || before_word.is_empty() || before_word.ends_with('=')
    };
    let is_atom = || {
        word.starts_with('\'') || super::sexpr_read::sign_atom(word).is_ok_and(|(rest, _)| rest.is_empty())
    };
    line.ends_with('=') && !before.is_empty() && !word.starts_with('\'') || !(is_atom() && stands_alone())
}

/// Whether the line begins with a connective or a comparison that has an operand after it.
fn continues_line(line: &str) -> bool {
    infix(line).is_ok_and(|(rest, operator)| {
        precedence(operator) <= COMPARISON
            && !rest.starts_with("function>")
            && (!rest.is_empty() || operator == Operator::Equal)
    })
}
