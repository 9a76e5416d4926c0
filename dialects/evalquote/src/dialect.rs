//! How the parts plug into the core.

use lisp704_core::inner::steps::Watcher;
use lisp704_core::inner::{InnerDialect, Interpreter, Keeper, MachineInner, Subr};
use lisp704_core::term::{Environment, Term};
use lisp704_core::text::{Lexicon, Parsed, Printer, Reading};
use lisp704_core::{
    Arity, Datum, Description, Dialect, Expr, Failure, ItemKind, Limit, Machine, Mode, Name, Reply, Rules,
    Surroundings, Tree, Value,
};
use lisp704_lisp15::Lisp15;

use crate::expressions::{self, SYNTAX};
use crate::system::{self, TRUTH};
use crate::{cards, deck, forms, hints, interpreter, library, overlord};

/// What the term for a side of a law calls.
const EVAL: Subr = Subr::new("eval_", Arity::AtLeast(1), |machine, all| {
    interpreter::eval(machine, all[0], &all[1..], None).map(Reply::Value)
})
.calls_back();
const TABLES: [&[Subr]; library::TABLES.len() + 1] = library::joined(&library::TABLES, &[&[EVAL]]);

fn prepare(machine: &mut Machine) -> Result<(), Failure> {
    machine.allow_changes(Keeper { function: forms::define_function, value: forms::define_constant });
    system::prepare(machine)?;
    interpreter::install(machine)?;
    library::properties::set_constants(machine)
}

/// The `evalquote` dialect.
pub struct Evalquote;

impl Dialect for Evalquote {
    fn description(&self) -> Description {
        Description {
            name: "evalquote",
            origin: "the LISP 1.5 manual, appendix B",
            undefined: "nothing; a symbol's cdr is its property list",
            ..Lisp15.description()
        }
    }

    fn rules(&self, _mode: Mode) -> Rules {
        let mut rules = Lisp15.rules(Mode::default());
        rules.truth.yes = &[TRUTH];
        rules
    }

    fn term(&self, expr: &Expr, environment: &Environment<'_>) -> Term {
        forms::term(expr, environment)
    }

    fn lexicon(&self) -> Lexicon {
        let mut lexicon = Lisp15.lexicon();
        lexicon.card = |_| None;
        lexicon.inner.margin = cards::without_margins;
        lexicon
    }

    fn read<'a>(&self, text: &'a str, reading: &Reading<'a>) -> Parsed<'a, Datum> {
        SYNTAX.read(text, reading)
    }

    fn read_datum<'a>(&self, text: &'a str, reading: &Reading<'a>) -> Parsed<'a, Datum> {
        expressions::read(text, reading).or_else(|mistake| mistake.into_syntax_error().fail())
    }

    fn operand(&self, datum: Datum) -> Datum {
        if datum.is("T") { Datum::atom(TRUTH) } else { Lisp15.operand(datum) }
    }

    fn print(&self, tree: Tree<'_>, printer: &mut Printer) {
        SYNTAX.print(tree, printer);
    }

    fn library(&self) -> Vec<&'static str> {
        library::texts()
    }

    fn derived_function(&self, name: &Name) -> Option<Expr> {
        Lisp15.derived_function(name)
    }

    fn represent(&self, expr: &Expr) -> Result<Datum, (Expr, String)> {
        forms::represent(expr)
    }

    fn form_item(&self, form: &Datum, _around: &Surroundings<'_>) -> Result<Vec<ItemKind>, Limit> {
        Ok(vec![forms::item(form)])
    }

    fn inner(&self) -> InnerDialect {
        InnerDialect {
            tables: &TABLES,
            prepare: Some(prepare),
            doubts: Some(hints::doubts),
            cards: Some(deck::read),
            interpreter: Some(&Evalquote),
            ..InnerDialect::default()
        }
    }
}

impl Interpreter for Evalquote {
    fn evaluate(
        &self,
        machine: &mut Machine,
        expr: &Expr,
        free: Option<u32>,
        watcher: Option<&mut dyn Watcher>,
    ) -> Result<Value, Failure> {
        overlord::evaluate(machine, expr, free, watcher)
    }

    fn direct(&self, machine: &mut Machine, direction: Option<&'static str>) {
        overlord::direct(machine, direction);
    }

    fn definitions(&self, doublet: &Datum, around: &Surroundings<'_>) -> Vec<ItemKind> {
        if forms::is_define(doublet) {
            Lisp15.form_item(doublet, around).unwrap_or_default()
        } else {
            Vec::new()
        }
    }

    fn system_names(&self) -> Vec<Name> {
        interpreter::names().iter().map(|name| Name::of_symbol(name)).collect()
    }

    fn names(&self, machine: &Machine) -> Vec<Name> {
        system::function_names(machine)
    }
}
