//! Size: which functions are small enough to be written out in their callers, such as `null` and `cadr`.

use super::Known;
use crate::code::{Procedure, RoutineId};
use crate::term::{Node, Term, TermInner};

/// Parts that a function may have, with those that it calls, and still be inlined.
const SMALL: usize = 64;
/// Parts of an argument that is tried at once rather than delayed.
const CHEAP: usize = 56;

/// The shape of a function that calls nothing but what can be inlined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Smallness {
    Straight,
    Looping,
}

pub(crate) fn smallness(callee: &Procedure, known: Known<'_>) -> Option<Smallness> {
    let mut survey = Survey { known, parts_left: SMALL, found: Smallness::Straight };
    survey.function(callee).then_some(survey.found)
}

/// Whether evaluating the argument takes a few elementary steps at the most.
pub(crate) fn is_cheap(argument: &Term, known: Known<'_>) -> bool {
    let mut survey = Survey { known, parts_left: CHEAP, found: Smallness::Straight };
    survey.term(argument, None, false) && survey.found == Smallness::Straight
}

struct Survey<'a> {
    known: Known<'a>,
    parts_left: usize,
    found: Smallness,
}

impl Survey<'_> {
    fn function(&mut self, callee: &Procedure) -> bool {
        let function = &callee.function;
        !function.is_dynamic
            && !self.known.is_traced(function)
            && self.term(&function.body, Some(callee.id), true)
    }

    fn operands(&mut self, terms: &[Term], within: Option<RoutineId>) -> bool {
        terms.iter().all(|operand| self.term(operand, within, false))
    }

    fn term(&mut self, term: &Term, within: Option<RoutineId>, tail: bool) -> bool {
        let known = self.known;
        let term = known.resolved(known.settled(term));
        let is_part = match term.node() {
            Node::Delay(argument) => return self.term(&argument.body, within, false),
            Node::Constant(_) | Node::Fail(_) => term.source().is_some(),
            _ => true,
        };
        let Some(parts_left) = self.parts_left.checked_sub(is_part.into()) else { return false };
        self.parts_left = parts_left;
        match term.node() {
            Node::Constant(_) | Node::Local(_) | Node::Fail(_) => true,
            Node::Force(_) => !known.world.may_change(),
            Node::Named(namespace, name, _) => known.value(*namespace, name).flatten().is_some(),
            Node::Primitive(_, operands) => self.operands(operands, within),
            Node::Test(clauses, otherwise) => {
                clauses
                    .iter()
                    .all(|each| self.term(&each.test, within, false) && self.term(&each.value, within, tail))
                    && self.term(otherwise, within, tail)
            }
            Node::Call(call) if self.operands(&call.arguments, within) => match known.callee(call) {
                Some(callee) if Some(callee.id) == within => {
                    self.found = Smallness::Looping;
                    tail
                }
                Some(callee) => self.function(&callee),
                None => known.numeric(call).is_some(),
            },
            _ => false,
        }
    }
}
