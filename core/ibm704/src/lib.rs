//! A back end for the IBM 704 itself (paper §4d–f): it turns routines into that machine's
//! instructions, and has a processor on which to run them.
//!
//! This crate serves the `lisp704` program; the functions to rely on are those of that package.
#![doc(hidden)]

mod assembler;
mod characters;
mod compile;
mod image;
pub mod instruction;
mod operator;
pub mod processor;

pub use compile::compile;
pub use image::Image;
pub use operator::{Cost, Operator};
