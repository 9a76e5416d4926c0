//! Changing one part of a case, so that the rest still suits the law.

use super::fresh::Style;
use super::numbers::Integers;
use super::{Choice, LARGEST_SIZE, Random};
use crate::Datum;
use crate::data::Arithmetic;
use crate::law::expressions::{Part, Position, integer, is_pair, measure, parts};

impl Random<'_> {
    pub(super) fn change(&mut self, case: &mut [Datum]) {
        let variable = self.rng.below(case.len());
        let all: Vec<Part<'_>> = parts(&case[variable]).collect();
        let builder = &self.mentions.builder;
        let mut place = if self.rng.one_in(8) { 0 } else { self.rng.below(all.len()) };
        let Part { datum, position, .. } = all[place];
        let new = match (self.rng.below(12), datum) {
            (0..4, Datum::Number(number)) => {
                let operation =
                    [Arithmetic::Plus, Arithmetic::Difference, Arithmetic::Times][self.rng.below(3)];
                let other = crate::Number::Small(self.rng.up_to(10) as i64);
                Datum::Number(operation.apply(number.clone(), other).unwrap_or_else(|| number.clone()))
            }
            (0, _) => {
                let (style, size) = (Style(self.rng.u64(..)), self.rng.up_to(8));
                self.fresh(style, size)
            }
            (1 | 2, _) if position != Position::Tail => self.leaf(),
            // A new element.
            (1..5, _) if position == Position::Tail || place == 0 => {
                builder.join(&self.donor(case, Position::Operand), datum.clone())
            }
            // A stretch is left out, or repeated: a list gets longer, or a formula deeper.
            (5..9, _) if let Some(outer) = self.like_part_around(&all, place) => {
                let (inner, mut new) = (std::mem::replace(&mut place, outer), datum.clone());
                let stretch = measure(std::slice::from_ref(all[outer].datum), LARGEST_SIZE)
                    .map_or(0, |it| it.0)
                    - measure(std::slice::from_ref(datum), LARGEST_SIZE).map_or(0, |it| it.0);
                let times = [0, 2, 2, self.size()][self.rng.below(4)];
                for _ in 0..times.min(LARGEST_SIZE / stretch.max(1)) {
                    new = builder.replace(&all, outer, inner, new);
                }
                new
            }
            // The part becomes an operand of something else.
            (9, _) if position != Position::Tail => {
                let around = self.donor(case, Position::Operand);
                let places: Vec<Part<'_>> = parts(&around).collect();
                let mut drawn = (0..8).map(|_| self.rng.below(places.len()));
                let inner = drawn.find(|&inner| places[inner].position == Position::Operand).unwrap_or(0);
                builder.replace(&places, 0, inner, datum.clone())
            }
            _ => self.donor(case, position),
        };
        let changed = builder.replace(&all, 0, place, new);
        if measure(std::slice::from_ref(&changed), LARGEST_SIZE).is_some() {
            case[variable] = changed;
        }
    }

    /// A part around the one with this index, whose place that one could take.
    fn like_part_around(&mut self, all: &[Part<'_>], inner: usize) -> Option<usize> {
        let is_tail = |index: usize| all[index].position == Position::Tail;
        let around =
            std::iter::successors(Some(inner), |&index| (index > 0).then(|| all[index].parent)).skip(1);
        let like: Vec<usize> = around.filter(|&outer| is_tail(inner) || !is_tail(outer)).collect();
        like.get(self.rng.up_to(like.len().max(1)) - 1).copied()
    }

    fn leaf(&mut self) -> Datum {
        let mentions = self.mentions;
        let others = if self.rng.bool() { &mentions.far } else { &mentions.spare };
        match self.rng.below(8) {
            0..3 if mentions.has_numbers => {
                let integers = Integers::choose(&mut self.rng);
                self.number(integers)
            }
            3 if let Some(other) = self.rng.pick(others) => other.clone(),
            _ => self.rng.pick(&mentions.near).cloned().unwrap_or_else(|| integer(0)),
        }
    }

    /// Something for this position, from the case itself, from another case, or from the program.
    fn donor(&mut self, case: &[Datum], position: Position) -> Datum {
        let other = match self.rng.below(3) {
            0 if let Some(piece) = self.piece(position) => return piece,
            1 => self.specimen(),
            _ => None,
        };
        let case = other.as_ref().map_or(case, |other| &other.case);
        let all: Vec<Part<'_>> = parts(&case[self.rng.below(case.len())]).collect();
        if self.rng.one_in(4) {
            return all[0].datum.clone();
        }
        // The first element of a plain list is like the others.
        let is_like = |part: &&Part<'_>| {
            part.position == position
                || position == Position::Operand && part.position == Position::Head && is_pair(part.datum)
        };
        let drawn: Vec<&Part<'_>> = (0..6).filter_map(|_| self.rng.pick(&all)).collect();
        let like = drawn.iter().copied().find(is_like).filter(|_| !self.rng.one_in(6));
        like.unwrap_or(drawn[0]).datum.clone()
    }
}
