//! Printing (pages 65 and 84).

use lisp704_core::Arity::{AtLeast, Exactly};
use lisp704_core::inner::PropertyLists;
use lisp704_core::{Builtin, Failure, Machine, Reply, Value};
use lisp704_lisp::inner as lisp;

use super::{NIL, Replied, properties};

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin { name: "print", arity: AtLeast(0), run: print },
    Builtin { name: "punch", arity: Exactly(1), run: lisp::print },
    Builtin { name: "prin1", arity: Exactly(1), run: prin1 },
    Builtin { name: "terpri", arity: Exactly(0), run: |machine, _| write(machine, "\n") },
    Builtin { name: "printprop", arity: Exactly(1), run: printprop },
];

pub(super) fn write(machine: &mut Machine, text: &str) -> Replied {
    machine.write(text)?;
    NIL
}

fn print(machine: &mut Machine, arguments: &[Value]) -> Replied {
    match (machine.options().mode.lenient, arguments) {
        (true, []) => write(machine, "\n"),
        (true, [value, ..]) => write(machine, &machine.print_names(*value)?),
        (false, [_]) => lisp::print(machine, arguments),
        (false, _) => {
            Err(Failure::undefined(format!("`print` takes 1 argument, but is given {}", arguments.len())))
        }
    }
}

fn prin1(machine: &mut Machine, arguments: &[Value]) -> Replied {
    machine.write(&machine.print_names(arguments[0])?)?;
    Ok(Reply::Value(arguments[0]))
}

fn printprop(machine: &mut Machine, arguments: &[Value]) -> Replied {
    properties::start(machine, "printprop", arguments[0])?;
    for (indicator, holder) in machine.memory().properties(arguments[0]).collect::<Vec<_>>() {
        let property = machine.halves(holder).map_or(Value::END, |[property, _]| property);
        machine.write(&format!("{} {}\n", machine.print(indicator)?, machine.print(property)?))?;
    }
    NIL
}
