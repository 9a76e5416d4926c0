//! The budget of steps, which is handed out in slices.

use crate::Limit;

/// The most steps between two looks at the limits and the console.
const SLICE: u64 = 4096;

#[derive(Default)]
pub(crate) struct Fuel {
    /// Steps left in this slice.
    pub(super) left: u64,
    /// Steps taken or granted, in all and before this item.
    granted: u64,
    before_item: u64,
    most: u64,
}

impl Fuel {
    pub(super) fn taken(&self) -> u64 {
        self.granted - self.left
    }

    pub(super) fn drain(&mut self) {
        self.granted -= std::mem::take(&mut self.left);
    }

    pub(super) fn begin_item(&mut self, most: Option<u64>) {
        self.drain();
        self.before_item = self.granted;
        self.most = most.unwrap_or(u64::MAX);
    }

    /// Lets the item take no more than so many steps beyond those granted.
    pub(crate) fn ration(&mut self, more: u64) {
        self.most = self.most.min((self.granted - self.before_item).saturating_add(more));
    }

    /// Grants another slice, when the last is used up.
    pub(super) fn refill(&mut self) -> Result<(), Limit> {
        // Slices of one length could all end at the same place in a loop, and hide what is hot.
        let slice = SLICE - (self.granted.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 54);
        self.left = slice.min(self.most - (self.granted - self.before_item));
        self.granted += self.left;
        if self.left == 0 { Err(Limit::Steps(self.most)) } else { Ok(()) }
    }
}
