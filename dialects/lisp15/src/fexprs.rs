//! The terms for calling a FEXPR, and for a GO or a RETURN among its forms.
//!
//! A FEXPR gives its forms to eval, which knows nothing of the prog that they were written in. So a
//! GO there is undefined at first, and the call of the FEXPR then makes the jump in its place, if
//! the GO is one of its own forms.

use std::collections::BTreeMap;

use lisp704_core::inner::{EnvironmentInner, TermInner};
use lisp704_core::term::{Environment, Term};
use lisp704_core::{Expr, Kind, Name};

use crate::library::{self, fexpr_name};

/// The FEXPR of this name, applied to the forms of `call` and to the caller's pairs.
pub(crate) fn call(name: &Name, call: &Expr, a: &Environment<'_>) -> Term {
    let unbound = a.meaning(call.children()[0], a.unbound(name));
    let operands = vec![a.name_or(&fexpr_name(name), unbound), a.form(call)];
    let exits = exits(call, a);
    if exits.is_empty() {
        return library::call("call_fexpr_", operands);
    }
    let last_value = || library::call("last_value_", Vec::new());
    let ended = (library::call("try_fexpr_", operands), last_value());
    let taken = exits.into_values().map(|exit| match exit.kind() {
        Kind::Go(_) => (library::call("takes_exit_", vec![a.form(exit)]), a.common(exit)),
        _ => (library::call("takes_exit_", Vec::new()), Term::leaving_prog(last_value())),
    });
    Term::first_of([ended].into_iter().chain(taken), library::call("pass_exit_", Vec::new()))
}

/// A GO for each label that the forms of a call go to, and a RETURN if they have one.
fn exits<'e>(call: &'e Expr, a: &Environment<'_>) -> BTreeMap<Option<&'e Name>, &'e Expr> {
    let exit = |part: &'e Expr| match part.kind() {
        Kind::Go(label) if a.reaches(label) => Some((Some(label), part)),
        Kind::Return(_) => Some((None, part)),
        _ => None,
    };
    if a.is_in_prog() { call.descendants().filter_map(exit).collect() } else { BTreeMap::new() }
}
