//! Following a difference between two dialects' answers back to the rule that made it.
//!
//! The way leads from the answers to whatever they were made from: a branch, a test, an operand, or the
//! argument behind a variable. So a difference that never reaches the answers is never come to.

use lisp704_core::inner::first_action;
use lisp704_core::{Action, Arguments, Elementary, Expr, Guard, Kind, Name, Operator, Role, Rules};

use super::trail::{Gave, Part, Sort, Trail};

const MOST_MOVES: usize = 100_000;

/// The rule in which two dialects part.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rule {
    /// They read a constant as different expressions.
    Constant,
    /// An elementary function, or one of the library.
    Function,
    /// One evaluates an argument that has no value, and the other never does.
    Arguments,
    /// A variable has different bindings.
    Scope,
    /// They make different things of one value as a test.
    Truth,
}

/// A part in the trail that it belongs to.
#[derive(Clone, Copy)]
pub(super) struct Spot<'a> {
    pub(super) trail: &'a Trail,
    pub(super) part: &'a Part,
}

type Spots<'a> = [Spot<'a>; 2];

enum Move<'a> {
    On(Spots<'a>),
    Found(Rule, Spots<'a>),
}

impl<'a> Spot<'a> {
    pub(super) fn whole(trail: &'a Trail) -> Option<Self> {
        Some(Self { trail, part: trail.parts.first()? })
    }

    /// Another part of the same trail. For an argument that was passed unevaluated, it is its evaluation.
    fn at(self, index: usize) -> Self {
        Self { part: &self.trail.parts[self.trail.parts[index].forced.unwrap_or(index)], ..self }
    }

    fn operands(self) -> impl Iterator<Item = Self> {
        self.part.operands.iter().map(move |&index| self.at(index))
    }

    fn next(self) -> Option<Self> {
        Some(self.at(self.part.next?))
    }

    /// The last part that it gave way to.
    fn last(self) -> Self {
        std::iter::successors(Some(self), |spot| spot.next()).last().unwrap_or(self)
    }

    pub(super) fn rules(self) -> Rules {
        self.trail.dialect.dialect().rules(self.trail.mode)
    }

    pub(super) fn has_failed(self) -> bool {
        matches!(*self.part.gave, Gave::Failure(_))
    }

    fn sort(self) -> Option<Sort> {
        if let Gave::Value { sort, .. } = *self.part.gave { Some(sort) } else { None }
    }

    pub(super) fn elementary(self) -> Option<&'static Elementary> {
        match self.part.expr.kind() {
            Kind::Call(function, _) => self.rules().elementary_named(function.as_name()?, self.trail.mode),
            Kind::Operation(Operator::Equal | Operator::NotEqual, _) => {
                self.rules().elementary_for(Role::Equal)
            }
            _ => None,
        }
    }
}

fn are_one_text([one, other]: Spots<'_>) -> bool {
    one.part.expr.span.range() == other.part.expr.span.range()
}

pub(super) fn differ([one, other]: Spots<'_>) -> bool {
    match (&*one.part.gave, &*other.part.gave) {
        (Gave::Value { spelt, .. }, Gave::Value { spelt: others, .. }) => spelt != others,
        _ => one.has_failed() != other.has_failed(),
    }
}

/// The operands that both have evaluated.
fn shared_operands(spots: Spots<'_>) -> Vec<Spots<'_>> {
    let mut others: Vec<Spot<'_>> = spots[1].operands().collect();
    let paired =
        |own| Some([own, others.remove(others.iter().position(|&other| are_one_text([own, other]))?)]);
    spots[0].operands().filter_map(paired).collect()
}

/// A rule is named only where both evaluations are on record to their ends.
fn found(rule: Rule, spots: Spots<'_>) -> Option<Move<'_>> {
    spots.iter().all(|spot| !spot.part.is_cut).then_some(Move::Found(rule, spots))
}

fn action(function: &Elementary, sorts: &[Sort]) -> Option<Action> {
    let holds = |guard: &Guard| match *guard {
        Guard::Pair(index) => sorts.get(index).is_some_and(|sort| sort.is_pair),
        Guard::Atom(index) => sorts.get(index).is_some_and(|sort| sort.is_atom),
        Guard::End(index) => sorts.get(index).is_some_and(|sort| sort.is_end),
        _ => false,
    };
    first_action(function.rules, holds)
}

/// The trails of a dialect's global constants.
pub(super) type Constants<'a> = &'a dyn Fn(&Name) -> Option<&'a Trail>;

struct Follower<'a> {
    constants: [Constants<'a>; 2],
    /// The halves that have been taken of the present values on the way to the answers, the innermost last.
    halves: Vec<usize>,
    /// The last function that was applied to them.
    consumer: Option<Spots<'a>>,
    /// The last call of the library that the way has led through.
    library_call: Option<Spots<'a>>,
}

impl<'a> Follower<'a> {
    fn variable(&self, name: &Name, spots: Spots<'a>) -> Option<Move<'a>> {
        let origin = |side: usize| match spots[side].part.binding {
            Some(argument) => Some(spots[side].at(argument)),
            None => Spot::whole(self.constants[side](name)?),
        };
        match (origin(0), origin(1)) {
            (Some(one), Some(other)) if are_one_text([one, other]) => Some(Move::On([one, other])),
            // The library has given a function of the user's different arguments.
            (None, None) => found(Rule::Function, self.library_call?),
            _ => found(Rule::Scope, spots).filter(|_| spots[0].rules().scope != spots[1].rules().scope),
        }
    }

    /// A conditional or a connective.
    fn choice(&mut self, spots: Spots<'a>) -> Option<Move<'a>> {
        if let (Some(one), Some(other)) = (spots[0].next(), spots[1].next())
            && are_one_text([one, other])
        {
            return Some(Move::On([one, other]));
        }
        // They agreed on every test before the last that both made.
        let tests = shared_operands(spots).pop()?;
        self.halves.clear();
        if differ(tests) {
            return Some(Move::On(tests));
        }
        let takes_anything = spots.map(|spot| spot.rules().truth.others_are_true);
        found(Rule::Truth, spots).filter(|_| takes_anything[0] != takes_anything[1])
    }

    /// The first statement after which they went different ways, or else the one that gave the value.
    fn prog(spots: Spots<'a>) -> Option<Move<'a>> {
        let statements = shared_operands(spots);
        let part_ways = |&&[one, other]: &&Spots<'a>| {
            one.has_failed() != other.has_failed() || !are_one_text([one.last(), other.last()])
        };
        statements.iter().find(part_ways).or(statements.last()).copied().map(Move::On)
    }

    /// If an operand has no value in one dialect, the matter is what the other made of it.
    fn failed_operand(spots: Spots<'a>) -> Option<Option<Move<'a>>> {
        let side = (0..2).find(|&side| spots[side].has_failed())?;
        let failed = spots[side].operands().last().filter(|last| last.has_failed())?;
        let Some(other) = spots[1 - side].operands().find(|&other| are_one_text([failed, other])) else {
            return Some(found(Rule::Function, spots));
        };
        let operands = if side == 0 { [failed, other] } else { [other, failed] };
        let is_unused =
            *other.part.gave == Gave::Neither && other.rules().arguments == Arguments::Substituted;
        Some(match is_unused {
            true => (!other.trail.is_full()).then_some(Move::Found(Rule::Arguments, operands)),
            false => Some(Move::On(operands)),
        })
    }

    fn call(&mut self, spots: Spots<'a>) -> Option<Move<'a>> {
        if let Some(step) = Self::failed_operand(spots) {
            self.halves.clear();
            return step;
        }
        let operands = shared_operands(spots);
        if let (Some(one), Some(other)) = (spots[0].next(), spots[1].next()) {
            // Two different bodies come from two different functions, and the function is the first operand.
            return Some(Move::On(if are_one_text([one, other]) {
                [one, other]
            } else {
                *operands.first()?
            }));
        }
        let mut wanted = None;
        if let (Some(one), Some(other)) = (spots[0].elementary(), spots[1].elementary()) {
            let sorts = |side: usize| Vec::from_iter(operands.iter().filter_map(|both| both[side].sort()));
            if (0..2).all(|side| action(one, &sorts(side)) != action(other, &sorts(side))) {
                return found(Rule::Function, spots);
            }
            match one.role {
                _ if spots.iter().any(|spot| spot.has_failed()) => {
                    self.halves.clear();
                    wanted = operands.iter().rfind(|both| both[0].sort() != both[1].sort());
                }
                Role::First | Role::Rest => self.halves.push(usize::from(one.role == Role::Rest)),
                Role::Combine => wanted = self.halves.pop().and_then(|half| operands.get(half)),
                _ => self.halves.clear(),
            }
        } else {
            self.halves.clear();
            self.library_call = Some(spots);
        }
        match wanted.into_iter().chain(&operands).find(|&&both| differ(both)) {
            Some(&both) => {
                self.consumer = Some(spots);
                Some(Move::On(both))
            }
            // Values that are cut short may differ further on.
            None if operands.iter().flatten().any(|spot| spot.part.is_abridged()) => None,
            None => found(Rule::Function, spots),
        }
    }

    fn step(&mut self, spots: Spots<'a>) -> Option<Move<'a>> {
        let is_connective = |function: &Expr| function.as_name().and_then(Operator::connective).is_some();
        match spots[0].part.expr.kind() {
            Kind::Constant(_) => {
                // A string stands for the list that it is the text of, so what tells them apart is what is done with it.
                let [one, other] = spots.map(|spot| spot.trail.dialect.dialect().lexicon().strings);
                match self.consumer.filter(|_| one != other) {
                    Some(consumer) => found(Rule::Function, consumer),
                    None => found(Rule::Constant, spots),
                }
            }
            Kind::Name(name) => self.variable(name, spots),
            Kind::Conditional(_) => self.choice(spots),
            Kind::Operation(sign, _) if sign.is_connective() => self.choice(spots),
            Kind::Call(function, _) if is_connective(function) => self.choice(spots),
            Kind::Call(..) | Kind::Operation(..) => self.call(spots),
            Kind::Prog(..) => Self::prog(spots),
            Kind::Assign(..) | Kind::Return(_) => shared_operands(spots).pop().map(Move::On),
            _ => None,
        }
    }
}

/// The rule that made two parts differ, and the parts at which it did.
pub(super) fn cause<'a>(mut spots: Spots<'a>, constants: [Constants<'a>; 2]) -> Option<(Rule, Spots<'a>)> {
    let mut follower = Follower { constants, halves: Vec::new(), consumer: None, library_call: None };
    // A constant that is defined anew by its own name would lead round in a circle.
    for _ in 0..MOST_MOVES {
        match follower.step(spots)? {
            Move::On(both) => spots = both,
            Move::Found(rule, both) => return Some((rule, both)),
        }
    }
    None
}
