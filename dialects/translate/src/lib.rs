//! Translation between the dialects, through one common form.
//!
//! The common form is a program over S-expressions, with arguments by value and lexical scope.
//! Each dialect has a way into it and a way out of it, in `ways`. This crate serves the
//! `lisp704` program; the functions to rely on are those of that package.
#![doc(hidden)]

mod build;
mod data;
mod delay;
mod dynamic;
mod flow;
mod forms;
mod listing;
mod names;
mod recursive;
mod request;
mod resolve;
mod specialise;
mod strictness;
mod vocabulary;
mod ways;
mod write;

pub use data::Encoding;
pub use request::{Form, Request};
