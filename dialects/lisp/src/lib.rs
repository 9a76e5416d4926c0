//! The LISP of "Recursive Functions of Symbolic Expressions and Their Computation by Machine,
//! Part I" (1960), sections 3 and 4.

mod dialect;
mod elementary;
mod eval;
mod expressions;
mod forms;
mod hints;
mod library;
mod numbers;
mod products;

pub use dialect::Lisp;

/// What `lisp15` shares with it. This may change in any release.
#[doc(hidden)]
pub mod inner {
    pub use crate::elementary::{ATOM, CAR, CDR, CONS, EQ, STRICT_EQ};
    pub use crate::expressions::SYNTAX;
    pub use crate::forms::program_feature;
    pub use crate::hints::hint;
    pub use crate::library::{SUBRS, functionp, name, print};
    pub use crate::numbers::{ARITHMETIC, answer, expt, number};
}
