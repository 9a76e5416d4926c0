//! How the parts plug into the core.

use lisp704_core::inner::{InnerDialect, MEMO_EVAL, Subr};
use lisp704_core::term::{Environment, Term};
use lisp704_core::text::{Lexicon, Parsed, Printer, Reading};
use lisp704_core::{Datum, Description, Dialect, Expr, Limit, Mode, Rules, Surroundings, Tree, Truth};

use crate::{elementary, expressions, forms};

const EVAL: Subr = Subr::EVAL
    .gives("the value of the [form](dialects.md#linear) whose text is e", "eval[(REST,(QUOTE,ABC))] = BC");

/// The `linear` dialect.
pub struct Linear;

impl Dialect for Linear {
    fn description(&self) -> Description {
        Description {
            name: "linear",
            origin: "AI Memo 8, §4.1; the 1960 paper, §5",
            expressions: "strings of characters; ⋀ is the empty one",
            undefined: "first, rest of ⋀; combine of a non-character; = of non-characters",
            example: "ABC, \"(a, b)\"",
        }
    }

    fn rules(&self, _: Mode) -> Rules {
        let mut rules =
            Rules::new(elementary::FUNCTIONS, Truth { yes: &["T", "1"], no: &["F", "0"], ..Truth::LETTERS });
        rules.has_null = true;
        rules
    }

    fn term(&self, expr: &Expr, environment: &Environment<'_>) -> Term {
        crate::eval::eval(expr, environment)
    }

    fn lexicon(&self) -> Lexicon {
        let mut lexicon = Lexicon::default();
        lexicon.strings = true;
        lexicon
    }

    fn read<'a>(&self, text: &'a str, reading: &Reading<'a>) -> Parsed<'a, Datum> {
        expressions::read(text, reading)
    }

    fn print(&self, tree: Tree<'_>, printer: &mut Printer) {
        expressions::print(tree, printer);
    }

    fn describe(&self, tree: Tree<'_>, printed: &str) -> String {
        expressions::describe(tree, printed)
    }

    fn inner(&self) -> InnerDialect {
        InnerDialect {
            tables: &[&[EVAL]],
            elements: Some(expressions::elements),
            universal: &[MEMO_EVAL, include_str!("universal.linear")],
            ..InnerDialect::default()
        }
    }

    fn eval(&self, form: Tree<'_>, around: &Surroundings<'_>) -> Result<Expr, Limit> {
        forms::expression(form, around)
    }

    fn function(&self, form: Tree<'_>, around: &Surroundings<'_>) -> Result<Option<Expr>, Limit> {
        forms::function(form, around)
    }

    fn represent(&self, expr: &Expr) -> Result<Datum, (Expr, String)> {
        forms::represent(expr)
    }
}
