//! One way to look at an expression, whether it is stored in the memory or only written.

use std::borrow::Cow;

use crate::host::Span;
use crate::memory::PropertyLists;
use crate::{Constant, Datum, Memory, Number, Value};

/// An expression that a printer or an eval can take apart.
#[derive(Clone, Copy)]
pub enum Tree<'a> {
    /// In the memory.
    Stored(&'a Memory, Value),
    /// In a program's text.
    Written(&'a Datum),
}

/// The top of a [`Tree`].
pub enum Shape<'a> {
    /// An atomic symbol, by name.
    Atom(Cow<'a, str>),
    /// A number.
    Number(Number),
    /// The null expression.
    Null,
    /// A closure or built-in function.
    Function,
    /// An address and a decrement.
    Pair(Tree<'a>, Tree<'a>),
}

impl<'a> Tree<'a> {
    /// What kind of expression it is.
    pub fn shape(self) -> Shape<'a> {
        match self {
            Self::Written(Datum::Atom(name)) => Shape::Atom(Cow::Borrowed(name)),
            Self::Written(Datum::Number(number)) => Shape::Number(number.clone()),
            Self::Written(Datum::Null) => Shape::Null,
            Self::Written(Datum::Pair(pair)) => {
                Shape::Pair(Self::Written(&pair.first), Self::Written(&pair.rest))
            }
            Self::Stored(memory, value) => {
                if let Some((first, rest)) = memory.inspected_pair(value) {
                    Shape::Pair(Self::Stored(memory, first), Self::Stored(memory, rest))
                } else if let Some(name) = memory.print_name(value) {
                    Shape::Atom(Cow::Owned(name))
                } else if let Some(number) = memory.number(value) {
                    Shape::Number(number)
                } else if value == Value::END {
                    Shape::Null
                } else {
                    Shape::Function
                }
            }
        }
    }

    /// The halves, if it is a pair.
    pub fn pair(self) -> Option<(Self, Self)> {
        match self {
            Self::Stored(memory, value) => memory
                .inspected_pair(value)
                .map(|(first, rest)| (Self::Stored(memory, first), Self::Stored(memory, rest))),
            Self::Written(Datum::Pair(pair)) => Some((Self::Written(&pair.first), Self::Written(&pair.rest))),
            Self::Written(_) => None,
        }
    }

    /// The name, if it is an atomic symbol.
    pub fn name(self) -> Option<Cow<'a, str>> {
        match self.shape() {
            Shape::Atom(name) => Some(name),
            _ => None,
        }
    }

    /// Whether it is the atom with the name.
    pub fn is(self, name: &str) -> bool {
        self.name().is_some_and(|own| own == name)
    }

    /// The addresses along the chain of decrements, and what ends it. In a circle that is a pair.
    pub fn elements(mut self) -> (Vec<Self>, Self) {
        let most =
            if let Self::Stored(memory, list) = self { memory.tails(list).count() } else { usize::MAX };
        let mut elements = Vec::new();
        while let Some((first, rest)) = self.pair().filter(|_| elements.len() < most) {
            elements.push(first);
            self = rest;
        }
        (elements, self)
    }

    /// The same expression as a constant of a program.
    pub fn constant(self) -> Constant {
        match self {
            Self::Stored(_, value) => Constant::Stored(value),
            Self::Written(datum) => Constant::Written(datum.clone()),
        }
    }

    /// Where it is written, if that is known.
    pub fn span(self) -> Span {
        match self {
            Self::Written(Datum::Pair(pair)) => pair.span,
            Self::Stored(memory, list) => memory.place_of(list).unwrap_or(Span::NOWHERE),
            Self::Written(_) => Span::NOWHERE,
        }
    }

    /// A copy outside the memory; `None` if it holds a function or more than `most` pairs.
    pub fn to_datum(self, mut most: usize) -> Option<Datum> {
        // `None` joins the two newest results into a pair.
        let (mut tasks, mut done) = (vec![Some(self)], Vec::new());
        while let Some(task) = tasks.pop() {
            match task.map(Self::shape) {
                Some(Shape::Pair(first, rest)) => {
                    most = most.checked_sub(1)?;
                    tasks.extend([None, Some(rest), Some(first)]);
                }
                Some(Shape::Atom(name)) => done.push(Datum::atom(&name)),
                Some(Shape::Number(number)) => done.push(Datum::Number(number)),
                Some(Shape::Null) => done.push(Datum::Null),
                Some(Shape::Function) => return None,
                None => {
                    let (rest, first) = (done.pop()?, done.pop()?);
                    done.push(Datum::pair(first, rest));
                }
            }
        }
        done.pop()
    }
}
