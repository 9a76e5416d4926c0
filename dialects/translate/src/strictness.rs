//! Which variables an expression is sure to use.
//!
//! Where arguments are substituted, those that are sure to be used may be evaluated first.

use lisp704_core::{Expr, Kind, Name, deeper};
use rustc_hash::FxHashSet;

/// What is known of calls and tests.
pub(crate) trait Demands {
    /// For each argument of a call, whether the function is sure to use it.
    fn of_call(&mut self, function: &Expr, count: usize) -> Vec<bool>;

    /// Whether the test is a constant that is true.
    fn is_always_true(&self, test: &Expr) -> bool;
}

/// For each parameter, whether the body has no value unless that argument has one.
pub(crate) fn used_parameters(parameters: &[Name], body: &Expr, demands: &mut dyn Demands) -> Vec<bool> {
    take(parameters, &mut used(body, demands))
}

/// Removes the parameters from the set, and says which were in it.
fn take(parameters: &[Name], names: &mut FxHashSet<Name>) -> Vec<bool> {
    parameters.iter().map(|parameter| names.remove(parameter)).collect()
}

fn used(expr: &Expr, demands: &mut dyn Demands) -> FxHashSet<Name> {
    deeper(|| match expr.kind() {
        Kind::Name(name) => FxHashSet::from_iter([name.clone()]),
        Kind::Operation(operator, operands) => {
            let evaluated = if operator.is_connective() { 1 } else { operands.len() };
            operands.iter().take(evaluated).flat_map(|operand| used(operand, demands)).collect()
        }
        Kind::Conditional(clauses) => {
            clauses.iter().rev().fold(FxHashSet::default(), |later, (test, value)| {
                let mut names = used(value, demands);
                if !demands.is_always_true(test) {
                    names.retain(|name| later.contains(name));
                    names.extend(used(test, demands));
                }
                names
            })
        }
        Kind::Call(function, arguments) => {
            let (mut names, needed) = match function.kind() {
                Kind::Lambda(parameters, body) if parameters.len() == arguments.len() => {
                    let mut names = used(body, demands);
                    let needed = take(parameters, &mut names);
                    (names, needed)
                }
                _ => {
                    let needed = demands.of_call(function, arguments.len());
                    // The name may be elementary here, whatever variable shares it.
                    let is_known = function.as_name().is_some() && needed.contains(&true);
                    (if is_known { FxHashSet::default() } else { used(function, demands) }, needed)
                }
            };
            for (argument, _) in arguments.iter().zip(needed).filter(|&(_, needed)| needed) {
                names.extend(used(argument, demands));
            }
            names
        }
        _ => FxHashSet::default(),
    })
}
