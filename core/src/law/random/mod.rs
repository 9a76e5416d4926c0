//! Large cases, at random from a seed.
//!
//! A case is made afresh, or by changing one that has gone well. How a case went is known only by its
//! [`Behaviour`]. One case is kept for each, so the search spreads to whatever makes the law do
//! something new, and it stays among the cases that the condition accepts.

mod changes;
mod fresh;
mod numbers;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::examples::Example;
use super::expressions::{Case, Position, parts};
use super::mentions::Mentions;
use crate::Datum;
use fresh::Style;

/// Pairs in a case, unless the law mentions a number that asks for more.
const USUAL_SIZE: usize = 300;
pub(super) const LARGEST_SIZE: usize = 5000;

/// What was seen of a case.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Behaviour {
    /// It put the law to the test.
    pub is_tested: bool,
    /// Anything that is alike for cases that take the same way through the program.
    pub signature: u64,
}

/// A case, with the styles that its values were first made in.
#[derive(Clone)]
struct Specimen {
    case: Case,
    styles: Vec<Style>,
    size: usize,
}

pub(super) struct Random<'a> {
    mentions: &'a Mentions,
    rng: Rng,
    /// The program's own examples, which come first.
    examples: std::slice::Iter<'a, Example>,
    /// The parts of the program's constants, with the positions that they had there.
    pieces: [Vec<(Datum, Position)>; 2],
    /// The cases that were passed over or undefined, and those that tested the law.
    kept: [Vec<Specimen>; 2],
    places: FxHashMap<Behaviour, usize>,
    /// The styles of the newest case.
    styles: Vec<Style>,
}

/// Choosing alike on every host, whatever the width of its words.
trait Choice {
    /// A number from 0 to `count` − 1.
    fn below(&mut self, count: usize) -> usize;

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    fn pick<'a, T>(&mut self, all: &'a [T]) -> Option<&'a T> {
        all.get(self.below(all.len().max(1)))
    }

    /// A number from 1 to `most`, of which each number of binary digits is as likely as another.
    fn up_to(&mut self, most: usize) -> usize {
        let least = 1 << self.below(most.ilog2() as usize + 1);
        least + self.below(least.min(most + 1 - least))
    }
}

impl Choice for Rng {
    fn below(&mut self, count: usize) -> usize {
        self.u32(..count as u32) as usize
    }
}

impl<'a> Random<'a> {
    pub(super) fn new(mentions: &'a Mentions, seed: u64) -> Self {
        let pieces = mentions.constants.each_ref().map(|constants| {
            constants.iter().flat_map(parts).map(|part| (part.datum.clone(), part.position)).collect()
        });
        Self {
            mentions,
            rng: Rng::with_seed(seed),
            examples: mentions.examples.iter(),
            pieces,
            kept: Default::default(),
            places: FxHashMap::default(),
            styles: Vec::new(),
        }
    }

    /// Learns how a case went, which has so many pairs.
    pub(super) fn learn(&mut self, case: &Case, size: usize, behaviour: Behaviour) {
        let styles = std::mem::take(&mut self.styles);
        let specimen = || Specimen { case: case.clone(), styles, size };
        let kept = &mut self.kept[usize::from(behaviour.is_tested)];
        match *self.places.entry(behaviour).or_insert(kept.len()) {
            place if place == kept.len() => kept.push(specimen()),
            // Of two that behave alike, the smaller has less in it that makes no difference.
            place if size <= kept[place].size || self.rng.one_in(8) => kept[place] = specimen(),
            _ => {}
        }
    }

    /// A case that has been kept. Small ones are preferred, since they cost less.
    fn specimen(&mut self) -> Option<Specimen> {
        let is_tested = !self.kept[1].is_empty() && !self.rng.one_in(5);
        let kept = &self.kept[usize::from(is_tested)];
        let rivals = 1 + self.rng.below(4);
        (0..rivals).filter_map(|_| self.rng.pick(kept)).min_by_key(|specimen| specimen.size).cloned()
    }

    pub(super) fn next_case(&mut self) -> Case {
        let example = self
            .examples
            .next()
            .or_else(|| self.rng.pick(&self.mentions.examples).filter(|_| self.rng.one_in(8)));
        let Some(Specimen { mut case, styles, .. }) = self.specimen().filter(|_| !self.rng.one_in(6)) else {
            return self.fresh_case(Vec::new(), example);
        };
        if example.is_none() && !styles.is_empty() && self.rng.one_in(6) {
            return self.fresh_case(styles, None);
        }
        self.styles = styles;
        for (value, given) in case.iter_mut().zip(example.into_iter().flatten()) {
            *value = given.as_ref().unwrap_or(value).clone();
        }
        // Each example is first tried as it stands.
        if example.is_none() || self.examples.len() == 0 && !self.rng.one_in(4) {
            for _ in 0..self.rng.up_to(4) {
                self.change(&mut case);
            }
        }
        case
    }

    /// Often the variables have one style or one size, since many laws speak of lists that match.
    fn fresh_case(&mut self, mut styles: Vec<Style>, example: Option<&Example>) -> Case {
        while styles.len() < self.mentions.variables {
            let shared = styles.last().filter(|_| self.rng.bool()).copied();
            styles.push(shared.unwrap_or_else(|| Style(self.rng.u64(..))));
        }
        let mut size = self.size();
        let mut case = Vec::new();
        for (index, &style) in styles.iter().enumerate() {
            let given = example.and_then(|example| example[index].clone());
            case.push(given.unwrap_or_else(|| self.fresh(style, size)));
            if self.rng.bool() {
                size = self.size();
            }
        }
        self.styles = styles;
        case
    }

    /// A length or a depth. A program may go wrong just beyond a number that it mentions.
    fn size(&mut self) -> usize {
        match self.rng.below(16) {
            0 if let Some(size @ 1..=LARGEST_SIZE) =
                self.near_mentioned_number().and_then(|it| it.try_into().ok()) =>
            {
                size
            }
            0..4 => self.rng.up_to(USUAL_SIZE),
            _ => self.rng.up_to(24),
        }
    }

    /// A part of one of the program's constants, if possible one that had this position.
    fn piece(&mut self, position: Position) -> Option<Datum> {
        let is_unrelated = self.pieces[0].is_empty() || !self.pieces[1].is_empty() && self.rng.one_in(6);
        let pieces = &self.pieces[usize::from(is_unrelated)];
        let mut drawn = (0..8).filter_map(|_| self.rng.pick(pieces));
        drawn.find(|(_, own)| *own == position).map(|(piece, _)| piece.clone())
    }
}
