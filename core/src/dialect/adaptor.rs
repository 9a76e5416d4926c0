//! The eval of a dialect that has none of its own: the one that its [`Rules`] describe.

use crate::term::{Environment, Term};
use crate::{Arguments, Expr, Kind, Operator, Rules, Scope};

pub(super) fn term(e: &Expr, a: &Environment<'_>) -> Term {
    let &Rules { scope, arguments, forgiving, fixed_names, .. } = a.rules();
    let is_dynamic = scope == Scope::Dynamic && !a.is_library();
    let is_lazy = arguments == Arguments::Substituted && scope != Scope::Dynamic;
    let name_or = |name, otherwise| match a.name_or(name, Term::clone(&otherwise)) {
        _ if is_dynamic => Term::dynamic(name, otherwise),
        variable if is_lazy => variable.force(),
        variable => variable,
    };
    let function = |function: &Expr| match function.kind() {
        Kind::Name(name) if is_dynamic => a.meaning(function, Term::dynamic(name, a.unbound(name))),
        Kind::Lambda(..) | Kind::Label(..) => a.meaning(function, a.dynamic_function(function)),
        _ => a.eval(function),
    };
    let call = |head: &Expr, arguments: Vec<Term>| match head.as_name() {
        Some(name) if fixed_names.iter().any(|fixed| fixed.eq_ignore_ascii_case(name.symbol())) => {
            Term::library(name, a.eval(head)).call(arguments)
        }
        _ if is_dynamic => function(head).call(arguments),
        _ if is_lazy => a.call(head, arguments.into_iter().map(Term::delay).collect()),
        _ => a.call(head, arguments),
    };
    match e.kind() {
        Kind::Name(name) => name_or(name, if forgiving { Term::end() } else { a.unbound(name) }),
        Kind::NameOr(name, constant) => name_or(name, a.constant(constant)),
        Kind::Conditional(clauses) if forgiving => a.evcon_or(clauses, Term::end()),
        Kind::Conditional(clauses) => a.evcon(clauses),
        Kind::Call(head, arguments) if forgiving && let Some(elementary) = a.elementary(head) => {
            a.apply_fitting(elementary, arguments)
        }
        Kind::Call(head, arguments) => a.apply(head, arguments, |arguments| {
            let call = call(head, arguments);
            if scope == Scope::CallersPairs { a.sharing_pairs(call) } else { call }
        }),
        Kind::Lambda(..) | Kind::Label(..) if is_dynamic => function(e).funarg(),
        Kind::Lambda(..) | Kind::Label(..) => a.closure(e),
        Kind::Operation(Operator::Close, one) if is_dynamic && one.len() == 1 => function(&one[0]).funarg(),
        Kind::Prog(variables, statements) if is_dynamic => a.dynamic_prog(variables, statements),
        Kind::Assign(name, value) if is_dynamic => a.assign_dynamic(name, value),
        _ => a.common(e),
    }
}
