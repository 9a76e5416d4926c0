//! How the parts plug into the core.

use lisp704_core::forms::{FormReader, Grammar};
use lisp704_core::inner::InnerDialect;
use lisp704_core::term::{Environment, Term};
use lisp704_core::text::{Lexicon, Parsed, Printer, Reading};
use lisp704_core::{
    Datum, Description, Dialect, Expr, ItemKind, Limit, Mode, Name, Rules, Scope, Surroundings, Tree, Truth,
};

use crate::elementary::{ATOM, CAR, CDR, CONS, EQ, STRICT_EQ};
use crate::expressions::SYNTAX;
use crate::forms::{self, Forms};
use crate::{library, numbers};

/// The `lisp` dialect.
pub struct Lisp;

impl Dialect for Lisp {
    fn description(&self) -> Description {
        Description {
            name: "lisp",
            origin: "the 1960 paper, §3–4",
            expressions: "atoms and pairs; lists are pairs that end in the atom NIL",
            undefined: "car, cdr of an atom, NIL too",
            example: "(A, B · C)",
        }
    }

    fn rules(&self, mode: Mode) -> Rules {
        let elementary =
            if mode.strict { &[CAR, CDR, CONS, ATOM, STRICT_EQ] } else { &[CAR, CDR, CONS, ATOM, EQ] };
        let mut rules = Rules::new(elementary, Truth::LETTERS);
        rules.scope = Scope::CallersPairs;
        rules.end = Some("NIL");
        rules.program_feature = true;
        rules
    }

    fn term(&self, expr: &Expr, environment: &Environment<'_>) -> Term {
        crate::eval::eval(expr, environment)
    }

    fn lexicon(&self) -> Lexicon {
        let mut lexicon = Lexicon::default();
        lexicon.inner.formulas = true;
        lexicon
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

    fn derived_function(&self, name: &Name) -> Option<Expr> {
        library::composition(name)
    }

    fn inner(&self) -> InnerDialect {
        InnerDialect {
            tables: &[library::SUBRS, numbers::ARITHMETIC],
            hint: Some(crate::hints::hint),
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
}
