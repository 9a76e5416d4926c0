//! Which variables an expression is sure to use.
//!
//! Where arguments are substituted, those that are sure to be used may be evaluated first.

use rustc_hash::FxHashSet;

use crate::{Expr, Kind, Name};

/// What is known of calls and tests.
pub trait Demands {
    /// For each argument of a call, whether the function is sure to use it. `is_local` says
    /// that the function is a name bound inside the expression being examined.
    fn of_call(&mut self, function: &Expr, count: usize, is_local: bool) -> Vec<bool>;

    /// Whether the test is a constant that is true.
    fn is_always_true(&self, test: &Expr) -> bool;
}

/// For each parameter, whether the body has no value unless that argument has one.
pub fn used_parameters(parameters: &[Name], body: &Expr, demands: &mut dyn Demands) -> Vec<bool> {
    take(parameters, &mut used(body, &mut parameters.to_vec(), demands))
}

/// Removes the parameters from the set, and says which were in it.
fn take(parameters: &[Name], names: &mut FxHashSet<Name>) -> Vec<bool> {
    parameters.iter().map(|parameter| names.remove(parameter)).collect()
}

fn used(expr: &Expr, bound: &mut Vec<Name>, demands: &mut dyn Demands) -> FxHashSet<Name> {
    match expr.kind() {
        Kind::Name(name) => FxHashSet::from_iter([name.clone()]),
        Kind::Operation(operator, operands) => {
            let evaluated = if operator.is_connective() { 1 } else { operands.len() };
            operands.iter().take(evaluated).flat_map(|operand| used(operand, bound, demands)).collect()
        }
        Kind::Conditional(clauses) => {
            clauses.iter().rev().fold(FxHashSet::default(), |later, (test, value)| {
                let mut names = used(value, bound, demands);
                if !demands.is_always_true(test) {
                    names.retain(|name| later.contains(name));
                    names.extend(used(test, bound, demands));
                }
                names
            })
        }
        Kind::Call(function, arguments) => {
            let (mut names, needed) = match function.kind() {
                Kind::Lambda(parameters, body) if parameters.len() == arguments.len() => {
                    bound.extend_from_slice(parameters);
                    let mut names = used(body, bound, demands);
                    bound.truncate(bound.len() - parameters.len());
                    let needed = take(parameters, &mut names);
                    (names, needed)
                }
                _ => {
                    let is_local = function.as_name().is_some_and(|name| bound.contains(name));
                    let needed = demands.of_call(function, arguments.len(), is_local);
                    // The name may be elementary here, whatever variable shares it.
                    let is_known = function.as_name().is_some() && needed.contains(&true);
                    (if is_known { FxHashSet::default() } else { used(function, bound, demands) }, needed)
                }
            };
            for (argument, _) in arguments.iter().zip(needed).filter(|&(_, needed)| needed) {
                names.extend(used(argument, bound, demands));
            }
            names
        }
        _ => FxHashSet::default(),
    }
}
