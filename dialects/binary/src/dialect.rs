//! How the parts plug into the core.

use lisp704_core::forms::Grammar;
use lisp704_core::inner::{InnerDialect, MEMO_EVAL, Subr};
use lisp704_core::term::{Environment, Term};
use lisp704_core::text::{Parsed, Printer, Reading};
use lisp704_core::{Datum, Description, Dialect, Expr, Mode, Rules, Tree, Truth};

use crate::elementary::{FUNCTIONS, STRICT_FUNCTIONS};
use crate::expressions::SYNTAX;
use crate::forms::Forms;

const EVAL: Subr =
    Subr::EVAL.gives("the value of the [form](dialects.md#binary) e", "eval[(REST,(QUOTE,(A,B)))] = B");

/// The `binary` dialect.
pub struct Binary;

impl Dialect for Binary {
    fn description(&self) -> Description {
        Description {
            name: "binary",
            origin: "AI Memo 8, §4.2",
            expressions: "atoms and lists of exactly two elements; no null",
            undefined: "first, rest of an atom",
            example: "(A,(B,C))",
        }
    }

    fn rules(&self, mode: Mode) -> Rules {
        Rules::new(if mode.strict { STRICT_FUNCTIONS } else { FUNCTIONS }, Truth::DIGITS)
    }

    fn term(&self, expr: &Expr, environment: &Environment<'_>) -> Term {
        crate::eval::eval(expr, environment)
    }

    fn read<'a>(&self, text: &'a str, reading: &Reading<'a>) -> Parsed<'a, Datum> {
        SYNTAX.read(text, reading)
    }

    fn read_datum<'a>(&self, text: &'a str, reading: &Reading<'a>) -> Parsed<'a, Datum> {
        SYNTAX.read_inner(text, reading)
    }

    fn print(&self, tree: Tree<'_>, printer: &mut Printer) {
        SYNTAX.print(tree, printer);
    }

    fn inner(&self) -> InnerDialect {
        InnerDialect {
            tables: &[&[EVAL]],
            universal: &[MEMO_EVAL, include_str!("universal.binary")],
            ..InnerDialect::default()
        }
    }

    fn forms(&self) -> Option<&dyn Grammar> {
        Some(&Forms)
    }

    fn represent(&self, expr: &Expr) -> Result<Datum, (Expr, String)> {
        crate::forms::represent(expr)
    }
}
