//! `lisp` as LISP 1.5 (1962) changed it, which is what published "McCarthy LISP" programs assume.
#![warn(missing_docs)]

mod cards;
mod dialect;
mod elementary;
mod eval;
mod forms;
mod library;

pub use dialect::Lisp15;
