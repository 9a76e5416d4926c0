//! `lisp` as LISP 1.5 (1962) changed it, which is what published "McCarthy LISP" programs assume.
//! Page numbers are those of the LISP 1.5 Programmer's Manual.
#![warn(missing_docs)]

mod cards;
mod dialect;
mod doublets;
mod elementary;
mod eval;
mod expressions;
mod fexprs;
mod forms;
mod hints;
mod lenient;
mod library;

pub use dialect::Lisp15;
