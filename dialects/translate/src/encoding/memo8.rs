//! The null expression is NIL, so the atom NIL is `NIL*`. A dot is written out: `(A,DOT,B)`.

use std::cell::Cell;

use lisp704_core::Datum;

use super::ways::{Way, is_nil, nil, rebuild, starred, unstarred, without_marks};

pub(super) const IN: Way = Way {
    encode: |datum| rebuild(datum, to_common, Datum::pair),
    decode: |datum| {
        let has_dot = Cell::new(false);
        let decoded = rebuild(datum, from_common, |first, rest| {
            has_dot.set(has_dot.get() || matches!(rest, Datum::Atom(_)));
            Datum::pair(first, rest)
        });
        (!has_dot.get()).then_some(decoded)
    },
};

pub(super) const OUT: Way = Way {
    encode: |datum| {
        rebuild(
            datum,
            |leaf| starred(&from_common(leaf), is_dot),
            |first, rest| match rest {
                Datum::Atom(_) => Datum::list([first, Datum::atom("DOT"), rest], Datum::Null),
                list => Datum::pair(first, list),
            },
        )
    },
    decode: |datum| {
        let leaf =
            |leaf: &Datum| if leaf.is("DOT") { Datum::Null } else { to_common(&unstarred(leaf, is_dot)) };
        without_marks(rebuild(datum, leaf, |first, rest| match &rest {
            Datum::Pair(dot) if let (Datum::Null, Datum::Pair(last)) = (&dot.first, &dot.rest) => {
                Datum::pair(first, last.first.clone())
            }
            _ => Datum::pair(first, rest),
        }))
    },
};

fn is_dot(name: &str) -> bool {
    name == "DOT"
}

fn to_common(leaf: &Datum) -> Datum {
    if matches!(leaf, Datum::Null) { nil() } else { starred(leaf, is_nil) }
}

fn from_common(leaf: &Datum) -> Datum {
    if leaf.is("NIL") { Datum::Null } else { unstarred(leaf, is_nil) }
}
