//! Into `memo8`, which has no dot, and whose null expression is no atom.

use lisp704_core::Operator;

use super::way::Way;
use crate::passes::closures::Holds;
use crate::tree::Operation;

pub(super) const OUT: Way = Way {
    function: |operation| match operation {
        Operation::Car => Ok("first"),
        Operation::Cdr => Ok("rest_dot"),
        Operation::Cons => Ok("combine_dot"),
        Operation::Atom => Ok("null_or_atom"),
        Operation::Symbol => Ok("atom"),
        Operation::Eq => Err(Operator::Equal),
        other => Ok(other.spelling()),
    },
    prelude: include_str!("prelude.memo8"),
    for_lists: "\
# Whether x stands for a list or an atom.
is_encoding[x] = [null[x] → 1; atom[x] → x ≠ DOT; 1 → is_encoding[first[x]] ∧ is_encoding[rest[x]]]
",
    in_place: &["null_or_atom"],
    in_place_for_lists: &[],
    is_encoding: Some("is_encoding"),
    holds: Holds::InElements,
};
