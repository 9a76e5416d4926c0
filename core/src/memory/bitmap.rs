//! The marks of a memory that has widened, one bit for each register, and the lazy sweep over them.

use std::ops::Range;

use super::mark::Marks;
use super::{Run, Value, Word};

/// The registers of half a word of the bitmap. Smaller holes cost more to find and hand out than
/// they are worth, while whole blocks last.
pub(super) const BLOCK: u32 = u32::BITS;

#[derive(Default)]
pub(super) struct Wide {
    pub(super) bitmap: Vec<u64>,
    /// Marked words that may yet be changed, and then point to young ones.
    pub(super) pending: Vec<Value>,
    /// Where the sweep stands.
    pub(super) cursor: u32,
    /// No run worth taking starts below this.
    pub(super) first_run: Option<u32>,
    /// Words that may be taken before the next cycle.
    pub(super) budget: u32,
    pub(super) skips_holes: bool,
    /// The words that had been taken at the last cycle.
    pub(super) taken: u64,
    pub(super) live_after_full_cycle: u64,
}

impl Wide {
    pub(super) fn is_marked(&self, register: Value) -> bool {
        is_set(&self.bitmap, register)
    }

    pub(super) fn marks<'a>(&'a mut self, registers: &'a [Word]) -> Bitmap<'a> {
        Bitmap { registers, bits: &mut self.bitmap, pending: &mut self.pending }
    }

    /// The first register from `start` whose mark is `marked`, or `end`.
    fn find(&self, marked: bool, start: u32, end: u32) -> u32 {
        let mut location = start;
        while location < end {
            let bits = self.bitmap[location as usize / 64];
            let wanted = (if marked { bits } else { !bits }) >> (location % 64);
            if wanted != 0 {
                return (location + wanted.trailing_zeros()).min(end);
            }
            location = (location / 64 + 1) * 64;
        }
        end
    }

    fn is_block_free(&self, block: u32) -> bool {
        (self.bitmap[block as usize / 2] >> (block % 2 * BLOCK)) as u32 == 0
    }

    /// The next run that has at least so many registers.
    pub(super) fn sweep_to_next_run(&mut self, least: u32, size: u32) -> Option<Run> {
        loop {
            let start = if self.skips_holes {
                (self.cursor.div_ceil(BLOCK)..size / BLOCK).find(|&block| self.is_block_free(block))? * BLOCK
            } else {
                Some(self.find(false, self.cursor, size)).filter(|&start| start < size)?
            };
            self.cursor = self.find(true, start, size.min(start + self.budget.max(least)));
            self.first_run.get_or_insert(start);
            if self.cursor - start >= least {
                self.budget = self.budget.saturating_sub(self.cursor - start);
                return Some(Run { next: Value::at(start).0, end: Value::at(self.cursor).0 });
            }
        }
    }

    /// Adds the runs up to the end of the cursor's word of the bitmap.
    pub(super) fn sweep_word(&mut self, runs: &mut Vec<Run>) {
        let first = self.cursor / 64 * 64;
        let mut free = !self.bitmap[first as usize / 64] & !0 << (self.cursor % 64);
        self.budget = self.budget.saturating_sub(free.count_ones());
        while free != 0 {
            // The carry runs through the lowest free registers, and stops just past them.
            let carried = free.wrapping_add(free & free.wrapping_neg());
            let [next, end] = [free, carried].map(|bits| Value::at(first + bits.trailing_zeros()).0);
            runs.push(Run { next, end });
            free &= carried;
        }
        self.cursor = first + 64;
    }

    pub(super) fn room_in_free_blocks(&self, size: u32) -> u64 {
        (0..size / BLOCK).filter(|&block| self.is_block_free(block)).count() as u64 * u64::from(BLOCK)
    }
}

pub(super) struct Bitmap<'a> {
    registers: &'a [Word],
    bits: &'a mut [u64],
    pending: &'a mut Vec<Value>,
}

fn is_set(bitmap: &[u64], register: Value) -> bool {
    let bits = bitmap.get(register.location() as usize / 64);
    bits.is_some_and(|bits| bits >> (register.location() % 64) & 1 != 0)
}

impl Marks for Bitmap<'_> {
    #[inline(always)]
    fn is_marked(&self, register: Value) -> bool {
        is_set(self.bits, register)
    }

    #[inline(always)]
    fn mark(&mut self, register: Value) -> Option<Word> {
        let location = register.location() as usize;
        let word = self.registers.get(location)?;
        let (bits, bit) = (&mut self.bits[location / 64], 1 << (location % 64));
        if *bits & bit != 0 {
            return None;
        }
        *bits |= bit;
        Some(*word)
    }

    fn mark_raw(&mut self, Range { mut start, end }: Range<u32>) -> u64 {
        let mut count = 0;
        while start < end {
            let length = (end - start).min(64 - start % 64);
            let (bits, new) = (&mut self.bits[start as usize / 64], !0 >> (64 - length) << (start % 64));
            count += u64::from((new & !*bits).count_ones());
            *bits |= new;
            start += length;
        }
        count
    }

    fn registers(&self) -> &[Word] {
        self.registers
    }

    fn note_pending(&mut self, register: Value) {
        self.pending.push(register);
    }
}
