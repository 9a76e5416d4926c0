//! Characters (appendix F). A character is a symbol with a name of one character, or a digit.
//!
//! Where the manual has a full word of a print name, this has a symbol of those six characters.

use std::collections::BTreeMap;

use lisp704_core::Arity::Exactly;
use lisp704_core::inner::ObjectList;
use lisp704_core::{Builtin, Datum, Failure, Limit, Machine, Name, Number, Reply, Shape, Value};
use lisp704_lisp::inner::answer;

use super::{NIL, Replied, definitions, state, truth};
use crate::cards::COLUMNS;
use crate::expressions::{SYNTAX, octal};

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin { name: "pack", arity: Exactly(1), run: pack },
    Builtin {
        name: "clearbuff",
        arity: Exactly(0),
        run: |machine, _| {
            take_buffer(machine);
            NIL
        },
    },
    Builtin { name: "mknam", arity: Exactly(0), run: mknam },
    Builtin { name: "numob", arity: Exactly(0), run: numob },
    Builtin { name: "unpack", arity: Exactly(1), run: unpack },
    Builtin { name: "intern", arity: Exactly(1), run: intern },
    Builtin {
        name: "liter",
        arity: Exactly(1),
        run: |machine, one| is(machine, one[0], char::is_alphabetic),
    },
    Builtin {
        name: "digit",
        arity: Exactly(1),
        run: |machine, one| is(machine, one[0], |own| own.is_ascii_digit()),
    },
    Builtin {
        name: "opchar",
        arity: Exactly(1),
        run: |machine, one| is(machine, one[0], |own| "+-/*=".contains(own)),
    },
    Builtin { name: "dash", arity: Exactly(1), run: |machine, one| is(machine, one[0], |own| own == '-') },
    Builtin { name: "startread", arity: Exactly(0), run: |machine, _| startread(machine) },
    Builtin { name: "advance", arity: Exactly(0), run: |machine, _| advance(machine) },
    Builtin { name: "endread", arity: Exactly(0), run: |machine, _| endread(machine) },
    Builtin { name: "error1", arity: Exactly(0), run: error1 },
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
    spelling(machine, object)?.parse().ok()
}

fn object(character: char) -> Datum {
    match character.to_digit(10) {
        Some(digit) => Datum::Number(Number::Small(digit.into())),
        None => Datum::atom(&character.to_string()),
    }
}

fn is(machine: &Machine, object: Value, belongs: fn(char) -> bool) -> Replied {
    truth(machine, character(machine, object).is_some_and(belongs))
}

/// A print name as a list of words.
pub(super) fn words(machine: &mut Machine, name: &str) -> Result<Value, Limit> {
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

fn mknam(machine: &mut Machine, _: &[Value]) -> Replied {
    let name = take_buffer(machine);
    Ok(Reply::Value(words(machine, &name)?))
}

fn numob(machine: &mut Machine, _: &[Value]) -> Replied {
    let text = take_buffer(machine);
    let number = Number::parse(&text).or_else(|| octal(&text));
    let wrong = || Failure::undefined(format!("numob needs the characters of a number, not {text:?}"));
    answer(machine, &number.ok_or_else(wrong)?)
}

fn unpack(machine: &mut Machine, one: &[Value]) -> Replied {
    let word =
        spelling(machine, one[0]).ok_or_else(|| machine.needs("unpack", "a word of a print name", one[0]))?;
    Ok(Reply::Value(machine.memory().store(&SYNTAX.list(word.chars().map(object).collect()))?))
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
    definitions::set_constant(machine, &Name::of_symbol(name), value).map(|()| Reply::Value(value))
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
    set_constant(machine, "CURCHAR", &object(character))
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
