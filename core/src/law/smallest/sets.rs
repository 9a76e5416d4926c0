//! A law's cases as a small table, from which a compiled program can make each by its number.

use super::Smallest;
use crate::Datum;

/// A stretch of a set's members.
pub enum Members {
    Only(Datum),
    /// The empty tuple.
    End,
    /// Every pair of a member of each of two earlier sets. The first half changes faster.
    Pairs(usize, usize),
}

/// Ordered sets of expressions. The last holds the cases: lists of the values of the variables that have no
/// range, the last one first.
#[derive(Default)]
pub struct Sets {
    pub sets: Vec<Vec<Members>>,
    sizes: Vec<u64>,
    /// How many of the cases are to be tried.
    pub wanted: u64,
}

impl Sets {
    pub fn size(&self, set: usize) -> u64 {
        self.sizes[set]
    }

    pub fn count(&self, members: &Members) -> u64 {
        match *members {
            Members::Pairs(first, rest) => self.sizes[first].saturating_mul(self.sizes[rest]),
            _ => 1,
        }
    }

    fn add(&mut self, members: impl IntoIterator<Item = Members>) -> usize {
        let members: Vec<Members> = members.into_iter().filter(|members| self.count(members) > 0).collect();
        self.sizes.push(members.iter().fold(0, |sum, members| sum.saturating_add(self.count(members))));
        self.sets.push(members);
        self.sets.len() - 1
    }
}

impl Smallest {
    /// The first cases, in the order in which the iterator gives them.
    pub(crate) fn into_sets(mut self, most: u64) -> Sets {
        let mut sets = Sets::default();
        let [alone, leaves, firsts, rests] =
            [&self.alone, &self.leaves, &self.halves[0].leaves, &self.halves[1].leaves]
                .map(|leaves| sets.add(leaves.iter().cloned().map(Members::Only)));
        let (none, end) = (sets.add([]), sets.add([Members::End]));
        // The expressions that have no pair, one pair, and so on.
        let mut by_size = vec![leaves];
        let mut groups = Vec::new();
        while !self.is_over && sets.wanted < most {
            if by_size.len() == self.counts.len() {
                let half = |half: usize, size: usize| match size {
                    0 => [firsts, rests][half],
                    _ if self.halves[half].takes_pairs => by_size[size],
                    _ => none,
                };
                let size = by_size.len();
                by_size.push(
                    sets.add(
                        (0..size).map(|first| Members::Pairs(half(0, first), half(1, size - 1 - first))),
                    ),
                );
            }
            let mut tuples = Members::End;
            let free =
                self.sizes.iter().map(|&size| if self.counts.is_empty() { alone } else { by_size[size] });
            for (index, own) in free.enumerate() {
                let others = if index == 0 { end } else { sets.add([tuples]) };
                tuples = Members::Pairs(own, others);
            }
            sets.wanted = sets.wanted.saturating_add(sets.count(&tuples)).min(most);
            groups.push(tuples);
            self.share_pairs_anew();
        }
        sets.add(groups);
        sets
    }
}
