//! What only lisp704's own dialects supply.

use std::ops::Range;

use crate::diagnostics::Hint;
use crate::program::DataPlaces;
use crate::run::{Occasion, Subr};
use crate::steps::Watcher;
use crate::text::{Reading, SyntaxError};
use crate::{
    Datum, Diagnostic, Dialect, Expr, Failure, Item, ItemKind, Machine, Mode, Name, Program, Surroundings,
    Tree, Value,
};

type Preparation = fn(&mut Machine) -> Result<(), Failure>;
type Doubts = fn(&[Item], Mode) -> Vec<Diagnostic>;
type Elements = fn(Tree<'_>) -> Option<Vec<Datum>>;

/// The parts of a dialect that the published trait has no place for.
#[derive(Clone, Copy, Default)]
pub struct InnerDialect {
    /// The tables of its built-in functions. Of two with one name the later counts.
    pub tables: &'static [&'static [Subr]],
    /// Makes a machine ready, once the library has been loaded.
    pub prepare: Option<Preparation>,
    /// If its programs may read on in their own source: where one may hold data.
    pub data_in: Option<fn(&str) -> DataPlaces>,
    /// The elements of a list, if its lists are not chains of pairs.
    pub elements: Option<Elements>,
    /// Its hints, with what they propose.
    pub hint: Option<fn(Occasion<'_>) -> Option<Hint>>,
    /// Warnings about a source whose items may not mean what their writer thinks.
    pub doubts: Option<Doubts>,
    /// What is wrong with an item that cannot be read, if it is meant as forms and not as an M-expression.
    pub mistake: Option<for<'a> fn(&'a str, &Reading<'a>) -> Option<SyntaxError<'a>>>,
    /// Reads the lines of a source that are no M-expressions, if those follow rules of their own.
    pub cards: Option<for<'a> fn(&'a str, &Reading<'a>) -> Cards>,
    /// What evaluates its items, if they are list structure and not terms.
    pub interpreter: Option<&'static dyn Interpreter>,
    /// Its eval as M-expressions, for the translator and the 704, if it is the memo's: [`MEMO_EVAL`], and
    /// the functions by which that takes the dialect's forms apart.
    pub universal: &'static [&'static str],
}

/// The universal function of AI Memo 8, whatever the forms are made of.
pub const MEMO_EVAL: &str = include_str!("../forms/universal.mexpr");

/// What a dialect's own reader makes of a source.
#[derive(Default)]
pub struct Cards {
    /// Their items, mistakes and comments.
    pub program: Program,
    /// The stretches of whole lines that it has dealt with. No two adjoin.
    pub taken: Vec<Range<usize>>,
    /// The packets and their data.
    pub places: DataPlaces,
    /// More lines could complete the last item.
    pub is_unfinished: bool,
}

/// An eval that walks list structure, and keeps its definitions where a program can change them.
pub trait Interpreter {
    /// The value of an item's expression. Once that is stored, only `free` registers are left, if so many are named.
    fn evaluate(
        &self,
        machine: &mut Machine,
        expr: &Expr,
        free: Option<u32>,
        watcher: Option<&mut dyn Watcher>,
    ) -> Result<Value, Failure>;

    /// Obeys a direction card, or ends the packet.
    fn direct(&self, machine: &mut Machine, direction: Option<&'static str>);

    /// The definitions that a form would make, for those who only look at them.
    fn definitions(&self, form: &Datum, around: &Surroundings<'_>) -> Vec<ItemKind>;

    /// The names of the functions that a program starts with. The rest of the library is out of its reach.
    fn system_names(&self) -> Vec<Name>;

    /// The names that stand for functions now.
    fn names(&self, machine: &Machine) -> Vec<Name>;
}

impl InnerDialect {
    pub(super) fn subrs(self) -> impl DoubleEndedIterator<Item = &'static Subr> {
        self.tables.iter().copied().flatten()
    }
}

/// The built-in functions of any dialect.
pub fn subrs(dialect: &(impl Dialect + ?Sized)) -> Vec<Subr> {
    match dialect.inner() {
        InnerDialect { tables: [], .. } => dialect.builtins().into_iter().map(Subr::undescribed).collect(),
        inner => inner.subrs().copied().collect(),
    }
}
