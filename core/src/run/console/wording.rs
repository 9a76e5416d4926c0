//! Putting values, expressions and the reasons for having no value into words.

use crate::diagnostics::Cause;
use crate::host::is_interrupted;
use crate::rules::TruthValues;
use crate::run::{Language, Occasion};
use crate::text::{BRIEF, Layout, Printer, Style, StyleInner};
use crate::{Constant, Elementary, Expr, Failure, Limit, Memory, Mishap, Tree, Value};

/// Bytes of a value that are printed before it is asked whether the value is circular or too long.
const SURELY_FINITE: usize = 1 << 16;

/// The machine as far as it is needed for printing. It changes nothing.
pub struct Wording<'a> {
    pub(in crate::run) memory: &'a Memory,
    pub(in crate::run) language: &'a dyn Language,
    pub(in crate::run) truth: &'a TruthValues,
    pub(in crate::run) style: Style,
    /// Bytes in a printed value.
    pub(in crate::run) most: usize,
}

impl<'a> Wording<'a> {
    fn tree(&self, value: Value) -> Tree<'a> {
        Tree::Stored(self.memory, value)
    }

    /// The whole text of a value.
    pub(crate) fn print(&self, value: Value, prepare: fn(&mut Printer)) -> Result<String, Limit> {
        let up_to = |most: usize| {
            self.style.collect(most, |printer| {
                prepare(printer);
                self.language.print(self.tree(value), printer);
            })
        };
        let most = self.most;
        let text = match up_to(most.min(SURELY_FINITE)) {
            Ok(text) => Some(text),
            Err(_) if self.memory.allows_changes() && self.memory.is_circular(value) => {
                return Err(Limit::Circular);
            }
            // Shared structure can stand for far more text than could be written before giving up.
            Err(_) if self.memory.has_more_pairs(value, most) => None,
            Err(_) => up_to(most).ok(),
        };
        self.memory.add_effort(text.as_ref().map_or(most, String::len));
        text.ok_or(if is_interrupted() { Limit::Interrupted } else { Limit::Text(most) })
    }

    /// The same with each symbol as its print name, though it might not be read back so.
    pub fn print_names(&self, value: Value) -> Result<String, Limit> {
        self.print(value, |printer| printer.omits_bars = true)
    }

    /// The text of an expression, cut off after `most` bytes.
    pub fn abridged(&self, tree: Tree<'_>, most: usize) -> String {
        self.style.abridge(most, |printer| self.language.print(tree, printer))
    }

    pub(crate) fn brief(&self, value: Value) -> String {
        self.abridged(self.tree(value), BRIEF)
    }

    pub(crate) fn describe(&self, value: Value) -> String {
        self.language.describe(self.tree(value), &self.brief(value))
    }

    pub(crate) fn constant_text(&self, constant: &Constant, most: usize) -> String {
        let tree = match constant {
            Constant::Written(datum) => Tree::Written(datum),
            Constant::Stored(value) => self.tree(*value),
            Constant::Truth(holds) => self.tree(self.truth.answer(*holds)),
        };
        self.style.in_expression(tree, self.abridged(tree, most))
    }

    /// The text of an expression, on one line.
    pub fn expression_text(&self, expr: &Expr) -> String {
        self.laid_out(usize::MAX, |layout| layout.expression(expr))
    }

    pub(crate) fn laid_out(&self, width: usize, write: impl FnOnce(Layout<'_>) -> String) -> String {
        let constant = &|constant: &Constant| self.constant_text(constant, BRIEF);
        write(Layout { style: self.style, width, breaks_lists: false, constant })
    }

    pub(crate) fn needs(&self, function: &str, wanted: &str, given: Value) -> Failure {
        Failure::undefined(format!("{function} needs {wanted}, not {}", self.describe(given)))
    }

    pub(crate) fn outside_domain(&self, function: &Elementary, values: &[Value]) -> Failure {
        let trees: Vec<_> = values.iter().map(|&value| self.tree(value)).collect();
        let arguments = values.iter().map(|&value| self.describe(value)).collect();
        let cause = Cause::OutsideDomain { function: function.name, pattern: function.undefined, arguments };
        self.hinted(cause, Mishap::Elementary(function.role, &trees))
    }

    pub(crate) fn no_truth_value(&self, test: Value) -> Failure {
        let cause = Cause::NoTruthValue { value: self.describe(test), accepted: self.truth.spelt.clone() };
        self.hinted(cause, Mishap::NoTruthValue(self.tree(test)))
    }

    /// The values may be gone by the time that the failure is shown, so the dialect is asked now.
    fn hinted(&self, cause: Cause, mishap: Mishap<'_>) -> Failure {
        Failure::Caused(Box::new(cause), self.language.hint(Occasion::Mishap(mishap)).into_iter().collect())
    }
}
