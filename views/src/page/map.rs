//! The map of memory: a letter for each of the program's registers, kept up from the memory's events.

use lisp704_core::Memory;
use lisp704_core::memory::Contents;

/// Registers that the map can show.
const MOST_CELLS: usize = 2000;
/// The map grows by so many at a time.
const BLOCK: usize = 100;

const FREE: u8 = b'.';
const IN_USE: u8 = b'u';
const TAKEN: u8 = b't';
const MARKED: u8 = b'm';
const SWEPT: u8 = b's';

#[derive(Default)]
pub(super) struct Map {
    first: u32,
    cells: Vec<u8>,
}

impl Map {
    pub(super) fn new(memory: &Memory) -> Self {
        let first = memory.first_user_register();
        let letter =
            |location| if memory.register(location).contents == Contents::Free { FREE } else { IN_USE };
        Self { first, cells: (first..memory.ceiling()).map(letter).collect() }
    }

    pub(super) fn first(&self) -> u32 {
        self.first
    }

    fn set(&mut self, location: u32, letter: u8) {
        if let Some(cell) =
            location.checked_sub(self.first).and_then(|index| self.cells.get_mut(index as usize))
        {
            *cell = letter;
        }
    }

    fn count(&self, letters: &[u8]) -> usize {
        self.cells.iter().filter(|cell| letters.contains(cell)).count()
    }

    fn change(&mut self, change: impl Fn(u8) -> u8) {
        self.cells.iter_mut().for_each(|cell| *cell = change(*cell));
    }

    /// What has just happened is news no longer.
    pub(super) fn settle(&mut self) {
        self.change(|cell| if matches!(cell, FREE | SWEPT) { FREE } else { IN_USE });
    }

    pub(super) fn take(&mut self, location: u32) {
        self.set(location, TAKEN);
    }

    pub(super) fn was_taken(&self, location: u32) -> bool {
        location.checked_sub(self.first).and_then(|index| self.cells.get(index as usize)) == Some(&TAKEN)
    }

    /// Gives the number of marked registers that are on the map.
    pub(super) fn mark(&mut self, locations: &[u32]) -> usize {
        self.settle();
        locations.iter().for_each(|&location| self.set(location, MARKED));
        self.count(&[MARKED])
    }

    /// Gives the number of registers that become free.
    pub(super) fn sweep(&mut self) -> usize {
        self.change(|cell| match cell {
            MARKED => IN_USE,
            FREE => FREE,
            _ => SWEPT,
        });
        self.count(&[SWEPT])
    }

    pub(super) fn free(&self) -> usize {
        self.count(&[FREE, SWEPT])
    }

    /// The letters, less most of the free registers at the end, and how many are left out.
    pub(super) fn letters(&self) -> (String, usize) {
        let used = self.cells.iter().rposition(|&cell| cell != FREE).unwrap_or(0);
        let shown = if self.cells.len() <= 6 * BLOCK {
            self.cells.len()
        } else {
            (used + BLOCK).next_multiple_of(BLOCK).min(MOST_CELLS).min(self.cells.len())
        };
        (self.cells[..shown].iter().copied().map(char::from).collect(), self.cells.len() - shown)
    }
}
