//! Effects: whether evaluating a term may change a definition or a trace.

use rustc_hash::FxHashSet;

use super::Known;
use crate::code::{Origin, RoutineId};
use crate::term::{Node, Term, TermInner};

/// Terms that are examined for one routine before it is supposed that anything may happen.
const MOST_TERMS: usize = 1000;

/// What earlier questions about one routine have used up, and the functions that they have cleared.
pub(crate) struct Examined {
    terms_left: usize,
    cleared: FxHashSet<RoutineId>,
}

impl Examined {
    pub(crate) fn new(origin: Origin) -> Self {
        // A form that may run only once does not repay a search.
        Self {
            terms_left: if origin == Origin::Form { 0 } else { MOST_TERMS },
            cleared: FxHashSet::default(),
        }
    }
}

/// None of the terms does if they call only known functions, which call only known functions too.
pub(crate) fn may_disturb(mut terms: Vec<Term>, known: Known<'_>, examined: &mut Examined) -> bool {
    while let Some(term) = terms.pop() {
        let term = known.settled(&term);
        examined.terms_left = examined.terms_left.saturating_sub(1);
        let disturbs = match term.node() {
            _ if examined.terms_left == 0 => true,
            Node::Call(call) if known.calls_harmless(call) => false,
            Node::Call(call) if let Some(callee) = known.callee(call) => {
                if examined.cleared.insert(callee.id) {
                    terms.push(callee.function.body.clone());
                }
                false
            }
            Node::Force(_) => known.world.may_change(),
            Node::AssignDynamic(name, _) => !known.world.is_variable(name),
            other => matches!(other, Node::Call(_)),
        };
        if disturbs {
            // The search is cut short, so it says nothing of the functions that it has begun.
            examined.cleared.clear();
            return true;
        }
        terms.extend(term.children().into_iter().cloned());
    }
    false
}
