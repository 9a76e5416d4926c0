//! Translation between the dialects, and into Common Lisp and Scheme.
//!
//! A source is read into a `tree`, and `resolve` makes that stand alone in the *common form*: a program
//! over atoms and pairs, with lexical scope. Each of the `targets` then runs the `passes` that take out
//! what it lacks. They all ask one analysis, `flow`. `naming` chooses the names when nothing else is left.
//! This crate serves the `lisp704` program; the functions to rely on are those of that package.
#![doc(hidden)]

mod encoding;
mod flow;
mod helpers;
mod naming;
mod passes;
mod request;
mod resolve;
mod source;
mod target;
mod targets;
mod tree;

pub use encoding::{Encoding, Lines, Numbers};
pub use request::{Language, Modern, Request};
pub use target::{Choices, Translation};
