//! What the tests on the way to an expression have shown.
//!
//! After `null[x]` has been false, `x` is not null; after `f[x] = A` has been either, `f[x]` has a value.
//! Expressions that must have the same value get the same number, and what is known is kept by number.

use lisp704_core::{Datum, Expr, Kind, Operator, deeper};
use rustc_hash::FxHashMap;

use super::Flow;
use super::graph::Point;
use super::kinds::{ANYTHING, ATOMS, DIGIT, END, FUNCTION, Kinds, LETTER, PAIRS};
use crate::build::{Operation, constant};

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

impl Flow<'_> {
    /// Notes that an expression has been evaluated, and is of these kinds.
    fn evaluated(&mut self, expr: &Expr, kinds: Kinds) {
        if let Some(number) = self.part(expr).and_then(|part| part.number) {
            let before = self.known.kinds(number);
            self.known.kinds.insert(number, before.unwrap_or(ANYTHING) & kinds);
            self.known.trail.push((number, before));
        }
        if let Some((operation, arguments)) = Operation::of_call(expr) {
            let takes_apart = operation.half().is_some() && !self.source.dialect.lexicon().strings;
            for argument in arguments {
                deeper(|| self.evaluated(argument, if takes_apart { PAIRS } else { ANYTHING }));
            }
        }
    }

    /// Notes what follows from a test's having been true, or false.
    pub(super) fn passed(&mut self, test: &Expr, holds: bool) {
        let either = |kinds: Kinds| if holds { kinds } else { !kinds };
        match (test.kind(), Operation::of_call(test)) {
            (Kind::Operation(Operator::Not, operands), _) => {
                operands.iter().for_each(|operand| deeper(|| self.passed(operand, !holds)))
            }
            (Kind::Operation(sign @ (Operator::And | Operator::Or), operands), _)
                if holds == (*sign == Operator::And) =>
            {
                operands.iter().for_each(|operand| deeper(|| self.passed(operand, holds)));
            }
            (Kind::Operation(_, operands), _) => {
                if let Some(first) = operands.first() {
                    self.evaluated(first, ANYTHING);
                }
            }
            (_, Some((Operation::Null, [x]))) => self.evaluated(x, either(END)),
            (_, Some((Operation::Atom, [x]))) if self.source.rules.end.is_some() => {
                self.evaluated(x, either(ATOMS | END))
            }
            (_, Some((Operation::Atom | Operation::Symbol, [x]))) => self.evaluated(x, either(ATOMS)),
            (_, Some((Operation::IsClosure, [x]))) => self.evaluated(x, either(FUNCTION)),
            (_, Some((Operation::Eq, [x, y])))
                if let Some(atom) = constant(y).filter(|y| !matches!(y, Datum::Pair(_))) =>
            {
                // Only these kinds have one member each.
                let alone = self.kind_of(atom) & (LETTER | DIGIT | END);
                self.evaluated(x, if holds { ATOMS | END } else { !alone });
            }
            _ => self.evaluated(test, ANYTHING),
        }
    }
}
