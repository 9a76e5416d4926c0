//! The error of the Rust API.

use std::fmt;

use lisp704_core::text::Sources;
use lisp704_core::{Diagnostic, Limit};

/// Why nothing was run or translated. It displays as the program would report it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

/// The first of the diagnostics, as the program would report them.
pub fn error_of<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>, sources: &Sources) -> Error {
    let shown: Vec<String> =
        diagnostics.into_iter().take(20).map(|each| each.render(sources, false)).collect();
    Error(shown.join("\n"))
}

impl From<Limit> for Error {
    fn from(limit: Limit) -> Self {
        Self(format!("error: {limit}"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
