//! The statements of a `prog` in a dialect that substitutes arguments.
//!
//! A statement has become an argument, which there would be evaluated only if it were used.
//! One that might fail and might go unused is therefore tested first.

use lisp704_core::{Expr, Kind, Name, Operator};

use super::safety::Safety;
use super::strictness::Needs;
use crate::build::{Operation, atom, call, conditional, lambda, mark, marked, own_variables};
use crate::flow::Flow;
use crate::listing::{Entry, Listing};

pub(crate) fn force_statements(listing: &mut Listing, flow: &Flow<'_>) {
    let (needs, safety) = (Needs::of(flow), Safety::of(listing, flow));
    for entry in listing.entries.iter_mut().filter(|entry| entry.was_flowchart) {
        entry.map(|expr| forced(expr, &needs, &safety));
    }
    let (x, name) = (Name::new("x"), marked(mark::HELPER, "has_value"));
    if listing.free_names().any(|used| used == name) {
        let body = Kind::Operation(Operator::Or, vec![Operation::Null.on(vec![x.clone().into()]), atom("T")]);
        let comment = "# Evaluates a statement even if its value is not used.\n";
        listing.prepend(vec![Entry::definition(name, lambda(vec![x], body.into()), comment)]);
    }
}

fn after(first: &[Expr], next: Expr) -> Expr {
    first.iter().rfold(next, |next, it| {
        conditional(vec![(call(marked(mark::HELPER, "has_value"), vec![it.clone()]), next)])
    })
}

fn forced(expr: &Expr, needs: &Needs<'_>, safety: &Safety<'_>) -> Expr {
    let changed = expr.map(|child| forced(child, needs, safety));
    let (Kind::Call(old_function, old), Kind::Call(function, arguments)) = (expr.kind(), changed.kind())
    else {
        return changed;
    };
    let may_be_lost = |&index: &usize| {
        !needs.is_sure(old_function, old.len(), index) && !safety.is_safe(&old[index], &|_| false)
    };
    let doubtful: Vec<usize> = (0..old.len()).filter(may_be_lost).collect();
    match function.kind() {
        _ if doubtful.is_empty() => changed,
        Kind::Lambda(variables, body)
            if variables.len() == 1 && !body.free_names().contains(&variables[0]) =>
        {
            after(arguments, body.clone())
        }
        Kind::Lambda(variables, body) => {
            let first: Vec<Expr> = doubtful.iter().map(|&index| variables[index].clone().into()).collect();
            call(lambda(variables.clone(), after(&first, body.clone())), arguments.clone())
        }
        _ => {
            let (variables, mut arguments) = (own_variables(doubtful.len()), arguments.clone());
            let first = crate::build::references(&variables);
            let values = doubtful
                .iter()
                .zip(&first)
                .map(|(&index, own)| std::mem::replace(&mut arguments[index], own.clone()))
                .collect();
            call(lambda(variables, after(&first, call(function.clone(), arguments))), values)
        }
    }
}
