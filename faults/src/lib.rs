//! Help in finding a fault: before a program runs, while it runs, and after it has failed.
//! Nothing here touches a terminal or a file.
//!
//! This crate serves the `lisp704` program and the playground, and may change in any release.
#![doc(hidden)]

mod backtrace;
mod calls;
mod check;
pub mod editor;
mod effects;
mod format;
mod input;
mod places;
mod profile;
mod replay;
mod words;

pub use backtrace::retrace;
pub use calls::{Calls, DEEPEST};
pub use check::{Report, check};
pub use effects::Effects;
pub use format::{Signs, format};
pub use input::Input;
pub use places::Places;
pub use profile::{Profile, Share};
pub use replay::replay;
