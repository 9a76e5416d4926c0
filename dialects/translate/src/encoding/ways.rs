//! How data cross between a dialect and the common form, whose data are atoms and pairs, with lists that end in NIL.

use lisp704_core::Datum;

#[derive(Clone, Copy)]
pub(super) struct Way {
    /// One-to-one.
    pub(super) encode: fn(&Datum) -> Datum,
    /// Undoes `encode`. What it makes of anything else does not matter.
    pub(super) decode: fn(&Datum) -> Option<Datum>,
}

impl Way {
    pub(super) const SAME: Self = Self { encode: Datum::clone, decode: |datum| Some(datum.clone()) };
}

/// Builds an expression anew from its leaves up, with no recursion on the host.
pub(crate) fn rebuild(
    datum: &Datum,
    leaf: impl Fn(&Datum) -> Datum,
    pair: impl Fn(Datum, Datum) -> Datum,
) -> Datum {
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
pub(super) fn starred(leaf: &Datum, is_taken: impl Fn(&str) -> bool) -> Datum {
    match leaf {
        Datum::Atom(name) if is_taken(name.trim_end_matches('*')) => Datum::atom(&format!("{name}*")),
        other => other.clone(),
    }
}

pub(super) fn unstarred(leaf: &Datum, is_taken: impl Fn(&str) -> bool) -> Datum {
    match leaf {
        Datum::Atom(name) if is_taken(name.trim_end_matches('*')) => {
            Datum::atom(name.strip_suffix('*').unwrap_or(name))
        }
        other => other.clone(),
    }
}

pub(super) fn is_nil(name: &str) -> bool {
    name == "NIL"
}

pub(super) fn nil() -> Datum {
    Datum::atom("NIL")
}

/// A decoder uses the null expression as a mark on its way; none may be left over.
pub(super) fn without_marks(datum: Datum) -> Option<Datum> {
    let is_clean = !datum.leaves().any(|leaf| matches!(leaf, Datum::Null));
    is_clean.then_some(datum)
}
