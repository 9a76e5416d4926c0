//! Variables, and which are in sight.

use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::syntax::NameInner;
use crate::{Memory, Name, Value, deeper};

/// One binding in a program's text. It differs from every other, whatever their names.
#[derive(Clone)]
pub struct Variable(Rc<Binding>);

struct Binding {
    name: Name,
    binder: Binder,
    /// How many binders stand around its own.
    depth: usize,
    is_assigned: Cell<bool>,
    is_carried: Cell<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Binder {
    LambdaOrProg,
    Label,
    /// No expression can name the variable.
    Temporary,
    /// The label of something that is no λ stands for the whole, which each use evaluates again.
    RecomputedLabel,
}

impl Variable {
    pub(crate) fn new(name: &Name, binder: Binder, depth: usize) -> Self {
        let unused = Cell::new(false);
        Self(Rc::new(Binding {
            name: name.clone(),
            binder,
            depth,
            is_assigned: unused.clone(),
            is_carried: unused,
        }))
    }

    pub(crate) fn temporary() -> Self {
        Self::new(&Name::system(""), Binder::Temporary, 0)
    }

    /// Its name in the text.
    pub fn name(&self) -> &Name {
        &self.0.name
    }

    pub(crate) fn binder(&self) -> Binder {
        self.0.binder
    }

    pub(crate) fn note_assignment(&self) {
        self.0.is_assigned.set(true);
    }

    pub(super) fn note_carrying(&self) {
        self.0.is_carried.set(true);
    }

    pub(super) fn depth(&self) -> usize {
        self.0.depth
    }

    pub(crate) fn is_assigned(&self) -> bool {
        self.0.is_assigned.get()
    }

    /// Its value, if its slot holds this.
    pub(crate) fn contents(&self, slot: Value, memory: &Memory) -> Value {
        if self.is_boxed() { memory.word(slot).decrement } else { slot }
    }

    /// Whether it needs a word of its own, because it is assigned and a closure shares it.
    pub(crate) fn is_boxed(&self) -> bool {
        self.is_assigned() && self.0.is_carried.get()
    }
}

impl PartialEq for Variable {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Variable {}

impl Hash for Variable {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Rc::as_ptr(&self.0).hash(state);
    }
}

/// The variables that are in sight at one place.
#[derive(Clone, Default)]
pub struct Variables(Option<Rc<(FxHashMap<Name, Variable>, Variables)>>);

impl Variables {
    /// These with more in front. Of a repeated name the first counts.
    pub(crate) fn with(&self, more: &[Variable]) -> Self {
        let by_name = more.iter().rev().map(|variable| (variable.name().clone(), variable.clone()));
        if more.is_empty() { self.clone() } else { Self(Some(Rc::new((by_name.collect(), self.clone())))) }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub(super) fn levels(&self) -> impl Iterator<Item = &FxHashMap<Name, Variable>> {
        std::iter::successors(self.0.as_deref(), |(_, outer)| outer.0.as_deref()).map(|(level, _)| level)
    }

    pub(crate) fn find(&self, name: &Name) -> Option<&Variable> {
        self.levels().find_map(|level| level.get(name))
    }

    /// Those that no other hides, in the order of their names.
    pub(crate) fn visible(&self) -> Vec<&Variable> {
        let mut all: Vec<&Variable> = self.levels().flat_map(FxHashMap::values).collect();
        all.sort_by_key(|variable| variable.name());
        all.dedup_by_key(|variable| variable.name());
        all
    }
}

impl Drop for Variables {
    fn drop(&mut self) {
        deeper(|| self.0 = None);
    }
}
