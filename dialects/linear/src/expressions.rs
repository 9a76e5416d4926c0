//! L-expressions (memo §4.1): strings of any characters.
//!
//! A string of one character is that character's atomic symbol. A longer one is a register
//! whose address is its first character and whose decrement is the rest: ABC is `(A · (B · C))`.

use std::collections::HashMap;

use lisp704_core::inner::PrinterInner;
use lisp704_core::text::{Parsed, Printer, Reading, SyntaxError};
use lisp704_core::{Datum, Shape, Tree};
use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_while1};
use nom::character::complete::{char, one_of};
use nom::combinator::{opt, value};
use nom::multi::fold_many0;
use nom::sequence::preceded;

/// The expression with these characters.
pub fn string(text: &str) -> Datum {
    let mut atoms = HashMap::new();
    let mut characters = text.chars().rev().map(|character| {
        atoms.entry(character).or_insert_with(|| Datum::atom(character.encode_utf8(&mut [0; 4]))).clone()
    });
    let last = characters.next().unwrap_or(Datum::Null);
    characters.fold(last, |rest, first| Datum::pair(first, rest))
}

/// The characters of an expression; `None` for a function.
pub fn text(string: Tree<'_>) -> Option<String> {
    beginning(string, usize::MAX)
}

/// The same, but it stops once it has more than `most` bytes.
fn beginning(mut string: Tree<'_>, most: usize) -> Option<String> {
    let mut text = String::new();
    while let Some((first, rest)) = string.pair() {
        text.push_str(&first.name()?);
        if text.len() > most {
            return Some(text);
        }
        string = rest;
    }
    match string.shape() {
        Shape::Atom(last) => Some(text + &last),
        Shape::Null => Some(text),
        _ => None,
    }
}

/// The strings between the commas if the text is that of a list, and else its characters.
pub(crate) fn elements(list: Tree<'_>) -> Option<Vec<Datum>> {
    let text = text(list)?;
    let inside = match parenthesised(&text) {
        Ok(("", whole)) => &whole[1..whole.len() - 1],
        _ if text == "NIL" => "",
        _ => return Some(text.chars().map(|character| string(&character.to_string())).collect()),
    };
    let mut depth = 0;
    let elements = inside.split(|character| {
        depth += i64::from(character == '(') - i64::from(character == ')');
        depth == 0 && character == ','
    });
    Some(elements.filter(|_| !inside.is_empty()).map(|element| string(element.trim())).collect())
}

fn is_plain(character: char) -> bool {
    character.is_ascii_digit() || character.is_uppercase() && character != 'Λ'
}

fn quoted(text: &str) -> Parsed<'_, String> {
    let escape = preceded(char('\\'), alt((tag("\""), tag("\\"), value("\n", tag("n")))));
    let characters = fold_many0(is_not("\"\\").or(escape), String::new, |text, run| text + run);
    let (rest, (_, characters, end)) = (char('"'), characters, opt(char('"'))).parse(text)?;
    match end {
        Some(_) => Ok((rest, characters)),
        None => {
            SyntaxError::before(rest, "this is no escape").hint(r#"the escapes are \", \\ and \n"#).fail()
        }
    }
}

/// A parenthesised text stands for its own characters, parentheses included.
fn parenthesised(text: &str) -> Parsed<'_, &str> {
    char('(')(text)?;
    let mut depth = 0;
    let end = text.find(|character| {
        depth += i64::from(character == '(') - i64::from(character == ')');
        depth == 0
    });
    end.map_or_else(
        || SyntaxError::before(text, "this `(` is never closed").fail(),
        |end| Ok((&text[end + 1..], &text[..=end])),
    )
}

pub(crate) fn read<'a>(text: &'a str, _: &Reading<'a>) -> Parsed<'a, Datum> {
    let bare = parenthesised.or(take_while1(is_plain));
    alt((value(Datum::Null, one_of("⋀Λ")), quoted.map(|text| string(&text)), bare.map(string))).parse(text)
}

pub(crate) fn print(tree: Tree<'_>, printer: &mut Printer) {
    match beginning(tree, printer.room()) {
        None => printer.push_function(),
        Some(text) if text.is_empty() && !printer.style.ascii => printer.push("⋀"),
        Some(text) if !text.is_empty() && text.chars().all(is_plain) => printer.push(&text),
        Some(text) => printer
            .push(&format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))),
    }
}

pub(crate) fn describe(tree: Tree<'_>, printed: &str) -> String {
    match tree.shape() {
        Shape::Atom(_) => format!("the character {printed}"),
        Shape::Pair(..) => format!("the string {printed}"),
        Shape::Null => format!("the null string {printed}"),
        _ => "a function".to_owned(),
    }
}
