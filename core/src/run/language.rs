//! What the machine needs of the dialect above it: terms for what it loads, and words for messages.

use crate::diagnostics::{Cause, Hint};
use crate::term::Term;
use crate::text::{Notation, Printer, Style};
use crate::{Constant, Datum, Diagnostic, Expr, Limit, Name, Role, Tree};

/// The ways of being undefined for which a dialect may have a hint.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Mishap<'a> {
    /// This value was used as a test.
    NoTruthValue(Tree<'a>),
    /// An elementary function is undefined on these arguments.
    Elementary(Role, &'a [Tree<'a>]),
    /// This name has no value.
    Unbound(&'a Name),
    /// A name has no value here, but is a variable of a function that may be the caller.
    CallersVariable,
}

/// Those, and the other occasions on which lisp704's own dialects are asked for a hint.
#[derive(Clone, Copy)]
pub enum Occasion<'a> {
    /// One of the published ones.
    Mishap(Mishap<'a>),
    /// This form stands alone, and has no value.
    Form(Tree<'a>),
    /// An item has failed for this cause. What is said of it takes the place of every other hint.
    Failed {
        /// The item, if it is a form.
        form: Option<&'a Datum>,
        /// Why it has no value, if that is of a known kind.
        cause: Option<&'a Cause>,
        /// The library's function in which it has failed, if it has in one.
        library: Option<&'a Name>,
    },
    /// A name has no value, because the dialect has given it a meaning of another kind.
    Hidden,
    /// Anything for which there is no other hint.
    Other,
}

/// Where a form is met.
pub(crate) struct FormContext<'a> {
    pub(crate) pairs: &'a [Name],
    /// Whether the user has defined a name, or it is bound dynamically now.
    pub(crate) is_users: &'a dyn Fn(&Name) -> bool,
    pub(crate) style: Style,
}

pub(crate) trait Language {
    /// The meaning of an outermost expression. `store` gives each constant its location.
    fn term(&self, expr: &Expr, is_library: bool, store: &dyn Fn(&Constant) -> Constant) -> Term;
    /// The expression that a form represents.
    fn expression(&self, form: Tree<'_>, context: &FormContext<'_>) -> Result<Expr, Limit>;
    /// The function that an expression represents: a name, a λ or a label.
    fn function(&self, form: Tree<'_>, context: &FormContext<'_>) -> Result<Option<Expr>, Limit>;
    /// The form that represents an expression, or why there is none.
    fn represent(&self, expr: &Expr) -> Result<Datum, String>;
    /// A library function that is made when it is first mentioned.
    fn derived_function(&self, name: &Name) -> Option<Expr>;
    /// The λ that a built-in function amounts to when it has so many arguments.
    fn open_coded(&self, name: &Name, count: usize) -> Option<Expr>;
    fn elementary_names(&self) -> Vec<Name>;
    fn is_elementary(&self, name: &Name) -> bool;
    fn redefines(&self) -> bool;
    /// What a variable of a law ranges over; `None` if the expression is no list.
    fn elements(&self, list: Tree<'_>) -> Option<Vec<Constant>>;

    fn read(&self, text: &str) -> Result<Vec<Datum>, Diagnostic>;
    /// The expression at the start of a source's code, and its length.
    fn read_first(&self, code: &str, notation: Notation) -> Result<(Datum, usize), Diagnostic>;
    fn is_unfinished(&self, text: &str) -> bool;
    fn print(&self, tree: Tree<'_>, printer: &mut Printer);
    fn describe(&self, tree: Tree<'_>, printed: &str) -> String;
    fn hint(&self, occasion: Occasion<'_>) -> Option<Hint>;
}
