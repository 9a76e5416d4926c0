//! The part of the run-time that is written in LISP. A function of it is compiled only if the program can reach it.

use lisp704_core::inner::Subr;
use lisp704_core::inner::whole::Whole;
use lisp704_core::{Arity, Failure};

use crate::runtime;

const PAPER: [&str; 3] =
    [include_str!("builtins.lisp"), include_str!("eval.lisp"), include_str!("read.lisp")];
const MEMO: &str = include_str!("memo.mexpr");
const STRINGS: &str = include_str!("strings.linear");

/// Adds it to a program, with the run-time's routines that it calls.
pub(crate) fn add_to(whole: &mut Whole) -> Result<(), Failure> {
    for function in runtime::functions() {
        let count = if function.heading.ends_with("[]") { 0 } else { function.heading.split(';').count() };
        let subr = Subr::new(function.heading, Arity::Exactly(count), |_, _| {
            Err(Failure::undefined("only the 704 has this"))
        });
        whole.add_primitive(if function.calls_back { subr.calls_back() } else { subr }, function.is_lazy)?;
    }
    match whole.universal_function() {
        [] => whole.add_definitions(&PAPER),
        _ if !whole.evaluates => Ok(()),
        universal => whole
            .add_definitions(&[universal, &[MEMO, if whole.has_strings { STRINGS } else { "" }]].concat()),
    }
}
