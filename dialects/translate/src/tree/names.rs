//! Variables and global names.

use std::hash::{Hash, Hasher};
use std::sync::atomic::{AtomicUsize, Ordering};

use lisp704_core::Name;

fn new_identity() -> usize {
    static MADE: AtomicUsize = AtomicUsize::new(0);
    MADE.fetch_add(1, Ordering::Relaxed)
}

/// A variable, or a label of a `prog`. They are ordered as they were made.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Variable {
    identity: usize,
    /// What it would like to be called.
    pub(crate) symbol: Name,
    /// It stands in a text, and so has the better claim to that name.
    pub(crate) is_written: bool,
}

impl Variable {
    pub(crate) fn written(symbol: &Name) -> Self {
        Self { identity: new_identity(), symbol: symbol.clone(), is_written: true }
    }

    pub(crate) fn new(spelling: &str) -> Self {
        Self { identity: new_identity(), symbol: Name::new(spelling), is_written: false }
    }

    /// Another variable, which would like the same name.
    pub(crate) fn another(&self) -> Self {
        Self { identity: new_identity(), ..self.clone() }
    }

    /// `x`, `y`, `z`, `x4`, …
    pub(crate) fn several(count: usize) -> Vec<Self> {
        let one = |index: usize| match ["x", "y", "z"].get(index) {
            Some(letter) => Self::new(letter),
            None => Self::new(&format!("x{}", index + 1)),
        };
        (0..count).map(one).collect()
    }
}

impl Hash for Variable {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity.hash(state);
    }
}

/// A file of helpers, which are written in the common form.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Kit {
    Lists,
    Strings,
    Numerals,
    World,
    Locations,
}

/// Who gives a global name its meaning.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Origin {
    /// The source, or nobody.
    User,
    /// The source's dialect, whatever the source defines. `resolve` replaces these.
    Dialect,
    /// A function of the source's library, written into the program.
    Library,
    /// A part of the universal function. What it calls is never data.
    Universal,
    Helper(Kit),
    /// A pass made it for this program.
    Made(usize),
    /// A helper that is written in the target dialect.
    Prelude,
    /// The target, where it is spelt just so.
    Target,
}

/// A name that is no variable.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Global {
    pub(crate) symbol: Name,
    pub(crate) origin: Origin,
}

impl Global {
    pub(crate) fn new(origin: Origin, spelling: &str) -> Self {
        Self { symbol: Name::new(spelling), origin }
    }

    pub(crate) fn users(symbol: &Name) -> Self {
        Self { symbol: symbol.clone(), origin: Origin::User }
    }

    /// One that differs from all others.
    pub(crate) fn made(spelling: &str) -> Self {
        Self::new(Origin::Made(new_identity()), spelling)
    }

    /// Whether its spelling is not ours to choose.
    pub(crate) fn is_fixed(&self) -> bool {
        matches!(self.origin, Origin::Target | Origin::Dialect)
    }

    pub(crate) fn is(&self, origin: Origin, symbol: &str) -> bool {
        self.origin == origin && self.symbol.symbol() == symbol
    }
}
