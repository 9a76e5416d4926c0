//! The free-storage list and the reclamation cycle, exactly as the paper has them (§4c).

use std::ops::Range;

use easy_ext::ext;

use super::events::Log;
use super::mark::{Marker, Marks};
use super::{Memory, Run, Value, Word, Words};
use crate::Limit;

/// After this many cycles a memory that may widen does so for speed.
const CYCLES_BEFORE_WIDENING: u64 = 4;

/// The figures of one reclamation cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reclamation {
    /// Words taken since the program was read.
    pub words_taken: u64,
    /// Registers found to be in use.
    pub marked: u32,
    /// Registers on the new free-storage list.
    pub freed: u32,
}

#[derive(Default)]
pub(super) struct FreeStorage {
    /// The register FREE: the first of the list, or 0 when none is left.
    pub(super) first: u32,
    /// The first register that was free when the program was read.
    pub(super) start: u32,
    pub(super) ceiling: Option<u32>,
    pub(super) cycles: Option<Vec<Reclamation>>,
    pub(super) log: Option<Log>,
}

/// The host needs all its 64 bits for the two fields, so the signs are kept beside the words.
struct Signs<'a> {
    registers: &'a [Word],
    is_negative: Vec<bool>,
    order: Option<Vec<u32>>,
}

/// What the first half of a reclamation has found.
struct Marking {
    is_negative: Vec<bool>,
    order: Option<Vec<u32>>,
    count: u64,
}

impl Signs<'_> {
    /// False if the register was negative already.
    fn make_negative(&mut self, location: u32) -> bool {
        let sign = self.is_negative.get_mut(location as usize);
        let was_positive = sign.is_some_and(|sign| !std::mem::replace(sign, true));
        if let Some(order) = self.order.as_mut().filter(|_| was_positive) {
            order.push(location);
        }
        was_positive
    }
}

impl Marks for Signs<'_> {
    fn is_marked(&self, register: Value) -> bool {
        self.is_negative.get(register.location() as usize) == Some(&true)
    }

    fn mark(&mut self, register: Value) -> Option<Word> {
        let word = self.registers.word(register);
        (word.address != Value::FREE_MARK && self.make_negative(register.location())).then_some(word)
    }

    fn mark_raw(&mut self, locations: Range<u32>) -> u64 {
        locations.filter(|&location| self.make_negative(location)).count() as u64
    }

    fn registers(&self) -> &[Word] {
        self.registers
    }
}

impl Memory {
    pub(super) fn form_free_storage(&mut self, start: u32) {
        self.free.start = start;
        (start..self.size).rev().for_each(|location| self.give_back(location));
    }

    fn give_back(&mut self, location: u32) {
        let decrement = Value::at(self.free.first);
        self.registers[location as usize] = Word { address: Value::FREE_MARK, decrement };
        self.free.first = location;
    }

    /// Takes the first register of the free-storage list.
    pub(super) fn next_free_register(&mut self) -> Result<Run, Limit> {
        if self.free.first == 0 || self.stress {
            self.reclaim();
            let crowded = self.live > u64::from(self.size / 2);
            if (crowded || self.reclamations >= CYCLES_BEFORE_WIDENING) && self.may_widen() {
                self.widen();
                return self.next_wide_run(1);
            }
        }
        let taken = self.free.first;
        if taken == 0 || taken >= self.size {
            return Err(self.exhausted());
        }
        self.free.first = self.registers[taken as usize].decrement.location();
        if let Some(log) = &mut self.free.log {
            log.note_taken(taken);
        }
        Ok(Run { next: Value::at(taken).0, end: Value::at(taken + 1).0 })
    }

    pub(super) fn run_cycle(&mut self) {
        if self.wide.is_some() {
            return self.reclaim_wide(true);
        }
        self.base.push_down.pause_callers();
        let Marking { is_negative, order, count } = self.mark_signs(self.free.log.is_some());
        if let (Some(log), Some(order)) = (&mut self.free.log, order) {
            log.note_cycle(order, &self.registers[self.free.start as usize..self.size as usize]);
        }
        self.live = count;
        self.routines.sweep();
        let freed = self.sweep(&is_negative);
        self.reclamations += 1;
        let cycle = Reclamation { words_taken: self.taken, marked: self.live as u32, freed };
        if let Some(cycles) = &mut self.free.cycles {
            cycles.push(cycle);
        }
    }

    /// Makes negative the sign of every register that the base registers reach.
    fn mark_signs(&mut self, keeps_order: bool) -> Marking {
        self.routines.unmark();
        let signs = Signs {
            registers: &self.registers[..self.size as usize],
            is_negative: vec![false; self.size as usize],
            order: keeps_order.then(Vec::new),
        };
        let mut marker = Marker::new(signs, &mut self.routines);
        marker.mark_from(self.base.values());
        marker.mark_from(self.base.possible_values(self.size));
        marker.mark_routines_of_forms();
        let (signs, count) = marker.finish();
        Marking { is_negative: signs.is_negative, order: signs.order, count }
    }

    /// Positive registers join the free-storage list; negative ones turn positive again.
    fn sweep(&mut self, is_negative: &[bool]) -> u32 {
        let mut freed = 0;
        self.free.first = 0;
        for location in (0..self.size).rev().filter(|&location| !is_negative[location as usize]) {
            if location < self.ceiling() {
                self.give_back(location);
                freed += 1;
            } else {
                self.registers[location as usize] = Word::FREE;
            }
        }
        freed
    }
}

/// Reclaiming on request.
#[ext(Reclaim)]
pub impl Memory {
    /// Reclaims, and from now on keeps off the free-storage list all registers but its first `free`
    /// and those in use among them. `None` gives them all back.
    fn leave_free(&mut self, free: Option<u32>) {
        // These cycles are no part of the program's run, so they are not listed.
        let cycles = self.free.cycles.take();
        self.free.ceiling = None;
        self.reclaim();
        if let Some(ceiling) = free.and_then(|free| self.free_list().nth(free as usize)) {
            self.free.ceiling = Some(ceiling);
            self.reclaim();
        }
        self.free.cycles = cycles;
    }

    /// The free-storage list from FREE on. It is empty once the memory has widened.
    fn free_list(&self) -> impl Iterator<Item = u32> {
        let next = |&location: &u32| Some(self.registers[location as usize].decrement.location());
        std::iter::successors(Some(self.free.first), next).take_while(|&location| location != 0)
    }

    /// The end of the registers that can be free.
    fn ceiling(&self) -> u32 {
        self.free.ceiling.unwrap_or(self.size)
    }

    /// Runs a reclamation cycle now.
    fn reclaim(&mut self) {
        self.run_cycle();
    }

    /// The registers that a reclamation would mark now, in its order.
    fn reachable(&mut self) -> Vec<u32> {
        if self.wide.is_some() { Vec::new() } else { self.mark_signs(true).order.unwrap_or_default() }
    }
}
