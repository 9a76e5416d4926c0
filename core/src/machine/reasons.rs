//! The ways of being undefined that the text alone decides, in the words that every engine uses.

use crate::{Arity, Dialect, Failure, Name, Operator};

pub(super) const NO_TRUE_TEST: &str = "no test of the conditional is true";
pub(super) const RETURN_OUTSIDE_PROG: &str = "return stands outside any prog";

pub(super) fn wrong_count(name: Option<&Name>, wanted: Arity, given: usize) -> Failure {
    let (least, wanted) = match wanted {
        Arity::Exactly(count) => ("", count),
        Arity::AtLeast(count) => ("at least ", count),
    };
    let function = name.map_or("the function".to_owned(), |name| format!("`{name}`"));
    let plural = if wanted == 1 { "" } else { "s" };
    Failure::undefined(format!("{function} takes {least}{wanted} argument{plural}, but is given {given}"))
}

pub(super) fn wrong_operands(connective: Operator, given: usize) -> Failure {
    let wanted = if connective == Operator::Not { 1 } else { 2 };
    wrong_count(Some(&Name::of_symbol(connective.symbol())), Arity::Exactly(wanted), given)
}

pub(super) fn no_label(label: &Name) -> String {
    format!("there is no label {} to go to", label.to_string().to_uppercase())
}

pub(super) fn not_assignable(name: &Name) -> String {
    format!("`{name}` is assigned, but is no variable of a prog or a λ here")
}

pub(super) fn no_arithmetic(dialect: &dyn Dialect) -> String {
    format!("{} has no numbers, so no arithmetic", dialect.description().name)
}
