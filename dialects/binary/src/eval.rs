//! Functions as binary expressions: the difficulty that the memo names and leaves (§4.2).
//!
//! A form whose number of parts is fixed needs nothing new: `(FIRST,e)`, `(COMBINE,(a,b))`.
//! Variables, arguments and clauses come in any number, and nesting alone cannot tell two of
//! them from one that is a list. So such a sequence ends in the atom END: the null list again.

use lisp704_core::forms::{Evaluator, FormReader};
use lisp704_core::{Kind, Limit, Name, Tree};

pub(crate) struct Eval;

impl Evaluator for Eval {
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
        match head {
            Some("QUOTE" | "FIRST" | "REST" | "ATOM") => Some(vec![rest]),
            Some("COMBINE" | "EQ" | "LAMBDA" | "LABEL") => {
                rest.pair().map(|(first, second)| vec![first, second])
            }
            _ => self.elements(rest),
        }
    }

    fn spells_equality(&self) -> bool {
        true
    }
}
