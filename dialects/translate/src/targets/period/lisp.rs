//! Into `lisp`, which the common form nearly is.

use lisp704_core::Operator;

use super::way::Way;
use crate::passes::closures::Holds;
use crate::tree::Operation;

pub(super) const OUT: Way = Way {
    function: |operation| match operation {
        Operation::Rest => Ok("cdr"),
        Operation::Combine => Ok("cons"),
        Operation::Symbol => Ok("is_symbol"),
        Operation::Eq => Err(Operator::Equal),
        Operation::Plus => Err(Operator::Plus),
        Operation::Difference => Err(Operator::Difference),
        Operation::Times => Err(Operator::Times),
        Operation::Quotient => Err(Operator::Quotient),
        Operation::Expt => Err(Operator::Power),
        Operation::Minus => Err(Operator::Minus),
        Operation::Lessp => Err(Operator::Less),
        Operation::Greaterp => Err(Operator::Greater),
        other => Ok(other.spelling()),
    },
    prelude: include_str!("prelude.lisp"),
    for_lists: "",
    in_place: &["is_symbol"],
    in_place_for_lists: &[],
    is_encoding: None,
    holds: Holds::Anywhere,
};
