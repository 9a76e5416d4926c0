//! What every dialect of lisp704 stands on: the IBM 704's memory, the grammar of M-expressions,
//! the language of terms, and the machine that runs them.
//!
//! A dialect implements [`Dialect`], and a [`Session`] runs its programs. Whatever is called `inner` serves
//! lisp704's own crates, is hidden from this documentation, and may change in any release.
#![warn(missing_docs)]

#[allow(missing_docs)]
mod code;
mod data;
mod diagnostics;
mod dialect;
pub mod forms;
mod host;
#[doc(hidden)]
pub mod inner;
#[allow(missing_docs)]
mod law;
mod memory;
mod program;
mod rules;
mod run;
mod session;
#[allow(missing_docs)]
mod steps;
mod syntax;
pub mod term;
pub mod text;
#[allow(missing_docs)]
mod whole;

pub use data::{Datum, Number, Pair};
pub use diagnostics::{Diagnostic, Failure};
pub use dialect::{Description, Dialect};
pub use forms::Surroundings;
pub use host::{Engine, Host, Limit, Limits, Mode, Options, Statistics, Storage, deeper, with_large_stack};
pub use memory::{Memory, Value};
pub use program::{Item, ItemKind, Program};
pub use rules::{Action, Arguments, Arity, Elementary, Guard, Role, Rule, Rules, Scope, Truth};
pub use run::{Builtin, Machine, Mishap};
pub use session::{Answer, Outcome, Session};
pub use syntax::{Constant, Expr, Kind, Name, Operator, Shape, Statement, Tree};
pub use term::apply::Reply;
