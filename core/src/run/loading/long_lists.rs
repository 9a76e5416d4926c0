//! Giving `eval` a long list of pairs again and again, in time that does not depend on its length.
//!
//! The last such list is indexed, and only the variables that the form can see are bound.

use rustc_hash::FxHashMap;

use super::{DynamicVariables, Hiding};
use crate::code::variables_seen;
use crate::memory::PropertyLists;
use crate::syntax::NameInner;
use crate::{Failure, Storage, Value};

/// A shorter list is quicker to bind whole, and so is any list for a larger form.
const LONG: usize = 256;

/// A list of pairs, from its end up.
#[derive(Default)]
pub(super) struct PairIndex {
    entries: Vec<Entry>,
    /// How many entries each tail of the list has.
    lengths: FxHashMap<Value, usize>,
    /// The first pair of each variable.
    first: FxHashMap<Value, Value>,
}

struct Entry {
    tail: Value,
    variable: Value,
    /// The later pair of that variable which this one hides.
    hidden: Option<Value>,
}

impl PairIndex {
    pub(super) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub(super) fn has_tail(&self, pair: Value) -> bool {
        self.lengths.contains_key(&pair)
    }

    pub(super) fn truncate(&mut self, length: usize) {
        for Entry { tail, variable, hidden } in self.entries.drain(length..).rev() {
            self.lengths.remove(&tail);
            match hidden {
                Some(pair) => self.first.insert(variable, pair),
                None => self.first.remove(&variable),
            };
        }
    }
}

impl DynamicVariables<'_> {
    /// [`bind_pairs`](Self::bind_pairs) for a form that is about to be evaluated, hiding nothing.
    pub fn bind_pairs_for(&mut self, form: Value, function: &str, list: Value) -> Result<(), Failure> {
        if self.index(list)? && self.bind_seen(form)? {
            Ok(())
        } else {
            self.bind_pairs(function, list, Hiding::Nothing)
        }
    }

    /// Makes the index that of a list, by changing the part that differs. False if it is short or unusual.
    fn index(&mut self, list: Value) -> Result<bool, Failure> {
        let loader = &mut self.loader;
        let (index, memory) = (&mut loader.forms.pair_index, &mut *loader.memory);
        let is_short =
            std::iter::successors(Some(list), |&tail| Some(memory.pair(tail)?.1)).nth(LONG).is_none();
        if is_short || loader.options.storage == Storage::Ibm704 {
            return Ok(false);
        }
        let new: Vec<Value> = memory.tails(list).take_while(|&tail| !index.has_tail(tail)).collect();
        let joint = new.last().map_or(list, |&tail| memory.word(tail).decrement);
        let Some(shared) = index.lengths.get(&joint).copied().or((joint == Value::END).then_some(0)) else {
            return Ok(false);
        };
        index.truncate(shared);
        memory.base.indexed = Some(list);
        for tail in new.into_iter().rev() {
            let pair = loader.memory.word(tail).address;
            let variable =
                loader.memory.pair(pair).map(|(variable, _)| variable).filter(|own| !own.is_number());
            // From here on no routine takes the name's value for granted.
            let Some(variable) = variable.filter(|&own| matches!(loader.variable_cell(own), Ok(Some(_))))
            else {
                return Ok(false);
            };
            let index = &mut loader.forms.pair_index;
            index.entries.push(Entry { tail, variable, hidden: index.first.insert(variable, pair) });
            index.lengths.insert(tail, index.entries.len());
            loader.memory.barrier.set_watched(tail, true);
            loader.memory.barrier.set_watched(pair, true);
        }
        Ok(true)
    }

    /// Binds what a form can see of the indexed list. False if that cannot be told.
    fn bind_seen(&mut self, form: Value) -> Result<bool, Failure> {
        if self.loader.memory.has_more_pairs(form, LONG) {
            return Ok(false);
        }
        // How the form is read depends on which of its atoms are bound.
        let mut waiting = vec![form];
        while let Some(part) = waiting.pop() {
            match self.loader.memory.pair(part) {
                Some((first, rest)) => waiting.extend([first, rest]),
                None => self.bind_indexed(part)?,
            }
        }
        let (function, _) = self.loader.evaluator_of(form, Vec::new())?;
        let procedure = self.loader.functions.procedure(self.loader.memory.routine_in(function));
        let Some(names) = procedure.and_then(|own| variables_seen(own, &self.loader)) else {
            return Ok(false);
        };
        for name in names {
            let atom = name.stored(self.loader.memory)?;
            self.bind_indexed(atom)?;
        }
        Ok(true)
    }

    fn bind_indexed(&mut self, atom: Value) -> Result<(), Failure> {
        if let Some(&pair) = self.loader.forms.pair_index.first.get(&atom)
            && let Some(cell) = self.loader.variable_cell(atom)?
        {
            self.bind_cell(cell, pair.delayed());
        }
        Ok(())
    }
}
