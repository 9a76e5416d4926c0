//! The LISP of AI Memo 8 (March 1959), sections 2 and 3.
#![warn(missing_docs)]

mod dialect;
mod elementary;
mod eval;
mod expressions;
mod forms;
mod library;

pub use dialect::Memo8;
