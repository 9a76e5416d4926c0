//! Random integers.

use num_bigint::BigInt;

use super::{Choice, Random};
use crate::law::expressions::integer;
use crate::{Datum, Number};

/// Which integers a style has.
#[derive(Clone, Copy)]
pub(super) struct Integers {
    /// They are usually below this.
    pub(super) bound: usize,
    pub(super) are_signed: bool,
}

impl Integers {
    pub(super) fn choose(rng: &mut impl Choice) -> Self {
        Self { bound: [3, 10, 10, 30, 100, 1000, 1 << 20][rng.below(7)], are_signed: rng.one_in(3) }
    }
}

impl Random<'_> {
    /// One of the integers that the law leads to, or a neighbour of it.
    pub(super) fn near_mentioned_number(&mut self) -> Option<i64> {
        let mut drawn = (0..4).filter_map(|_| self.rng.pick(&self.mentions.near));
        let number =
            drawn.find_map(
                |atom| if let Datum::Number(Number::Small(small)) = atom { Some(*small) } else { None },
            );
        number?.checked_add(self.rng.i64(-1..=2))
    }

    pub(super) fn number(&mut self, Integers { bound, are_signed }: Integers) -> Datum {
        let size: BigInt = match self.rng.below(if bound < 100 { 64 } else { 16 }) {
            0..3 if let Some(number) = self.near_mentioned_number() => number.into(),
            3 => (BigInt::from(1) << self.rng.below(70)) + self.rng.i64(-1..=1),
            4 => BigInt::from(10).pow(self.rng.u32(..25)) + self.rng.i64(-1..=1),
            5 => (self.rng.u64(..) >> self.rng.below(64)).into(),
            _ => self.rng.below(bound).into(),
        };
        Datum::Number(if are_signed && self.rng.bool() { -size } else { size }.into())
    }

    /// Integers that rise or fall, as few lists do by chance.
    pub(super) fn ordered(
        &mut self,
        length: usize,
        integers: Integers,
        step: std::ops::Range<i64>,
    ) -> Vec<Datum> {
        let mut last =
            self.rng.below(integers.bound) as i64 - if integers.are_signed { length as i64 } else { 0 };
        let next = |_| {
            last += self.rng.i64(step.clone());
            integer(last)
        };
        (0..length).map(next).collect()
    }
}
