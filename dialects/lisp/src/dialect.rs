//! How the parts plug into the core.

use lisp704_core::forms::{FormReader, Grammar};
use lisp704_core::inner::InnerDialect;
use lisp704_core::term::{Environment, Term};
use lisp704_core::text::{Lexicon, Parsed, Printer, Reading};
use lisp704_core::{
    Datum, Description, Dialect, Expr, ItemKind, Limit, Mishap, Mode, Name, Number, Role, Rules, Scope,
    Shape, Surroundings, Tree, Truth,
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
        InnerDialect { tables: &[library::SUBRS, numbers::ARITHMETIC], ..InnerDialect::default() }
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
            Mishap::NoTruthValue(test) if test.is("NIL") => {
                "NIL is not false in this LISP, so test with null[…]; or run the program with `--dialect lisp15`"
            }
            Mishap::NoTruthValue(test) if matches!(test.shape(), Shape::Number(Number::Small(0 | 1))) => {
                "this LISP writes T and F where the memo writes 1 and 0; or run the program with `--dialect memo8`"
            }
            Mishap::NoTruthValue(_) => {
                "only T is true in this LISP; or run the program with `--dialect lisp15`, where anything but NIL is"
            }
            Mishap::Elementary(Role::First | Role::Rest, [argument]) if argument.is("NIL") => {
                "NIL is an atom and has no parts; or run the program with `--dialect lisp15 --lenient`, which gives NIL"
            }
            Mishap::CallersVariable => {
                "under `--dialect lisp15` variables are dynamic, and a function sees its caller's"
            }
            Mishap::Unbound(name) if matches!(name.symbol(), "FUNCTION" | "CSETQ") => {
                "it is a form of LISP 1.5; run the program with `--dialect lisp15`"
            }
            Mishap::Unbound(name) if name.symbol() == "FACTORIAL" => {
                "`n!` calls the function `factorial`, which you can define as the paper does: n! = (n = 0 → 1, T → n · (n − 1)!)"
            }
            Mishap::Form(form)
                if let [head, _] = form.elements().0[..]
                    && head.is("DEFINE") =>
            {
                "a list of definitions is LISP 1.5's way; run the program with `--dialect lisp15`"
            }
            Mishap::Form(form)
                if let [head, heading, ..] = form.elements().0[..]
                    && head.is("DEFINE")
                    && heading.pair().is_some() =>
            {
                "Scheme's (define (f x) body) is written (DEFUN F (X) body), or as an M-expression f[x] = body"
            }
            Mishap::Form(form) if form.pair().is_some_and(|(head, _)| head.is("SETQ")) => {
                "a global name is defined by (DEFINE X value), or as an M-expression x = value; or run the program with `--dialect lisp15`"
            }
            _ => return None,
        };
        Some(hint.to_owned())
    }
}
