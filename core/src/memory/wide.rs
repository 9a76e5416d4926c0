//! The memory once it has outgrown the 704's: the same mark and sweep, made fast.
//!
//! - The signs are mirrored in a bitmap, and the sweep is lazy: it hands cons one run of
//!   unmarked registers at a time.
//! - cons cannot make an old word point to a young one. Most cycles therefore keep the marks
//!   and follow only what is new, and the same few registers are used over and over while they
//!   are in the processor's cache. Whatever overwrites an old word goes through the write barrier.

use std::ops::Range;

use super::mark::{Marker, Marks};
use super::{Memory, Run, Value, Word};
use crate::Limit;

/// Words taken between two partial cycles, at the least.
const NURSERY: u32 = 1 << 16;
/// After a full cycle the memory has this many times the live words, and `SLACK` more.
const GROWTH: u32 = 3;
const SLACK: u32 = 1 << 20;
/// The registers of half a word of the bitmap. Smaller holes cost more to find and hand out than
/// they are worth, while whole blocks last.
const BLOCK: u32 = u32::BITS;

/// Short runs that are found at once, so that cons need not ask for each.
const HOLES: usize = 256;

#[derive(Default)]
pub(super) struct Wide {
    bitmap: Vec<u64>,
    /// Marked words that may yet be changed, and then point to young ones.
    pending: Vec<Value>,
    /// Where the sweep stands.
    cursor: u32,
    /// No run worth taking starts below this.
    first_run: Option<u32>,
    /// Words that may be taken before the next cycle.
    budget: u32,
    skips_holes: bool,
    live_after_full_cycle: u64,
}

impl Wide {
    pub(super) fn is_marked(&self, register: Value) -> bool {
        let bits = self.bitmap.get(register.location() as usize / 64);
        bits.is_some_and(|bits| bits >> (register.location() % 64) & 1 != 0)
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
    fn sweep_to_next_run(&mut self, least: u32, size: u32) -> Option<Run> {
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

    fn room_in_free_blocks(&self, size: u32) -> u64 {
        (0..size / BLOCK).filter(|&block| self.is_block_free(block)).count() as u64 * u64::from(BLOCK)
    }
}

struct Bitmap<'a> {
    registers: &'a [Word],
    wide: &'a mut Wide,
}

impl Marks for Bitmap<'_> {
    #[inline(always)]
    fn is_marked(&self, register: Value) -> bool {
        self.wide.is_marked(register)
    }

    #[inline(always)]
    fn mark(&mut self, register: Value) -> Option<Word> {
        let location = register.location() as usize;
        let word = self.registers.get(location)?;
        let (bits, bit) = (&mut self.wide.bitmap[location / 64], 1 << (location % 64));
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
            let (bits, new) =
                (&mut self.wide.bitmap[start as usize / 64], !0 >> (64 - length) << (start % 64));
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
        self.wide.pending.push(register);
    }
}

impl Memory {
    pub(super) fn widen(&mut self) {
        // Only the free registers are unmarked, and the sweep is past them: a full cycle comes next.
        let mut bitmap = vec![!0; self.size.div_ceil(64) as usize];
        for location in self.free_list().take(self.size as usize).filter(|&location| location < self.size) {
            bitmap[location as usize / 64] &= !(1 << (location % 64));
        }
        self.wide = Some(Wide { bitmap, cursor: self.size, budget: 1, ..Wide::default() });
        self.free.first = 0;
        self.start_run(Run::default());
    }

    /// A run of at least so many registers.
    pub(super) fn next_wide_run(&mut self, least: u32) -> Result<Run, Limit> {
        if let Some(wide) = self.wide.as_ref().filter(|wide| wide.budget == 0) {
            // What partial cycles left marked is mostly dead, and scatters the runs over more memory
            // than the cache holds. While little is alive, a full cycle clears it cheaply.
            let lasting = wide.live_after_full_cycle;
            let is_littered =
                lasting < u64::from(NURSERY) && self.live > 2 * lasting + u64::from(self.size / 128);
            self.reclaim_wide(self.stress || is_littered);
        }
        if let Some(run) = self.sweep_lazily(least) {
            return Ok(run);
        }
        self.reclaim_wide(true);
        // A large memory that is all but full would be reclaimed without end.
        let crowded = u64::from(self.size) - self.live < self.live / 64 && self.size > SLACK;
        let run = self.sweep_lazily(least).or_else(|| {
            // Where survivors lie too close for a long run, only new registers can give one.
            let end = self.size;
            self.grow_wide(end.saturating_add(least.saturating_mul(2).max(end / 4)));
            self.wide.as_mut()?.cursor = end;
            self.sweep_lazily(least)
        });
        run.filter(|_| !crowded).ok_or_else(|| self.exhausted())
    }

    /// Sweeps on beyond a short run, as far as the budget allows.
    pub(super) fn gather_holes(&mut self) {
        let Some(wide) = self.wide.as_mut().filter(|_| self.run.length() < 4 * BLOCK) else { return };
        while wide.budget > 0
            && self.holes.len() < HOLES
            && let Some(hole) = wide.sweep_to_next_run(1, self.size)
        {
            self.taken += u64::from(hole.length());
            self.holes.push(hole);
        }
        self.holes.reverse();
    }

    fn sweep_lazily(&mut self, least: u32) -> Option<Run> {
        self.wide.as_mut()?.sweep_to_next_run(least, self.size)
    }

    fn grow_wide(&mut self, wanted: u32) {
        if let Some(region) = self.registers.region().filter(|_| self.size <= 2 * SLACK && wanted > 2 * SLACK)
        {
            region.prefer_large_pages();
        }
        self.size = self.registers.grow(self.size.max(wanted));
        if let Some(wide) = &mut self.wide {
            wide.bitmap.resize(self.size.div_ceil(64) as usize, 0);
        }
    }

    /// Marks what an old word or routine has just been made to point to.
    pub(super) fn write_barrier(&mut self, values: &[Value]) {
        if let Some(wide) = &mut self.wide {
            let mut marker = Marker::new(
                Bitmap { registers: &self.registers[..self.size as usize], wide },
                &mut self.routines,
            );
            marker.mark_from(values.iter().copied());
            self.live += marker.finish().1;
        }
    }

    pub(super) fn reclaim_wide(&mut self, full: bool) {
        let Some(wide) = &mut self.wide else { return };
        // An unmarked register that cons has not reached holds garbage, whatever points to it.
        let reached = Value(self.run.next).location();
        let possible: Vec<Value> = (self.base.possible_values(self.size))
            .filter(|&value| if wide.is_marked(value) { full } else { value.location() < reached })
            .collect();
        let pending = std::mem::take(&mut wide.pending);
        if full {
            wide.bitmap.fill(0);
            self.routines.unmark();
            self.live = 0;
        } else {
            for register in &pending {
                wide.bitmap[register.location() as usize / 64] &= !(1 << (register.location() % 64));
            }
            self.live -= pending.len() as u64;
        }
        let mut marker = Marker::new(
            Bitmap { registers: &self.registers[..self.size as usize], wide },
            &mut self.routines,
        );
        if !full {
            marker.mark_from(pending);
        }
        marker.mark_from(self.base.values());
        marker.mark_from(possible);
        marker.finish_routines();
        self.live += marker.finish().1;
        self.reclamations += 1;
        self.start_run(Run::default());
        self.plan_next_cycle(full);
    }

    fn plan_next_cycle(&mut self, full: bool) {
        if full {
            let slack = if self.stress { 1024 } else { SLACK };
            self.grow_wide((self.live as u32).saturating_mul(GROWTH).saturating_add(slack));
        }
        let Some(wide) = &mut self.wide else { return };
        if full {
            let plenty = wide.room_in_free_blocks(self.size) > (u64::from(self.size) - self.live) / 4 + 128;
            wide.skips_holes = plenty && !self.stress;
            wide.live_after_full_cycle = self.live;
            wide.first_run = None;
        }
        wide.cursor = wide.first_run.take().unwrap_or(0);
        // Each cycle looks at all of these, so the more there are, the rarer cycles must be.
        let fixed_cost = self.base.count() + wide.pending.len() + self.routines.kept.len();
        let budget = NURSERY.max(self.size / 64).max(fixed_cost.min(1 << 26) as u32 * 4);
        wide.budget = if self.stress { 1 } else { budget };
    }
}
