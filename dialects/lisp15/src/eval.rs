//! What an expression means in LISP 1.5. It reads beside page 13 of the Programmer's Manual.
//!
//! Variables are dynamic: a function binds its own while it runs, and sees those of every call in
//! progress.

use lisp704_core::inner::{EnvironmentInner, TermInner};
use lisp704_core::term::{Environment, Term};
use lisp704_core::{Dialect, Expr, Kind, Name, Operator};

use crate::{fexprs, library};

pub(crate) fn eval(e: &Expr, a: &Environment<'_>) -> Term {
    match e.kind() {
        Kind::Conditional(clauses) => a.evcon(clauses),

        Kind::Call(head, arguments) => a.apply(head, arguments, |values| {
            let call = function(head, a).call(values);
            // A name with no value may have a FEXPR, which gets the forms instead.
            match head.as_name().filter(|_| !a.is_library()) {
                Some(name) => call.or_if_unbound(fexprs::call(name, e, a)),
                None => call,
            }
        }),

        // The library stands for machine code, whose variables no program could see. So it keeps
        // the lexical scope of 1960.
        _ if a.is_library() => lisp704_lisp::Lisp.term(e, a),

        // The newest binding, or else the definition. T, F and numbers stand for themselves
        // until something binds them.
        Kind::Name(name) => variable(name, a.unbound(name)),
        Kind::NameOr(name, constant) => variable(name, a.constant(constant)),

        // FUNCTION, or a bare λ as an argument, keeps the bindings that are visible now.
        Kind::Operation(Operator::Close, operands) if let [only] = &operands[..] => {
            function(only, a).funarg()
        }
        Kind::Lambda(..) | Kind::Label(..) => function(e, a).funarg(),

        Kind::Prog(variables, statements) => a.dynamic_prog(variables, statements),
        Kind::Assign(name, value) => a.assign_dynamic(name, value),
        // These may be among a FEXPR's forms, and then their prog is the one around its call.
        Kind::Go(label) if !a.reaches(label) => library::call("go_", vec![a.form(e)]),
        Kind::Return(value) if !a.is_in_prog() => library::call("return_", vec![a.eval(value), a.form(e)]),

        _ => a.common(e),
    }
}

/// DASH and OBLIST are functions too, so the library makes their values when they are needed.
pub(crate) fn variable(name: &Name, otherwise: Term) -> Term {
    let value = Term::dynamic(name, otherwise);
    match library::maker_of(name) {
        Some(maker) => Term::if_library(name, library::call(maker, Vec::new()), value),
        None => value,
    }
}

/// What stands in function position. A λ there keeps no bindings.
fn function(head: &Expr, a: &Environment<'_>) -> Term {
    let term = match head.kind() {
        _ if a.is_library() => return a.eval(head),
        Kind::Name(name) => Term::dynamic(name, a.unbound(name)),
        Kind::Lambda(..) | Kind::Label(..) => a.dynamic_function(head),
        _ => return a.eval(head),
    };
    a.meaning(head, term)
}
