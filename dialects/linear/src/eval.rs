//! What an expression means in Linear LISP (memo §4.1; paper §5).
//!
//! The texts change only the expressions, which are strings, and the elementary functions. So this
//! is the plainest eval: arguments by value, lexical scope, and no variables shared with a callee.

use lisp704_core::term::{Environment, Term};
use lisp704_core::{Expr, Kind};

pub(crate) fn eval(e: &Expr, a: &Environment<'_>) -> Term {
    match e.kind() {
        Kind::Name(name) => a.name(name),
        Kind::Conditional(clauses) => a.evcon(clauses),
        Kind::Lambda(..) | Kind::Label(..) => a.closure(e),
        Kind::Call(function, arguments) => a.apply(function, arguments, |strings| a.call(function, strings)),
        _ => a.common(e),
    }
}
