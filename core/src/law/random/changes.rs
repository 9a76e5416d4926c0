//! Changing one part of a case, so that the rest still suits the law.

use super::fresh::Style;
use super::moves::Move;
use super::numbers::Integers;
use super::{Choice, Random, USUAL_SIZE};
use crate::data::Arithmetic;
use crate::law::expressions::{Part, Position, integer, is_pair, parts};
use crate::{Datum, Number};

impl Random<'_> {
    /// Makes a move that changes a part, unless the case has none that suits it.
    pub(super) fn change(&mut self, how: Move, case: &mut [Datum]) {
        let variable = self.rng.below(case.len());
        let all: Vec<Part<'_>> = parts(&case[variable]).collect();
        let suits = |&place: &usize| match how {
            Move::Nudge => matches!(all[place].datum, Datum::Number(_)),
            Move::Insert => place == 0 || all[place].position == Position::Tail,
            Move::Prune | Move::Sprout | Move::Wrap => all[place].position != Position::Tail,
            _ => true,
        };
        let first_draw = if self.rng.one_in(8) { 0 } else { self.rng.below(all.len()) };
        let mut drawn = std::iter::once(first_draw).chain((0..8).map(|_| self.rng.below(all.len())));
        let Some(mut place) = drawn.find(suits) else { return };
        let (builder, Part { datum, position, .. }) = (&self.mentions.builder, all[place]);
        let new = match (how, datum) {
            (Move::Nudge, Datum::Number(number)) => {
                let operation =
                    [Arithmetic::Plus, Arithmetic::Difference, Arithmetic::Times][self.rng.below(3)];
                let other = Number::Small(self.rng.up_to(10) as i64);
                Datum::Number(operation.apply(number.clone(), other).unwrap_or_else(|| number.clone()))
            }
            (Move::Sprout, _) => {
                let (style, size) = (Style(self.rng.u64(..)), self.rng.up_to(8));
                self.fresh(style, size)
            }
            (Move::Prune, _) => self.leaf(),
            (Move::Insert, _) => {
                let element = if self.rng.bool() { self.leaf() } else { self.donor(case, Position::Operand) };
                builder.join(&element, datum.clone())
            }
            (Move::Stretch, _) if let Some(outer) = self.like_part_around(&all, place) => {
                let inner = std::mem::replace(&mut place, outer);
                let times = [0, 2, 2, self.size()][self.rng.below(4)];
                let stretch = parts(all[outer].datum).count() - parts(datum).count();
                (0..times.min(4 * USUAL_SIZE / stretch + 2))
                    .fold(datum.clone(), |new, _| builder.replace(&all, outer, inner, new))
            }
            (Move::Wrap, _) => {
                let around = self.donor(case, Position::Operand);
                let places: Vec<Part<'_>> = parts(&around).collect();
                let mut drawn = (0..8).map(|_| self.rng.below(places.len()));
                let inner = drawn.find(|&inner| inner > 0 && places[inner].position == Position::Operand);
                builder.replace(&places, 0, inner.unwrap_or(0), datum.clone())
            }
            _ => self.donor(case, position),
        };
        if parts(&new).nth(8 * USUAL_SIZE).is_none() {
            case[variable] = builder.replace(&all, 0, place, new);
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
            1 => self.specimen(true),
            _ => None,
        };
        let case = other.as_ref().map_or(case, |other| &other.case);
        let all: Vec<Part<'_>> = parts(&case[self.rng.below(case.len())]).take(100).collect();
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
