//! What the `lisp704` program and the playground both show. Nothing here touches a terminal or a file.
//!
//! Rust programs use the crate `lisp704`, which exports what is documented here.

mod comparison;
mod coverage;
mod dialects;
mod error;
mod habits;
mod items;
mod marking;
mod page;
mod pictures;
mod refutation;
mod second_opinion;
mod sessions;

pub use comparison::{Cell, Comparison, Row, Status};
pub use dialects::DialectName;
pub use error::Error;
pub use sessions::session;

/// What only the program and the playground use. This may change in any release.
#[doc(hidden)]
pub mod inner {
    pub use crate::comparison::{CellInner, Manner};
    pub use crate::coverage::{Clause, watch_clauses};
    pub use crate::dialects::language_named;
    pub use crate::error::error_of;
    pub use crate::items::{as_data_unless_form, has_answer, is_check};
    pub use crate::marking::{Check, Exercise, Handout, Mark, Marks, Text};
    pub use crate::page::{Plan, Recording, pinned};
    pub use crate::pictures::*;
    pub use crate::refutation::refutation;
    pub use crate::second_opinion::{SecondOpinion, better_reader};
    pub use crate::sessions::{own_session, with_stack_for_compiling};
}
