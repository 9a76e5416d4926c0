//! What every dialect of lisp704 stands on: the IBM 704's memory, the grammar of M-expressions,
//! the language of terms, and the machine that runs them.
//!
//! A dialect implements [`Dialect`], and a [`Session`] runs its programs. Items hidden from this
//! documentation serve lisp704's own crates and may change in any release.
#![warn(missing_docs)]

mod arithmetic;
#[doc(hidden)]
pub mod code;
mod datum;
mod diagnostic;
mod dialect;
mod elementary;
mod expr;
mod failure;
pub mod forms;
mod host;
mod interrupt;
#[doc(hidden)]
pub mod law;
#[doc(hidden)]
pub mod memory;
mod number;
mod options;
mod order;
mod program;
mod rules;
mod run;
mod session;
mod source;
mod stack;
#[doc(hidden)]
pub mod steps;
pub mod term;
pub mod text;
mod tree;
#[doc(hidden)]
pub mod whole;

#[doc(hidden)]
pub use arithmetic::Arithmetic;
#[doc(hidden)]
pub use code::Numeric;
pub use datum::{Datum, Pair};
pub use diagnostic::Diagnostic;
pub use dialect::{Description, Dialect};
#[doc(hidden)]
pub use dialect::{
    is_unfinished, meaning, read_data, read_program, resolve, with_variables, written_call, written_function,
};
pub use elementary::{Action, Elementary, Guard, Role, Rule};
pub use expr::{Constant, Expr, Kind, Name, Operator, Statement};
pub use failure::{Failure, Limit};
pub use forms::Surroundings;
pub use host::{Host, Statistics};
#[doc(hidden)]
pub use interrupt::{is_interrupted, set_interrupted};
pub use memory::{Memory, Value};
pub use number::Number;
pub use options::{Engine, Limits, Mode, Options, Storage};
#[doc(hidden)]
pub use order::names_used_undefined;
#[doc(hidden)]
pub use program::{DataPlaces, Law};
pub use program::{Item, ItemKind, Program};
pub use rules::{Arguments, Arity, Rules, Scope, Truth};
#[doc(hidden)]
pub use run::Keeper;
pub use run::{Builtin, Machine, Mishap, Reply};
pub use session::{Answer, Outcome, Session};
#[doc(hidden)]
pub use stack::has_room_for;
pub use stack::{deeper, with_large_stack};
pub use tree::{Shape, Tree};
