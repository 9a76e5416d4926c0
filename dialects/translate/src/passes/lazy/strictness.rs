//! Which variables an expression is sure to use.
//!
//! Where arguments are substituted, those that are sure to be used may be evaluated first.

use lisp704_core::deeper;
use rustc_hash::FxHashSet;

use crate::flow::Flow;
use crate::target::Setting;
use crate::tree::{Code, Node, Program, Variable};

pub(super) struct Needs<'a> {
    flow: &'a Flow,
    setting: &'a Setting<'a>,
    /// The variables that their λs may not use.
    doubtful: FxHashSet<Variable>,
}

/// Goes over the parts, forwards and backwards in turn, until `change` changes nothing.
pub(super) fn until_steady(mut parts: Vec<&Code>, mut change: impl FnMut(&Code) -> bool) {
    while parts.iter().filter(|part| change(part)).count() > 0 {
        parts.reverse();
    }
}

impl<'a> Needs<'a> {
    /// Supposes that every variable is used, and corrects that until it is consistent.
    pub(super) fn of(program: &Program, flow: &'a Flow, setting: &'a Setting<'a>) -> Self {
        let mut needs = Self { flow, setting, doubtful: FxHashSet::default() };
        let binders = program.parts().filter(|part| matches!(*part.node, Node::Lambda(..) | Node::Let(..)));
        until_steady(binders.collect(), |binder| {
            let (Node::Lambda(variables, body) | Node::Let(variables, _, body)) = &*binder.node else {
                return false;
            };
            let (used, before) = (needs.used(body), needs.doubtful.len());
            needs.doubtful.extend(variables.iter().filter(|variable| !used.contains(variable)).cloned());
            needs.doubtful.len() > before
        });
        needs
    }

    /// For each argument of a call or of a λ that is applied where it stands, the variables that may get it.
    pub(super) fn receivers<'c>(&self, code: &'c Code) -> Vec<(&'c Code, Vec<Variable>)> {
        match &*code.node {
            Node::Let(variables, values, _) => {
                values.iter().zip(variables).map(|(value, own)| (value, vec![own.clone()])).collect()
            }
            // A list of arguments holds them delayed, so it is itself made at once.
            Node::Call(function, list) if function.is_on_list() => vec![(&list[0], Vec::new())],
            Node::Call(function, arguments) => {
                let callees: Vec<_> = self.flow.callees(function, arguments.len()).collect();
                let of = |index: usize| {
                    callees.iter().map(|&callee| self.flow.parameters(callee)[index].clone()).collect()
                };
                arguments.iter().enumerate().map(|(index, argument)| (argument, of(index))).collect()
            }
            _ => Vec::new(),
        }
    }

    pub(super) fn are_sure(&self, receivers: &[Variable]) -> bool {
        receivers.iter().all(|variable| !self.doubtful.contains(variable))
    }

    /// The variables without which the expression has no value.
    pub(super) fn used<'c>(&self, code: &'c Code) -> FxHashSet<&'c Variable> {
        deeper(|| match &*code.node {
            Node::Local(variable) => FxHashSet::from_iter([variable]),
            Node::Sign(_, operands) => self.used(&operands[0]),
            Node::Apply(_, operands) => operands.iter().flat_map(|operand| self.used(operand)).collect(),
            Node::Conditional(clauses) => self.used_by_clauses(clauses),
            Node::Call(start, _) | Node::Let(_, _, start) => {
                let mut used = self.used(start);
                for (argument, receivers) in self.receivers(code) {
                    if self.are_sure(&receivers) {
                        used.extend(self.used(argument));
                    }
                }
                used
            }
            _ => FxHashSet::default(),
        })
    }

    pub(super) fn used_by_clauses<'c>(&self, clauses: &'c [(Code, Code)]) -> FxHashSet<&'c Variable> {
        // If the last test is false there is no value, so only its clause counts.
        let mut later: Option<FxHashSet<&Variable>> = None;
        for (test, value) in clauses.iter().rev() {
            let mut used = self.used(value);
            if self.setting.truth_of(test) != Some(true) {
                used.retain(|variable| later.as_ref().is_none_or(|later| later.contains(variable)));
                used.extend(self.used(test));
            }
            later = Some(used);
        }
        later.unwrap_or_default()
    }
}
