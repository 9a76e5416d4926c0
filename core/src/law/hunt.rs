//! The order of the search: the smallest cases, then random ones, and then the shrinking of what is found.
//!
//! Effort is counted in steps and pairs and never by the clock, so every run and engine tries the same cases.

use rustc_hash::FxHashSet;

use super::expressions::{Case, measure};
use super::mentions::Mentions;
use super::random::{Behaviour, LARGEST_SIZE, Random};
use super::shrink::shrink;
use super::smallest::Smallest;
use crate::{Datum, Limit, Options};

/// The smallest cases that are tried unless the user says how many.
pub(crate) const SMALLEST_CASES: u64 = 50_000;
const SMALLEST: Budget = Budget { cases: SMALLEST_CASES, work: 8_000_000 };
const RANDOM: Budget = Budget { cases: 20_000, work: 12_000_000 };
const SHRINKING: Budget = Budget { cases: 10_000, work: 16_000_000 };
/// A hasty search has these parts of the budgets.
const HASTE: [u64; 3] = [50, 10, 10];
/// Making and storing a pair takes about as long as so many steps.
const STEPS_IN_A_PAIR: u64 = 16;
/// A step of a case that hits a limit costs as much as so many others, since each call must then be left.
const COST_OF_A_LIMIT: u64 = 4;
/// How often a case with one side unfinished is shrunk, to see if a tiny one is so too.
const SUSPICIONS: usize = 3;

#[derive(Clone, Copy)]
struct Budget {
    cases: u64,
    work: u64,
}

impl Budget {
    fn is_spent(self) -> bool {
        self.cases == 0 || self.work == 0
    }

    fn pay(&mut self, cases: u64, steps: u64, pairs: usize) {
        self.cases = self.cases.saturating_sub(cases);
        self.work = self.work.saturating_sub(steps + STEPS_IN_A_PAIR * (pairs as u64 + 1));
    }

    /// For the smallest cases, the random ones, and shrinking.
    fn of(options: &Options) -> [Self; 3] {
        let mut budgets = [SMALLEST, RANDOM, SHRINKING];
        for (budget, haste) in budgets.iter_mut().zip(HASTE).filter(|_| options.inner.is_hasty) {
            *budget = Self { cases: budget.cases / haste, work: budget.work / haste };
        }
        if let Some(all) = options.limits.cases {
            let smallest = (all / 2).max(all.min(100));
            budgets[0] = Self { cases: smallest, work: u64::MAX };
            budgets[1] = Self { cases: all - smallest, work: u64::MAX };
        }
        budgets
    }
}

/// How many cases went each way.
#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub tried: u64,
    /// Cases that hit a limit, or whose condition was not true.
    pub passed_over: u64,
    /// Those of them that hit a limit.
    pub at_a_limit: u64,
    /// Cases that hold because no side has a value.
    pub undefined: u64,
}

impl Counts {
    /// The cases that really put the law to the test.
    pub fn tested(&self) -> u64 {
        self.tried - self.passed_over - self.undefined
    }

    fn add(&mut self, other: Self) {
        self.tried += other.tried;
        self.passed_over += other.passed_over;
        self.at_a_limit += other.at_a_limit;
        self.undefined += other.undefined;
    }
}

/// What is wrong with a case.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    /// It is a counterexample, and every side has ended.
    Differs,
    /// It is one because a side has not ended, though the case is tiny and was given long.
    Endless,
    /// One side has a value and another hit a limit, but that may only be slow.
    Suspect,
}

impl Fault {
    /// Whether it makes the case a counterexample.
    pub(super) fn is_sure(self) -> bool {
        self != Self::Suspect
    }
}

/// What came of some values. If the law has ranges, they make many cases.
#[derive(Default)]
pub struct Ruling {
    pub counts: Counts,
    pub fault: Option<Fault>,
    /// The steps that count against the search's budget.
    pub steps: u64,
    pub behaviour: Behaviour,
}

impl Ruling {
    /// That on one case which tested nothing.
    pub fn passed_over(is_at_a_limit: bool) -> Self {
        Self {
            counts: Counts { tried: 1, passed_over: 1, at_a_limit: is_at_a_limit.into(), undefined: 0 },
            ..Self::default()
        }
    }

    pub(super) fn has_counterexample(&self) -> bool {
        self.fault.is_some_and(Fault::is_sure)
    }

    /// Takes in the ruling on another case with the same values.
    pub(super) fn add(&mut self, other: Self) {
        self.counts.add(other.counts);
        self.fault = other.fault.or(self.fault);
        self.steps += other.steps;
        if other.behaviour.is_tested || !self.behaviour.is_tested {
            self.behaviour = other.behaviour;
        }
    }
}

/// What tries values for a search. It remembers the last counterexample that it has met.
pub trait Judge {
    /// Only if it `may_wait` does it give a case more than a few steps.
    fn judge(&mut self, values: &[Datum], may_wait: bool) -> Result<Ruling, Limit>;
}

struct Hunt<'a, J> {
    judge: &'a mut J,
    mentions: &'a Mentions,
    random: Random<'a>,
    counts: Counts,
    /// The hashes of the cases so far, so that none counts twice.
    seen: FxHashSet<u64>,
    shrinking: Budget,
    suspicions: usize,
}

impl<J: Judge> Hunt<'_, J> {
    fn try_case(&mut self, case: &Case, budget: &mut Budget) -> Result<Option<Fault>, Limit> {
        let (size, hash) =
            measure(case, LARGEST_SIZE).map_or((LARGEST_SIZE, None), |(size, hash)| (size, Some(hash)));
        if !hash.is_some_and(|hash| self.seen.insert(hash)) {
            budget.pay(0, 0, size);
            return Ok(None);
        }
        let Ruling { counts, fault, steps, behaviour } = self.judge.judge(case, true)?;
        budget.pay(
            counts.tried.max(1),
            if counts.at_a_limit > 0 { steps * COST_OF_A_LIMIT } else { steps },
            size,
        );
        self.counts.add(counts);
        if counts.at_a_limit == 0 {
            self.random.learn(case, size, behaviour);
        }
        Ok(fault)
    }

    /// Shrinks a case while it keeps a fault. True if the judge then has a counterexample.
    fn pursue(&mut self, case: Case, fault: Fault) -> Result<bool, Limit> {
        let (judge, mut budget) = (&mut *self.judge, self.shrinking);
        let mut differs = fault == Fault::Differs;
        let smallest = shrink(self.mentions, case, &mut |smaller| {
            if budget.is_spent() {
                return Ok(None);
            }
            let ruling = judge.judge(smaller, false)?;
            budget.pay(
                1,
                ruling.steps,
                measure(smaller, LARGEST_SIZE).map_or(LARGEST_SIZE, |(size, _)| size),
            );
            differs |= ruling.fault == Some(Fault::Differs);
            Ok(Some(ruling.fault.is_some_and(|fault| fault == Fault::Differs || !differs)))
        })?;
        Ok(differs || self.judge.judge(&smallest, true)?.has_counterexample() || fault == Fault::Endless)
    }

    /// True if a counterexample was found that had to be shrunk.
    fn run(&mut self, [mut smallest, mut random]: [Budget; 2]) -> Result<bool, Limit> {
        for case in Smallest::new(self.mentions) {
            if let Some(fault) = self.try_case(&case, &mut smallest)?.filter(|fault| fault.is_sure()) {
                // An integer that the program mentions counts as one atom, however large it is.
                let is_large = |leaf: &Datum| matches!(leaf, Datum::Number(number) if number.digits() > 1);
                return Ok(case.iter().flat_map(Datum::leaves).any(is_large) && self.pursue(case, fault)?);
            }
            if smallest.is_spent() {
                break;
            }
        }
        // Where there are few expressions, nearly every case is one that has been seen.
        let attempts = if self.mentions.variables == 0 { 0 } else { random.cases.saturating_mul(8) };
        for _ in 0..attempts {
            if random.is_spent() {
                break;
            }
            let case = self.random.next_case();
            match self.try_case(&case, &mut random)? {
                None => continue,
                Some(Fault::Suspect) if self.suspicions == SUSPICIONS => continue,
                Some(fault) if self.pursue(case, fault)? => {
                    // A case that was only suspected has been counted as passed over.
                    self.counts.tried += u64::from(fault == Fault::Suspect);
                    return Ok(true);
                }
                Some(_) => self.suspicions += 1,
            }
        }
        Ok(false)
    }
}

/// Looks for values in which the judge finds a fault. True if they had to be shrunk, so that smaller ones may exist.
pub fn hunt(judge: &mut impl Judge, mentions: &Mentions, options: &Options) -> Result<(Counts, bool), Limit> {
    let [smallest, random, shrinking] = Budget::of(options);
    let mut hunt = Hunt {
        judge,
        mentions,
        random: Random::new(mentions, options.inner.seed),
        counts: Counts::default(),
        seen: FxHashSet::default(),
        shrinking,
        suspicions: 0,
    };
    let is_shrunk = hunt.run([smallest, random])?;
    Ok((hunt.counts, is_shrunk))
}
