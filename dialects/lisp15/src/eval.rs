//! What an expression means in LISP 1.5. It reads beside page 13 of the Programmer's Manual.
//!
//! Variables are dynamic: a function binds its own while it runs, and sees those of every call in
//! progress. With `--lenient`, what is missing is NIL, as programs for sectorlisp expect.

use lisp704_core::term::{Environment, Term};
use lisp704_core::{Dialect, Expr, Kind, Operator};

pub(crate) fn eval(e: &Expr, a: &Environment<'_>) -> Term {
    let is_lenient = a.mode().lenient;
    match e.kind() {
        Kind::Conditional(clauses) if is_lenient => a.evcon_or(clauses, Term::end()),
        Kind::Conditional(clauses) => a.evcon(clauses),

        Kind::Call(head, arguments) if is_lenient && let Some(elementary) = a.elementary(head) => {
            a.apply_fitting(elementary, arguments)
        }
        Kind::Call(head, arguments) => a.apply(head, arguments, |values| {
            let call = function(head, a).call(values);
            if is_lenient { call.fitting_arguments() } else { call }
        }),

        // The library stands for machine code, whose variables no program could see. So it keeps
        // the lexical scope of 1960.
        _ if a.is_library() => lisp704_lisp::Lisp.term(e, a),

        // The newest binding, or else the definition. T, F and numbers stand for themselves
        // until something binds them.
        Kind::Name(name) if is_lenient => Term::dynamic(name, Term::end()),
        Kind::Name(name) => Term::dynamic(name, a.unbound(name)),
        Kind::NameOr(name, constant) => Term::dynamic(name, a.constant(constant)),

        // FUNCTION, or a bare λ as an argument, keeps the bindings that are visible now.
        Kind::Operation(Operator::Close, operands) if let [only] = &operands[..] => {
            function(only, a).funarg()
        }
        Kind::Lambda(..) | Kind::Label(..) => function(e, a).funarg(),

        Kind::Prog(variables, statements) => a.dynamic_prog(variables, statements),
        Kind::Assign(name, value) => a.assign_dynamic(name, value),

        _ => a.common(e),
    }
}

/// What stands in function position. A λ there keeps no bindings, and an unbound name is never NIL.
fn function(head: &Expr, a: &Environment<'_>) -> Term {
    let term = match head.kind() {
        _ if a.is_library() => return a.eval(head),
        Kind::Name(name) if a.mode().lenient && matches!(name.symbol(), "PRINT" | "READ") => {
            Term::library(name, a.unbound(name))
        }
        Kind::Name(name) => Term::dynamic(name, a.unbound(name)),
        Kind::Lambda(..) | Kind::Label(..) => a.dynamic_function(head),
        _ => return a.eval(head),
    };
    a.meaning(head, term)
}
