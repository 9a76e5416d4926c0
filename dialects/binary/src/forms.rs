//! Functions as binary expressions: the difficulty that the memo names and leaves (§4.2).
//!
//! A form whose number of parts is fixed needs nothing new: `(FIRST,e)`, `(COMBINE,(a,b))`.
//! Variables, arguments and clauses come in any number, and nesting alone cannot tell two of
//! them from one that is a list. So such a sequence ends in the atom END: the null list again.

use lisp704_core::forms::{self, FormReader, Grammar};
use lisp704_core::{Datum, Expr, Kind, Limit, Name, Tree};

pub(crate) struct Forms;

impl Grammar for Forms {
    fn atom(&self, form: Tree<'_>, reader: &FormReader<'_>) -> Kind {
        match form.name() {
            Some(name) if !matches!(&*name, "1" | "0") || reader.binds(&name) => {
                Kind::Name(Name::of_symbol(&name))
            }
            _ => Kind::Constant(form.constant()),
        }
    }

    fn special(
        &self,
        head: &str,
        parts: &[Tree<'_>],
        reader: &mut FormReader<'_>,
    ) -> Result<Option<Kind>, Limit> {
        if head == "COND" {
            reader.evcon_with(parts, Tree::pair).map(Some)
        } else {
            reader.common(head, parts)
        }
    }

    fn elements<'t>(&self, sequence: Tree<'t>) -> Option<Vec<Tree<'t>>> {
        let (elements, end) = sequence.elements();
        end.is("END").then_some(elements)
    }

    fn parts<'t>(&self, head: Option<&str>, rest: Tree<'t>) -> Option<Vec<Tree<'t>>> {
        match head.and_then(fixed_parts) {
            Some(1) => Some(vec![rest]),
            Some(_) => rest.pair().map(|(first, second)| vec![first, second]),
            _ => self.elements(rest),
        }
    }

    fn spells_equality(&self) -> bool {
        true
    }
}

/// The binary expression that represents an expression.
pub(crate) fn represent(expr: &Expr) -> Result<Datum, (Expr, String)> {
    let sequence = |elements: Vec<Datum>| Datum::list(elements, Datum::atom("END"));
    let form = |mut parts: Vec<Datum>| {
        let fixed = match parts.first() {
            Some(Datum::Atom(head)) => fixed_parts(head),
            _ => None,
        };
        let last = parts.len().checked_sub(1).filter(|&count| Some(count) == fixed).and_then(|_| parts.pop());
        Datum::list(parts, last.unwrap_or_else(|| Datum::atom("END")))
    };
    let constant = |datum: &Datum| {
        if datum.is("1") || datum.is("0") {
            datum.clone()
        } else {
            Datum::pair(Datum::atom("QUOTE"), datum.clone())
        }
    };
    forms::represent(
        expr,
        &forms::Shapes { form: &form, variables: &sequence, clause: &Datum::pair, constant: &constant },
    )
}

/// How many parts follow the head, if that is always the same.
fn fixed_parts(head: &str) -> Option<usize> {
    match head {
        "QUOTE" | "FIRST" | "REST" | "ATOM" => Some(1),
        "COMBINE" | "EQ" | "LAMBDA" | "LABEL" => Some(2),
        _ => None,
    }
}
