//! Characters (appendix F). A character is a symbol with a name of one character, or a digit.
//!
//! Where the manual has a full word of a print name, this has a symbol of those six characters.

use std::collections::BTreeMap;

use lisp704_core::Arity::Exactly;
use lisp704_core::inner::Resource::{Definitions, Input, Output, Symbols};
use lisp704_core::inner::{MachineInner, ObjectList, Subr};
use lisp704_core::{Datum, Failure, Limit, Machine, Memory, Name, Number, Reply, Shape, Value};
use lisp704_lisp::inner::answer;

use super::{state, truth};
use crate::columns::COLUMNS;
use crate::expressions::numeral;
use crate::library::{NIL, Replied};

#[rustfmt::skip]
pub(super) const SUBRS: &[Subr] = &[
    Subr::new("pack[c]", Exactly(1), pack).changes(&[Symbols])
        .gives("NIL; the buffer, which holds 120 characters, now ends in c", "pack[A] = NIL"),
    Subr::new("clearbuff[]", Exactly(0), clearbuff).changes(&[Symbols])
        .gives("NIL; the buffer of characters is empty", "[clearbuff[]] = NIL"),
    Subr::new("mknam[]", Exactly(0), mknam).changes(&[Symbols])
        .gives("the buffer as a print name, which is a list of words of six characters; the buffer is emptied",
               "intern[mknam[]] = A"),
    Subr::new("numob[]", Exactly(0), numob).changes(&[Symbols])
        .gives("the buffer as a number; it is emptied", "prog2[pack[7]; numob[]] = 7"),
    Subr::new("unpack[word]", Exactly(1), unpack)
        .gives("the characters of a word, or of any atom", "unpack[A1] = (A 1)"),
    Subr::new("intern[name]", Exactly(1), intern).changes(&[Symbols])
        .gives("the symbol with this print name", "intern[get[EXAMPLE; PNAME]] = EXAMPLE"),
    Subr::new("liter[c]", Exactly(1), |machine, one| is(machine, one[0], char::is_alphabetic))
        .gives("whether c is a letter", "liter[A] = T"),
    Subr::new("digit[c]", Exactly(1), |machine, one| is(machine, one[0], |own| own.is_ascii_digit()))
        .gives("whether it is a digit", "digit[7] = T"),
    Subr::new("opchar[c]", Exactly(1), |machine, one| is(machine, one[0], |own| "+-/*=".contains(own)))
        .gives("whether it is one of `+ - * / =`", "[opchar[star]] = T"),
    Subr::new("dash[c]", Exactly(1), |machine, one| is(machine, one[0], |own| own == '-'))
        .gives("whether it is the minus sign", "[dash[dash]] = T"),
    Subr::new("startread[]", Exactly(0), |machine, _| startread(machine))
        .changes(&[Input, Output, Definitions])
        .gives("the first character of the next card", "atom[startread[]] = T"),
    Subr::new("advance[]", Exactly(0), |machine, _| advance(machine)).changes(&[Input, Output, Definitions])
        .gives("the next character", "[advance[]] = curchar"),
    Subr::new("endread[]", Exactly(0), |machine, _| endread(machine)).changes(&[Input, Output, Definitions])
        .gives("`eor`, after passing over the rest of the card", "[endread[]] = eor"),
    Subr::new("error1[]", Exactly(0), error1).changes(&[Input])
        .gives("NIL; when this card ends it is printed, with a mark at the last character read", "[error1[]] = NIL"),
];

pub(super) const END_OF_FILE: &str = "$EOF$";
pub(super) const END_OF_RECORD: &str = "$EOR$";
const IN_A_WORD: usize = 6;
const IN_THE_BUFFER: usize = 120;

#[derive(Default)]
pub(super) struct Characters {
    /// The manual's BOFFO.
    buffer: Vec<char>,
    card: Vec<char>,
    /// The column of CURCHAR, from 1. `None` between cards.
    column: Option<usize>,
    /// The columns that error1 has marked, each with whether it has done so an odd number of times.
    marks: BTreeMap<usize, bool>,
}

fn spelling(machine: &Machine, atom: Value) -> Option<String> {
    match machine.tree(atom).shape() {
        Shape::Atom(name) => Some(name.into_owned()),
        Shape::Number(number) => Some(number.to_string()),
        _ => None,
    }
}

fn character(machine: &Machine, object: Value) -> Option<char> {
    machine.memory_to_look_at().character(object).or_else(|| spelling(machine, object)?.parse().ok())
}

fn object(memory: &mut Memory, character: char) -> Result<Value, Limit> {
    match character.to_digit(10) {
        Some(digit) => memory.store_number(&Number::Small(digit.into())),
        None => memory.intern(character.encode_utf8(&mut [0; 4])),
    }
}

fn is(machine: &Machine, object: Value, belongs: fn(char) -> bool) -> Replied {
    truth(machine, character(machine, object).is_some_and(belongs))
}

/// A print name as a list of words.
pub fn words(machine: &mut Machine, name: &str) -> Result<Value, Limit> {
    let memory = machine.memory();
    name.chars().collect::<Vec<_>>().chunks(IN_A_WORD).try_rfold(Value::END, |rest, six| {
        let word = memory.holding(&[rest], |memory| memory.fresh_symbol(&String::from_iter(six)))?;
        memory.cons(word, rest)
    })
}

fn take_buffer(machine: &mut Machine) -> String {
    state(machine).characters.buffer.drain(..).collect()
}

fn pack(machine: &mut Machine, one: &[Value]) -> Replied {
    let character = character(machine, one[0]).ok_or_else(|| machine.needs("pack", "a character", one[0]))?;
    let buffer = &mut state(machine).characters.buffer;
    if buffer.len() == IN_THE_BUFFER {
        return Err(Failure::undefined(format!("pack has room for only {IN_THE_BUFFER} characters")));
    }
    buffer.push(character);
    NIL
}

fn clearbuff(machine: &mut Machine, _: &[Value]) -> Replied {
    take_buffer(machine);
    NIL
}

fn mknam(machine: &mut Machine, _: &[Value]) -> Replied {
    let name = take_buffer(machine);
    Ok(Reply::Value(words(machine, &name)?))
}

fn numob(machine: &mut Machine, _: &[Value]) -> Replied {
    let text = take_buffer(machine);
    let number = Number::parse(&text).or_else(|| numeral(&text));
    let wrong = || Failure::undefined(format!("numob needs the characters of a number, not {text:?}"));
    answer(machine, &number.ok_or_else(wrong)?)
}

fn unpack(machine: &mut Machine, one: &[Value]) -> Replied {
    let word =
        spelling(machine, one[0]).ok_or_else(|| machine.needs("unpack", "a word of a print name", one[0]))?;
    let memory = machine.memory();
    let list = word.chars().try_rfold(Value::END, |rest, character| {
        let first = memory.holding(&[rest], |memory| object(memory, character))?;
        memory.cons(first, rest)
    });
    Ok(Reply::Value(list?))
}

fn intern(machine: &mut Machine, one: &[Value]) -> Replied {
    let spell = |word| {
        spelling(machine, word).ok_or_else(|| machine.needs("intern", "the words of a print name", word))
    };
    let name =
        machine.list_argument("intern", one[0])?.into_iter().map(spell).collect::<Result<String, _>>()?;
    Ok(Reply::Value(machine.memory().intern(&name)?))
}

fn set_constant(machine: &mut Machine, name: &str, value: &Datum) -> Replied {
    let value = machine.memory().store(value)?;
    machine.set_constant(&Name::of_symbol(name), value).map(|()| Reply::Value(value))
}

fn startread(machine: &mut Machine) -> Replied {
    let line = machine.read_line()?;
    let own = &mut state(machine).characters;
    own.marks.clear();
    own.column = line.as_ref().map(|_| 0);
    let Some(line) = line else { return set_constant(machine, "CURCHAR", &Datum::atom(END_OF_FILE)) };
    own.card = format!("{:COLUMNS$}", line.to_uppercase()).chars().collect();
    advance(machine)
}

fn advance(machine: &mut Machine) -> Replied {
    let own = &mut state(machine).characters;
    let Some(column) = own.column else { return startread(machine) };
    let Some(&character) = own.card.get(column) else { return endread(machine) };
    own.column = Some(column + 1);
    set_constant(machine, "CHARCOUNT", &Datum::Number(Number::Small(column as i64 + 1)))?;
    let value = object(machine.memory(), character)?;
    machine.set_constant(&Name::of_symbol("CURCHAR"), value).map(|()| Reply::Value(value))
}

/// Ends the card, and prints it if error1 has marked it.
fn endread(machine: &mut Machine) -> Replied {
    let Characters { card, column, marks, .. } = &mut state(machine).characters;
    *column = None;
    if !marks.is_empty() {
        let above = (1..=card.len()).map(|column| if marks.contains_key(&column) { 'v' } else { ' ' });
        let below = (1..=card.len()).map(|column| if marks.get(&column) == Some(&true) { 'A' } else { ' ' });
        let lines: [String; 3] = [above.collect(), card.iter().collect(), below.collect()];
        lines.iter().try_for_each(|line| machine.write(&format!("{}\n", line.trim_end())))?;
    }
    set_constant(machine, "CURCHAR", &Datum::atom(END_OF_RECORD))
}

fn error1(machine: &mut Machine, _: &[Value]) -> Replied {
    let own = &mut state(machine).characters;
    if let Some(column) = own.column {
        *own.marks.entry(column).or_default() ^= true;
    }
    NIL
}
