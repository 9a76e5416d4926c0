//! S-expressions as they are punched (§4.1, and page 83). A comma is a blank, and a dot is never part of a name.

use lisp704_core::inner::Hint;
use lisp704_core::text::{Reading, Syntax, SyntaxError};
use lisp704_core::{Datum, Number};
use lisp704_lisp15::inner::numeral;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_till1, take_while1};
use nom::character::complete::{anychar, char, digit0, digit1, one_of, satisfy};
use nom::combinator::{not, opt, recognize};
use nom::multi::many0_count;
use nom::{IResult, Parser};

use crate::atoms::{MINUS_ZERO, octal};
use crate::codes::Code;
use crate::system::TRUTH;

const LONGEST_NAME: usize = 30;
pub(crate) const NEVER_CLOSED: &str = "this `(` is never closed";

/// For printing, and for the constants of M-expressions.
pub(crate) const SYNTAX: Syntax = {
    let mut syntax = lisp704_lisp15::inner::SYNTAX;
    syntax.inner.spelling = Some(|name| if name == TRUTH { "T" } else { name });
    syntax
};

type Found<'a, T> = IResult<&'a str, T, ()>;

/// An error in reading.
pub(crate) struct Mistake<'a> {
    pub(crate) at: &'a str,
    pub(crate) code: Code,
    pub(crate) reason: String,
    pub(crate) hint: Option<Hint>,
    /// Of a list that is never closed, what there is.
    pub(crate) so_far: Option<Datum>,
}

impl<'a> Mistake<'a> {
    pub(crate) fn new(at: &'a str, code: Code, reason: impl Into<String>) -> Box<Self> {
        Box::new(Self { at, code, reason: reason.into(), hint: None, so_far: None })
    }

    pub(crate) fn into_syntax_error(self) -> SyntaxError<'a> {
        SyntaxError::new(self.at, self.reason)
    }
}

type Read<'a> = Result<(&'a str, Datum), Box<Mistake<'a>>>;

fn is_blank(character: char) -> bool {
    character.is_whitespace() || character == ','
}

fn is_in_name(character: char) -> bool {
    !is_blank(character) && !character.is_control() && !"().·;[]".contains(character)
}

/// The text from its first expression on. A semicolon, which no card has, starts a comment.
pub(crate) fn skip_blanks(text: &str) -> &str {
    let comment = recognize((char(';'), take_till(|next| next == '\n')));
    let skipped: Found<'_, _> = many0_count(alt((take_while1(is_blank), comment))).parse(text);
    skipped.map_or(text, |(rest, _)| rest)
}

/// `$$/…/`, with any character in the place of `/`.
fn delimited_name(text: &str) -> Found<'_, &str> {
    let (rest, (_, mark)) = (tag("$$"), anychar).parse(text)?;
    let (rest, (name, _)) = (take_till1(move |next| next == mark || next == '\n'), char(mark)).parse(rest)?;
    if mark.is_whitespace() { Err(nom::Err::Error(())) } else { Ok((rest, name)) }
}

/// A numeral with a point. That may be its last character only where it cannot be a pair's dot.
fn float(text: &str) -> Found<'_, &str> {
    let whole = || (opt(one_of("+-")), digit1, char('.'));
    let exponent = || (one_of("Ee"), opt(one_of("+-")), digit1);
    let ends = || not(satisfy(is_in_name));
    alt((
        recognize((whole(), digit0, exponent(), ends())),
        recognize((whole(), digit1, ends())),
        recognize((whole(), ends(), not(char('(')))),
    ))
    .parse(text)
}

fn atom(text: &str) -> Read<'_> {
    if let Ok((rest, name)) = delimited_name(text) {
        return Ok((rest, Datum::atom(name)));
    }
    let Ok((rest, word)) = alt((float, take_while1(is_in_name))).parse(text) else {
        let at = &text[..text.ceil_char_boundary(1)];
        return Err(Mistake::new(at, Code::R3, format!("`{}` cannot stand in a list", at.escape_debug())));
    };
    let name = word.to_uppercase();
    let decimal =
        name.strip_suffix('.').map_or_else(|| name.replacen(".E", ".0E", 1), |whole| format!("{whole}.0"));
    let datum = if name == MINUS_ZERO {
        Datum::atom(&name)
    } else if Number::is_numeral(&decimal) {
        let too_large = || Mistake::new(word, Code::R6, "this number is too large for a float");
        Datum::Number(Number::parse(&decimal).ok_or_else(too_large)?)
    } else if let Some(number) = numeral(&name) {
        octal(&number).map_or(Datum::Number(number), |numeral| Datum::atom(&numeral))
    } else if name.starts_with(['\'', '’', '‘']) {
        let mut mistake = Mistake::new(word, Code::R3, "the reader of 1962 has no quotation mark");
        mistake.hint = Some("write (QUOTE A) for 'A; the arguments of a doublet need no quoting".into());
        return Err(mistake);
    } else if name.chars().count() > LONGEST_NAME {
        return Err(Mistake::new(word, Code::R5, format!("a name has at most {LONGEST_NAME} characters")));
    } else {
        Datum::atom(&name)
    };
    Ok((rest, datum))
}

/// A list whose `)` has not come yet.
struct Unfinished<'a> {
    start: &'a str,
    elements: Vec<Datum>,
    /// How many elements came before the dot.
    dot: Option<usize>,
}

impl Unfinished<'_> {
    fn has_its_end(&self) -> bool {
        self.dot.is_some_and(|before| self.elements.len() > before)
    }

    fn finish(mut self) -> Datum {
        let end = if self.has_its_end() { self.elements.pop() } else { None };
        Datum::list(self.elements, end.unwrap_or_else(|| Datum::atom("NIL")))
    }
}

fn never_closed<'a>(open: Vec<Unfinished<'a>>, end: &'a str) -> Box<Mistake<'a>> {
    let Some(outermost) = open.first() else {
        return Mistake::new(end, Code::R4, "an expression is missing");
    };
    let mut mistake = Mistake::new(&outermost.start[..1], Code::R4, NEVER_CLOSED);
    mistake.so_far = open.into_iter().rfold(None, |inner, mut list| {
        list.elements.extend(inner);
        Some(list.finish())
    });
    mistake
}

/// The expression at the start of the text, and what follows it.
pub(crate) fn read<'a>(mut text: &'a str, reading: &Reading<'a>) -> Read<'a> {
    let mut open: Vec<Unfinished<'a>> = Vec::new();
    loop {
        text = skip_blanks(text);
        let (sign, rest) = text.split_at(text.ceil_char_boundary(1));
        let wrong_dot = |reason| Err(Mistake::new(sign, Code::R2, reason));
        let datum;
        (text, datum) = match (sign, open.last_mut()) {
            ("", _) => return Err(never_closed(open, text)),
            (")", None) => return Err(Mistake::new(sign, Code::R1, "this `)` closes nothing")),
            ("." | "·", None) => {
                return Err(Mistake::new(sign, Code::R1, "a dot can stand only inside a list"));
            }
            ("." | "·", Some(list)) if list.dot.is_none() && !list.elements.is_empty() => {
                (list.dot, text) = (Some(list.elements.len()), rest);
                continue;
            }
            ("." | "·", _) => return wrong_dot("a dot stands once, between two expressions"),
            (")", Some(list)) if list.dot.is_some() && !list.has_its_end() => {
                return wrong_dot("an expression is missing between the dot and this `)`");
            }
            (")", Some(list)) => {
                let span = reading.span(list.start, rest);
                (rest, open.pop().map_or(Datum::Null, Unfinished::finish).written_at(span))
            }
            (_, Some(list)) if list.has_its_end() => {
                return wrong_dot("only one expression may follow a dot");
            }
            ("(", _) => {
                open.push(Unfinished { start: text, elements: Vec::new(), dot: None });
                text = rest;
                continue;
            }
            _ => atom(text)?,
        };
        match open.last_mut() {
            Some(list) => list.elements.push(datum),
            None => return Ok((text, datum)),
        }
    }
}
