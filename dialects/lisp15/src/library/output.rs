//! Printing (pages 65 and 84).

use lisp704_core::Arity::{AtLeast, Exactly};
use lisp704_core::inner::Resource::{Output, Properties};
use lisp704_core::inner::{MachineInner, PropertyLists, Subr};
use lisp704_core::{Failure, Machine, Reply, Value};
use lisp704_lisp::inner as lisp;

use super::properties;
use crate::library::{NIL, Replied};

#[rustfmt::skip]
pub(super) const SUBRS: &[Subr] = &[
    Subr::new("print[x]", AtLeast(0), print).changes(&[Output])
        .gives("as in `lisp`, unless the rules are [lenient](lisp15.md#--lenient)", "print[A] = A"),
    Subr::new("punch[x]", Exactly(1), lisp::print).changes(&[Output])
        .gives("x, which it writes on a line, as `lisp`'s `print` does", "punch[A] = A"),
    Subr::new("prin1[x]", Exactly(1), prin1).changes(&[Output])
        .gives("x, which it writes with no bars and no line end", "prin1[A] = A"),
    Subr::new("terpri[]", Exactly(0), |machine, _| write(machine, "\n")).changes(&[Output])
        .gives("NIL, after writing a line end", "[terpri[]] = NIL"),
    Subr::new("printprop[s]", Exactly(1), printprop).reads(&[Properties]).changes(&[Output])
        .gives("NIL, after writing the symbol's properties", "printprop[SKY] = NIL"),
];

pub(super) fn write(machine: &mut Machine, text: &str) -> Replied {
    machine.write(text)?;
    NIL
}

fn print(machine: &mut Machine, arguments: &[Value]) -> Replied {
    match (machine.options().mode.lenient, arguments) {
        (true, []) => write(machine, "\n"),
        (true, [value, ..]) => write(machine, &machine.wording().print_names(*value)?),
        (false, [_]) => lisp::print(machine, arguments),
        (false, _) => {
            Err(Failure::undefined(format!("`print` takes 1 argument, but is given {}", arguments.len())))
        }
    }
}

fn prin1(machine: &mut Machine, arguments: &[Value]) -> Replied {
    machine.write(&machine.wording().print_names(arguments[0])?)?;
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
