//! Overlord, the monitor, which runs the doublets of a packet and then keeps or restores the memory (§6.1).

use lisp704_core::inner::steps::Watcher;
use lisp704_core::inner::{Images, MachineInner, Reclaim};
use lisp704_core::{Arity, Expr, Failure, Machine, Name, Value};
use lisp704_lisp15::inner::forget;
use rustc_hash::FxHashSet;

use crate::atoms::NIL;
use crate::errors::with_hints;
use crate::run::{Next, Run, Step, run};
use crate::system::{Indicator, function_names, state};
use crate::{forms, hints};

#[derive(Default)]
pub(crate) struct Packets {
    /// The direction of the present packet.
    direction: Option<&'static str>,
    has_error: bool,
    /// The functions that have been lost when the memory was restored.
    pub(crate) forgotten: FxHashSet<Name>,
}

pub(crate) fn direct(machine: &mut Machine, direction: Option<&'static str>) {
    let packets = &mut state(machine).packets;
    let has_error = std::mem::take(&mut packets.has_error);
    let ended = std::mem::replace(&mut packets.direction, direction);
    if ended == Some("TEST") || ended == Some("SET") && has_error {
        let before = function_names(machine);
        machine.memory().restore_image();
        forget(machine);
        let after = function_names(machine);
        let lost = before.into_iter().filter(|name| after.binary_search(name).is_err());
        state(machine).packets.forgotten.extend(lost);
    }
    match direction {
        Some("TEST" | "SET") => machine.memory().save_image(),
        _ => machine.memory().drop_image(),
    }
}

pub(crate) fn evaluate(
    machine: &mut Machine,
    expr: &Expr,
    free: Option<u32>,
    watcher: Option<&mut dyn Watcher>,
) -> Result<Value, Failure> {
    if free.is_some() {
        machine.memory().leave_free(None);
    }
    let doublet = forms::doublet(expr);
    let form = forms::store(machine, &doublet.cloned().map_or_else(|| forms::form(expr), Ok)?)?;
    let result = run(machine, form, watcher, |run| {
        if free.is_some() {
            run.machine.memory().leave_free(free);
        }
        if doublet.is_some() { run.start_doublet(form) } else { Ok(Next::Eval(form, NIL)) }
    });
    state(machine).packets.has_error |= result.is_err();
    result
}

impl Run<'_> {
    fn start_doublet(&mut self, doublet: Value) -> Step {
        self.doublet = Some(doublet);
        let (function, args) = (self.car(doublet), self.cdr(doublet)?);
        if args != NIL && self.machine.halves(args).is_none() {
            let [function, args] = [function, args].map(|value| self.machine.brief(value));
            let failure = Failure::undefined(format!(
                "{function} is followed by {args}, and not by a list of arguments"
            ));
            return Err(with_hints(failure, [hints::for_a_form()]));
        }
        self.warn_of_extra_arguments(function, args);
        self.evalquote(doublet)
    }

    /// `CAR (P Q R)` has a value, but hardly the one that was meant.
    fn warn_of_extra_arguments(&mut self, function: Value, args: Value) -> Option<()> {
        let (_, subr) = self.definition(function).filter(|&(indicator, _)| indicator == Indicator::Subr)?;
        let routine = &self.system.routines[self.address(subr)?];
        self.machine
            .memory_to_look_at()
            .elements(args)
            .nth(1)
            .filter(|_| routine.arity == Arity::Exactly(1))?;
        let mend = match &*routine.name {
            "DEFINE" => hints::A_DEFINITION.into(),
            _ => self.hint_for_one_list(args)?,
        };
        self.machine.remark(&format!(
            "warning: {} takes one argument, and passes over the others; {mend}",
            routine.name
        ));
        Some(())
    }
}
