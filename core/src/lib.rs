//! What every dialect of lisp704 stands on: the IBM 704's memory, the grammar of M-expressions,
//! diagnostics, and the machinery under each eval.
//!
//! A dialect implements [`Dialect`]; a [`Session`] runs its programs. Items hidden from this
//! documentation serve lisp704's own crates and may change in any release.
#![warn(missing_docs)]

mod datum;
mod diagnostic;
mod dialect;
mod elementary;
mod expr;
mod failure;
#[doc(hidden)]
pub mod forms;
mod host;
#[doc(hidden)]
pub mod machine;
#[doc(hidden)]
pub mod memory;
mod number;
mod options;
mod program;
mod session;
mod stack;
#[doc(hidden)]
pub mod strictness;
pub mod text;
mod tree;

pub use datum::{Datum, Pair};
pub use diagnostic::Diagnostic;
pub use dialect::{
    Arguments, Arity, Builtin, Description, Dialect, Mishap, Reply, Rules, Scope, Surroundings, Truth,
};
pub use elementary::{Action, Elementary, Guard, Role, Rule};
pub use expr::{Constant, Expr, Kind, Name, Operator, Statement};
pub use failure::{Failure, Limit};
pub use host::{Host, Statistics};
pub use machine::Machine;
pub use memory::{Memory, Value};
pub use number::Number;
pub use options::{Engine, Limits, Mode, Options, Storage};
pub use program::{Item, ItemKind, Program};
pub use session::{Answer, Outcome, Session};
pub use stack::with_large_stack;
pub use tree::{Shape, Tree};
