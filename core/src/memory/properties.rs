//! The properties on a symbol's association list: indicators, each followed by a value.

use easy_ext::ext;

use super::{Memory, Value, Word, kind};
use crate::Limit;

impl Memory {
    fn holder(&self, symbol: Value, indicator: Value) -> Option<Value> {
        self.properties(symbol).find(|&(own, _)| self.equal_atoms(own, indicator)).map(|(_, holder)| holder)
    }

    /// What follows the indicator on a symbol's association list, or [`Value::END`] if it is
    /// not there. `None` if the value is no symbol.
    pub fn property(&self, symbol: Value, indicator: Value) -> Option<Value> {
        self.after_pname(symbol)?;
        let halves = self.holder(symbol, indicator).and_then(|holder| self.pair(holder));
        Some(halves.map_or(Value::END, |(value, _)| value))
    }

    /// Puts a value after the indicator on a symbol's association list. False if it is no symbol.
    pub fn put_property(&mut self, symbol: Value, indicator: Value, value: Value) -> Result<bool, Limit> {
        let Some(start) = self.after_pname(symbol) else { return Ok(false) };
        match self.holder(symbol, indicator).filter(|&holder| self.pair(holder).is_some()) {
            Some(holder) => self.overwrite(holder, Word { address: value, ..self.word(holder) }),
            None => {
                let entry = self.holding(&[symbol, indicator], |memory| {
                    let holder = memory.cons(value, memory.word(start).decrement)?;
                    memory.cons(indicator, holder)
                })?;
                self.set_decrement(start, entry);
            }
        }
        Ok(true)
    }
}

/// Walking and changing property lists.
#[ext(PropertyLists)]
pub impl Memory {
    /// The pairs along a chain of decrements. In a circle it ends too, after a few turns.
    fn tails(&self, mut list: Value) -> impl Iterator<Item = Value> {
        // Brent's method: each pair is compared with one that is chosen afresh ever more rarely.
        let (mut landmark, mut count) = (Value::UNBOUND, 0_u32);
        std::iter::from_fn(move || {
            let (_, rest) = self.pair(list).filter(|_| list != landmark)?;
            count += 1;
            self.add_effort(1);
            if count.is_power_of_two() {
                landmark = list;
            }
            Some(std::mem::replace(&mut list, rest))
        })
    }

    /// The word after PNAME: its address is the print name, its decrement the other properties.
    fn after_pname(&self, symbol: Value) -> Option<Value> {
        let entry = (symbol.kind() == kind::SYMBOL && self.is_atom(symbol))
            .then(|| self.word(self.word(symbol).decrement))?;
        (entry.address == Value::PNAME).then_some(entry.decrement)
    }

    /// Each indicator of a symbol, with the word whose address holds its value.
    fn properties(&self, symbol: Value) -> impl Iterator<Item = (Value, Value)> {
        let list = self.after_pname(symbol).map_or(Value::END, |start| self.word(start).decrement);
        self.tails(list).step_by(2).filter_map(|entry| self.pair(entry))
    }

    /// Takes the indicator and its value off a symbol's association list, wherever they stand.
    fn remove_property(&mut self, symbol: Value, indicator: Value) {
        let Some(mut before) = self.after_pname(symbol) else { return };
        // Counting them first makes an end even of a circle.
        for _ in 0..self.properties(symbol).count() {
            let Some((own, holder)) = self.pair(self.word(before).decrement) else { return };
            match self.pair(holder) {
                rest if self.equal_atoms(own, indicator) => {
                    self.set_decrement(before, rest.map_or(Value::END, |(_, rest)| rest))
                }
                Some(_) => before = holder,
                None => return,
            }
        }
    }
}
