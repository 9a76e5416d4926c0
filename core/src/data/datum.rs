//! An expression as it is written in a source, before it is stored in the memory.

use std::rc::Rc;

use crate::Number;
use crate::host::Span;

/// A constant of a program's text. Every dialect builds its expressions from these.
#[derive(Clone, Debug)]
pub enum Datum {
    /// An atomic symbol, by name.
    Atom(Rc<str>),
    /// A number.
    Number(Number),
    /// The null expression.
    Null,
    /// What one register will hold.
    Pair(Rc<Pair>),
}

/// The two halves of a [`Datum::Pair`].
#[derive(Debug)]
pub struct Pair {
    /// The address.
    pub first: Datum,
    /// The decrement.
    pub rest: Datum,
    pub(crate) span: Span,
}

impl Datum {
    /// The atom with this name.
    pub fn atom(name: &str) -> Self {
        Self::Atom(name.into())
    }

    /// A pair.
    pub fn pair(first: Self, rest: Self) -> Self {
        Self::Pair(Rc::new(Pair { first, rest, span: Span::NOWHERE }))
    }

    /// A chain of pairs whose last decrement is `end`.
    pub fn list(elements: impl IntoIterator<Item = Self, IntoIter: DoubleEndedIterator>, end: Self) -> Self {
        elements.into_iter().rfold(end, |rest, first| Self::pair(first, rest))
    }

    /// The same, known to be written at `span`, so that messages can point into it.
    pub fn written_at(mut self, span: Span) -> Self {
        if let Self::Pair(pair) = &mut self
            && let Some(pair) = Rc::get_mut(pair)
        {
            pair.span = span;
        }
        self
    }

    /// Whether this is the atom with the name.
    pub fn is(&self, name: &str) -> bool {
        matches!(self, Self::Atom(own) if **own == *name)
    }

    /// The addresses along the chain of decrements, and what ends it.
    pub fn elements(&self) -> (Vec<&Self>, &Self) {
        let (mut elements, mut tail) = (Vec::new(), self);
        while let Self::Pair(pair) = tail {
            elements.push(&pair.first);
            tail = &pair.rest;
        }
        (elements, tail)
    }

    /// Everything in it that is no pair, from left to right.
    pub fn leaves(&self) -> impl Iterator<Item = &Self> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            loop {
                match waiting.pop()? {
                    Self::Pair(pair) => waiting.extend([&pair.rest, &pair.first]),
                    leaf => return Some(leaf),
                }
            }
        })
    }
}

impl PartialEq for Datum {
    fn eq(&self, other: &Self) -> bool {
        let mut waiting = vec![(self, other)];
        while let Some(both) = waiting.pop() {
            match both {
                (Self::Pair(one), Self::Pair(other)) => {
                    waiting.extend([(&one.rest, &other.rest), (&one.first, &other.first)]);
                }
                (Self::Atom(one), Self::Atom(other)) if one == other => {}
                (Self::Number(one), Self::Number(other)) if one == other => {}
                (Self::Null, Self::Null) => {}
                _ => return false,
            }
        }
        true
    }
}

/// The derived drop would recur as deep as the data.
impl Drop for Pair {
    fn drop(&mut self) {
        fn detach(pair: &mut Pair, waiting: &mut Vec<Rc<Pair>>) {
            for half in [&mut pair.first, &mut pair.rest] {
                if let Datum::Pair(inner) = std::mem::replace(half, Datum::Null) {
                    waiting.push(inner);
                }
            }
        }
        let mut waiting = Vec::new();
        detach(self, &mut waiting);
        while let Some(mut pair) = waiting.pop() {
            if let Some(pair) = Rc::get_mut(&mut pair) {
                detach(pair, &mut waiting);
            }
        }
    }
}
