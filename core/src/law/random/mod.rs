//! Large cases, at random from a seed.
//!
//! A case is made afresh, or by changing one that has gone well. How a case went is known only by its
//! [`Behaviour`]. A few cases are kept for each, so the search spreads to whatever makes the law do
//! something new, and it stays among the cases that the condition accepts.

mod changes;
mod fresh;
mod moves;
mod numbers;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::examples::Example;
use super::expressions::{Case, Position, integer, parts};
use super::mentions::Mentions;
use crate::Datum;
use fresh::Style;
use moves::{Move, Record};

/// Pairs in a case, unless the law mentions a number that asks for more.
const USUAL_SIZE: usize = 300;
pub(super) const LARGEST_SIZE: usize = 5000;
/// The tested cases that are kept for each behaviour.
const ALIKE: usize = 4;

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
    places: FxHashMap<(Behaviour, usize), usize>,
    record: Record,
    /// The integers that [`Move::Count`] has come to.
    counted: i64,
    /// How the newest case was made.
    last_move: Option<Move>,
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
            record: Record::default(),
            counted: 9,
            last_move: None,
            styles: Vec::new(),
        }
    }

    /// Learns how a case went, which has so many pairs.
    pub(super) fn learn(&mut self, case: &Case, size: usize, behaviour: Behaviour) {
        let styles = std::mem::take(&mut self.styles);
        let specimen = || Specimen { case: case.clone(), styles, size };
        if let Some(own) = self.last_move.take().filter(|_| behaviour.is_tested) {
            self.record.note_tested(own);
        }
        let kept = &mut self.kept[usize::from(behaviour.is_tested)];
        let rank = if behaviour.is_tested { self.rng.below(ALIKE) } else { 0 };
        match *self.places.entry((behaviour, rank)).or_insert(kept.len()) {
            place if place == kept.len() => kept.push(specimen()),
            // Of two that behave alike, the smaller has less in it that makes no difference.
            place if size <= kept[place].size || self.rng.one_in(8) => kept[place] = specimen(),
            _ => {}
        }
    }

    /// A case that has been kept. Small ones are preferred, since they cost less.
    fn specimen(&mut self, must_have_tested: bool) -> Option<Specimen> {
        let is_tested = !self.kept[1].is_empty() && (must_have_tested || !self.rng.one_in(6));
        let kept = &self.kept[usize::from(is_tested)];
        let rivals = 1 + self.rng.below(4);
        (0..rivals).filter_map(|_| self.rng.pick(kept)).min_by_key(|specimen| specimen.size).cloned()
    }

    pub(super) fn next_case(&mut self) -> Case {
        let (mentions, specimen) = (self.mentions, self.specimen(false));
        let is_possible = |own: Move| match own {
            Move::Invent => true,
            Move::Recall => !mentions.examples.is_empty(),
            Move::Count | Move::Nudge if !mentions.has_numbers => false,
            Move::Imitate => specimen.as_ref().is_some_and(|specimen| !specimen.styles.is_empty()),
            _ => specimen.is_some(),
        };
        let chosen = self.record.choose(&mut self.rng, is_possible);
        let (mut case, styles) =
            specimen.map(|specimen| (specimen.case, specimen.styles)).unwrap_or_default();
        // Each example is first tried as it stands.
        if let Some(example) = self.examples.next() {
            return self.recall(example, case);
        }
        self.record.note_made(chosen);
        (self.last_move, self.styles) = (Some(chosen), styles);
        let variable = self.rng.below(mentions.variables);
        match chosen {
            Move::Invent => return self.fresh_case(Vec::new()),
            Move::Imitate => return self.fresh_case(self.styles.clone()),
            Move::Regrow => case[variable] = self.regrown(variable),
            Move::Count => {
                self.counted += 1;
                case[variable] = integer(self.counted);
            }
            Move::Recall => {
                let example = &mentions.examples[self.rng.below(mentions.examples.len())];
                case = self.recall(example, case);
            }
            _ => self.change(chosen, &mut case),
        }
        let mut changes_more = chosen == Move::Recall || chosen.changes_a_part() && self.rng.one_in(3);
        while changes_more {
            let further = self.record.choose(&mut self.rng, Move::changes_a_part);
            self.change(further, &mut case);
            changes_more = self.rng.one_in(3);
        }
        case
    }

    /// An example, with the values that it lacks taken from another case.
    fn recall(&mut self, example: &Example, mut case: Case) -> Case {
        if case.is_empty() || example.contains(&None) && self.rng.one_in(4) {
            case = self.fresh_case(Vec::new());
        }
        for (value, given) in case.iter_mut().zip(example) {
            *value = given.as_ref().unwrap_or(value).clone();
        }
        case
    }

    /// Often the variables have one style or one size, since many laws speak of lists that match.
    fn fresh_case(&mut self, mut styles: Vec<Style>) -> Case {
        while styles.len() < self.mentions.variables {
            let shared = styles.last().filter(|_| self.rng.bool()).copied();
            styles.push(shared.unwrap_or_else(|| Style(self.rng.u64(..))));
        }
        let mut size = self.size();
        let mut case = Vec::new();
        for &style in &styles {
            case.push(self.fresh(style, size));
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
            0..3 => self.rng.up_to(USUAL_SIZE),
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
