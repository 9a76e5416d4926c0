//! Taking a dialect's expressions apart and putting them together, outside the memory.

use std::hash::{DefaultHasher, Hash, Hasher};

use crate::rules::first_action;
use crate::{Action, Datum, Guard, Number, Role, Rules};

/// A value for each variable of a law that has no range.
pub(super) type Case = Vec<Datum>;

/// How a dialect's expressions are built. Only its `cons` or `combine` says which there are.
#[derive(Clone)]
pub(super) struct Builder {
    rules: &'static [crate::Rule],
    pub(super) end: Option<Datum>,
}

/// What a part is to the list that it stands in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    /// The first element, which in a formula is the operator.
    Head,
    /// Any other element, or the whole expression.
    Operand,
    Tail,
}

#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub(super) datum: &'a Datum,
    pub(super) position: Position,
    /// The index of the pair that it is a half of. The whole has its own.
    pub(super) parent: usize,
}

/// An expression and all its parts, each before its halves.
pub(super) fn parts(whole: &Datum) -> impl Iterator<Item = Part<'_>> {
    let mut waiting = vec![Part { datum: whole, position: Position::Operand, parent: 0 }];
    (0..).map_while(move |parent| {
        let part = waiting.pop()?;
        if let Datum::Pair(pair) = part.datum {
            let position = if part.position == Position::Tail { Position::Operand } else { Position::Head };
            waiting.push(Part { datum: &pair.rest, position: Position::Tail, parent });
            waiting.push(Part { datum: &pair.first, position, parent });
        }
        Some(part)
    })
}

pub(super) fn is_pair(datum: &Datum) -> bool {
    matches!(datum, Datum::Pair(_))
}

pub(super) fn integer(value: i64) -> Datum {
    Datum::Number(Number::Small(value))
}

/// A case's number of pairs, and a hash of it; `None` if it has more pairs than `most`.
/// The hash has 64 bits even in a browser, so that no two cases are taken for one.
pub(super) fn measure(case: &[Datum], most: usize) -> Option<(usize, u64)> {
    let (mut pairs, mut hasher) = (0, DefaultHasher::default());
    for part in case.iter().flat_map(parts) {
        std::mem::discriminant(part.datum).hash(&mut hasher);
        match part.datum {
            Datum::Atom(name) => name.hash(&mut hasher),
            Datum::Number(Number::Small(small)) => small.hash(&mut hasher),
            Datum::Number(other) => other.to_string().hash(&mut hasher),
            Datum::Pair(_) if pairs == most => return None,
            Datum::Pair(_) => pairs += 1,
            Datum::Null => {}
        }
    }
    Some((pairs, hasher.finish()))
}

impl Builder {
    pub(super) fn new(rules: &Rules) -> Self {
        let combine = rules.elementary_for(Role::Combine);
        Self { rules: combine.map_or(&[], |function| function.rules), end: rules.end_of_list() }
    }

    /// What the dialect does with two halves.
    pub(super) fn action(&self, halves: [&Datum; 2]) -> Option<Action> {
        let holds = |guard: &Guard| match *guard {
            Guard::Pair(index) => is_pair(halves[index]),
            Guard::Atom(index) => matches!(halves[index], Datum::Atom(_) | Datum::Number(_)),
            Guard::End(index) => Some(halves[index]) == self.end.as_ref(),
            Guard::Same => halves[0] == halves[1],
        };
        first_action(self.rules, holds)
    }

    /// The value of `combine`, or `rest` if there is none.
    fn combine(&self, first: &Datum, rest: Datum) -> Datum {
        match self.action([first, &rest]) {
            Some(Action::Cons) => Datum::pair(first.clone(), rest),
            Some(Action::Argument(0)) => first.clone(),
            _ => rest,
        }
    }

    /// The pair of the two, or the nearest thing that the dialect has. Where only lists may be second
    /// halves, an atom is made a list. Where only characters may be first halves, a string is spliced in.
    pub(super) fn join(&self, first: &Datum, rest: Datum) -> Datum {
        match &self.end {
            _ if self.action([first, &rest]).is_some() => self.combine(first, rest),
            Some(end) if self.action([&rest, &rest]).is_none() && self.action([first, end]).is_some() => {
                self.combine(first, self.combine(&rest, end.clone()))
            }
            _ => {
                Vec::from_iter(first.leaves()).into_iter().rfold(rest, |rest, leaf| self.combine(leaf, rest))
            }
        }
    }

    pub(super) fn list(&self, elements: &[Datum], end: Datum) -> Datum {
        elements.iter().rfold(end, |rest, first| self.join(first, rest))
    }

    /// The part `outer`, with `new` in the place of the part `inner`, which is inside it.
    pub(super) fn replace(
        &self,
        parts: &[Part<'_>],
        outer: usize,
        mut inner: usize,
        mut new: Datum,
    ) -> Datum {
        while inner != outer {
            let Part { position, parent, .. } = parts[inner];
            if let Datum::Pair(pair) = parts[parent].datum {
                new = match position {
                    Position::Tail => self.join(&pair.first, new),
                    _ => self.join(&new, pair.rest.clone()),
                };
            }
            inner = parent;
        }
        new
    }

    /// The expression with `new` in the place of each leaf that is `old`.
    pub(super) fn substitute(&self, whole: &Datum, old: &Datum, new: &Datum) -> Datum {
        let mut done: Vec<Datum> = Vec::new();
        for part in Vec::from_iter(parts(whole)).into_iter().rev() {
            let rebuilt = match part.datum {
                Datum::Pair(_) if let (Some(first), Some(rest)) = (done.pop(), done.pop()) => {
                    self.join(&first, rest)
                }
                leaf => if leaf == old { new } else { leaf }.clone(),
            };
            done.push(rebuilt);
        }
        done.swap_remove(0)
    }
}
