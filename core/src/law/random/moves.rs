//! The ways of making a case, and learning which of them suit a law.

use strum::{EnumCount, EnumIter, IntoEnumIterator};

use super::Choice;

/// What a move is worth in thousandths if it never makes a new case that tests the law. One that always does has 1000 more.
const LEAST_WORTH: u64 = 60;

#[derive(Clone, Copy, PartialEq, Eq, EnumCount, EnumIter)]
pub(super) enum Move {
    /// New values, in new styles.
    Invent,
    /// New values, in the styles of a case that has gone well.
    Imitate,
    /// A new formula, with the operators and operands of those that have gone well.
    Regrow,
    /// One of the program's examples, changed a little.
    Recall,
    /// The next integer, so that none of the smaller ones is left out.
    Count,
    /// A part of a kept case gives way to another, to a leaf, or to something new.
    Graft,
    Prune,
    Sprout,
    /// An integer in it changes a little.
    Nudge,
    /// A list gets another element.
    Insert,
    /// A stretch is left out or repeated, so that a list gets longer or a formula deeper.
    Stretch,
    /// A part becomes an operand of something else.
    Wrap,
}

impl Move {
    pub(super) fn changes_a_part(self) -> bool {
        !matches!(self, Self::Invent | Self::Imitate | Self::Regrow | Self::Recall | Self::Count)
    }

    fn usual_weight(self) -> u64 {
        match self {
            Self::Invent | Self::Graft => 4,
            Self::Imitate | Self::Recall | Self::Stretch | Self::Insert => 2,
            _ => 1,
        }
    }
}

/// How often each move has been made, and how often it has made a new case that tested the law.
#[derive(Default)]
pub(super) struct Record {
    made: [u64; Move::COUNT],
    tested: [u64; Move::COUNT],
}

impl Record {
    fn weight(&self, own: Move) -> usize {
        let (made, tested) = (self.made[own as usize] + 2, self.tested[own as usize] + 1);
        (own.usual_weight() * (1000 * tested / made + LEAST_WORTH)) as usize
    }

    /// One of the moves that `is_possible`, the more likely the better it has done.
    pub(super) fn choose(&self, rng: &mut impl Choice, is_possible: impl Fn(Move) -> bool) -> Move {
        let possible = || Move::iter().filter(|&own| is_possible(own));
        let mut drawn = rng.below(possible().map(|own| self.weight(own)).sum());
        let is_drawn = |&own: &Move| drawn.checked_sub(self.weight(own)).map(|left| drawn = left).is_none();
        possible().find(is_drawn).unwrap_or(Move::Invent)
    }

    pub(super) fn note_made(&mut self, own: Move) {
        self.made[own as usize] += 1;
    }

    pub(super) fn note_tested(&mut self, own: Move) {
        self.tested[own as usize] += 1;
    }
}
