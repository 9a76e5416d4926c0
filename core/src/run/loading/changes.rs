//! Changing list structure, and giving up what was made from the old.

use super::Loader;
use super::watches::Watcher;
use crate::code::{Assumption, Origin};
use crate::memory::{Places, Word};
use crate::syntax::ExprInner;
use crate::{Datum, Failure, Name, Tree, Value};

impl Loader<'_> {
    /// Overwrites a pair, and gives the symbols that watch it. A form that it is part of is
    /// analysed again at its next use.
    pub fn replace(&mut self, pair: Value, address: Value, decrement: Value) -> Vec<Value> {
        self.forget_dead_routines();
        self.memory.allow_changes();
        let is_renamed = self.memory.word(pair).address != address;
        self.memory.overwrite(pair, Word { address, decrement });
        if !self.memory.barrier.is_watched(pair) {
            return Vec::new();
        }
        let (watchers, mut symbols) = (self.forms.watches.watchers(pair), Vec::new());
        let index = &mut self.forms.pair_index;
        if is_renamed || index.has_tail(pair) {
            index.truncate(0);
        }
        self.memory.barrier.set_watched(pair, !watchers.is_empty() || !index.is_empty());
        for watcher in watchers {
            match watcher {
                Watcher::Symbol(symbol) => {
                    debug_assert!(
                        self.definitions.is_exposed,
                        "a definition has been given away unannounced"
                    );
                    symbols.push(symbol);
                }
                Watcher::Routine(id) => {
                    self.forget_form(id);
                    self.code.withdraw(id, self.memory);
                }
            }
        }
        symbols
    }

    /// Has `replace` name the symbol for these pairs too. The symbol must stay alive.
    pub fn watch(&mut self, symbol: Value, pairs: Vec<Value>) {
        self.add_watcher(Watcher::Symbol(symbol), pairs);
        // The same pairs may be given again and again.
        self.forms.watches.index_new();
    }

    pub(super) fn add_watcher(&mut self, watcher: Watcher, pairs: Vec<Value>) {
        for &pair in &pairs {
            self.memory.barrier.set_watched(pair, true);
        }
        self.forms.watches.add(watcher, pairs);
    }

    /// Must be called before the program gets a hold on a pair that a symbol watches. Until then, routines
    /// take it that changing a pair changes no definition.
    pub fn expose(&mut self) {
        if !std::mem::replace(&mut self.definitions.is_exposed, true) {
            self.code.invalidate(&Assumption::Privacy, self.memory);
        }
    }

    /// Undoes every `watch` for the symbol.
    pub fn stop_watching(&mut self, symbol: Value) {
        self.forms.watches.remove(Watcher::Symbol(symbol));
    }

    /// The function that a form represents, or else the form itself, with the pairs that this
    /// depends on. If the form was stored from `written`, messages can point into that.
    pub fn definiens(
        &mut self,
        name: &Name,
        form: Value,
        written: Option<&Datum>,
    ) -> Result<(Value, Vec<Value>), Failure> {
        let places = written.map(|written| self.memory.places(written, form)).unwrap_or_default();
        let read = || {
            self.definitions
                .read_form(self.memory, self.style, &[], |context| {
                    self.language.function(Tree::Stored(self.memory, form), context)
                })
                .0
        };
        let (meaning, pairs) = self.memory.inspect(places, read);
        Ok(match meaning?.filter(|expr| expr.parameters().is_some()) {
            Some(function) => (self.load(&function, Some(name), Origin::Definition, None)?, pairs),
            None => (form, pairs),
        })
    }
}
