//! All the tuples of a dialect's expressions, in order of their number of pairs.
//!
//! The expressions are whatever the dialect's `cons` or `combine` can build, so no dialect needs
//! to list its own. They are numbered and made on demand, and none is kept.

mod sets;

pub use sets::{Members, Sets};

use super::expressions::{Case, integer};
use super::mentions::Mentions;
use crate::{Action, Datum};

/// Tuples of atoms alone beyond which the atoms far from the law are left out.
const MOST_OF_ATOMS_ALONE: u64 = 10_000;

/// What may stand in one half of a pair.
struct Half {
    leaves: Vec<Datum>,
    takes_pairs: bool,
}

/// The values of a law's variables, case by case.
pub struct Smallest {
    /// What a variable may be when the whole case has no pair, and when it has some.
    alone: Vec<Datum>,
    leaves: Vec<Datum>,
    halves: [Half; 2],
    /// How many expressions have one pair, two pairs and so on.
    counts: Vec<u64>,
    /// For each variable, its number of pairs and its place among the expressions with so many.
    sizes: Vec<usize>,
    indices: Vec<u64>,
    is_over: bool,
}

impl Smallest {
    pub fn new(mentions: &Mentions) -> Self {
        let digits = [-1].into_iter().chain(3..=9).chain((-9..-1).rev()).map(integer);
        Self::with_atoms(
            mentions,
            digits
                .filter(|digit| {
                    mentions.has_numbers && !mentions.near.contains(digit) && !mentions.far.contains(digit)
                })
                .collect(),
        )
    }

    /// The same with no integers but a few, none of them negative. The 704 has no clock to stop a case that never ends.
    pub(crate) fn for_the_704(mentions: &Mentions) -> Self {
        Self::with_atoms(mentions, Vec::new())
    }

    /// The further atoms are tried alone, as the far ones are.
    fn with_atoms(
        &Mentions { variables, ref builder, ref near, ref far, .. }: &Mentions,
        further: Vec<Datum>,
    ) -> Self {
        let atom = Datum::atom("A");
        let pair = Datum::pair(atom.clone(), atom.clone());
        let partners: Vec<Datum> = builder.end.iter().cloned().chain([atom, pair.clone()]).collect();
        let half = |is_first: bool| {
            let fits = |own: &Datum| {
                partners.iter().any(|other| {
                    builder.action(if is_first { [own, other] } else { [other, own] }) == Some(Action::Cons)
                })
            };
            Half {
                leaves: near.iter().filter(|leaf| fits(leaf)).cloned().collect(),
                takes_pairs: fits(&pair),
            }
        };
        let room = |count: usize| (count as u64).saturating_pow(variables as u32) <= MOST_OF_ATOMS_ALONE;
        let further = further
            .into_iter()
            .chain(far.iter().cloned())
            .zip(near.len() + 1..)
            .take_while(|&(_, count)| room(count))
            .map(|(atom, _)| atom);
        Self {
            alone: near.iter().cloned().chain(further).collect(),
            halves: [half(true), half(false)],
            leaves: near.clone(),
            counts: Vec::new(),
            sizes: vec![0; variables],
            indices: vec![0; variables],
            is_over: false,
        }
    }

    /// How many expressions with so many pairs may be that half of a pair.
    fn count_in(&self, half: usize, size: usize) -> u64 {
        match size {
            0 => self.halves[half].leaves.len() as u64,
            _ if self.halves[half].takes_pairs => self.counts[size - 1],
            _ => 0,
        }
    }

    /// How many expressions have `size` pairs, of which `first` are in their first half.
    fn count_split(&self, size: usize, first: usize) -> u64 {
        self.count_in(0, first).saturating_mul(self.count_in(1, size - 1 - first))
    }

    fn leaves(&self) -> &[Datum] {
        if self.counts.is_empty() { &self.alone } else { &self.leaves }
    }

    /// Flat lists come first among the expressions of a size.
    fn expression(&self, leaves: &[Datum], size: usize, mut index: u64) -> Datum {
        for first in 0..size {
            let Some(beyond) = index.checked_sub(self.count_split(size, first)) else {
                let firsts = self.count_in(0, first);
                return Datum::pair(
                    self.expression(&self.halves[0].leaves, first, index % firsts),
                    self.expression(&self.halves[1].leaves, size - 1 - first, index / firsts),
                );
            };
            index = beyond;
        }
        leaves[index as usize].clone()
    }

    fn advance(&mut self) {
        for variable in (0..self.sizes.len()).rev() {
            let count = self.sizes[variable]
                .checked_sub(1)
                .map_or(self.leaves().len() as u64, |less| self.counts[less]);
            self.indices[variable] = (self.indices[variable] + 1) % count;
            if self.indices[variable] > 0 {
                return;
            }
        }
        self.share_pairs_anew();
    }

    /// The next way to share the pairs among the variables, or else the first with one pair more.
    fn share_pairs_anew(&mut self) {
        let Some(last) = self.sizes.len().checked_sub(1) else {
            self.is_over = true;
            return;
        };
        match self.sizes.iter().rposition(|&size| size > 0) {
            Some(giver @ 1..) => {
                let others = std::mem::take(&mut self.sizes[giver]) - 1;
                self.sizes[giver - 1] += 1;
                self.sizes[last] = others;
            }
            _ => {
                let size = std::mem::take(&mut self.sizes[0]) + 1;
                let count =
                    (0..size).fold(0_u64, |sum, first| sum.saturating_add(self.count_split(size, first)));
                self.counts.push(count);
                self.sizes[last] = size;
                self.is_over = count == 0;
            }
        }
    }
}

impl Iterator for Smallest {
    type Item = Case;

    fn next(&mut self) -> Option<Case> {
        if self.is_over {
            return None;
        }
        let values = self
            .sizes
            .iter()
            .zip(&self.indices)
            .map(|(&size, &index)| self.expression(self.leaves(), size, index))
            .collect();
        self.advance();
        Some(values)
    }
}
