//! How long a case is waited for. A program that hits a limit may be wrong, or it may be slow and right.

use crate::{Memory, Number, Options, Value};

/// Steps for a side, at first. A large case gets more, enough for a program of quadratic cost.
const FEW_STEPS: u64 = 5000;
const STEPS_FOR_A_SQUARE: u64 = 10;
/// Digits in an integer, at first. Their arithmetic takes much time and few steps.
pub(super) const FEW_DIGITS: u64 = 400;
/// Steps for a side of a tiny case, unless the options set a limit.
const MANY_STEPS: u64 = 10_000_000;
/// The waiting that a search may do in all, as so many full waits.
const FULL_WAITS: u64 = 5;
/// Steps for a side that gets a shorter wait, and the number of such waits that a search may make.
const SOME_STEPS: u64 = 300_000;
const SHORT_WAITS: u64 = 10;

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
    /// The steps that are left for full waits, and for short ones.
    steps_left: [u64; 2],
    /// A full wait has ended with nothing settled.
    has_waited_in_vain: bool,
    is_hasty: bool,
    /// Some case has put the law to the test.
    pub(super) has_tested: bool,
}

impl Patience {
    /// If the law lists all its cases, each is worth waiting for.
    pub(super) fn new(options: &Options, are_listed: bool) -> Self {
        let most = options.limits.steps.unwrap_or(MANY_STEPS);
        let is_hasty = options.inner.is_hasty && !are_listed;
        let [full, short] = if is_hasty { [1, 2] } else { [FULL_WAITS, SHORT_WAITS] };
        Self {
            most,
            waits_for_large_cases: are_listed || options.inner.waits_for_large_cases,
            steps_left: [most.max(MANY_STEPS).saturating_mul(full), SOME_STEPS * short],
            has_waited_in_vain: false,
            is_hasty,
            has_tested: false,
        }
    }

    pub(super) fn first_steps(&self, size: Size) -> u64 {
        (FEW_STEPS + STEPS_FOR_A_SQUARE * (size.pairs as u64).pow(2)).min(self.most)
    }

    /// The steps for a second try, if there is to be one. If another side `has_value`, a full wait for a
    /// tiny case settles it either way. Any other may be in vain, and that is risked only once.
    pub(super) fn second_steps(&self, size: Size, has_value: bool) -> Option<u64> {
        let may_risk = !(self.has_waited_in_vain || self.is_hasty && self.has_tested);
        let is_risked = may_risk && (size.is_tiny || self.waits_for_large_cases);
        if self.steps_left[0] > 0 && (size.is_tiny && has_value || is_risked) {
            return Some(self.most);
        }
        let is_worth_a_little = !self.steps_left.contains(&0) && (size.is_tiny || has_value);
        Some(SOME_STEPS)
            .filter(|&some| is_worth_a_little && (self.first_steps(size) + 1..self.most).contains(&some))
    }

    /// Learns that a second try, which was `allowed` so many steps for each side, has `taken` so many.
    pub(super) fn has_waited(&mut self, size: Size, allowed: u64, taken: u64, has_ended: bool) {
        let is_full = allowed == self.most;
        if is_full && !has_ended {
            self.has_waited_in_vain = true;
        } else {
            // A program that is slow on every case must not use up the short waits.
            let left = &mut self.steps_left[usize::from(!(is_full || has_ended && size.is_tiny))];
            *left = left.saturating_sub(taken);
        }
    }
}
