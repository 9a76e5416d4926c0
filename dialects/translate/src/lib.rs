//! Translation between the dialects, through one common form.
//!
//! The common form is a program over S-expressions, with arguments by value and lexical scope.
//! Each dialect has a way into it and a way out of it, in `ways`. This crate serves the
//! `lisp704` program; the functions to rely on are those of that package.
#![doc(hidden)]

mod build;
mod closures;
mod data;
mod dynamic;
mod faults;
mod flow;
mod forms;
mod lazy;
mod listing;
mod names;
mod obstacles;
mod predicates;
mod recursive;
mod request;
mod resolve;
mod simplify;
mod specialise;
mod survey;
mod vocabulary;
mod ways;
mod write;

pub use data::Encoding;
pub use request::{Form, Request, Translation};
