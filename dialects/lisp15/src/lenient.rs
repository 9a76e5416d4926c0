//! What an expression means under `--lenient`, which gives the values that programs for sectorlisp rely on.
//!
//! Whatever is missing is NIL, and whatever is extra is dropped. `apply` does that for the arguments of a
//! call, because these rules are [forgiving](lisp704_core::Rules::forgiving). All else is as in `eval.rs`.

use lisp704_core::forms::FormReader;
use lisp704_core::term::{Environment, Term};
use lisp704_core::{Constant, Expr, Kind, Limit, Name, Operator, Tree};

/// The functions that count as elementary, so that no variable or definition hides them.
pub(crate) const FIXED_NAMES: &[&str] = &["print", "read"];

pub(crate) fn eval(e: &Expr, a: &Environment<'_>) -> Term {
    match e.kind() {
        // A variable that is not bound is NIL, unless it stands in function position.
        Kind::Name(name) if !a.is_library() => crate::eval::variable(name, Term::end()),

        // So is a conditional with no true test.
        Kind::Conditional(clauses) => a.evcon_or(clauses, Term::end()),

        Kind::Call(head, arguments) if let Some(elementary) = a.elementary(head) => {
            a.apply_fitting(elementary, arguments)
        }
        Kind::Call(head, arguments) if let Some(function) = fixed(head, a) => {
            function.call(a.evlis(arguments))
        }
        Kind::Operation(Operator::Close, operands)
            if let [only] = &operands[..]
                && let Some(function) = fixed(only, a) =>
        {
            function.funarg()
        }

        _ => crate::eval::eval(e, a),
    }
}

fn fixed(head: &Expr, a: &Environment<'_>) -> Option<Term> {
    let name = head.as_name().filter(|&name| FIXED_NAMES.iter().any(|fixed| Name::new(fixed) == *name))?;
    Some(a.meaning(head, Term::library(name, a.unbound(name))))
}

/// The forms that may lack a part, or have one too many; `None` for any other.
pub(crate) fn special(
    head: &str,
    parts: &[Tree<'_>],
    reader: &mut FormReader<'_>,
) -> Result<Option<Kind>, Limit> {
    Ok(Some(match (head, parts) {
        ("QUOTE", _) => {
            Kind::Constant(parts.first().map_or(Constant::Truth(false), |quoted| quoted.constant()))
        }
        ("COND", _) => {
            reader.evcon_with(parts, |clause| clause.pair().map(|(test, rest)| (test, first_or_nil(rest))))?
        }
        ("LAMBDA", [variables, rest @ ..]) => {
            reader.lambda(&[*variables, rest.first().copied().unwrap_or(variables.elements().1)])?
        }
        _ => return Ok(None),
    }))
}

fn first_or_nil(list: Tree<'_>) -> Tree<'_> {
    list.pair().map_or(list, |(first, _)| first)
}
