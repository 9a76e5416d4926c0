//! `lisp`'s S-expressions, with octal numbers (§4.1) and names of any characters (page 84).

use lisp704_core::Number;
use lisp704_core::text::Syntax;
use nom::bytes::complete::take_while_m_n;
use nom::character::complete::{char, one_of};
use nom::combinator::{all_consuming, opt};
use nom::{IResult, Parser};
use num_bigint::BigInt;

/// How they are read and printed.
pub const SYNTAX: Syntax = {
    let mut syntax = lisp704_lisp::inner::SYNTAX;
    syntax.inner.own_numeral = numeral;
    syntax.inner.delimited_names = Some("$$");
    syntax.inner.stray_dots = true;
    syntax
};

/// The numerals that `lisp` lacks: octal ones, and floats such as `6.E1` with no digit after the point.
pub fn numeral(word: &str) -> Option<Number> {
    octal(word).or_else(|| Number::parse(&word.contains(".E").then(|| word.replacen(".E", ".0E", 1))?))
}

/// `17Q` is 15, and `17Q2` is 15 × 8².
fn octal(word: &str) -> Option<Number> {
    let digits = |least, most, radix| take_while_m_n(least, most, move |next: char| next.is_digit(radix));
    let parts: IResult<&str, _, ()> =
        all_consuming((opt(one_of("+-")), digits(1, 12, 8), char('Q'), digits(0, 2, 10))).parse(word);
    let (_, (sign, digits, _, scale)) = parts.ok()?;
    let magnitude = BigInt::parse_bytes(digits.as_bytes(), 8)? << (3 * scale.parse().unwrap_or(0_u32));
    Some(if sign == Some('-') { -magnitude } else { magnitude }.into())
}

/// The symbol that λ is read as, since letters are read as capitals.
pub(crate) const SMALL_LAMBDA: &str = "Λ";

pub(crate) fn is_lambda(head: &str) -> bool {
    matches!(head, "LAMBDA" | SMALL_LAMBDA)
}
