//! What has become of each of the program's registers, at one time.

use lisp704_core::Memory;
use lisp704_core::inner::memory::Contents;
use lisp704_core::inner::{Inspect, Reclaim};

use crate::pictures::Standing;

/// Registers that the map can show.
const MOST_SQUARES: usize = 2000;
/// The map grows by so many at a time.
const BLOCK: usize = 100;

pub(super) struct Census {
    first: u32,
    /// The registers from here on are kept off the free-storage list, and off the map.
    ceiling: u32,
    standings: Vec<Standing>,
}

impl Census {
    pub(super) fn new(memory: &Memory, reachable: &[u32]) -> Self {
        let first = memory.first_user_register();
        let standing = |location| match memory.register(location).contents {
            Contents::Free => Standing::Free,
            _ => Standing::Garbage,
        };
        let standings = (first..memory.size()).map(standing).collect();
        let mut census = Self { first, ceiling: memory.ceiling(), standings };
        census.change(reachable, Standing::Garbage, Standing::Used);
        census
    }

    /// A system's register has no standing.
    pub(super) fn standing(&self, location: u32) -> Option<Standing> {
        self.standings.get(location.checked_sub(self.first)? as usize).copied()
    }

    pub(super) fn change(&mut self, locations: &[u32], from: Standing, to: Standing) {
        for &location in locations {
            if self.standing(location) == Some(from) {
                self.standings[(location - self.first) as usize] = to;
            }
        }
    }

    pub(super) fn change_all(&mut self, from: Standing, to: Standing) {
        for standing in self.standings.iter_mut().filter(|standing| **standing == from) {
            *standing = to;
        }
    }

    /// In the order of their locations, which is also that of the free-storage list.
    pub(super) fn all(&self, wanted: Standing) -> impl Iterator<Item = u32> {
        let end = if wanted == Standing::Free { self.ceiling } else { u32::MAX };
        let standings = (self.first..end).zip(&self.standings);
        standings.filter(move |&(_, &standing)| standing == wanted).map(|(location, _)| location)
    }

    /// The map: the first letter of each standing, less most of the free registers at the end.
    /// With it comes the number that are left out.
    pub(super) fn map(&self) -> (String, usize) {
        let all = &self.standings[..(self.ceiling - self.first) as usize];
        let used = all.iter().rposition(|&standing| standing != Standing::Free).unwrap_or(0);
        let shown = if all.len() <= 6 * BLOCK {
            all.len()
        } else {
            (used + BLOCK).next_multiple_of(BLOCK).min(MOST_SQUARES).min(all.len())
        };
        (all[..shown].iter().map(|standing| &<&str>::from(standing)[..1]).collect(), all.len() - shown)
    }
}
