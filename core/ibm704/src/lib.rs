//! A back end for the IBM 704 itself (paper §4d–f): it turns routines into that machine's
//! instructions, and has a processor, a card reader, a tape unit and a printer on which to run them.
//!
//! This crate serves the `lisp704` program; the functions to rely on are those of that package.
#![doc(hidden)]

mod assembler;
pub mod cards;
mod characters;
mod compile;
pub mod devices;
mod floats;
mod image;
pub mod instruction;
mod keypunch;
mod library;
mod loading;
mod operator;
pub mod processor;
mod runtime;
mod source;
pub mod tape;

pub use compile::compile;
pub use image::Image;
pub use keypunch::Keypunch;
pub use loading::{Ending, has_data, load_and_run};
pub use operator::{Cost, Operator};
