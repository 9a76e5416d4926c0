//! What the tests on the way to an expression have shown.
//!
//! After `null[x]` has been false, `x` is not null; after `f[x] = A` has been either, `f[x]` has a value.
//! Expressions that must have the same value get the same number, and what is known is kept by number.

use lisp704_core::{Datum, Operator, deeper};
use rustc_hash::FxHashMap;

use super::graph::Point;
use super::kinds::{ANYTHING, ATOMS, DIGIT, END, FUNCTION, Kinds, LETTER, NUMBER, PAIRS};
use super::{Facts, Walker};
use crate::tree::{Code, Node, Operation};

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Description {
    Variable(Point),
    Atom(std::rc::Rc<str>),
    Call(Option<Operation>, Vec<usize>),
}

#[derive(Default)]
pub(super) struct Known {
    numbers: FxHashMap<Description, usize>,
    kinds: FxHashMap<usize, Kinds>,
    /// What each entry was before, so that it can be restored.
    trail: Vec<(usize, Option<Kinds>)>,
}

impl Known {
    pub(super) fn number(&mut self, description: Description) -> usize {
        let next = self.numbers.len();
        *self.numbers.entry(description).or_insert(next)
    }

    /// The kinds that the value may have, if it is known to exist.
    pub(super) fn kinds(&self, number: usize) -> Option<Kinds> {
        self.kinds.get(&number).copied()
    }

    pub(super) fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Forgets what has been learnt since the mark.
    pub(super) fn forget(&mut self, mark: usize) {
        for (number, before) in self.trail.drain(mark..).rev() {
            match before {
                Some(kinds) => self.kinds.insert(number, kinds),
                None => self.kinds.remove(&number),
            };
        }
    }
}

impl Walker<'_> {
    fn facts_of(&self, code: &Code) -> Option<Facts> {
        code.facts.map(|index| self.flow.facts[index])
    }

    /// Notes that an expression has been evaluated, and is of these kinds.
    fn evaluated(&mut self, code: &Code, kinds: Kinds) {
        if let Some(number) = self.facts_of(code).and_then(|facts| facts.number) {
            let before = self.known.kinds(number);
            self.known.kinds.insert(number, before.unwrap_or(ANYTHING) & kinds);
            self.known.trail.push((number, before));
        }
        let Some((operation, operands)) = code.as_operation() else { return };
        let operand_kinds = match operation {
            Operation::Delay => return,
            _ if operation.half().is_some() => PAIRS,
            _ if operation.is_arithmetic() => NUMBER | DIGIT,
            _ => ANYTHING,
        };
        for operand in operands {
            deeper(|| self.evaluated(operand, operand_kinds));
        }
    }

    /// Notes what follows from a test's having been true, or false.
    pub(super) fn passed(&mut self, test: &Code, holds: bool) {
        let either = |kinds: Kinds| if holds { kinds } else { !kinds };
        match &*test.node {
            Node::Sign(Operator::Not, operands) => deeper(|| self.passed(&operands[0], !holds)),
            Node::Sign(sign @ (Operator::And | Operator::Or), operands)
                if holds == (*sign == Operator::And) =>
            {
                for operand in operands {
                    deeper(|| self.passed(operand, holds));
                }
            }
            Node::Sign(_, operands) => self.evaluated(&operands[0], ANYTHING),
            Node::Apply(Operation::Null, x) => self.evaluated(&x[0], either(END)),
            Node::Apply(Operation::Atom, x) => self.evaluated(&x[0], either(ATOMS | END)),
            Node::Apply(Operation::Symbol, x) => self.evaluated(&x[0], either(ATOMS)),
            Node::Apply(Operation::IsClosure, x) => self.evaluated(&x[0], either(FUNCTION)),
            Node::Apply(Operation::Numberp, x) => {
                self.evaluated(&x[0], if holds { NUMBER | DIGIT } else { !NUMBER })
            }
            Node::Apply(Operation::Eq | Operation::SameChar, both)
                if let Some(atom) = both[1].as_constant().filter(|own| !matches!(own, Datum::Pair(_))) =>
            {
                // Only these kinds have one member each.
                let alone = self.kind_of(atom)
                    & (LETTER | END | if self.setting.source.has_numbers() { 0 } else { DIGIT });
                self.evaluated(&both[0], if holds { ATOMS | END } else { !alone });
            }
            _ => self.evaluated(test, ANYTHING),
        }
    }

    /// What it has in common with the expressions that must have the same value, if any must.
    pub(super) fn description(&self, code: &Code, place: Point) -> Option<Description> {
        let numbers =
            || code.children().into_iter().map(|part| self.facts_of(part)?.number).collect::<Option<_>>();
        match &*code.node {
            Node::Local(variable) if !self.assigned.contains(variable) => Some(Description::Variable(place)),
            Node::Global(_) if self.calls_repeat => Some(Description::Variable(place)),
            Node::Constant(Datum::Atom(name)) => Some(Description::Atom(name.clone())),
            Node::Apply(operation, _) if !operation.effects().uses => {
                Some(Description::Call(Some(*operation), numbers()?))
            }
            Node::Call(..) if self.calls_repeat => Some(Description::Call(None, numbers()?)),
            _ => None,
        }
    }
}
