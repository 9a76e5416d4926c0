//! LISP 1.5 as appendix B of its Programmer's Manual describes it, for the card decks of 1961 and 1962.
//!
//! A program here can walk and change its own definitions, property lists and bindings. So this eval makes
//! no terms: it walks list structure, as the original did. Start with `interpreter/eval.rs`. Page numbers are the manual's.
#![warn(missing_docs)]

mod atoms;
mod cards;
mod codes;
mod deck;
mod dialect;
mod expressions;
mod forms;
mod hints;
mod interpreter;
mod library;
mod overlord;
mod system;

pub use dialect::Evalquote;
