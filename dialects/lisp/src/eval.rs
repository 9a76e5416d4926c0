//! What an expression means in the LISP of 1960. It reads beside the paper's `eval[e; a]` (§3f).
//!
//! Arguments are evaluated before the call, from left to right. Scope is lexical, because the paper
//! says that renaming a bound variable changes no value (§2e), and its own `diff` needs that.

use lisp704_core::term::{Environment, Term};
use lisp704_core::{Expr, Kind};

pub(crate) fn eval(e: &Expr, a: &Environment<'_>) -> Term {
    match e.kind() {
        // A bound variable, or else the user's definition, or else the library's.
        Kind::Name(name) => a.name(name),

        // The first clause whose test is T. If there is none, the value is undefined (§2c).
        Kind::Conditional(clauses) => a.evcon(clauses),

        // A λ or a label carries the variables of the place where it stands.
        Kind::Lambda(..) | Kind::Label(..) => a.closure(e),

        // car, cdr, cons, atom and eq follow their rules in elementary.rs. Any other function is
        // called on the values of its arguments. If it is a LAMBDA or LABEL list, it runs on its
        // caller's list of pairs, as it does under the paper's eval.
        Kind::Call(function, arguments) => {
            a.apply(function, arguments, |values| a.sharing_pairs(a.call(function, values)))
        }

        _ => a.common(e),
    }
}
