//! Linear LISP (AI Memo 8, §4.1; the 1960 paper, §5), whose expressions are strings.
#![warn(missing_docs)]

mod dialect;
mod elementary;
mod eval;
mod expressions;
mod forms;

pub use dialect::Linear;

/// What the translator needs. This may change in any release.
#[doc(hidden)]
pub mod inner {
    pub use crate::expressions::{string, text};
}
