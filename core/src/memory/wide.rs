//! The memory once it has outgrown the 704's: the same mark and sweep, made fast.
//!
//! - The signs are mirrored in a bitmap, and the sweep is lazy: it hands cons one run of
//!   unmarked registers at a time.
//! - cons cannot make an old word point to a young one. Most cycles therefore keep the marks
//!   and follow only what is new, and the same few registers are used over and over while they
//!   are in the processor's cache. Whatever overwrites an old word goes through the [write barrier](super::barrier).

use super::bitmap::{BLOCK, Wide};
use super::mark::Marker;
use super::{Memory, Reclaim, Run, Value, Words};
use crate::Limit;

/// Words taken between two partial cycles, at the least.
const NURSERY: u32 = 1 << 16;
/// After a full cycle the memory has this many times the live words, and `SLACK` more.
const GROWTH: u32 = 3;
const SLACK: u32 = 1 << 20;
/// Short runs that are found at once, so that cons need not ask for each.
const HOLES: usize = 256;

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
            // Under stress the partial cycles try the write barrier, and the full ones the base registers.
            self.reclaim_wide(self.stress && self.reclamations.is_multiple_of(2) || is_littered);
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
        while wide.budget > 0 && self.holes.len() < HOLES && wide.cursor + 64 <= self.size {
            if wide.skips_holes {
                let Some(run) = wide.sweep_to_next_run(1, self.size) else { break };
                self.holes.push(run);
            } else {
                wide.sweep_word(&mut self.holes);
            }
        }
        self.taken += self.holes.iter().map(|hole| u64::from(hole.length())).sum::<u64>();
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
        self.barrier.cover(self.size);
        if let Some(wide) = &mut self.wide {
            wide.bitmap.resize(self.size.div_ceil(64) as usize, 0);
        }
    }

    /// Marks what an old routine has just been made to point to.
    pub(super) fn mark_at_once(&mut self, values: &[Value]) {
        if let Some(wide) = &mut self.wide {
            let mut marker =
                Marker::new(wide.marks(&self.registers[..self.size as usize]), &mut self.routines);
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
        let changed = self.barrier.take_changed(|register| !full && wide.is_marked(register));
        let (pending, old) = (std::mem::take(&mut wide.pending), self.live);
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
        let mut marker = Marker::new(wide.marks(&self.registers[..self.size as usize]), &mut self.routines);
        if !full {
            marker.mark_from(pending);
        }
        let words = changed.into_iter().map(|register| self.registers.word(register));
        marker.mark_from(words.flat_map(|word| [word.address, word.decrement]));
        marker.mark_from(self.base.values());
        marker.mark_from(possible);
        marker.finish_routines();
        self.live += marker.finish().1;
        self.reclamations += 1;
        self.start_run(Run::default());
        self.plan_next_cycle(full, if full { 0 } else { self.live.saturating_sub(old) });
    }

    /// `survivors` are the new words that a partial cycle has found in use.
    fn plan_next_cycle(&mut self, full: bool, survivors: u64) {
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
        let new = self.taken - std::mem::replace(&mut wide.taken, self.taken);
        // Holes that are filled with survivors again and again would shrink to single registers.
        let moves_on = !wide.skips_holes && !self.stress && survivors > new / 32;
        let first_run = wide.first_run.take().unwrap_or(0);
        wide.cursor = if moves_on { wide.cursor } else { first_run };
        // Each cycle looks at all of these, so the more there are, the rarer cycles must be.
        let fixed_cost = self.base.count() + wide.pending.len() + self.routines.kept.len();
        let budget = NURSERY.max(self.size / 64).max(fixed_cost.min(1 << 26) as u32 * 4);
        // While most words survive, partial cycles only mark what the next full one will mark again.
        let is_futile = survivors > new.max(NURSERY.into()) / 2;
        wide.budget = if self.stress {
            1
        } else if is_futile {
            self.size
        } else {
            budget
        };
    }
}
