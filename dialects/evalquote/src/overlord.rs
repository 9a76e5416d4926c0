//! Overlord, the monitor, which runs the doublets of a packet and then keeps or restores the memory (§6.1).

use lisp704_core::inner::steps::Watcher;
use lisp704_core::inner::{Images, MachineInner, Reclaim};
use lisp704_core::{Expr, Failure, Machine, Value};
use lisp704_lisp15::inner::forget;

use crate::system::{function_names, state, system};
use crate::{forms, interpreter};

#[derive(Default)]
struct Packet {
    /// The direction of the present packet.
    direction: Option<&'static str>,
    has_error: bool,
}

pub(crate) fn direct(machine: &mut Machine, direction: Option<&'static str>) {
    let packet = machine.state::<Packet>();
    let has_error = std::mem::take(&mut packet.has_error);
    let ended = std::mem::replace(&mut packet.direction, direction);
    if ended == Some("TEST") || ended == Some("SET") && has_error {
        let before = function_names(machine);
        machine.memory().restore_image();
        forget(machine);
        let after = function_names(machine);
        let lost = before.into_iter().filter(|name| after.binary_search(name).is_err());
        state(machine).forgotten.extend(lost);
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
    if free.is_some() {
        machine.holding(&[form], |machine| machine.memory().leave_free(free));
    }
    let result = match doublet {
        Some(_) => interpreter::evalquote(machine, form, watcher),
        None => interpreter::eval(machine, form, &[], watcher),
    };
    if result.as_ref().is_ok_and(|&value| value == system(machine).car_of_atoms) {
        machine.remark("warning: this value is the car of an atom, which means nothing");
    }
    machine.state::<Packet>().has_error |= result.is_err();
    result
}
