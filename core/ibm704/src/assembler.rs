//! A small assembler in the manner of SAP, the 704's own.
//!
//! A line has a label, an operation, and the fields `address,tag,decrement`. A field is a sum of numbers,
//! symbols and `*`, the line's own location. PZE and MZE make a plus or a minus word of such fields, OCT
//! gives a word in octal, BSS leaves room, ORG moves on to a location, and EQU defines a symbol.
//!
//! TXT is not SAP's. It stands for the OCT lines of a message, in which `\` is a blank and `{}` parts two messages.

use lisp704_core::Expr;
use nom::bytes::complete::{is_not, tag};
use nom::character::complete::{alphanumeric1, one_of, space0, space1};
use nom::combinator::{all_consuming, opt};
use nom::multi::many1;
use nom::{IResult, Parser};
use rustc_hash::FxHashMap;

use crate::characters;
use crate::instruction::{FIELD, Operation, SIGN, WORDS};

#[derive(Clone, Default)]
pub(crate) struct Line {
    pub(crate) label: String,
    /// Empty in a line that is only a remark.
    pub(crate) operation: String,
    pub(crate) fields: String,
    pub(crate) remark: String,
    /// The M-expression that it comes from.
    pub(crate) source: Option<Expr>,
    pub(crate) location: usize,
    pub(crate) word: Option<u64>,
}

pub(crate) type Symbols = FxHashMap<String, u64>;

impl Line {
    /// From its label, and from its operation and fields with a blank between them.
    pub(crate) fn new(label: &str, instruction: &str, remark: &str) -> Self {
        let (operation, fields) = instruction.split_once(' ').unwrap_or((instruction, ""));
        let [label, operation, fields, remark] = [label, operation, fields, remark].map(str::to_owned);
        Self { label, operation, fields, remark, ..Self::default() }
    }

    pub(crate) fn remark(text: &str) -> Self {
        Self::new("", "", text)
    }

    /// The lines of a message.
    pub(crate) fn message(text: &str) -> Vec<Self> {
        let mut remark = text.trim();
        let line = |word| Self::new("", &format!("OCT {word:012o}"), std::mem::take(&mut remark));
        characters::prose(text).into_iter().map(line).collect()
    }

    /// The symbols in its fields.
    pub(crate) fn symbols(&self) -> impl Iterator<Item = &str> {
        self.fields
            .split(|sign: char| !sign.is_alphanumeric())
            .filter(|term| term.starts_with(char::is_alphabetic))
    }

    /// The words that it takes.
    pub(crate) fn size(&self) -> usize {
        match self.operation.as_str() {
            "" | "EQU" | "ORG" => 0,
            "BSS" => self.fields.parse().unwrap_or(0),
            _ => 1,
        }
    }
}

fn line(text: &str) -> IResult<&str, Line, ()> {
    let (rest, (label, _, operation, _)) = (opt(alphanumeric1), space1, alphanumeric1, space0).parse(text)?;
    let takes_fields = operation.parse().ok().and_then(Operation::own_address).is_none();
    let (remark, fields) = if takes_fields { is_not(" ")(rest)? } else { (rest, "") };
    Ok(("", Line::new(label.unwrap_or(""), &format!("{operation} {fields}"), remark.trim())))
}

/// The lines of a source. One that is no instruction is a remark.
pub(crate) fn parse(source: &str) -> Vec<Line> {
    let mut lines = Vec::new();
    for text in source.lines() {
        match (text.trim_start().strip_prefix("TXT "), line(text)) {
            (Some(message), _) => {
                lines.extend(message.replace('\\', " ").split("{}").flat_map(Line::message))
            }
            (_, Ok((_, line))) => lines.push(line),
            _ => lines.push(Line::remark(text.trim_start_matches('*').strip_prefix(' ').unwrap_or(""))),
        }
    }
    lines
}

fn value(field: &str, here: usize, symbols: &Symbols) -> Result<u64, String> {
    let terms: IResult<_, _, ()> =
        all_consuming(many1((opt(one_of("+-")), alphanumeric1.or(tag("*"))))).parse(field);
    let mut sum = 0_u64;
    for (sign, term) in terms.map_err(|_| format!("`{field}` is no field"))?.1 {
        let term = match term {
            "*" => here as u64,
            _ => term
                .parse()
                .ok()
                .or_else(|| symbols.get(term).copied())
                .ok_or_else(|| format!("the symbol {term} is not defined"))?,
        };
        sum = if sign == Some('-') { sum.wrapping_sub(term) } else { sum + term } & FIELD;
    }
    Ok(sum)
}

fn word(line: &Line, symbols: &Symbols) -> Result<Option<u64>, String> {
    let mut word = match line.operation.as_str() {
        "" | "EQU" | "ORG" | "BSS" => return Ok(None),
        "OCT" => return u64::from_str_radix(&line.fields, 8).map(Some).map_err(|error| error.to_string()),
        "PZE" => 0,
        "MZE" => SIGN,
        other => other.parse::<Operation>().map_err(|_| format!("{other} is no operation"))?.word(),
    };
    for (field, shift) in line.fields.split_terminator(',').zip([0, 15, 18]) {
        word |= value(field, line.location, symbols)? << shift;
    }
    Ok(Some(word))
}

/// Gives each line its location and its word.
pub(crate) fn assemble(lines: &mut [Line]) -> Result<Symbols, String> {
    let (mut symbols, mut location) = (Symbols::default(), 0);
    for line in lines.iter_mut() {
        if line.operation == "ORG" {
            location = value(&line.fields, location, &symbols)? as usize;
        }
        line.location = if line.operation == "EQU" {
            value(&line.fields, location, &symbols)? as usize
        } else {
            location
        };
        if !line.label.is_empty() && symbols.insert(line.label.clone(), line.location as u64).is_some() {
            return Err(format!("the symbol {} is defined twice", line.label));
        }
        location += line.size();
        if location > WORDS {
            return Err("the program passes the end of the memory".to_owned());
        }
    }
    for line in lines {
        line.word = word(line, &symbols)?;
    }
    Ok(symbols)
}
