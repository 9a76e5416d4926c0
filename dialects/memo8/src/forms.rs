//! Programs as data (memo §3.1), with the meanings of NIL, T and F that the memo's eval lacks.

use lisp704_core::forms::{self, FormReader, Grammar};
use lisp704_core::{Constant, Datum, Expr, Kind, Name, Tree};

use crate::expressions::SYNTAX;

pub(crate) struct Forms;

impl Grammar for Forms {
    fn atom(&self, form: Tree<'_>, reader: &FormReader<'_>) -> Kind {
        match form.name().as_deref() {
            Some(name) if reader.binds(name) => Kind::Name(Name::of_symbol(name)),
            Some("NIL") => Kind::Constant(Constant::Written(Datum::Null)),
            // The memo's own S-expression for subst writes 1 where its rules say T.
            Some("T" | "1") => Kind::Constant(Constant::Written(Datum::atom("1"))),
            Some("F" | "0") => Kind::Constant(Constant::Written(Datum::atom("0"))),
            Some(name) => Kind::Name(Name::of_symbol(name)),
            None => Kind::Constant(form.constant()),
        }
    }

    fn elements<'t>(&self, list: Tree<'t>) -> Option<Vec<Tree<'t>>> {
        let (elements, end) = list.elements();
        matches!(end.shape(), lisp704_core::Shape::Null).then_some(elements)
    }

    fn spells_equality(&self) -> bool {
        true
    }
}

/// The S-expression that represents an expression (memo §3.1).
pub(crate) fn represent(expr: &Expr) -> Result<Datum, (Expr, String)> {
    let list = |elements| SYNTAX.list(elements);
    forms::represent_as_lists(expr, &list, &|constant| match constant {
        Datum::Null => Datum::atom("NIL"),
        _ if constant.is("1") => Datum::atom("T"),
        _ if constant.is("0") => Datum::atom("F"),
        _ => list(vec![Datum::atom("QUOTE"), constant.clone()]),
    })
}
