//! The translator's own tree. Every variable in it differs from every other, and has no name until
//! the program is written, so no pass needs to know what is in scope.

mod code;
mod names;
mod operation;
mod program;

pub(crate) use code::{Code, Node, Statement};
pub(crate) use names::{Global, Kit, Origin, Variable};
pub(crate) use operation::{Effects, Operation};
pub(crate) use program::{Item, Law, Program, Purpose};
