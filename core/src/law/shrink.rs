//! Making a counterexample as small as it can be made, one part at a time.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::expressions::{Case, Part, integer, is_pair, parts};
use super::mentions::Mentions;
use crate::{Datum, Limit};

/// How many of the simplest atoms are tried in the place of a part.
const SIMPLEST_ATOMS: usize = 8;
const COUNTED_INTEGERS: i64 = 300;

/// Whether a case is still a counterexample; `None` once it has been asked often enough.
pub(super) type Question<'a> = dyn FnMut(&[Datum]) -> Result<Option<bool>, Limit> + 'a;

struct Shrinker<'a> {
    mentions: &'a Mentions,
    fails: &'a mut Question<'a>,
    best: Case,
    weight: (usize, BigInt),
    has_given_up: bool,
}

/// The number of pairs, and then how far the leaves are from the simplest. Each shrinking lessens it.
fn weight(mentions: &Mentions, case: &[Datum]) -> (usize, BigInt) {
    let simplest = &mentions.near[..mentions.near.len().min(SIMPLEST_ATOMS)];
    let (mut pairs, mut distance) = (0, BigInt::zero());
    for part in case.iter().flat_map(parts) {
        match part.datum {
            Datum::Pair(_) => pairs += 1,
            Datum::Number(number) if let Some(integer) = number.integer() => {
                distance += integer.abs() * 2 + u8::from(integer.is_negative()) + SIMPLEST_ATOMS
            }
            leaf => distance += simplest.iter().position(|own| own == leaf).unwrap_or(SIMPLEST_ATOMS),
        }
    }
    (pairs, distance)
}

/// `count`, half of it, a quarter, and so on down to 1.
fn halvings(count: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(count), |count| Some(count / 2)).take_while(|&count| count > 0)
}

/// The part reached by taking the same half of so many pairs, or of as many as there are.
fn inward(mut datum: &Datum, levels: usize, takes_first: bool) -> &Datum {
    for _ in 0..levels {
        let Datum::Pair(pair) = datum else { break };
        datum = if takes_first { &pair.first } else { &pair.rest };
    }
    datum
}

/// What may take a part's place, the simplest first.
fn simpler(mentions: &Mentions, datum: &Datum) -> Vec<Datum> {
    let mut all: Vec<Datum> = mentions.near.iter().take(SIMPLEST_ATOMS).cloned().collect();
    if let Datum::Number(number) = datum
        && let Some(integer) = number.integer()
    {
        let nearer = (0..integer.bits()).map(|shift| &integer - &integer / (BigInt::from(1) << shift));
        all.extend(nearer.chain([integer.abs()]).map(|integer| Datum::Number(integer.into())));
    }
    let inside: Vec<Part<'_>> = parts(datum).skip(1).collect();
    let (elements, _) = datum.elements();
    all.extend(halvings(elements.len()).map(|dropped| inward(datum, dropped, false).clone()));
    // A deep part is reached sooner by a leap than level by level.
    all.extend(halvings(inside.len() / 2).map(|index| inside[index].datum.clone()));
    all.extend(elements.into_iter().take(4).cloned());
    all
}

impl Shrinker<'_> {
    /// Keeps the case if it is a smaller counterexample.
    fn offer(&mut self, case: Case) -> Result<bool, Limit> {
        if self.has_given_up {
            return Ok(false);
        }
        let weight = weight(self.mentions, &case);
        if weight >= self.weight {
            return Ok(false);
        }
        let fails = (self.fails)(&case)?;
        self.has_given_up = fails.is_none();
        if fails == Some(true) {
            (self.best, self.weight) = (case, weight);
        }
        Ok(fails == Some(true))
    }

    /// Changes all the values alike, since they may have to match.
    fn shrink_together(&mut self) -> Result<(), Limit> {
        let (mentions, builder) = (self.mentions, &self.mentions.builder);
        let longest = self.best.iter().map(|value| value.elements().0.len()).max().unwrap_or(0);
        for count in halvings(longest) {
            for takes_first in [false, true] {
                while self
                    .offer(self.best.iter().map(|it| inward(it, count, takes_first).clone()).collect())?
                {
                }
            }
            let without_last = |value: &Datum| {
                let (elements, end) = value.elements();
                let kept = elements[..elements.len().saturating_sub(count)].iter().copied().cloned();
                builder.list(&Vec::from_iter(kept), end.clone())
            };
            while self.offer(self.best.iter().map(without_last).collect())? {}
        }
        let mut leaves: Vec<Datum> = Vec::new();
        for leaf in self.best.iter().flat_map(Datum::leaves) {
            if leaves.len() < 32 && !leaves.contains(leaf) {
                leaves.push(leaf.clone());
            }
        }
        for old in &leaves {
            // Where a law fails only here and there, halving misses the least integer.
            let is_counted = matches!(old, Datum::Number(_)) && leaves.len() <= 2;
            let counted = (0..if is_counted { COUNTED_INTEGERS } else { 0 }).map(integer);
            for new in counted.chain(simpler(mentions, old)).filter(|new| !is_pair(new)) {
                if self.offer(self.best.iter().map(|value| builder.substitute(value, old, &new)).collect())? {
                    break;
                }
            }
        }
        Ok(())
    }

    fn shrink_parts(&mut self, variable: usize) -> Result<(), Limit> {
        let mut place = 0;
        'places: while !self.has_given_up {
            let whole = self.best[variable].clone();
            let all: Vec<Part<'_>> = parts(&whole).collect();
            let Some(part) = all.get(place) else { break };
            for new in simpler(self.mentions, part.datum) {
                let mut case = self.best.clone();
                case[variable] = self.mentions.builder.replace(&all, 0, place, new);
                if self.offer(case)? {
                    continue 'places;
                }
            }
            place += 1;
        }
        Ok(())
    }
}

pub(super) fn shrink<'a>(
    mentions: &'a Mentions,
    case: Case,
    fails: &'a mut Question<'a>,
) -> Result<Case, Limit> {
    let mut shrinker =
        Shrinker { mentions, fails, weight: weight(mentions, &case), best: case, has_given_up: false };
    loop {
        let before = shrinker.weight.clone();
        shrinker.shrink_together()?;
        for variable in 0..shrinker.best.len() {
            shrinker.shrink_parts(variable)?;
        }
        if shrinker.weight == before {
            return Ok(shrinker.best);
        }
    }
}
