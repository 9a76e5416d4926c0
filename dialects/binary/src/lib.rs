//! Binary LISP (AI Memo 8, §4.2), whose lists all have two elements.
#![warn(missing_docs)]

mod dialect;
mod elementary;
mod eval;
mod expressions;
mod forms;

pub use dialect::Binary;
