//! Input, output, errors, and the functions that need a 7090 (pages 64 to 67).

use lisp704_core::Arity::Exactly;
use lisp704_core::inner::Resource::{Input, Output, Properties};
use lisp704_core::inner::{MachineInner, Subr};
use lisp704_core::{Failure, Machine, Reply, Value};

use super::Replied;
use crate::atoms::NIL;
use crate::codes::Code;
use crate::system::{Indicator, system};

#[rustfmt::skip]
pub(super) const SUBRS: &[Subr] = &[
    Subr::new("read", Exactly(0), |machine, _| read(machine).map(Reply::Value)).changes(&[Input]),
    Subr::new("print", Exactly(1), lisp704_lisp::inner::print).changes(&[Output]),
    Subr::new("punch", Exactly(1), punch).changes(&[Output]),
    Subr::new("prin1", Exactly(1), prin1).changes(&[Output]),
    Subr::new("error", Exactly(1), error),
    Subr::new("compile", Exactly(1), compile).reads(&[Properties]),
    Subr::new("lap", Exactly(2), lap),
    Subr::new("readlap", Exactly(0), |machine, _| read(machine).and_then(|_| needs_a_7090("READLAP cannot assemble"))).changes(&[Input]),
    Subr::new("punchlap", Exactly(0), |_, _| needs_a_7090("PUNCHLAP has no compiler")),
    Subr::new("load", Exactly(0), |_, _| needs_a_7090("LOAD has no loader")),
    Subr::new("plb", Exactly(0), |_, _| needs_a_7090("PLB has no loader")),
];

fn read(machine: &mut Machine) -> Result<Value, Failure> {
    let value = machine.read().map_err(|failure| Code::R1.of(failure))?;
    value.ok_or_else(|| Code::R4.error("READ has come to the end of the input", None))
}

fn prin1(machine: &mut Machine, one: &[Value]) -> Replied {
    if machine.halves(one[0]).is_some() {
        return Err(Code::P1.error(machine.needs("PRIN1", "an atom", one[0]), Some(machine.brief(one[0]))));
    }
    machine.write(&machine.print(one[0])?)?;
    Ok(Reply::Value(NIL))
}

/// The punch is not the printer, so its cards go where the trace does.
fn punch(machine: &mut Machine, one: &[Value]) -> Replied {
    machine.remark(&machine.print(one[0])?);
    Ok(Reply::Value(one[0]))
}

fn error(machine: &mut Machine, one: &[Value]) -> Replied {
    let text = machine.brief(one[0]);
    Err(Code::A1.error(format!("ERROR is called with {text}"), Some(text)))
}

/// The functions go on being interpreted, which gives the values that their compiled code would.
fn compile(machine: &mut Machine, one: &[Value]) -> Replied {
    let system = system(machine);
    for name in machine.list_argument("COMPILE", one[0])? {
        if !matches!(system.definition(machine.memory(), name), Some((Indicator::Expr | Indicator::Fexpr, _)))
        {
            return Err(machine.needs("COMPILE", "the names of EXPRs or FEXPRs", name));
        }
    }
    Ok(Reply::Value(one[0]))
}

fn lap(machine: &mut Machine, both: &[Value]) -> Replied {
    let origin = machine.halves(both[0]).and_then(|[origin, _]| machine.halves(origin));
    let name = origin.map_or("its list".to_owned(), |[name, _]| machine.brief(name));
    needs_a_7090(&format!("LAP cannot assemble {name}"))
}

fn needs_a_7090(refusal: &str) -> Replied {
    Err(Failure::undefined(format!("{refusal}: 7090 code does not run here")))
}
