//! The limits at which a run gives up.

use thiserror::Error;

/// A limit that was hit. That is not the same as being undefined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[allow(missing_docs)]
#[non_exhaustive]
pub enum Limit {
    #[error("the limit of {0} steps was reached")]
    Steps(u64),
    #[error("recursion passed the depth limit of {0} calls")]
    Depth(u32),
    #[error("the push-down list is full: recursion passed the depth that it has room for")]
    PushDownList,
    #[error("free storage exhausted: the memory's {0} words are in use")]
    Storage(u32),
    #[error("storage for code exhausted: {0} functions are in use at once")]
    Routines(u32),
    #[error("an expression passed the nesting limit of {0} levels")]
    Nesting(u32),
    #[error("an expression needs more than 65,000 temporaries or 4,000,000 parts")]
    Size,
    #[error("an integer passed the limit of {0} digits")]
    Digits(u64),
    #[error("the value is too long to print: its text passes the limit of {0} bytes")]
    Text(usize),
    #[error("interrupted")]
    Interrupted,
    #[error("the dialect's rules for `{name}` cannot be followed: {fault}")]
    Rules { name: &'static str, fault: &'static str },
    #[cfg_attr(
        target_family = "wasm",
        error("an expression is nested {0} levels deep, which is more than a browser allows")
    )]
    #[cfg_attr(
        not(target_family = "wasm"),
        error("an expression is nested {0} levels deep, and the host has no memory for more")
    )]
    HostStack(u32),
    #[error("the list is circular, so it has no end")]
    Circular,
    /// A trap that the program itself has set. It becomes an undefined value.
    #[doc(hidden)]
    #[error("the cons counter has run out")]
    Counter,
    /// The processor that runs a program compiled for the 704 has come to a halt, for this cause.
    #[doc(hidden)]
    #[error("the 704 halted: {0}")]
    Halt(&'static str),
}
