//! The functions by which a GO or a RETURN gets out of a FEXPR, as `fexprs.rs` uses them.

use lisp704_core::Arity::{AtLeast, Exactly};
use lisp704_core::inner::Resource::Definitions;
use lisp704_core::inner::{Attempts, Cause, MachineInner, Subr};
use lisp704_core::{Failure, Machine, Name, Reply, Value};
use lisp704_lisp::inner::name;

use super::{interpreter, state, truth};
use crate::library::Replied;

#[rustfmt::skip]
pub(super) const SUBRS: &[Subr] = &[
    Subr::new("go_", Exactly(1), go).changes(&[Definitions]),
    Subr::new("return_", Exactly(1), leave_with).changes(&[Definitions]),
    Subr::new("try_fexpr_", Exactly(2), try_fexpr).calls_back(),
    Subr::new("takes_exit_", AtLeast(0), takes_exit),
    Subr::new("pass_exit_", Exactly(0), |machine, _| pass_exit(machine)),
    Subr::new("last_value_", Exactly(0), last_value).changes(&[Definitions]),
];

/// A jump that is looking for its prog.
#[derive(PartialEq, Eq)]
pub(super) enum Exit {
    Go(Name),
    Return,
}

/// Where the value of a FEXPR or a RETURN waits. No program can spell it.
fn waiting() -> Name {
    Name::of_symbol("last value")
}

fn go(machine: &mut Machine, label: &[Value]) -> Replied {
    state(machine).exit = Some(Exit::Go(name(machine, "go", label[0])?));
    pass_exit(machine)
}

fn leave_with(machine: &mut Machine, value: &[Value]) -> Replied {
    machine.set_global(&waiting(), value[0])?;
    state(machine).exit = Some(Exit::Return);
    pass_exit(machine)
}

/// The failure that carries the exit outward, and that is reported if no prog takes it.
fn pass_exit(machine: &mut Machine) -> Replied {
    Err(Failure::from(match &state(machine).exit {
        Some(Exit::Go(label)) => Cause::NoLabel(label.clone()),
        _ => Cause::OutsideProg,
    }))
}

/// True if the FEXPR gives a value, and false if an exit is pending.
fn try_fexpr(machine: &mut Machine, arguments: &[Value]) -> Replied {
    state(machine).exit = None;
    let call = interpreter::call_fexpr(machine, arguments)?;
    let result = machine.attempt(call);
    if state(machine).exit.is_some() {
        machine.recover();
        return truth(machine, false);
    }
    machine.set_global(&waiting(), result?)?;
    truth(machine, true)
}

/// Whether the pending exit is a GO to the label, or with no label a RETURN. If so it is pending no more.
fn takes_exit(machine: &mut Machine, label: &[Value]) -> Replied {
    let wanted =
        label.first().map(|&label| name(machine, "go", label)).transpose()?.map_or(Exit::Return, Exit::Go);
    let is_taken = state(machine).exit.take_if(|exit| *exit == wanted).is_some();
    truth(machine, is_taken)
}

fn last_value(machine: &mut Machine, _: &[Value]) -> Replied {
    let value = machine.variables().look_up(&waiting()).unwrap_or(Value::END);
    machine.loader().hide_global(&waiting()).map(|()| Reply::Value(value))
}
