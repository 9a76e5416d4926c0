//! How long a case is waited for. A program that hits a limit may be wrong, or it may be slow and right.

use crate::{Memory, Number, Options, Value};

/// Steps for a side, at first. A large case gets more, enough for a program of quadratic cost.
const FEW_STEPS: u64 = 5000;
const STEPS_FOR_A_SQUARE: u64 = 10;
/// Digits in an integer, at first. Their arithmetic takes much time and few steps.
pub(super) const FEW_DIGITS: u64 = 2000;
/// Steps for a side of a tiny case, unless the options set a limit.
const MANY_STEPS: u64 = 10_000_000;
/// The waiting that a search may do in all, as so many full waits.
const FULL_WAITS: u64 = 5;
/// Cases that are waited for in vain, though they could not have been told from slow ones.
const VAIN_WAITS: u32 = 2;

/// A tiny case has no more atoms than this, apart from the ends of its lists, and twice as many pairs.
const HANDFUL: usize = 5;
const MOST_PAIRS_COUNTED: usize = 300;

#[derive(Clone, Copy)]
pub(super) struct Size {
    /// They are not counted beyond a few hundred.
    pub(super) pairs: usize,
    pub(super) is_tiny: bool,
}

impl Size {
    pub(super) fn of(memory: &Memory, values: &[Value]) -> Self {
        let (mut pairs, mut atoms, mut are_digits) = (0, 0, true);
        let mut waiting = values.to_vec();
        while let Some(value) = waiting.pop().filter(|_| pairs < MOST_PAIRS_COUNTED) {
            if let Some((first, rest)) = memory.pair(value) {
                pairs += 1;
                waiting.push(first);
                waiting.extend((rest != Value::END).then_some(rest));
            } else {
                atoms += 1;
                are_digits =
                    are_digits && memory.number(value).is_none_or(|it| matches!(it, Number::Small(-9..=9)));
            }
        }
        Self { pairs, is_tiny: are_digits && atoms <= HANDFUL.max(values.len()) && pairs <= 2 * HANDFUL }
    }
}

pub(super) struct Patience {
    /// Steps for a side that is waited for.
    pub(super) most: u64,
    waits_for_large_cases: bool,
    steps_left: u64,
    vain_waits_left: u32,
}

impl Patience {
    /// If the law lists all its cases, each is worth waiting for.
    pub(super) fn new(options: &Options, are_listed: bool) -> Self {
        let most = options.limits.steps.unwrap_or(MANY_STEPS);
        let waits = if options.inner.is_hasty && !are_listed { 1 } else { FULL_WAITS };
        Self {
            most,
            waits_for_large_cases: are_listed || options.inner.waits_for_large_cases,
            steps_left: most.max(MANY_STEPS).saturating_mul(waits),
            vain_waits_left: if options.inner.is_hasty { 1 } else { VAIN_WAITS },
        }
    }

    pub(super) fn first_steps(&self, size: Size) -> u64 {
        (FEW_STEPS + STEPS_FOR_A_SQUARE * (size.pairs as u64).pow(2)).min(self.most)
    }

    /// Whether to wait. If another side `has_value`, waiting for a tiny case settles it either way.
    pub(super) fn waits(&self, size: Size, has_value: bool) -> bool {
        let may_be_vain = self.vain_waits_left > 0 && (size.is_tiny || self.waits_for_large_cases);
        self.steps_left > 0 && (size.is_tiny && has_value || may_be_vain)
    }

    pub(super) fn has_waited(&mut self, steps: u64, has_ended: bool) {
        match has_ended {
            true => self.steps_left = self.steps_left.saturating_sub(steps),
            false => self.vain_waits_left = self.vain_waits_left.saturating_sub(1),
        }
    }
}
