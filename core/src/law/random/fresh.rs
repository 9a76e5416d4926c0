//! Expressions made from nothing: lists, trees and formulas.
//!
//! Each style has one shape and only a few of the atoms. A mixture of everything would hardly ever be
//! a list of numbers, or a formula in two variables.

use fastrand::Rng;

use super::numbers::Integers;
use super::{Choice, Random};
use crate::law::expressions::{Position, is_pair, parts};
use crate::{Datum, deeper};

/// The seed from which a [`Recipe`] is drawn.
#[derive(Clone, Copy)]
pub(super) struct Style(pub(super) u64);

#[derive(Clone, Copy)]
enum Shape {
    Leaf,
    /// A part of one of the program's constants.
    Piece,
    List,
    /// A list with no atom twice, or of integers in order.
    Series,
    /// A list of pairs, or of lists of two.
    Table {
        is_dotted: bool,
    },
    /// Pairs with anything in either half.
    Tree,
    /// Lists of lists.
    Nest,
    /// Lists that start with an operator.
    Formula,
}

/// Where the bulk of a tree goes at each level.
#[derive(Clone, Copy)]
enum Lean {
    Anywhere,
    First,
    Last,
    /// To any one branch.
    Zigzag,
}

struct Recipe {
    shape: Shape,
    /// That of the elements of a list.
    inner_shape: Shape,
    lean: Lean,
    atoms: Vec<Datum>,
    /// Of eight leaves, so many are integers.
    share_of_integers: usize,
    integers: Integers,
    /// Lists whose first element is kept in a formula, and whose others are made anew.
    operators: Vec<Datum>,
    end: Datum,
    /// A series falls, and may repeat an element.
    falls: bool,
    repeats: bool,
}

impl Random<'_> {
    fn recipe(&self, Style(seed): Style) -> Recipe {
        use Shape::{Formula, Leaf, List, Nest, Piece, Series, Table, Tree};
        let (rng, mentions) = (&mut Rng::with_seed(seed), self.mentions);
        let pieces = &self.pieces[usize::from(self.pieces[0].is_empty())];
        let any_atom = |rng: &mut Rng| {
            match rng.below(8) {
                0..4 if let Some((leaf, Position::Operand)) =
                    rng.pick(pieces).filter(|it| !is_pair(&it.0)) =>
                {
                    Some(leaf)
                }
                4 => rng.pick(&mentions.far).or(mentions.spare.first()),
                _ => rng.pick(&mentions.near),
            }
            .cloned()
        };
        let any_operator = |rng: &mut Rng| {
            let is_formula = |(piece, position): &&(Datum, Position)| {
                *position != Position::Tail && matches!(piece, Datum::Pair(pair) if !is_pair(&pair.first))
            };
            let written =
                (0..12).filter_map(|_| rng.pick(pieces)).find(is_formula).filter(|_| !rng.one_in(8));
            written.map(|(formula, _)| formula.clone()).or_else(|| {
                let length = [2, 3, 3, 3, 4][rng.below(5)];
                Some(Datum::list(vec![rng.pick(&mentions.near)?.clone(); length], Datum::Null))
            })
        };
        let table = Table { is_dotted: rng.bool() };
        Recipe {
            shape: [Leaf, Leaf, Piece, List, List, List, Series, table, Tree, Nest, Formula, Formula]
                [rng.below(12)],
            inner_shape: [Leaf, Leaf, Leaf, Leaf, Piece, List, Nest, Formula][rng.below(8)],
            lean: [Lean::Anywhere, Lean::Anywhere, Lean::Anywhere, Lean::First, Lean::Last, Lean::Zigzag]
                [rng.below(6)],
            atoms: (0..rng.up_to(12) + 1).filter_map(|_| any_atom(rng)).collect(),
            share_of_integers: if mentions.has_numbers { [0, 2, 8, 8][rng.below(4)] } else { 0 },
            integers: Integers::choose(rng),
            operators: (0..rng.up_to(8)).filter_map(|_| any_operator(rng)).collect(),
            end: mentions
                .builder
                .end
                .clone()
                .unwrap_or_else(|| mentions.near[rng.below(mentions.near.len())].clone()),
            falls: rng.one_in(4),
            repeats: rng.bool(),
        }
    }

    /// An expression with about `size` leaves, if its style has more than one.
    pub(super) fn fresh(&mut self, style: Style, size: usize) -> Datum {
        let recipe = self.recipe(style);
        self.grow(&recipe, recipe.shape, size)
    }

    /// A formula made of the operators and operands that this variable has had in some tested cases.
    pub(super) fn regrown(&mut self, variable: usize) -> Datum {
        let (style, size) = (Style(self.rng.u64(..)), self.size() + 2);
        let mut recipe =
            Recipe { atoms: Vec::new(), operators: Vec::new(), share_of_integers: 0, ..self.recipe(style) };
        for _ in 0..4 {
            let Some(specimen) = self.specimen(true) else { break };
            for part in
                parts(&specimen.case[variable]).take(40).filter(|part| part.position == Position::Operand)
            {
                let all = if is_pair(part.datum) { &mut recipe.operators } else { &mut recipe.atoms };
                if !all.contains(part.datum) {
                    all.push(part.datum.clone());
                }
            }
        }
        self.grow(&recipe, Shape::Formula, size)
    }

    fn leaf_of(&mut self, recipe: &Recipe) -> Datum {
        match self.rng.below(8) < recipe.share_of_integers {
            true => self.number(recipe.integers),
            false => self.rng.pick(&recipe.atoms).unwrap_or(&recipe.end).clone(),
        }
    }

    /// Shares out leaves among so many branches.
    fn shares(&mut self, lean: Lean, size: usize, branches: usize) -> Vec<usize> {
        let (mut shares, mut left) = (vec![1; branches], size.saturating_sub(branches));
        while left > 0 && branches > 0 {
            let (branch, share) = match lean {
                Lean::Anywhere => (self.rng.below(branches), 1 + self.rng.below(left)),
                Lean::First => (0, left),
                Lean::Last => (branches - 1, left),
                Lean::Zigzag => (self.rng.below(branches), left),
            };
            shares[branch] += share;
            left -= share;
        }
        shares
    }

    /// So many branches of one shape, with `size` leaves among them.
    fn branches(&mut self, recipe: &Recipe, shape: Shape, size: usize, count: usize) -> Vec<Datum> {
        let shares = self.shares(recipe.lean, size, count);
        shares.into_iter().map(|share| deeper(|| self.grow(recipe, shape, share))).collect()
    }

    fn element(&mut self, recipe: &Recipe) -> Datum {
        let size = self.rng.up_to(5);
        match recipe.inner_shape {
            Shape::List => {
                let leaves: Vec<Datum> = (1..size).map(|_| self.leaf_of(recipe)).collect();
                self.mentions.builder.list(&leaves, recipe.end.clone())
            }
            other => self.grow(recipe, other, size),
        }
    }

    fn series(&mut self, recipe: &Recipe, length: usize) -> Vec<Datum> {
        let mut series = match recipe.share_of_integers {
            0 => self.mentions.spare.iter().take(length).cloned().collect(),
            _ => self.ordered(length, recipe.integers, i64::from(!recipe.repeats)..4),
        };
        if recipe.falls {
            series.reverse();
        }
        series
    }

    /// A list like `operator`, with new operands. Where nothing ends a list, `(NOT,A)` has its operand in the end's place.
    fn formula(&mut self, recipe: &Recipe, operator: &Datum, size: usize) -> Datum {
        let (builder, (written, last)) = (&self.mentions.builder, operator.elements());
        let ends_in_an_operand = builder.end.is_none() && written.len() == 1;
        let count = written.len().min(8) - 1 + usize::from(ends_in_an_operand);
        let mut elements = self.branches(recipe, Shape::Formula, size, count);
        elements.insert(0, written[0].clone());
        let end = match elements.pop_if(|_| ends_in_an_operand) {
            Some(operand) => operand,
            None if builder.end.is_none() && *last != Datum::Null => last.clone(),
            None => recipe.end.clone(),
        };
        builder.list(&elements, end)
    }

    fn grow(&mut self, recipe: &Recipe, shape: Shape, size: usize) -> Datum {
        let builder = &self.mentions.builder;
        // A browser's stack does not grow, so nothing is nested more deeply than a large tree has leaves.
        let depth = size.min(super::USUAL_SIZE);
        let elements = match shape {
            Shape::Piece if let Some(piece) = self.piece(Position::Operand) => return piece,
            Shape::List => (0..size).map(|_| self.element(recipe)).collect(),
            Shape::Series => self.series(recipe, size),
            Shape::Table { is_dotted } => {
                let entry = |_| {
                    let (key, value) = (self.leaf_of(recipe), self.element(recipe));
                    if is_dotted {
                        builder.join(&key, value)
                    } else {
                        builder.list(&[key, value], recipe.end.clone())
                    }
                };
                (0..size).map(entry).collect()
            }
            Shape::Tree if size > 1 => {
                let halves = self.branches(recipe, shape, depth, 2);
                return builder.join(&halves[0], halves[1].clone());
            }
            Shape::Nest if size > 1 => {
                let count = 1 + self.rng.below(4.min(size - 1));
                self.branches(recipe, shape, depth - 1, count)
            }
            Shape::Formula if let Some(operator) = self.rng.pick(&recipe.operators).filter(|_| size > 1) => {
                return self.formula(recipe, operator, depth - 1);
            }
            _ => return self.leaf_of(recipe),
        };
        builder.list(&elements, recipe.end.clone())
    }
}
