//! Changing list structure, and giving up what was made from the old.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Keeper, Machine};
use crate::code::{Origin, RoutineId};
use crate::host::Span;
use crate::memory::Word;
use crate::syntax::ExprInner;
use crate::{Datum, Failure, Name, Value};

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

    fn index_new(&mut self) {
        for (watcher, mut pairs) in std::mem::take(&mut self.new) {
            pairs.retain(|&pair| self.index.insert((pair, watcher)));
            self.indexed.entry(watcher).or_default().extend(pairs);
        }
    }

    fn watchers(&mut self, pair: Value) -> Vec<Watcher> {
        if !self.new.is_empty() {
            self.index_new();
        }
        let from_here = self.index.range((pair, Watcher::Routine(RoutineId(0)))..);
        from_here.take_while(|(own, _)| *own == pair).map(|&(_, watcher)| watcher).collect()
    }
}

#[doc(hidden)]
impl Machine {
    /// Lets programs change list structure, and has definitions carried out by the keeper.
    pub fn allow_changes(&mut self, keeper: Keeper) {
        self.memory.allow_changes();
        self.definitions.keeper = keeper;
    }

    /// Overwrites a pair, and gives the symbols that watch it. A form that it is part of is
    /// analysed again at its next use.
    pub fn replace(&mut self, pair: Value, address: Value, decrement: Value) -> Vec<Value> {
        self.forget_dead_routines();
        self.memory.allow_changes();
        self.memory.overwrite(pair, Word { address, decrement });
        let mut symbols = Vec::new();
        for watcher in self.watches.watchers(pair) {
            match watcher {
                Watcher::Symbol(symbol) => symbols.push(symbol),
                Watcher::Routine(id) => {
                    self.forget_form(id);
                    self.withdraw(id);
                }
            }
        }
        symbols
    }

    /// Has [`Machine::replace`] name the symbol for these pairs too. The symbol must stay alive.
    pub fn watch(&mut self, symbol: Value, pairs: Vec<Value>) {
        self.watches.add(Watcher::Symbol(symbol), pairs);
        // The same pairs may be given again and again.
        self.watches.index_new();
    }

    /// Undoes every [`Machine::watch`] for the symbol.
    pub fn stop_watching(&mut self, symbol: Value) {
        self.watches.remove(Watcher::Symbol(symbol));
    }

    /// The function that a form represents, or else the form itself, with the pairs that this
    /// depends on. If the form was stored from `written`, messages can point into that.
    pub fn definiens(
        &mut self,
        name: &Name,
        form: Value,
        written: Option<&Datum>,
    ) -> Result<(Value, Vec<Value>), Failure> {
        let places = written.map(|written| self.places(written, form)).unwrap_or_default();
        let read = || self.read_form(&[], |context| self.language.function(self.tree(form), context)).0;
        let (meaning, pairs) = self.memory.inspect(places, read);
        Ok(match meaning?.filter(|expr| expr.parameters().is_some()) {
            Some(function) => (self.load(&function, Some(name), Origin::Definition, None)?, pairs),
            None => (form, pairs),
        })
    }

    fn places(&self, written: &Datum, stored: Value) -> FxHashMap<Value, Span> {
        let (mut places, mut waiting) = (FxHashMap::default(), vec![(written, stored)]);
        while let Some((written, stored)) = waiting.pop() {
            if let (Datum::Pair(pair), Some((first, rest))) = (written, self.memory.pair(stored)) {
                places.extend(pair.span.is_known().then_some((stored, pair.span)));
                waiting.extend([(&pair.first, first), (&pair.rest, rest)]);
            }
        }
        places
    }
}
