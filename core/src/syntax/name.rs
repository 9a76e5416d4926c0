//! The names of variables and functions.

use std::fmt;
use std::sync::Arc;

/// A variable or function name. It is kept as its symbol's capitals and shown in lower case.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(Arc<str>);

impl Name {
    /// The name as an M-expression spells it.
    pub fn new(spelling: &str) -> Self {
        Self(spelling.to_uppercase().into())
    }

    /// The name that a symbol stands for in a form.
    pub fn of_symbol(symbol: &str) -> Self {
        Self(symbol.into())
    }

    /// `x1`, `x2` and so on. No symbol that is read has a small letter without bars, so these hide nothing.
    pub(crate) fn numbered(count: usize) -> Vec<Self> {
        (1..=count).map(|number| Self::of_symbol(&format!("x{number}"))).collect()
    }

    /// The symbol that stands for it in a form.
    pub fn symbol(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&crate::host::shorten(&self.0.to_lowercase(), 200))
    }
}
