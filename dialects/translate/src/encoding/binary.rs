//! A list of two elements is a pair. For a dialect with no dot it stays a list of two elements.

use lisp704_core::Datum;

use super::ways::{Way, is_nil, nil, rebuild, starred, unstarred, without_marks};

pub(super) const IN_AS_LISTS: Way = Way {
    encode: |datum| {
        rebuild(datum, |leaf| starred(leaf, is_nil), |first, second| Datum::list([first, second], nil()))
    },
    decode: |datum| {
        let leaf = |leaf: &Datum| if leaf.is("NIL") { Datum::Null } else { unstarred(leaf, is_nil) };
        without_marks(rebuild(datum, leaf, |first, rest| match &rest {
            Datum::Pair(last) if matches!(last.rest, Datum::Null) => Datum::pair(first, last.first.clone()),
            _ => Datum::pair(first, rest),
        }))
    },
};
