//! `lisp` as LISP 1.5 (1962) changed it, which is what published "McCarthy LISP" programs assume.
//! Page numbers are those of the LISP 1.5 Programmer's Manual.
#![warn(missing_docs)]

mod cards;
mod columns;
mod dialect;
mod doublets;
mod doubts;
mod elementary;
mod eval;
mod expressions;
mod fexprs;
mod forms;
mod hints;
mod lenient;
mod library;

pub use dialect::Lisp15;

/// What `evalquote` shares with it. This may change in any release.
#[doc(hidden)]
pub mod inner {
    pub use crate::cards::{Control, control, first_reading, is_in_column_8};
    pub use crate::columns::{halves, join_split_atoms, lines};
    pub use crate::doublets::doublet;
    pub use crate::doubts::labels_as_definitions;
    pub use crate::expressions::{SYNTAX, numeral};
    pub use crate::hints::{defined_name, for_one_list};
    pub use crate::library::{CONSTANTS, Errorset, TABLES, buckets, expt, forget, words};
}
