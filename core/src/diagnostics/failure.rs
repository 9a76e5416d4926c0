//! The ways in which an evaluation can end without a value.

use thiserror::Error;

use crate::Limit;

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
    /// A limit was hit.
    #[error(transparent)]
    Limit(Limit),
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
        if let Self::Undefined { hints, .. } = &mut self {
            hints.extend(more);
        }
        self
    }
}
