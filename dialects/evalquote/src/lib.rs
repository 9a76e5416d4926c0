//! LISP 1.5 as appendix B of its Programmer's Manual describes it, for the card decks of 1961 and 1962.
//!
//! A program here can walk and change its own definitions, property lists and bindings. So this eval makes
//! no terms: it walks list structure, as the original did. Start with `eval.rs`. Page numbers are the manual's.
#![warn(missing_docs)]

mod atoms;
mod deck;
mod dialect;
mod errors;
mod eval;
mod expressions;
mod forms;
mod functionals;
mod hints;
mod library;
mod overlord;
mod prog;
mod push_down;
mod routines;
mod run;
mod steps;
mod system;

pub use dialect::Evalquote;
