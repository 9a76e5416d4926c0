//! The library: what the memo's LISP can express is in `lists.memo8`, and the rest is here.

use lisp704_core::Arity::Exactly;
use lisp704_core::Reply;
use lisp704_core::inner::Subr;

pub(crate) const LISTS: &str = include_str!("lists.memo8");

#[rustfmt::skip]
pub(crate) const SUBRS: &[Subr] = &[
    Subr::EVAL.gives("the value of the form e", "eval[(FIRST,(QUOTE,(A,B)))] = A"),
    Subr::new("apply[f; args]", Exactly(2), |machine, both| Ok(Reply::Apply(both[0], machine.list_argument("apply", both[1])?)))
        .calls_back()
        .gives("the value of f for a list of arguments", "apply[(LAMBDA,(X),(REST,X)); ((A,B))] = (B)"),
];
