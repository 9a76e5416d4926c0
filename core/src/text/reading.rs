//! What every parser is given and what it gives back.

use std::borrow::Cow;

use nom::error::{ErrorKind, ParseError};

use super::{Notation, Span};
use crate::diagnostics::{Hint, Proposal};
use crate::{Limits, Mode};

/// What a line of a card deck is, if it is no part of the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Card {
    /// A line to pass over.
    Remark,
    /// The last line of the deck.
    End,
}

/// What the scanner that finds items and comments must know of a dialect's constants.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Lexicon {
    /// Quoted and parenthesised texts stand for their own characters. If not, `|…|` does.
    pub strings: bool,
    /// The notation of a source that shows neither more than the other.
    pub notation: Notation,
    /// Recognises the lines between items that are not program.
    pub card: fn(&str) -> Option<Card>,
    #[doc(hidden)]
    pub inner: InnerLexicon,
}

/// What only lisp704's own dialects tell the scanner.
#[derive(Clone, Copy, Debug)]
pub struct InnerLexicon {
    /// Parentheses may hold the formulas of the paper's section 2.
    pub formulas: bool,
    /// As in [`Syntax`](super::Syntax).
    pub delimited_names: Option<&'static str>,
    /// A label in `prog[…]` needs no colon.
    pub bare_labels: bool,
    /// Gives a source without whatever stands in the margin of its lines.
    pub margin: fn(&str) -> Cow<'_, str>,
}

impl Default for Lexicon {
    fn default() -> Self {
        let inner = InnerLexicon {
            formulas: false,
            delimited_names: None,
            bare_labels: false,
            margin: |text| text.into(),
        };
        Self { strings: false, notation: Notation::Commas, card: |_| None, inner }
    }
}

/// A mistake in a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError<'a> {
    pub(crate) at: &'a str,
    pub(crate) message: String,
    pub(crate) hint: Option<Box<Hint>>,
    /// It may come of a dot that was meant to be inside an atom.
    pub(crate) follows_dot: bool,
}

impl<'a> SyntaxError<'a> {
    /// An error about `at`, which is a part of the text being read.
    pub fn new(at: &'a str, message: impl Into<String>) -> Self {
        Self { at, message: message.into(), hint: None, follows_dot: false }
    }

    /// An error about the first character of `rest`.
    pub fn before(rest: &'a str, message: impl Into<String>) -> Self {
        Self::new(&rest[..rest.ceil_char_boundary(1)], message)
    }

    /// The same with a likely mend.
    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(Box::new(Hint::from(hint))), ..self }
    }

    pub(crate) fn proposing(self, advice: &str, proposal: Proposal) -> Self {
        Self { hint: Some(Box::new(Hint::new(advice, proposal))), ..self }
    }

    /// Ends the parse with this error; no alternative is tried.
    pub fn fail<T>(self) -> Result<T, nom::Err<Self>> {
        Err(nom::Err::Failure(self))
    }
}

impl<'a> ParseError<&'a str> for SyntaxError<'a> {
    fn from_error_kind(rest: &'a str, _: ErrorKind) -> Self {
        Self::before(rest, String::new())
    }

    fn append(_: &'a str, _: ErrorKind, other: Self) -> Self {
        other
    }
}

/// The rest of the text and what was read. A plain nom error means "none of mine".
pub type Parsed<'a, T> = nom::IResult<&'a str, T, SyntaxError<'a>>;

/// The source being read.
pub struct Reading<'a> {
    /// Its notation.
    pub notation: Notation,
    /// The switches.
    pub mode: Mode,
    pub(crate) limits: Limits,
    pub(crate) code: &'a str,
    pub(crate) source: u32,
}

impl Reading<'_> {
    fn offset(&self, part: &str) -> usize {
        (part.as_ptr() as usize).saturating_sub(self.code.as_ptr() as usize).min(self.code.len())
    }

    /// The place of what was read between two remainders of the text.
    pub fn span(&self, before: &str, after: &str) -> Span {
        Span::new(self.source, self.offset(before), self.offset(after))
    }

    pub(crate) fn span_of(&self, part: &str) -> Span {
        self.span(part, &part[part.len()..])
    }
}
