//! Which functions are small enough to be written out in their callers, such as `null` and `cadr`.

use super::{Lowering, Origin, Procedure};
use crate::memory::RoutineId;
use crate::term::{Node, Term, TermInner};

/// Parts that a function may have, with those that it calls, and still be inlined.
const SMALL: usize = 64;
/// Parts of an argument that is tried at once rather than delayed.
const CHEAP: usize = 56;

/// An inspection of whether a term calls nothing but what can be inlined.
struct Survey {
    parts_left: usize,
    loops: bool,
}

impl Lowering<'_> {
    /// If the function is to be inlined here, whether it contains a loop.
    pub(super) fn inlinable(&mut self, callee: &Procedure) -> Option<bool> {
        // An item runs once; calling the user's functions from it lets them be compiled.
        let is_wanted =
            callee.origin == Origin::Library || self.origin != Origin::Item || self.give_up.is_some();
        let mut survey = Survey { parts_left: SMALL, loops: false };
        // It is inlined only behind a test that the routine is valid.
        let has_called = self.has_called();
        self.has_called = false;
        let is_small = is_wanted && self.survey_function(callee, &mut survey);
        self.has_called = has_called;
        let is_plain = callee.origin == Origin::Library && !survey.loops || self.give_up.is_some();
        (is_small && (is_plain || !self.definitions.is_whole())).then_some(survey.loops)
    }

    /// Whether evaluating the argument takes a few elementary steps at the most.
    pub(super) fn is_cheap(&mut self, argument: &Term) -> bool {
        let mut survey = Survey { parts_left: CHEAP, loops: false };
        let may_be_stale = self.definitions.may_change() && self.has_called();
        !may_be_stale && self.survey(argument, None, false, &mut survey) && !survey.loops
    }

    fn survey_function(&mut self, callee: &Procedure, survey: &mut Survey) -> bool {
        !callee.function.is_dynamic
            && !self.is_traced(&callee.function)
            && self.survey(&callee.function.body, Some(callee.id), true, survey)
    }

    fn survey(&mut self, term: &Term, within: Option<RoutineId>, tail: bool, survey: &mut Survey) -> bool {
        let term = self.settled(term);
        let term = self.resolved(term);
        let is_part = match term.node() {
            Node::Delay(argument) => return self.survey(&argument.body, within, false, survey),
            Node::Constant(_) | Node::Fail(_) => term.source().is_some(),
            _ => true,
        };
        let Some(parts_left) = survey.parts_left.checked_sub(is_part.into()) else { return false };
        survey.parts_left = parts_left;
        let mut all = |this: &mut Self, terms: &[Term]| {
            terms.iter().all(|operand| this.survey(operand, within, false, survey))
        };
        match term.node() {
            Node::Constant(_) | Node::Local(_) | Node::Fail(_) => true,
            Node::Force(_) => !self.definitions.may_change(),
            Node::Named(namespace, name, _) => self.known(*namespace, name).flatten().is_some(),
            Node::Primitive(_, operands) => all(self, operands),
            Node::Test(clauses, otherwise) => {
                clauses.iter().all(|clause| {
                    self.survey(&clause.test, within, false, survey)
                        && self.survey(&clause.value, within, tail, survey)
                }) && self.survey(otherwise, within, tail, survey)
            }
            Node::Call(call) if all(self, &call.arguments) => match self.callee(call) {
                Some(callee) if Some(callee.id) == within => {
                    survey.loops = true;
                    tail
                }
                Some(callee) => self.survey_function(&callee, survey),
                None => self.numeric(call).is_some(),
            },
            _ => false,
        }
    }
}
