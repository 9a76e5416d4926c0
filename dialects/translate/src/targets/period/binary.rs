//! Into `binary`, whose lists of two elements are the pairs.

use lisp704_core::Operator;

use super::way::Way;
use crate::passes::closures::Holds;
use crate::tree::Operation;

pub(super) const OUT: Way = Way {
    function: |operation| match operation {
        Operation::Car => Ok("first"),
        Operation::Cdr => Ok("rest"),
        Operation::Cons => Ok("combine"),
        Operation::Symbol => Ok("is_symbol"),
        Operation::Eq => Err(Operator::Equal),
        other => Ok(other.spelling()),
    },
    prelude: include_str!("prelude.binary"),
    for_lists: "null[x] = [x = NIL]\n",
    in_place: &["is_symbol"],
    in_place_for_lists: &["null"],
    is_encoding: None,
    holds: Holds::Anywhere,
};
