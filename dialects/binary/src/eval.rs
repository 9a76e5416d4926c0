//! What an expression means in Binary LISP (memo §4.2).
//!
//! The memo changes only the expressions, whose lists have two elements, and what `rest` and
//! `combine` do with them. Arguments are evaluated before the call, and scope is lexical.

use lisp704_core::term::{Environment, Term};
use lisp704_core::{Expr, Kind};

pub(crate) fn eval(e: &Expr, a: &Environment<'_>) -> Term {
    match e.kind() {
        Kind::Name(name) => a.name(name),
        Kind::Conditional(clauses) => a.evcon(clauses),
        Kind::Lambda(..) | Kind::Label(..) => a.closure(e),
        Kind::Call(function, arguments) => a.apply(function, arguments, |values| a.call(function, values)),
        _ => a.common(e),
    }
}
