//! The terms for calling a FEXPR, and for a GO or a RETURN among its forms.
//!
//! A FEXPR gives its forms to eval, which knows nothing of the prog that they were written in. So a
//! GO there is undefined at first, and the call of the FEXPR then makes the jump in its place.

use std::collections::BTreeSet;

use lisp704_core::inner::{EnvironmentInner, TermInner};
use lisp704_core::term::{Environment, Term};
use lisp704_core::{Constant, Datum, Expr, Kind, Name};

use crate::library::{self, fexpr_name};

/// The FEXPR of this name, applied to the forms of `call` and to the caller's pairs.
pub(crate) fn call(name: &Name, call: &Expr, a: &Environment<'_>) -> Term {
    let unbound = a.meaning(call.children()[0], a.unbound(name));
    let operands = vec![a.name_or(&fexpr_name(name), unbound), a.form(call)];
    let exits = exits(call, a);
    if exits.is_empty() {
        return library::call("call_fexpr_", operands);
    }
    let last_value: Expr = Kind::Call(Name::new("last_value_").into(), Vec::new()).into();
    let ended = (library::call("try_fexpr_", operands), a.eval(&last_value));
    let taken = exits.into_iter().map(|label| {
        let jump = label.map_or_else(|| Kind::Return(last_value.clone()), |label| Kind::Go(label.clone()));
        (library::call("takes_exit_", symbol(label, a)), a.common(&jump.into()))
    });
    Term::first_of([ended].into_iter().chain(taken), library::call("pass_exit_", Vec::new()))
}

/// The labels that the forms of a call go to, and `None` if one of them returns.
fn exits<'e>(call: &'e Expr, a: &Environment<'_>) -> BTreeSet<Option<&'e Name>> {
    let exit = |part: &'e Expr| match part.kind() {
        Kind::Go(label) if a.reaches(label) => Some(Some(label)),
        Kind::Return(_) => Some(None),
        _ => None,
    };
    if a.is_in_prog() { call.descendants().filter_map(exit).collect() } else { BTreeSet::new() }
}

fn symbol(label: Option<&Name>, a: &Environment<'_>) -> Vec<Term> {
    label.iter().map(|label| a.constant(&Constant::Written(Datum::atom(label.symbol())))).collect()
}

pub(crate) fn stray_go(label: &Name, a: &Environment<'_>) -> Term {
    library::call("go_", symbol(Some(label), a))
}

pub(crate) fn stray_return(value: &Expr, a: &Environment<'_>) -> Term {
    library::call("return_", vec![a.eval(value)])
}
