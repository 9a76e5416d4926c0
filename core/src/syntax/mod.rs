//! Expressions as trees: M-expressions, and the data that forms are made of.

mod expr;
mod name;
mod tree;

pub use expr::{Constant, Expr, ExprInner, Kind, Operator, Statement};
pub use name::{Name, NameInner};
pub use tree::{Shape, Tree};
