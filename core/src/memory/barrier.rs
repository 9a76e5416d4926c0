//! The write barrier: a byte for each register, which says that it has been overwritten or that
//! something must be told before it is. Compiled code works on these bytes directly.

use super::{Value, Word, Words};

/// The register has been overwritten since the last cycle, so it may point to younger words.
pub const CHANGED: u8 = 1;
/// A definition or a routine may have been made from it.
pub const WATCHED: u8 = 2;
/// So many registers share a card, which says that one of them has changed.
pub const CARD: u32 = 512;

#[derive(Default)]
pub(crate) struct Barrier {
    pub(crate) flags: Vec<u8>,
    pub(crate) cards: Vec<u8>,
    /// No register from here on is watched.
    end_of_watched: usize,
}

impl Barrier {
    /// Provides for so many registers. No change may be waiting for a cycle.
    pub(super) fn cover(&mut self, size: u32) {
        if self.flags.len() < size as usize {
            // Zeros cost nothing until they are written, and in most programs few are.
            let mut flags = vec![0; size as usize];
            flags[..self.end_of_watched].copy_from_slice(&self.flags[..self.end_of_watched]);
            self.flags = flags;
            self.cards.resize(size.div_ceil(CARD) as usize, 0);
        }
    }

    /// Overwrites a word that is in use.
    #[inline(always)]
    pub(crate) fn overwrite(&mut self, memory: &mut (impl Words + ?Sized), register: Value, word: Word) {
        memory.set_word(register, word);
        if let Some(flags) = self.flags.get_mut(register.location() as usize) {
            *flags |= CHANGED;
            self.cards[(register.location() / CARD) as usize] = CHANGED;
        }
    }

    #[inline(always)]
    pub(crate) fn is_watched(&self, register: Value) -> bool {
        self.flags.get(register.location() as usize).is_some_and(|flags| flags & WATCHED != 0)
    }

    pub(crate) fn set_watched(&mut self, register: Value, is_watched: bool) {
        if let Some(flags) = self.flags.get_mut(register.location() as usize) {
            *flags = *flags & !WATCHED | if is_watched { WATCHED } else { 0 };
            self.end_of_watched = self.end_of_watched.max(register.location() as usize + 1);
        }
    }

    /// Forgets the changes, and gives the registers that had one and that `is_wanted` accepts.
    pub(super) fn take_changed(&mut self, is_wanted: impl Fn(Value) -> bool) -> Vec<Value> {
        let mut changed = Vec::new();
        let all = self.cards.iter_mut().zip(self.flags.chunks_mut(CARD as usize)).zip(0..);
        for ((card, flags), number) in all.filter(|((card, _), _)| **card != 0) {
            *card = 0;
            for (eight, first) in flags.chunks_mut(8).zip((number * CARD..).step_by(8)) {
                if eight.iter().fold(0, |all, flags| all | flags) & CHANGED == 0 {
                    continue;
                }
                for (flags, location) in eight.iter_mut().zip(first..) {
                    if *flags & CHANGED != 0 && is_wanted(Value::at(location)) {
                        changed.push(Value::at(location));
                    }
                    *flags &= !CHANGED;
                }
            }
        }
        changed
    }
}
