//! What is needed only where programs may change list structure, as those of LISP 1.5 may.

use std::cell::RefCell;

use easy_ext::ext;
use rustc_hash::FxHashMap;

use super::{Memory, Value};
use crate::Datum;
use crate::host::Span;

#[derive(Default)]
pub(super) struct Changes(RefCell<Option<Inspection>>);

/// The reading of one form.
struct Inspection {
    /// The pairs that have been looked at. What was made of the form depends on these alone.
    pairs: Vec<Value>,
    /// Where the lists of the form were written.
    places: FxHashMap<Value, Span>,
}

impl Memory {
    pub(crate) fn allow_changes(&mut self) {
        self.changes.get_or_insert_default();
    }

    pub(crate) fn allows_changes(&self) -> bool {
        self.changes.is_some()
    }

    /// Runs `read`, and gives the pairs that it took apart as trees, if those can change.
    pub(crate) fn inspect<T>(
        &self,
        places: FxHashMap<Value, Span>,
        read: impl FnOnce() -> T,
    ) -> (T, Vec<Value>) {
        let Some(Changes(inspection)) = &self.changes else { return (read(), Vec::new()) };
        inspection.replace(Some(Inspection { pairs: Vec::new(), places }));
        let result = read();
        (result, inspection.take().map(|inspection| inspection.pairs).unwrap_or_default())
    }

    /// [`Memory::pair`], for a tree that may be under inspection.
    pub(crate) fn inspected_pair(&self, value: Value) -> Option<(Value, Value)> {
        let halves = self.pair(value)?;
        if let Some(Changes(inspection)) = &self.changes
            && let Some(inspection) = &mut *inspection.borrow_mut()
        {
            inspection.pairs.push(value);
        }
        Some(halves)
    }

    /// Where a list of the form under inspection was written.
    pub(crate) fn place_of(&self, list: Value) -> Option<Span> {
        self.changes.as_ref()?.0.borrow().as_ref()?.places.get(&list).copied()
    }

    /// Whether addresses and decrements lead from the value to a pair that is part of itself.
    pub(crate) fn is_circular(&self, value: Value) -> bool {
        // A pair is open from when it is entered until all its parts have been left.
        let mut is_open = FxHashMap::default();
        let mut tasks = vec![(value, true)];
        while let Some((next, enters)) = tasks.pop() {
            let Some((first, rest)) = self.pair(next) else { continue };
            match is_open.get(&next) {
                _ if !enters => _ = is_open.insert(next, false),
                Some(true) => return true,
                Some(false) => {}
                None => {
                    is_open.insert(next, true);
                    tasks.extend([(next, false), (rest, true), (first, true)]);
                }
            }
        }
        false
    }
}

/// Where stored expressions come from.
#[ext(Places)]
pub impl Memory {
    /// Where each list of an expression that has just been stored is written.
    fn places(&self, written: &Datum, stored: Value) -> FxHashMap<Value, Span> {
        let (mut places, mut waiting) = (FxHashMap::default(), vec![(written, stored)]);
        while let Some((written, stored)) = waiting.pop() {
            if let (Datum::Pair(pair), Some((first, rest))) = (written, self.pair(stored)) {
                if pair.span.is_known() {
                    places.insert(stored, pair.span);
                }
                waiting.extend([(&pair.first, first), (&pair.rest, rest)]);
            }
        }
        places
    }
}
