//! The languages that programs are translated into.

mod modern;
mod period;

pub(crate) use modern::{CommonLisp, Scheme, common_lisp_of_lisp15};
pub(crate) use period::Period;
