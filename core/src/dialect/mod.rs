//! What a crate supplies to be a dialect.

mod adaptor;
mod inner;
mod language;
mod packets;
mod reading;
mod written;

pub use inner::{Cards, InnerDialect, Interpreter, MEMO_EVAL, subrs};
pub use language::resolve;
pub(crate) use language::{in_surroundings, machine, meaning_in};
pub use reading::{is_unfinished, meaning, read_data, read_program};
pub(crate) use written::has_built_in;
pub use written::{is_in_library, with_variables, written_call, written_function};

use crate::forms::{FormReader, Grammar};
use crate::rules::Resource;
use crate::run::Occasion;
use crate::term::{Environment, Term};
use crate::text::{BRIEF, Lexicon, Parsed, Printer, Reading, Style};
use crate::{
    Builtin, Datum, Expr, Item, ItemKind, Kind, Limit, Mishap, Mode, Name, Rules, Surroundings, Tree,
};

/// A dialect in words, for `lisp704 dialects` and for messages.
#[derive(Clone, Copy, Debug)]
pub struct Description {
    /// Its name for `--dialect`, which is also its file ending.
    pub name: &'static str,
    /// Where it was published.
    pub origin: &'static str,
    /// What its expressions are.
    pub expressions: &'static str,
    /// Where its elementary functions are undefined.
    pub undefined: &'static str,
    /// An expression or two, as it prints them.
    pub example: &'static str,
}

/// A language on the 704: its expressions, elementary functions, library and eval.
pub trait Dialect: Sync {
    /// The dialect in words.
    fn description(&self) -> Description;

    /// Its elementary functions and truth values, and its habits in brief.
    fn rules(&self, mode: Mode) -> Rules;

    /// Its eval: what an expression means, as a term. By default it is what the rules describe.
    fn term(&self, expr: &Expr, environment: &Environment<'_>) -> Term {
        adaptor::term(expr, environment)
    }

    /// What the scanner must know of its constants.
    fn lexicon(&self) -> Lexicon {
        Lexicon::default()
    }

    /// Reads a constant from the start of the text.
    fn read<'a>(&self, text: &'a str, reading: &Reading<'a>) -> Parsed<'a, Datum>;

    /// Reads an expression where only data can stand, as a program's input does.
    fn read_datum<'a>(&self, text: &'a str, reading: &Reading<'a>) -> Parsed<'a, Datum> {
        self.read(text, reading)
    }

    /// Prints an expression so that it reads back as itself.
    fn print(&self, tree: Tree<'_>, printer: &mut Printer);

    /// Names an expression in a message: "the atom X". `printed` is its text.
    fn describe(&self, tree: Tree<'_>, printed: &str) -> String {
        crate::text::describe(tree, printed)
    }

    /// The library functions that it can express, as M-expressions.
    fn library(&self) -> Vec<&'static str> {
        Vec::new()
    }

    /// The definition of a library function that belongs to an endless family.
    fn derived_function(&self, _name: &Name) -> Option<Expr> {
        None
    }

    /// What a call of a built-in function amounts to, if that can be said without it.
    fn open_coded(&self, name: &Name, arguments: &[Expr]) -> Option<Expr> {
        let subr =
            self.inner().subrs().rfind(|subr| subr.builtin.name.eq_ignore_ascii_case(name.symbol()))?;
        (subr.expansion)(arguments)
    }

    /// The other library functions. Of two with one name the later counts.
    fn builtins(&self) -> Vec<Builtin> {
        self.inner().subrs().map(|subr| subr.builtin).collect()
    }

    /// Whether one of its built-in functions may change a definition while a program runs. If none
    /// does, programs are faster, since a definition need not be looked up again after each call.
    fn redefines(&self) -> bool {
        subrs(self).iter().any(|subr| subr.effects.changes.contains(&Resource::Definitions))
    }

    /// How its forms are built, if it has programs as data. The next two methods then need no writing.
    fn forms(&self) -> Option<&dyn Grammar> {
        None
    }

    /// The expression that a form represents.
    fn eval(&self, form: Tree<'_>, surroundings: &Surroundings<'_>) -> Result<Expr, Limit> {
        let meaningless =
            || Ok(Kind::Malformed(format!("{} represents no expression", (surroundings.show)(form))).into());
        self.forms().map_or_else(meaningless, |forms| FormReader::new(forms, surroundings).eval(form))
    }

    /// The function that an expression represents: a name, a λ or a label.
    fn function(&self, form: Tree<'_>, surroundings: &Surroundings<'_>) -> Result<Option<Expr>, Limit> {
        self.forms().map_or(Ok(None), |forms| FormReader::new(forms, surroundings).function(form))
    }

    /// The form that represents an expression, or the part that has none, with the reason.
    fn represent(&self, expr: &Expr) -> Result<Datum, (Expr, String)> {
        Err((expr.clone(), format!("{} has no programs as data", self.description().name)))
    }

    /// What a constant means when it is a whole item.
    fn form_item(&self, form: &Datum, _surroundings: &Surroundings<'_>) -> Result<Vec<ItemKind>, Limit> {
        Ok(vec![ItemKind::Expression(form.clone().into())])
    }

    /// Reads the text of one item as a series of constants, if the dialect takes it so.
    fn read_forms<'a>(&self, _text: &'a str, _reading: &Reading<'a>) -> Option<Vec<Item>> {
        None
    }

    /// Rearranges the items of a source once all have been read.
    fn regroup(&self, items: Vec<Item>) -> Vec<Item> {
        items
    }

    /// What a constant means when it is a whole operand of an M-expression.
    fn operand(&self, datum: Datum) -> Datum {
        datum
    }

    /// A hint for an undefined value.
    fn hint(&self, mishap: Mishap<'_>) -> Option<String> {
        Some(self.inner().hint?(Occasion::Mishap(mishap))?.to_string())
    }

    #[doc(hidden)]
    fn inner(&self) -> InnerDialect {
        InnerDialect::default()
    }
}

impl Style {
    /// The text of an expression, or its beginning if it passes `most` bytes.
    pub fn print(self, dialect: &dyn Dialect, tree: Tree<'_>, most: usize) -> Result<String, String> {
        self.collect(most, |printer| dialect.print(tree, printer))
    }

    /// The text of an expression, cut off with an ellipsis after `most` bytes.
    pub fn abridged(self, dialect: &dyn Dialect, tree: Tree<'_>, most: usize) -> String {
        self.abridge(most, |printer| dialect.print(tree, printer))
    }

    /// The text of an expression, short enough for a message.
    pub fn brief(self, dialect: &dyn Dialect, tree: Tree<'_>) -> String {
        self.abridged(dialect, tree, BRIEF)
    }
}
