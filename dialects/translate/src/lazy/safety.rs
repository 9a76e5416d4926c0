//! Which expressions are sure to have a value, so that it does not matter when they are evaluated.

use std::cell::{Cell, RefCell};

use lisp704_core::{Expr, Kind, Name};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::build::{Operation, constant, constant_truth, is_function};
use crate::flow::kinds::{DATA, DIGIT, END, FUNCTION, Kinds, LETTER, NAME, PAIRS, UNKNOWN};
use crate::flow::{Flow, Point};
use crate::listing::{Entry, Listing};

/// How many parts are looked at before an expression is supposed to be able to fail.
const MOST_PARTS: usize = 200;

pub(super) struct Safety<'a> {
    flow: &'a Flow<'a>,
    /// The global names that are sure to have values when they are used.
    steady: FxHashSet<Name>,
    /// Whether a function has a value whenever its arguments have. It is false while that is being asked.
    total: RefCell<FxHashMap<usize, bool>>,
    patience: Cell<usize>,
}

impl<'a> Safety<'a> {
    pub(super) fn of(listing: &Listing, flow: &'a Flow<'a>) -> Self {
        let mut steady = &listing.defined_names() - &listing.names_used_undefined();
        for (name, value) in listing.entries.iter().filter_map(Entry::defined) {
            if !is_function(value) && constant(value).is_none() {
                steady.remove(name);
            }
        }
        Self { flow, steady, total: RefCell::default(), patience: Cell::new(0) }
    }

    /// Whether the expression is sure to have a value, given which variables are delayed.
    pub(super) fn is_safe(&self, expr: &Expr, is_delayed: &dyn Fn(Point) -> bool) -> bool {
        self.patience.set(MOST_PARTS);
        self.holds(expr, is_delayed)
    }

    fn is_only(&self, expr: &Expr, kinds: Kinds) -> bool {
        !self.flow.may_be(expr, !(kinds | UNKNOWN))
    }

    fn holds(&self, expr: &Expr, is_delayed: &dyn Fn(Point) -> bool) -> bool {
        let Some(patience) = self.patience.get().checked_sub(1) else { return false };
        self.patience.set(patience);
        let rules = &self.flow.source.rules;
        let is_safe = |part: &Expr| self.holds(part, is_delayed);
        let accepted = if rules.truth.yes.contains(&"1") { LETTER | DIGIT } else { LETTER };
        let is_test = |test: &Expr| self.is_only(test, accepted | NAME) && is_safe(test);
        match (expr.kind(), Operation::of_call(expr)) {
            _ if self.flow.is_proven(expr) => true,
            (Kind::Constant(_), _) => true,
            (Kind::Name(_), _) => match self.flow.global(expr) {
                Some(name) => self.steady.contains(name),
                None => !self.flow.binding(expr).is_some_and(is_delayed),
            },
            (_, Some((operation, arguments))) => {
                let is_in_domain = match operation {
                    Operation::Cons => !rules.has_null || self.is_only(&arguments[1], PAIRS | END),
                    _ if operation.half().is_some() => self.is_only(&arguments[0], PAIRS),
                    _ => operation.is_predicate(),
                };
                is_in_domain && arguments.iter().all(is_safe)
            }
            (Kind::Call(function, arguments), _) => {
                self.flow.global(function).is_some()
                    && !self.flow.may_be(function, DATA)
                    && self.flow.may_be(function, FUNCTION)
                    && expr.children().into_iter().all(is_safe)
                    && self.flow.functions_of(function).all(|callee| self.is_total(callee, arguments.len()))
            }
            (Kind::Operation(sign, operands), _) => sign.is_connective() && operands.iter().all(is_test),
            (Kind::Conditional(clauses), _) => {
                clauses.iter().any(|(test, _)| constant_truth(test, rules) == Some(true))
                    && clauses.iter().all(|(test, value)| is_test(test) && is_safe(value))
            }
            _ => is_function(expr),
        }
    }

    fn is_total(&self, function: usize, count: usize) -> bool {
        let whole = &self.flow.functions[function];
        // Of the variables of a place around it nothing is known.
        let own = self.flow.parameters(function);
        let known = self.total.borrow_mut().insert(function, false);
        let is_total =
            known.unwrap_or_else(|| self.holds(whole.children()[0], &|variable| !own.contains(&variable)));
        self.total.borrow_mut().insert(function, is_total);
        is_total && own.len() == count
    }
}
