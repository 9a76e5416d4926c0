//! The first LISPs, as John McCarthy wrote them down, on a simulated IBM 704.
//!
//! Three functions do what the program's main commands do: [`run`], [`translate`] and [`compare`].
//! For more control, open a [`session`]. For a dialect of your own, implement
//! [`core::Dialect`], as the example `toy_dialect` does.
//!
//! ```
//! use lisp704::{DialectName, Options};
//!
//! let answers = lisp704::run(DialectName::Lisp, "ff[((A · B) · C)]", &Options::default())?;
//! assert_eq!(answers[0].outcome.line(), Some("A"));
//! # Ok::<(), lisp704::Error>(())
//! ```
#![warn(missing_docs)]

mod api;
mod comparison;
mod dialects;
mod habits;

pub use api::{Error, run, session, translate, with_stack_for_compiling};
pub use comparison::{Cell, Comparison, Row, Status, compare};
pub use dialects::DialectName;
/// The machine, the grammar and the `Dialect` trait.
pub use lisp704_core as core;
pub use lisp704_core::{Answer, Options, Outcome};
