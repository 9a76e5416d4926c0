//! The common form is nearly `lisp`: it only lacks numbers, which become the atoms that spell them.

use lisp704_core::{Datum, Number};

use super::{Way, rebuild, starred, unstarred};
use crate::build::Operation;

pub(super) const IN: Way = Way {
    encode: |datum| {
        rebuild(
            datum,
            |leaf| if matches!(leaf, Datum::Number(_)) { spelt(leaf) } else { starred(leaf, spells_number) },
            Datum::pair,
        )
    },
    decode: |datum| {
        Some(rebuild(
            datum,
            |leaf| number(leaf).map_or_else(|| unstarred(leaf, spells_number), Datum::Number),
            Datum::pair,
        ))
    },
    ..Way::SAME
};

pub(super) const OUT: Way = Way {
    encode: |datum| {
        rebuild(
            datum,
            |leaf| number(leaf).filter(equals_no_other).map_or_else(|| leaf.clone(), Datum::Number),
            Datum::pair,
        )
    },
    decode: |datum| Some(rebuild(datum, spelt, Datum::pair)),
    function: |operation| match operation {
        Operation::Rest => "cdr",
        Operation::Combine => "cons",
        Operation::Eq => "=",
        Operation::Symbol => "is_symbol",
        other => other.into(),
    },
    prelude: include_str!("lisp_out.lisp"),
    in_place: &["is_symbol"],
    is_encoding: None,
};

fn spelt(leaf: &Datum) -> Datum {
    if let Datum::Number(number) = leaf { Datum::atom(&number.to_string()) } else { leaf.clone() }
}

/// The number that is printed exactly as the atom is.
fn number(leaf: &Datum) -> Option<Number> {
    let Datum::Atom(name) = leaf else { return None };
    Number::parse(name).filter(|number| number.to_string() == **name)
}

fn spells_number(name: &str) -> bool {
    Number::is_numeral(name) && number(&Datum::atom(name)).is_some()
}

/// As numbers 1.0 and 1 are equal, and as atoms they are not.
fn equals_no_other(number: &Number) -> bool {
    !matches!(number, Number::Float(float) if float.fract() == 0.0)
}
