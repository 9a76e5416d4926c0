//! A list of two elements is a pair. For a dialect with no dot it stays a list of two elements.

use lisp704_core::Datum;

use super::{Way, is_nil, nil, rebuild, starred, unstarred, without_marks};
use crate::build::Operation;

pub(super) const IN: Way = Way::SAME;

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
    function: |operation| match operation {
        Operation::Cdr | Operation::Rest => "second",
        Operation::Cons | Operation::Combine => "two",
        Operation::Atom => "symbol",
        other => other.into(),
    },
    prelude: include_str!("binary_in.lisp"),
    in_place: &["second"],
    is_encoding: Some("is_binary"),
};

pub(super) const OUT: Way = Way {
    function: |operation| match operation {
        Operation::Car => "first",
        Operation::Cdr => "rest",
        Operation::Cons => "combine",
        Operation::Eq => "=",
        Operation::Symbol => "is_symbol",
        other => other.into(),
    },
    prelude: include_str!("binary_out.binary"),
    in_place: &["is_symbol"],
    ..Way::SAME
};
