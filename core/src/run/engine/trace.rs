//! The lines that a traced function writes when it is called and when it returns.

use crate::host::shorten;
use crate::run::MachineInner;
use crate::{Machine, Name, Value};

const TRACED_VALUE: usize = 400;

/// An argument that has not been evaluated is shown as it was written.
pub(crate) fn text(machine: &Machine, value: Value, most: usize) -> String {
    if let Some(value) = machine.memory.remembered(value) {
        return machine.wording().abridged(machine.tree(value), most);
    }
    let argument = machine.functions.procedure(machine.memory.routine_in(value));
    let text =
        argument.and_then(|it| it.function.source.as_ref()).map(|it| machine.wording().expression_text(it));
    shorten(&text.unwrap_or_default(), most).into_owned()
}

pub(crate) fn call(machine: &mut Machine, name: &Name, arguments: &[Value]) {
    if machine.console.is_muted {
        return;
    }
    let arguments: Vec<String> =
        arguments.iter().map(|&argument| text(machine, argument, TRACED_VALUE)).collect();
    machine.console.trace(&format!("{name}[{}]", arguments.join("; ")));
    machine.console.trace_depth += 1;
}

pub(crate) fn value(machine: &mut Machine, name: &Name, value: Value) {
    if machine.console.is_muted {
        return;
    }
    machine.console.trace_depth = machine.console.trace_depth.saturating_sub(1);
    let line = format!("{name} = {}", text(machine, value, TRACED_VALUE));
    machine.console.trace(&line);
}
