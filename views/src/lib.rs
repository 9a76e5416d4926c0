//! What the `lisp704` program and the playground both show. Nothing here touches a terminal or a file.
//!
//! Rust programs use the crate `lisp704`, which exports what is documented here. The hidden items
//! serve lisp704's own crates and may change in any release.
#![warn(missing_docs)]

mod comparison;
mod dialects;
mod error;
mod habits;
mod items;
#[doc(hidden)]
pub mod page;
#[doc(hidden)]
pub mod pictures;
mod refutation;
#[doc(hidden)]
pub mod second_opinion;
mod sessions;

pub use comparison::{Cell, Comparison, Row, Status};
pub use dialects::DialectName;
pub use error::Error;
#[doc(hidden)]
pub use items::{as_data_unless_form, has_answer};
#[doc(hidden)]
pub use refutation::refutation;
pub use sessions::{session, with_stack_for_compiling};
