//! What an expression means in AI Memo 8. It reads beside the memo's `eval` and `evlam` (§3.3).
//!
//! The memo applies a λ by substituting the arguments, unevaluated, into its body. Here an argument
//! is delayed at the call and forced where its variable is used. That gives the same values as
//! substitution, but evaluates an argument at most once and captures no variable.

use lisp704_core::term::{Environment, Term};
use lisp704_core::{Expr, Kind};

pub(crate) fn eval(e: &Expr, a: &Environment<'_>) -> Term {
    match e.kind() {
        // A variable stands for the argument that was substituted for it, which is evaluated now.
        Kind::Name(name) => a.name(name).force(),

        // The first clause whose test is 1. If there is none, the value is undefined (§2.4).
        Kind::Conditional(clauses) => a.evcon(clauses),

        // A λ or a label keeps what has been substituted into it.
        Kind::Lambda(..) | Kind::Label(..) => a.closure(e),

        // The elementary functions evaluate all their arguments. Any other function gets them
        // unevaluated, so one that it does not use may be undefined or never end.
        Kind::Call(function, arguments) => a.apply(function, arguments, |arguments| {
            a.call(function, arguments.into_iter().map(Term::delay).collect())
        }),

        _ => a.common(e),
    }
}
