//! Which variables an expression is sure to use.
//!
//! Where arguments are substituted, those that are sure to be used may be evaluated first.

use lisp704_core::{Expr, Kind, Name, deeper};
use rustc_hash::FxHashSet;

use crate::build::constant_truth;
use crate::flow::Flow;

pub(super) struct Needs<'a> {
    flow: &'a Flow<'a>,
    /// For each function, which arguments it is sure to use.
    sure: Vec<Vec<bool>>,
}

/// Goes over the indices, forwards and backwards in turn, until `change` changes nothing.
pub(super) fn until_steady(count: usize, mut change: impl FnMut(usize) -> bool) {
    let mut order: Vec<usize> = (0..count).collect();
    while order.iter().filter(|&&index| change(index)).count() > 0 {
        order.reverse();
    }
}

/// Removes the parameters from the set, and says which were in it.
fn take(parameters: &[Name], names: &mut FxHashSet<Name>) -> Vec<bool> {
    parameters.iter().map(|parameter| names.remove(parameter)).collect()
}

impl<'a> Needs<'a> {
    /// Supposes that every argument is used, and corrects that until it is consistent.
    pub(super) fn of(flow: &'a Flow<'a>) -> Self {
        let sure = flow.functions.iter().map(|function| vec![true; function.bound_names().len()]).collect();
        let mut needs = Self { flow, sure };
        until_steady(flow.functions.len(), |index| {
            let function = &flow.functions[index];
            let used = needs.used_among(function.bound_names(), function.children()[0]);
            let both: Vec<bool> =
                used.iter().zip(&needs.sure[index]).map(|(now, before)| now & before).collect();
            std::mem::replace(&mut needs.sure[index], both) != needs.sure[index]
        });
        needs
    }

    /// Whether a call with so many arguments is sure to use this one.
    pub(super) fn is_sure(&self, function: &Expr, count: usize, index: usize) -> bool {
        self.flow.callees(function, count).all(|callee| self.sure[callee][index])
    }

    /// For each variable, whether the expression has no value unless that has one.
    pub(super) fn used_among(&self, variables: &[Name], expr: &Expr) -> Vec<bool> {
        take(variables, &mut self.used(expr))
    }

    fn used(&self, expr: &Expr) -> FxHashSet<Name> {
        deeper(|| match expr.kind() {
            Kind::Name(name) => FxHashSet::from_iter([name.clone()]),
            Kind::Operation(operator, operands) => {
                let evaluated = if operator.is_connective() { 1 } else { operands.len() };
                operands.iter().take(evaluated).flat_map(|operand| self.used(operand)).collect()
            }
            Kind::Conditional(clauses) => {
                // If the last test is false there is no value, so only its clause counts.
                let mut later: Option<FxHashSet<Name>> = None;
                for (test, value) in clauses.iter().rev() {
                    let mut names = self.used(value);
                    if constant_truth(test, &self.flow.source.rules) != Some(true) {
                        names.retain(|name| later.as_ref().is_none_or(|later| later.contains(name)));
                        names.extend(self.used(test));
                    }
                    later = Some(names);
                }
                later.unwrap_or_default()
            }
            Kind::Call(function, arguments) => {
                let count = arguments.len();
                let (mut names, needed) = match function.kind() {
                    Kind::Lambda(parameters, body) if parameters.len() == count => {
                        let mut names = self.used(body);
                        let needed = take(parameters, &mut names);
                        (names, needed)
                    }
                    _ => (
                        self.used(function),
                        (0..count).map(|index| self.is_sure(function, count, index)).collect(),
                    ),
                };
                for (argument, _) in arguments.iter().zip(needed).filter(|&(_, needed)| needed) {
                    names.extend(self.used(argument));
                }
                names
            }
            _ => FxHashSet::default(),
        })
    }
}
