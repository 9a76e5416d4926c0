//! Which expressions are sure to have a value, so that it does not matter when they are evaluated.

use std::cell::Cell;

use rustc_hash::FxHashSet;

use super::strictness::until_steady;
use crate::flow::kinds::{DATA, DIGIT, END, FUNCTION, Kinds, LETTER, NAME, PAIRS, UNKNOWN};
use crate::flow::{Flow, Function};
use crate::target::Setting;
use crate::tree::{Code, Global, Node, Operation, Program, Variable};

/// How many parts are looked at before an expression is supposed to be able to fail.
const MOST_PARTS: usize = 200;

pub(super) struct Safety<'a> {
    flow: &'a Flow,
    setting: &'a Setting<'a>,
    /// The global names that are sure to have values when they are used.
    steady: FxHashSet<Global>,
    /// The functions that have a value whenever their arguments have.
    total: FxHashSet<Function>,
    parts_left: Cell<usize>,
}

impl<'a> Safety<'a> {
    pub(super) fn of(program: &Program, flow: &'a Flow, setting: &'a Setting<'a>) -> Self {
        let mut unsteady = program.used_undefined();
        let computed =
            program.definitions().filter(|(_, value)| !value.is_function() && value.as_constant().is_none());
        unsteady.extend(computed.map(|(name, _)| name.clone()));
        let steady = program
            .definitions()
            .map(|(name, _)| name)
            .filter(|name| !unsteady.contains(name))
            .cloned()
            .collect();
        let mut safety =
            Self { flow, setting, steady, total: FxHashSet::default(), parts_left: Cell::new(0) };
        until_steady(
            program.parts().filter(|part| matches!(*part.node, Node::Lambda(..))).collect(),
            |lambda| {
                let Node::Lambda(own, body) = &*lambda.node else { return false };
                // Of the variables of a place around it nothing is known.
                safety.is_safe(body, &|variable| !own.contains(variable))
                    && flow.functions_of(lambda).any(|function| safety.total.insert(function))
            },
        );
        safety
    }

    /// Whether the expression is sure to have a value, given which variables are delayed.
    pub(super) fn is_safe(&self, code: &Code, is_delayed: &dyn Fn(&Variable) -> bool) -> bool {
        self.parts_left.set(MOST_PARTS);
        self.holds(code, is_delayed)
    }

    fn is_only(&self, code: &Code, kinds: Kinds) -> bool {
        !self.flow.may_be(code, !(kinds | UNKNOWN))
    }

    fn holds(&self, code: &Code, is_delayed: &dyn Fn(&Variable) -> bool) -> bool {
        let Some(parts_left) = self.parts_left.get().checked_sub(1) else { return false };
        self.parts_left.set(parts_left);
        let is_safe = |part: &Code| self.holds(part, is_delayed);
        let accepted =
            if self.setting.source.rules.truth.yes.contains(&"1") { LETTER | DIGIT } else { LETTER };
        let is_test = |test: &Code| self.is_only(test, accepted | NAME) && is_safe(test);
        match &*code.node {
            _ if self.flow.is_proven(code) || code.is_function() => true,
            Node::Constant(_) | Node::Truth(_) => true,
            Node::Global(name) => self.steady.contains(name),
            Node::Local(variable) => !is_delayed(variable),
            Node::Apply(operation, operands) => {
                let is_in_domain = match operation {
                    Operation::Cons | Operation::Combine | Operation::ValueOf | Operation::WorldOf => true,
                    Operation::ConsOntoList => self.is_only(&operands[1], PAIRS | END),
                    _ if operation.half().is_some() => self.is_only(&operands[0], PAIRS),
                    _ => operation.is_predicate() && !operation.is_arithmetic() && !operation.is_of_strings(),
                };
                is_in_domain && operands.iter().all(is_safe)
            }
            Node::Call(function, arguments) => {
                let is_total = |callee| {
                    self.total.contains(&callee) && self.flow.parameters(callee).len() == arguments.len()
                };
                function.as_global().is_some()
                    && !self.flow.may_be(function, DATA)
                    && self.flow.may_be(function, FUNCTION)
                    && code.children().into_iter().all(is_safe)
                    && self.flow.functions_of(function).all(is_total)
            }
            Node::Sign(_, operands) => operands.iter().all(is_test),
            Node::Conditional(clauses) => {
                clauses.iter().any(|(test, _)| self.setting.truth_of(test) == Some(true))
                    && clauses.iter().all(|(test, value)| is_test(test) && is_safe(value))
            }
            _ => false,
        }
    }
}
