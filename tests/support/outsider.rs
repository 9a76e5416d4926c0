//! A dialect as someone outside would write it: with rules, and no eval of its own.

use lisp704::core::text::{Lexicon, Parsed, Printer, Reading};
use lisp704::core::{
    Builtin, Datum, Description, Dialect, Expr, Limit, Mode, Name, Rules, Surroundings, Tree,
};

/// Borrows all else from one of ours.
pub(crate) struct Outsider {
    pub(crate) like: &'static dyn Dialect,
    pub(crate) builtins: &'static [Builtin],
    pub(crate) change: fn(&mut Rules),
}

impl Outsider {
    pub(crate) fn like(like: &'static dyn Dialect) -> Self {
        Self { like, builtins: &[], change: |_| {} }
    }

    pub(crate) fn dialect(self) -> &'static dyn Dialect {
        Box::leak(Box::new(self))
    }
}

impl Dialect for Outsider {
    fn description(&self) -> Description {
        self.like.description()
    }

    fn rules(&self, mode: Mode) -> Rules {
        let mut rules = self.like.rules(mode);
        (self.change)(&mut rules);
        rules
    }

    fn lexicon(&self) -> Lexicon {
        self.like.lexicon()
    }

    fn read<'a>(&self, text: &'a str, reading: &Reading<'a>) -> Parsed<'a, Datum> {
        self.like.read(text, reading)
    }

    fn operand(&self, datum: Datum) -> Datum {
        self.like.operand(datum)
    }

    fn print(&self, tree: Tree<'_>, printer: &mut Printer) {
        self.like.print(tree, printer);
    }

    fn describe(&self, tree: Tree<'_>, printed: &str) -> String {
        self.like.describe(tree, printed)
    }

    fn library(&self) -> Vec<&'static str> {
        self.like.library()
    }

    fn derived_function(&self, name: &Name) -> Option<Expr> {
        self.like.derived_function(name)
    }

    fn builtins(&self) -> Vec<Builtin> {
        [&self.like.builtins(), self.builtins].concat()
    }

    fn eval(&self, form: Tree<'_>, around: &Surroundings<'_>) -> Result<Expr, Limit> {
        self.like.eval(form, around)
    }

    fn function(&self, form: Tree<'_>, around: &Surroundings<'_>) -> Result<Option<Expr>, Limit> {
        self.like.function(form, around)
    }
}
