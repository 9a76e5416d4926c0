//! The LISP of "Recursive Functions of Symbolic Expressions and Their Computation by Machine,
//! Part I" (1960), sections 3 and 4. Modules hidden here are shared with `lisp15`.
#![warn(missing_docs)]

mod dialect;
#[doc(hidden)]
pub mod elementary;
mod eval;
#[doc(hidden)]
pub mod expressions;
#[doc(hidden)]
pub mod forms;
#[doc(hidden)]
pub mod library;
#[doc(hidden)]
pub mod numbers;

pub use dialect::Lisp;
