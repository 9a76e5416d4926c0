//! The interpreter. `eval.rs` is appendix B, and the rest serves it.

mod advice;
mod errors;
mod eval;
mod functionals;
mod own_rules;
mod pause;
mod prog;
mod push_down;
mod routines;
mod run;
mod steps;

use std::rc::Rc;

use lisp704_core::{Failure, Machine, Value};
use lisp704_lisp15::inner::Errorset;
use rustc_hash::FxHashMap;

use crate::system::System;
use push_down::PushDownList;
use routines::Routine;
pub(crate) use routines::{install, names};
pub(crate) use run::{eval, evalquote};

/// What is to be done next.
#[derive(Clone, Copy)]
enum Next {
    /// `eval[form; a]`
    Eval(Value, Value),
    /// `apply[function; args; a]`
    Apply(Value, Value, Value),
    /// The same for an FSUBR such as PLUS, which has evaluated its own arguments.
    Operate(Value, Value, Value),
    /// This is the value that the newest frame waits for.
    Value(Value),
}

type Step = Result<Next, Failure>;

/// The evaluation of one doublet.
struct Run<'a> {
    machine: &'a mut Machine,
    system: Rc<System>,
    routines: Rc<[Routine]>,
    push_down: PushDownList,
    /// The innermost form that is being evaluated, for messages.
    form: Value,
    /// The doublet, as the pair of its function and its arguments.
    doublet: Option<Value>,
    /// The cons counter outside each ERRORSET in progress.
    errorsets: Vec<Errorset>,
    /// Room for the pairs that are being bound, and for a subroutine's arguments.
    scratch: Vec<(Value, Value)>,
    spread: Vec<Value>,
    /// The functions that the user has asked to see traced.
    traced: Vec<Value>,
    /// For a variable that lay deep in a list of pairs: that list, and the binding. A deep recursion would
    /// otherwise search its whole depth at each call. It holds until a reclamation, RPLACA or RPLACD.
    found: FxHashMap<Value, (Value, Value)>,
    found_since: (u64, u64),
}
