//! Size: which functions are small enough to be written out in their callers, such as `null` and `cadr`.

use std::cell::RefCell;

use super::Known;
use crate::Name;
use crate::code::{Origin, Procedure, RoutineId, World};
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
    let mut survey = Survey::new(known, SMALL, Purpose::Inlining);
    survey.function(callee).then_some(survey.found)
}

/// Whether evaluating the argument takes a few elementary steps at the most.
pub(crate) fn is_cheap(argument: &Term, known: Known<'_>) -> bool {
    let mut survey = Survey::new(known, CHEAP, Purpose::Trying);
    survey.term(argument, None, false) && survey.found == Smallness::Straight
}

/// Whether a term is short, and runs nothing that could make an assumption false.
pub(crate) fn is_plain(term: &Term, known: Known<'_>) -> bool {
    Survey::new(known, SMALL, Purpose::Guarding).term(term, None, false)
}

/// Whether a term relies on assumptions, and is plain or a call on operands that are.
pub(crate) fn relies_only_at_first(term: &Term, world: &dyn World, origin: Origin) -> bool {
    let assumptions = RefCell::default();
    let known = Known::new(world, &assumptions).within(origin);
    let is_plain = match known.settled(term).node() {
        Node::Call(call) => call.arguments.iter().chain([&call.function]).all(|part| is_plain(part, known)),
        _ => is_plain(term, known),
    };
    is_plain && !assumptions.borrow().is_empty()
}

/// Each admits more kinds of term than the one before.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Purpose {
    /// The term is evaluated on the chance of being used, so it may have no effect.
    Trying,
    Inlining,
    Guarding,
}

struct Survey<'a> {
    known: Known<'a>,
    purpose: Purpose,
    parts_left: usize,
    /// The dynamic variables that would have no bindings if the functions around this place were inlined.
    unbound: Vec<Name>,
    found: Smallness,
}

impl<'a> Survey<'a> {
    fn new(known: Known<'a>, parts_left: usize, purpose: Purpose) -> Self {
        Self { known, purpose, parts_left, unbound: Vec::new(), found: Smallness::Straight }
    }

    fn function(&mut self, callee: &Procedure) -> bool {
        let (function, outer) = (&callee.function, (self.purpose, self.unbound.len()));
        if self.purpose == Purpose::Guarding {
            self.purpose = Purpose::Inlining;
        }
        self.unbound
            .extend(function.parameters.iter().filter(|_| callee.is_twin).map(|own| own.name().clone()));
        let is_small = !function.is_dynamic
            && self.term(&function.body, Some(callee.id), true)
            && !self.known.is_traced(function);
        self.purpose = outer.0;
        self.unbound.truncate(outer.1);
        is_small
    }

    fn may_use(&self, name: &Name) -> bool {
        self.purpose > Purpose::Trying && self.known.world.is_variable(name) && !self.unbound.contains(name)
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
            Node::Named(namespace, name, _) if known.value(*namespace, name).flatten().is_some() => true,
            Node::Named(_, name, otherwise) => self.may_use(name) && self.term(otherwise, within, false),
            Node::AssignDynamic(name, value) => self.may_use(name) && self.term(value, within, false),
            Node::Go(..) | Node::Function(_) => self.purpose == Purpose::Guarding,
            Node::Funarg(inner) => self.purpose == Purpose::Guarding && self.term(inner, within, false),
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
                None if known.numeric(call).is_some() => true,
                None => {
                    self.purpose > Purpose::Trying
                        && known.opened(call).is_some()
                        && known.calls_harmless(call)
                }
            },
            _ => false,
        }
    }
}
