//! The ways in which an evaluation can end without a value.

use thiserror::Error;

use super::Hint;
use crate::{Arity, Limit, Name};

/// Why there is no value.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum Failure {
    /// The value is undefined.
    #[error("{reason}")]
    Undefined {
        /// Why: "car of the atom X".
        reason: String,
        /// Likely mends.
        hints: Vec<String>,
    },
    /// The value is undefined, for a cause that the machine knows by its kind.
    #[doc(hidden)]
    #[error("{0}")]
    Caused(Box<Cause>, Vec<Hint>),
    /// A limit was hit.
    #[error(transparent)]
    Limit(Limit),
}

/// The kinds of undefined value that the machine knows. The texts in them describe values: "the atom X".
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[allow(missing_docs)]
pub enum Cause {
    #[error("the name `{name}` is unbound")]
    Unbound { name: Name, in_sight: Vec<Name> },
    #[error("{0} is not a function")]
    NoFunction(String),
    #[error("{}", wanted.refusal(function.as_ref(), *given))]
    WrongCount { function: Option<Name>, wanted: Arity, given: usize },
    /// The pattern is the elementary function's own, with `{0}` and `{1}` for the arguments.
    #[error("{}", filled(pattern, arguments))]
    OutsideDomain { function: &'static str, pattern: &'static str, arguments: Vec<String> },
    #[error("a test is {value}, which is no truth value ({accepted})")]
    NoTruthValue { value: String, accepted: String },
    #[error("no test of the conditional is true")]
    NoTrueTest,
    #[error("there is no label {} to go to", .0.to_string().to_uppercase())]
    NoLabel(Name),
    #[error("return stands outside any prog")]
    OutsideProg,
    #[error("read has come to the end of the input")]
    EndOfInput,
    /// An error of a system that has a code for each. The lines are what its printer shows of this one.
    #[error("{reason} ({code})")]
    Numbered { code: &'static str, reason: String, lines: Vec<String> },
}

impl Cause {
    /// The name, if the cause is that it has no value.
    pub fn unbound(&self) -> Option<&Name> {
        if let Self::Unbound { name, .. } = self { Some(name) } else { None }
    }
}

fn filled(pattern: &str, arguments: &[String]) -> String {
    let argument = |part: &str| arguments.get(part.parse::<usize>().ok()?);
    let fill = |(index, part)| argument(part).filter(|_| index % 2 == 1).map_or(part, String::as_str);
    pattern.split(['{', '}']).enumerate().map(fill).collect()
}

impl From<Cause> for Failure {
    fn from(cause: Cause) -> Self {
        Self::Caused(Box::new(cause), Vec::new())
    }
}

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Self {
        if limit == Limit::Counter { Self::undefined(limit.to_string()) } else { Self::Limit(limit) }
    }
}

impl Failure {
    /// An undefined value.
    pub fn undefined(reason: impl Into<String>) -> Self {
        Self::Undefined { reason: reason.into(), hints: Vec::new() }
    }

    /// The same with more hints.
    pub fn with_hints(mut self, more: impl IntoIterator<Item = String>) -> Self {
        match &mut self {
            Self::Undefined { hints, .. } => hints.extend(more),
            Self::Caused(_, hints) => hints.extend(more.into_iter().map(Hint::from)),
            Self::Limit(_) => {}
        }
        self
    }
}
