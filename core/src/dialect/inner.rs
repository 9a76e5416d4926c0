//! What only lisp704's own dialects supply.

use crate::diagnostics::Hint;
use crate::program::DataPlaces;
use crate::run::{Occasion, Subr};
use crate::{Datum, Dialect, Failure, Machine, Tree};

type Preparation = fn(&mut Machine) -> Result<(), Failure>;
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
