//! How the parts plug into the core.

use lisp704_core::forms::{FormReader, Grammar};
use lisp704_core::inner::{InnerDialect, MEMO_EVAL};
use lisp704_core::term::{Environment, Term};
use lisp704_core::text::{Parsed, Printer, Reading};
use lisp704_core::{
    Arguments, Datum, Description, Dialect, Expr, ItemKind, Limit, Mishap, Mode, Rules, Surroundings, Tree,
    Truth,
};

use crate::elementary::{FUNCTIONS, STRICT_FUNCTIONS};
use crate::expressions::SYNTAX;
use crate::forms::{self, Forms};
use crate::library;

/// The `memo8` dialect.
pub struct Memo8;

impl Dialect for Memo8 {
    fn description(&self) -> Description {
        Description {
            name: "memo8",
            origin: "AI Memo 8, §2–3",
            expressions: "atoms, the null expression and lists; no dot",
            undefined: "first, rest of an atom or ⋀; combine onto an atom",
            example: "(AB,A,,C,)",
        }
    }

    fn rules(&self, mode: Mode) -> Rules {
        let mut rules = Rules::new(if mode.strict { STRICT_FUNCTIONS } else { FUNCTIONS }, Truth::DIGITS);
        rules.arguments = Arguments::Substituted;
        rules.has_null = true;
        rules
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

    fn library(&self) -> Vec<&'static str> {
        vec![library::LISTS]
    }

    fn inner(&self) -> InnerDialect {
        InnerDialect {
            tables: &[library::SUBRS],
            universal: &[MEMO_EVAL, include_str!("universal.memo8")],
            ..InnerDialect::default()
        }
    }

    fn forms(&self) -> Option<&dyn Grammar> {
        Some(&Forms)
    }

    fn represent(&self, expr: &Expr) -> Result<Datum, (Expr, String)> {
        forms::represent(expr)
    }

    fn form_item(&self, form: &Datum, around: &Surroundings<'_>) -> Result<Vec<ItemKind>, Limit> {
        Ok(vec![FormReader::new(&Forms, around).item(form)?])
    }

    fn hint(&self, mishap: Mishap<'_>) -> Option<String> {
        let hint = match mishap {
            Mishap::Elementary(_, [.., last]) if last.is("NIL") => {
                "NIL is an ordinary atom here; the null expression is written ⋀ or ()"
            }
            Mishap::Unbound(name) if name.symbol() == "L" => {
                "if truth is meant, write the digit 1; copies of the memo have the letter l for it"
            }
            _ => return None,
        };
        Some(hint.to_owned())
    }
}
