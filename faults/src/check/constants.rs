//! What the rules of an elementary function say when some of its arguments are constants.

use lisp704_core::{Action, Datum, Elementary, Guard};

pub(super) enum Foreseen {
    /// No rule can apply, whatever the other arguments are.
    Undefined,
    Value(Datum),
    Unknown,
}

/// `end` is what ends a list.
pub(super) fn foresee(function: &Elementary, arguments: &[Option<Datum>], end: Option<&Datum>) -> Foreseen {
    let holds = |guard: &Guard| match *guard {
        Guard::Pair(index) => arguments[index].as_ref().map(|datum| matches!(datum, Datum::Pair(_))),
        Guard::Atom(index) => {
            arguments[index].as_ref().map(|datum| !matches!(datum, Datum::Pair(_) | Datum::Null))
        }
        Guard::End(index) => arguments[index].as_ref().map(|datum| Some(datum) == end),
        _ => None,
    };
    let may_apply =
        |(guards, _): &&(&[Guard], Action)| guards.iter().all(|guard| holds(guard) != Some(false));
    let Some((guards, action)) = function.rules.iter().find(may_apply) else { return Foreseen::Undefined };
    match (action, arguments) {
        _ if guards.iter().any(|guard| holds(guard).is_none()) => Foreseen::Unknown,
        (Action::Address, [Some(Datum::Pair(pair))]) => Foreseen::Value(pair.first.clone()),
        (Action::Decrement, [Some(Datum::Pair(pair))]) => Foreseen::Value(pair.rest.clone()),
        (Action::Cons, [Some(first), Some(rest)]) => {
            Foreseen::Value(Datum::pair(first.clone(), rest.clone()))
        }
        _ => Foreseen::Unknown,
    }
}
