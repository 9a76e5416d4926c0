//! Which items may change what a later one gives.

use lisp704_core::inner::{ItemKindInner, Resource, subrs};
use lisp704_core::{Dialect, Expr, ItemKind, Kind, Name};
use rustc_hash::FxHashSet;

/// The names of a dialect's functions that have a lasting effect, and of those that such an effect may matter to.
pub struct Effects {
    changing: FxHashSet<Name>,
    looking: FxHashSet<Name>,
    /// Any name may be given a value while the program runs.
    pub is_pervasive: bool,
}

impl Effects {
    pub fn of(dialect: &dyn Dialect) -> Self {
        let is_pervasive = dialect.redefines() || dialect.inner().interpreter.is_some();
        let mut effects = Self {
            changing: FxHashSet::from_iter([Name::new("setq")]),
            looking: FxHashSet::default(),
            is_pervasive,
        };
        let is_lasting = |resource: &Resource| !matches!(resource, Resource::Output | Resource::Traces);
        for subr in subrs(dialect) {
            let (name, changes) = (Name::new(subr.builtin.name), subr.effects.changes.iter().any(is_lasting));
            effects.changing.extend(changes.then(|| name.clone()));
            effects.looking.extend((changes || subr.effects.reads.iter().any(is_lasting)).then_some(name));
        }
        effects
    }

    /// Whether the item's own text has an effect. It may also call a function whose text has.
    pub fn may_change(&self, kind: &ItemKind) -> bool {
        let assigns = |expr: &Expr| expr.descendants().any(|part| matches!(part.kind(), Kind::Assign(..)));
        kind.expressions().iter().any(assigns)
            || kind.mentions().iter().any(|name| self.changing.contains(name))
    }

    pub fn may_look(&self, kind: &ItemKind) -> bool {
        self.is_pervasive
            || self.may_change(kind)
            || kind.mentions().iter().any(|name| self.looking.contains(name))
    }
}
