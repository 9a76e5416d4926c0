//! Each dialect's way into the common form and its way out. A new dialect adds one of each.

mod binary;
mod linear;
mod lisp;
mod memo8;
mod rewrite;

use lisp704_core::{Datum, Dialect};

use crate::build::Operation;
pub(crate) use rewrite::{Direction, follow};

/// How data and operations cross between a dialect and the common form.
#[derive(Clone, Copy)]
pub(crate) struct Way {
    /// One-to-one. The common form's data are atoms and pairs, and its lists end in NIL.
    pub(crate) encode: fn(&Datum) -> Datum,
    /// Undoes `encode`. What it makes of anything else does not matter.
    pub(crate) decode: fn(&Datum) -> Option<Datum>,
    /// The function on the far side that does an operation's work.
    pub(crate) function: fn(Operation) -> &'static str,
    /// Defines those that the far side lacks. A way in is written in lisp, a way out in its dialect.
    pub(crate) prelude: &'static str,
    /// The definitions of the prelude that are short enough to write in place.
    pub(crate) in_place: &'static [&'static str],
    /// The predicate of the prelude that holds of encodings alone, unless everything is one.
    pub(crate) is_encoding: Option<&'static str>,
}

impl Way {
    const SAME: Self = Self {
        encode: Datum::clone,
        decode: |datum| Some(datum.clone()),
        function: Operation::into,
        prelude: "",
        in_place: &[],
        is_encoding: None,
    };
}

/// The way in from one dialect and the way out to another.
pub(crate) fn between(from: &dyn Dialect, to: &dyn Dialect) -> Result<[Way; 2], String> {
    let (from, to) = (from.description().name, to.description().name);
    let way_in = match (from, to) {
        _ if from == to => return Ok([Way::SAME; 2]),
        ("lisp", "lisp15") => return Ok([Way::SAME, Way { encode: Way::SAME.encode, decode: Way::SAME.decode, ..lisp::OUT }]),
        ("lisp", _) => lisp::IN,
        ("memo8", _) => memo8::IN,
        ("linear", _) => linear::IN,
        ("binary", "memo8" | "linear") => binary::IN_AS_LISTS,
        ("binary", _) => binary::IN,
        ("lisp15", _) => return Err("translation from lisp15 is refused: its variables are dynamic, so what a name means is known only when the program runs".to_owned()),
        _ => return Err(format!("there is no translation from {from}")),
    };
    let way_out = match to {
        "lisp" | "lisp15" => lisp::OUT,
        "memo8" => memo8::OUT,
        "linear" => linear::OUT,
        "binary" => binary::OUT,
        _ => return Err(format!("there is no translation to {to}")),
    };
    Ok([way_in, way_out])
}

/// Builds an expression anew from its leaves up, with no recursion on the host.
fn rebuild(datum: &Datum, leaf: impl Fn(&Datum) -> Datum, pair: impl Fn(Datum, Datum) -> Datum) -> Datum {
    // `None` joins the two newest results.
    let (mut tasks, mut done) = (vec![Some(datum)], Vec::new());
    while let Some(task) = tasks.pop() {
        match task {
            Some(Datum::Pair(halves)) => tasks.extend([None, Some(&halves.rest), Some(&halves.first)]),
            Some(other) => done.push(leaf(other)),
            None => {
                let (rest, first) = (done.pop(), done.pop());
                done.extend(first.zip(rest).map(|(first, rest)| pair(first, rest)));
            }
        }
    }
    done.pop().unwrap_or(Datum::Null)
}

/// Frees the names that `is_taken` picks by adding a star to them, and to what they could then be taken for.
fn starred(leaf: &Datum, is_taken: impl Fn(&str) -> bool) -> Datum {
    match leaf {
        Datum::Atom(name) if is_taken(name.trim_end_matches('*')) => Datum::atom(&format!("{name}*")),
        other => other.clone(),
    }
}

fn unstarred(leaf: &Datum, is_taken: impl Fn(&str) -> bool) -> Datum {
    match leaf {
        Datum::Atom(name) if is_taken(name.trim_end_matches('*')) => {
            Datum::atom(name.strip_suffix('*').unwrap_or(name))
        }
        other => other.clone(),
    }
}

fn is_nil(name: &str) -> bool {
    name == "NIL"
}

fn nil() -> Datum {
    Datum::atom("NIL")
}

/// A decoder uses the null expression as a mark on its way; none may be left over.
fn without_marks(datum: Datum) -> Option<Datum> {
    let is_clean = !datum.leaves().any(|leaf| matches!(leaf, Datum::Null));
    is_clean.then_some(datum)
}
