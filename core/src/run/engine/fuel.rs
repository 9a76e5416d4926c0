//! The budget of steps, which is handed out in slices.

use crate::Limit;

/// The most steps between two looks at the limits and the console.
const SLICE: u64 = 4096;

#[derive(Clone, Default)]
pub(crate) struct Fuel {
    /// Steps left in this slice.
    pub(super) left: u64,
    /// Steps taken or granted, in all and before this item.
    granted: u64,
    before_item: u64,
    most: u64,
    /// The counts of steps and of words, at either of which the program has asked to be stopped.
    trap: Option<(u64, u64)>,
}

impl Fuel {
    pub(crate) fn taken(&self) -> u64 {
        self.granted - self.left
    }

    pub(crate) fn drain(&mut self) {
        self.granted -= std::mem::take(&mut self.left);
    }

    pub(crate) fn begin_item(&mut self, most: Option<u64>) {
        self.drain();
        self.before_item = self.granted;
        self.most = most.unwrap_or(u64::MAX);
    }

    /// Lets the item take no more than so many steps beyond those granted.
    pub(crate) fn ration(&mut self, more: u64) {
        self.most = self.most.min((self.granted - self.before_item).saturating_add(more));
    }

    pub(crate) fn set_trap(&mut self, allowance: Option<u64>, words: u64) {
        self.drain();
        self.trap = allowance.map(|more| (self.granted.saturating_add(more), words.saturating_add(more)));
    }

    pub(crate) fn allowance(&self, words: u64) -> Option<u64> {
        let (most_steps, most_words) = self.trap?;
        Some(most_steps.saturating_sub(self.taken()).min(most_words.saturating_sub(words)))
    }

    /// Grants another slice, when the last is used up. `words` have been taken so far.
    pub(crate) fn refill(&mut self, words: u64) -> Result<(), Limit> {
        let allowance = self.allowance(words).unwrap_or(u64::MAX);
        if allowance == 0 {
            self.trap = None;
            return Err(Limit::Counter);
        }
        // Slices of one length could all end at the same place in a loop, and hide what is hot.
        let slice = SLICE - (self.granted.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 54);
        // Words are counted only between slices, so those get shorter as the trap comes near.
        self.left = slice.min(allowance / 16 + 1).min(self.most - (self.granted - self.before_item));
        self.granted += self.left;
        if self.left == 0 { Err(Limit::Steps(self.most)) } else { Ok(()) }
    }
}
