//! What depends on which pairs, in a dialect whose list structure may change.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::Value;
use crate::code::RoutineId;

/// What depends on some pairs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Watcher {
    /// It was made from a form.
    Routine(RoutineId),
    /// The dialect has asked to be told.
    Symbol(Value),
}

#[derive(Default)]
pub(super) struct Watches {
    /// These are indexed only when something changes, which in most programs nothing does.
    new: FxHashMap<Watcher, Vec<Value>>,
    indexed: FxHashMap<Watcher, Vec<Value>>,
    index: BTreeSet<(Value, Watcher)>,
}

impl Watches {
    pub(super) fn add(&mut self, watcher: Watcher, pairs: Vec<Value>) {
        if !pairs.is_empty() {
            self.new.entry(watcher).or_default().extend(pairs);
        }
    }

    pub(super) fn remove(&mut self, watcher: Watcher) {
        self.new.remove(&watcher);
        for pair in self.indexed.remove(&watcher).unwrap_or_default() {
            self.index.remove(&(pair, watcher));
        }
    }

    pub(super) fn index_new(&mut self) {
        for (watcher, mut pairs) in std::mem::take(&mut self.new) {
            pairs.retain(|&pair| self.index.insert((pair, watcher)));
            self.indexed.entry(watcher).or_default().extend(pairs);
        }
    }

    pub(super) fn watchers(&mut self, pair: Value) -> Vec<Watcher> {
        if !self.new.is_empty() {
            self.index_new();
        }
        let from_here = self.index.range((pair, Watcher::Routine(RoutineId(0)))..);
        from_here.take_while(|(own, _)| *own == pair).map(|&(_, watcher)| watcher).collect()
    }
}
