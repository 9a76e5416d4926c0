//! The functions by which a GO or a RETURN gets out of a FEXPR, as `fexprs.rs` uses them.

use lisp704_core::Arity::{AtLeast, Exactly};
use lisp704_core::inner::{OUTSIDE_PROG, no_label};
use lisp704_core::{Builtin, Failure, Machine, Name, Reply, Value};
use lisp704_lisp::inner::name;

use super::{Replied, interpreter, state, truth};

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin { name: "go_", arity: Exactly(1), run: go },
    Builtin { name: "return_", arity: Exactly(1), run: leave_with },
    Builtin { name: "try_fexpr_", arity: Exactly(2), run: try_fexpr },
    Builtin { name: "takes_exit_", arity: AtLeast(0), run: takes_exit },
    Builtin { name: "pass_exit_", arity: Exactly(0), run: |machine, _| pass_exit(machine) },
    Builtin { name: "last_value_", arity: Exactly(0), run: last_value },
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
    Err(Failure::undefined(match &state(machine).exit {
        Some(Exit::Go(label)) => no_label(label),
        _ => OUTSIDE_PROG.to_owned(),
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
    let value = machine.look_up(&waiting()).unwrap_or(Value::END);
    machine.hide_global(&waiting()).map(|()| Reply::Value(value))
}
