//! Into `linear`, where an S-expression is its own text.

use super::way::Way;
use crate::passes::closures::Holds;
use crate::tree::Operation;

pub(super) const OUT: Way = Way {
    function: |operation| match operation {
        Operation::Rest => Ok("cdr"),
        Operation::Combine => Ok("cons"),
        Operation::Null => Ok("is_nil"),
        Operation::Symbol => Ok("is_symbol"),
        other => Ok(other.spelling()),
    },
    prelude: include_str!("prelude.linear"),
    for_lists: include_str!("lists.linear"),
    in_place: &["is_nil", "is_symbol"],
    in_place_for_lists: &[],
    is_encoding: Some("is_encoding"),
    holds: Holds::Nowhere,
};
