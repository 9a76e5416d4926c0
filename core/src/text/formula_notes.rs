//! What the grammar notes about section 2's formulas while it reads a source.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashSet;

use super::outline::Parentheses;
use crate::Name;

pub(super) const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// How much of the place being read is in section 2's notation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Extent {
    Nowhere,
    /// The innermost parentheses hold a formula, so it may have calls and bars.
    Inside,
    /// All parentheses hold formulas.
    Throughout,
}

/// What is known of the formulas of one source.
pub(crate) struct Formulas<'r> {
    pub(super) parentheses: &'r [Parentheses],
    pub(super) extent: Cell<Extent>,
    /// Clauses are being read only to see their tests.
    pub(super) is_skimming: Cell<bool>,
    /// Where the parentheses open that have been found to hold formulas.
    pub(super) found: RefCell<Vec<u32>>,
    /// Names such as `x²` that the source has defined, and which therefore are no powers.
    pub(super) defined: RefCell<FxHashSet<Name>>,
}

impl<'r> Formulas<'r> {
    pub(crate) fn new(parentheses: &'r [Parentheses]) -> Self {
        Self {
            parentheses,
            extent: Cell::new(Extent::Nowhere),
            is_skimming: Cell::new(false),
            found: RefCell::default(),
            defined: RefCell::default(),
        }
    }

    pub(crate) fn places(self) -> FxHashSet<u32> {
        self.found.into_inner().into_iter().collect()
    }

    pub(super) fn count(&self) -> usize {
        self.found.borrow().len()
    }

    pub(super) fn forget_after(&self, count: usize) {
        self.found.borrow_mut().truncate(count);
    }

    pub(super) fn note_definition(&self, name: &Name) {
        if name.symbol().contains(is_superscript) {
            self.defined.borrow_mut().insert(name.clone());
        }
    }
}

pub(super) fn is_superscript(character: char) -> bool {
    !character.is_ascii() && SUPERSCRIPTS.contains(character)
}
