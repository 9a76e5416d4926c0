//! How the parts plug into the core. Expressions, numbers and `prog` are `lisp`'s.

use lisp704_core::forms::Grammar;
use lisp704_core::inner::InnerDialect;
use lisp704_core::term::{Environment, Term};
use lisp704_core::text::{Lexicon, Notation, Parsed, Printer, Reading};
use lisp704_core::{
    Datum, Description, Dialect, Expr, Item, ItemKind, Limit, Mode, Name, Rules, Scope, Surroundings, Tree,
    Truth,
};
use lisp704_lisp::Lisp;

use crate::expressions::SYNTAX;
use crate::forms::{self, Forms};
use crate::{cards, columns, doublets, elementary, lenient, library};

/// The `lisp15` dialect.
pub struct Lisp15;

impl Dialect for Lisp15 {
    fn description(&self) -> Description {
        Description {
            name: "lisp15",
            origin: "the LISP 1.5 manual, 1962",
            example: "(A B . C)",
            ..Lisp.description()
        }
    }

    fn rules(&self, mode: Mode) -> Rules {
        let mut rules = Lisp.rules(mode);
        rules.elementary = elementary::functions(mode);
        rules.truth = Truth { yes: &["T"], no: &["NIL"], others_are_true: true };
        rules.scope = Scope::Dynamic;
        rules.forgiving = mode.lenient;
        rules.fixed_names = if mode.lenient { lenient::FIXED_NAMES } else { &[] };
        rules
    }

    fn term(&self, expr: &Expr, environment: &Environment<'_>) -> Term {
        if environment.mode().lenient {
            lenient::eval(expr, environment)
        } else {
            crate::eval::eval(expr, environment)
        }
    }

    fn lexicon(&self) -> Lexicon {
        let mut lexicon = Lexicon::default();
        lexicon.notation = Notation::Blanks;
        lexicon.card = cards::control_card;
        lexicon.inner.margin = columns::without_numbers;
        lexicon.inner.delimited_names = SYNTAX.inner.delimited_names;
        lexicon.inner.bare_labels = true;
        lexicon
    }

    fn read<'a>(&self, text: &'a str, reading: &Reading<'a>) -> Parsed<'a, Datum> {
        SYNTAX.read(text, reading)
    }

    fn read_datum<'a>(&self, text: &'a str, reading: &Reading<'a>) -> Parsed<'a, Datum> {
        SYNTAX.read_inner(text, reading)
    }

    fn read_forms<'a>(&self, text: &'a str, reading: &Reading<'a>) -> Option<Vec<Item>> {
        doublets::read_forms(text, reading)
    }

    fn regroup(&self, items: Vec<Item>) -> Vec<Item> {
        doublets::regroup(items)
    }

    fn operand(&self, datum: Datum) -> Datum {
        if datum.is("F") { Datum::atom("NIL") } else { datum }
    }

    fn print(&self, tree: Tree<'_>, printer: &mut Printer) {
        SYNTAX.print(tree, printer);
    }

    fn library(&self) -> Vec<&'static str> {
        [Lisp.library(), vec![library::LISTS]].concat()
    }

    fn derived_function(&self, name: &Name) -> Option<Expr> {
        Lisp.derived_function(name)
    }

    fn inner(&self) -> InnerDialect {
        InnerDialect {
            tables: library::TABLES,
            prepare: Some(library::prepare),
            data_in: Some(cards::data_places),
            hint: Some(crate::hints::hint),
            doubts: Some(crate::doubts::doubts),
            mistake: Some(doublets::mistake),
            ..InnerDialect::default()
        }
    }

    fn forms(&self) -> Option<&dyn Grammar> {
        Some(&Forms)
    }

    fn function(&self, form: Tree<'_>, around: &Surroundings<'_>) -> Result<Option<Expr>, Limit> {
        forms::function(form, around)
    }

    fn represent(&self, expr: &Expr) -> Result<Datum, (Expr, String)> {
        Lisp.represent(expr)
    }

    fn form_item(&self, form: &Datum, around: &Surroundings<'_>) -> Result<Vec<ItemKind>, Limit> {
        forms::item(form, around)
    }
}
