//! What the engines may do in place of calling a built-in function, as the paper's compiler made `cons`
//! "open" (§4f). Each covers the usual case, and leaves all others to the function itself.

use crate::data::Integral;

/// One half of a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
#[allow(missing_docs)]
pub enum Half {
    Address,
    Decrement,
}

/// The usual case of a built-in function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Open {
    /// `f[s; i]` gives a property of a symbol, unless the indicator is one of these.
    Get(&'static [&'static str]),
    /// `f[s; i; v]` replaces a property that the symbol has, with the same exceptions.
    Put(&'static [&'static str]),
    /// `f[x; y]` replaces a half of the pair x.
    Replace(Half),
    /// `f[x; y]` makes y the decrement of the last pair of x.
    Join,
    /// `f[s; v]` changes the global value of a symbol that is quoted.
    SetGlobal,
    /// `f[g; args]` calls g on the elements of a short list.
    Apply,
    /// It makes a list of its arguments, which `Apply` can do without.
    List,
    /// It combines two or more integers of a word or less, from the left.
    Integers(Integral),
}

impl Open {
    pub(crate) fn admits(self, count: usize) -> bool {
        match self {
            Self::Put(_) => count == 3,
            Self::List => false,
            Self::Integers(_) => count >= 2,
            _ => count == 2,
        }
    }
}
