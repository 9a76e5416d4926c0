//! Common Lisp and Scheme. They keep the source's own values, and a prelude prints those as the source does.

mod common_lisp;
mod language;
mod lisp15;
mod note;
mod page;
mod prelude;
mod scheme;
mod words;

pub(crate) use common_lisp::CommonLisp;
pub(crate) use lisp15::common_lisp_of_lisp15;
pub(crate) use scheme::Scheme;
