//! What a program defines, mentions and reaches.

use lisp704_core::{Datum, Expr, Name};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::build::constant;
use crate::listing::{Entry, Listing};

impl Listing {
    pub(crate) fn defined_names(&self) -> FxHashSet<Name> {
        self.definition_counts().into_keys().collect()
    }

    /// How many times each name is defined.
    pub(crate) fn definition_counts(&self) -> FxHashMap<Name, usize> {
        let mut counts = FxHashMap::default();
        self.entries
            .iter()
            .filter_map(Entry::defined)
            .for_each(|(name, _)| *counts.entry(name.clone()).or_default() += 1);
        counts
    }

    /// Where the name is first defined.
    pub(crate) fn position_of(&self, name: &Name) -> Option<usize> {
        self.entries.iter().position(|entry| entry.defined().is_some_and(|(own, _)| own == name))
    }

    /// Where the user's items start, after the helpers.
    pub(crate) fn first_of_users(&self) -> usize {
        self.entries.iter().position(|entry| !entry.is_helper()).unwrap_or(0)
    }

    pub(crate) fn free_names(&self) -> impl Iterator<Item = Name> {
        self.entries.iter().flat_map(Entry::expressions).flat_map(Expr::free_names)
    }

    /// The atoms and numbers of its constants.
    pub(crate) fn leaves(&self) -> impl Iterator<Item = &Datum> {
        self.parts().filter_map(constant).flat_map(Datum::leaves)
    }

    /// The names that the atoms of its constants would stand for in a form.
    pub(crate) fn mentioned(&self) -> FxHashSet<Name> {
        self.leaves()
            .filter_map(|leaf| if let Datum::Atom(name) = leaf { Some(Name::of_symbol(name)) } else { None })
            .collect()
    }

    /// The symbol that stands for a name in the source's forms.
    pub(crate) fn symbol<'a>(&'a self, name: &'a Name) -> &'a Name {
        self.symbols.get(name).unwrap_or(name)
    }

    /// The names that running these items may come to.
    pub(crate) fn reached_from(&self, is_start: impl Fn(&Entry) -> bool) -> FxHashSet<Name> {
        let mut definitions: FxHashMap<&Name, Vec<&Expr>> = FxHashMap::default();
        self.entries
            .iter()
            .filter_map(Entry::defined)
            .for_each(|(name, value)| definitions.entry(name).or_default().push(value));
        let mut waiting: Vec<&Expr> =
            self.entries.iter().filter(|entry| is_start(entry)).flat_map(Entry::expressions).collect();
        let mut reached = FxHashSet::default();
        while let Some(expr) = waiting.pop() {
            for name in expr.free_names() {
                waiting.extend(definitions.get_mut(&name).map(std::mem::take).unwrap_or_default());
                reached.insert(name);
            }
        }
        reached
    }

    /// The names that may be looked up before they are defined, or that never are.
    pub(crate) fn names_used_undefined(&self) -> FxHashSet<Name> {
        lisp704_core::inner::names_used_undefined(self.entries.iter().map(|entry| &entry.kind))
    }
}
