//! The properties on a symbol's association list: indicators, each followed by a value.

use super::{Memory, Value, Word};
use crate::Limit;

impl Memory {
    /// Each indicator of a symbol, with the word whose address holds its value.
    #[doc(hidden)]
    pub fn properties(&self, symbol: Value) -> impl Iterator<Item = (Value, Value)> {
        let list = self.after_pname(symbol).map_or(Value::END, |start| self.word(start).decrement);
        self.tails(list).step_by(2).filter_map(|entry| self.pair(entry))
    }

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

    /// Takes the indicator and its value off a symbol's association list, wherever they stand.
    #[doc(hidden)]
    pub fn remove_property(&mut self, symbol: Value, indicator: Value) {
        let Some(mut before) = self.after_pname(symbol) else { return };
        for (own, holder) in self.properties(symbol).collect::<Vec<_>>() {
            if self.equal_atoms(own, indicator) {
                self.set_decrement(before, self.pair(holder).map_or(Value::END, |(_, rest)| rest));
            } else {
                before = holder;
            }
        }
    }
}
