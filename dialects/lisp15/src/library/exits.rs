//! The functions by which a GO or a RETURN gets out of a FEXPR, as `fexprs.rs` uses them.

use lisp704_core::Arity::{AtLeast, Exactly};
use lisp704_core::inner::Resource::{Definitions, Variables};
use lisp704_core::inner::{Attempts, Cause, MachineInner, NameInner, Subr};
use lisp704_core::{Failure, Machine, Name, Reply, Value};

use super::{interpreter, parts, state, truth};
use crate::expressions::is_lambda;
use crate::library::Replied;

#[rustfmt::skip]
pub(super) const SUBRS: &[Subr] = &[
    Subr::new("go_", Exactly(1), go).reads(&[Variables]),
    Subr::new("return_", Exactly(2), leave_with).reads(&[Variables]).changes(&[Definitions]),
    Subr::new("try_fexpr_", Exactly(2), try_fexpr).calls_back(),
    Subr::new("takes_exit_", AtLeast(0), takes_exit),
    Subr::new("pass_exit_", Exactly(0), |machine, _| pass_exit(machine)),
    Subr::new("last_value_", Exactly(0), last_value).changes(&[Definitions]),
];

/// A jump that is looking for its prog.
pub(super) struct Exit {
    /// Where a GO goes.
    label: Option<Name>,
    /// Its own form, and the call of the FEXPR that has made that form, if one has.
    places: [Value; 2],
}

/// Where the value of a FEXPR or a RETURN waits.
fn waiting() -> Name {
    Name::system("last value")
}

/// Whether one of these is the form or a part that runs with it: one that is in no λ and no quotation.
fn stands_in(machine: &Machine, places: &[Value], form: Value) -> bool {
    let runs = |part| {
        let head = machine.tree(part).pair().and_then(|(head, _)| head.name());
        !head.is_some_and(|head| is_lambda(&head) || head == "QUOTE")
    };
    let all = parts(machine, form, runs);
    places.iter().any(|place| all.contains(place))
}

fn begin(machine: &mut Machine, label: Option<Name>, form: Value) -> Replied {
    let variable = interpreter::own_variables(machine)?.evaluated;
    let maker = match machine.variables().look_up(&variable).and_then(|both| machine.halves(both)) {
        Some([evaluated, call]) if stands_in(machine, &[form], evaluated) => call,
        _ => form,
    };
    state(machine).exit = Some(Exit { label, places: [form, maker] });
    pass_exit(machine)
}

/// The label of `(GO label)`.
fn label(machine: &Machine, go: Value) -> Option<Name> {
    Name::of_atom(machine.tree(go).pair()?.1.pair()?.0)
}

fn go(machine: &mut Machine, form: &[Value]) -> Replied {
    begin(machine, label(machine, form[0]), form[0])
}

fn leave_with(machine: &mut Machine, arguments: &[Value]) -> Replied {
    machine.set_global(&waiting(), arguments[0])?;
    begin(machine, None, arguments[1])
}

/// The failure that carries the exit outward, and that is reported if no prog takes it.
fn pass_exit(machine: &mut Machine) -> Replied {
    let label = state(machine).exit.as_ref().and_then(|exit| exit.label.clone());
    Err(Failure::from(label.map_or(Cause::OutsideProg, Cause::NoLabel)))
}

/// True if the FEXPR gives a value, and false if an exit among its forms is pending.
fn try_fexpr(machine: &mut Machine, arguments: &[Value]) -> Replied {
    state(machine).exit = None;
    let call = interpreter::call_fexpr(machine, arguments)?;
    let result = machine.attempt(call);
    if let Some(Exit { places, .. }) = state(machine).exit
        && stands_in(machine, &places, arguments[1])
    {
        machine.recover();
        return truth(machine, false);
    }
    machine.set_global(&waiting(), result?)?;
    truth(machine, true)
}

/// Whether the pending exit is the same as this GO, or with none a RETURN. If so it is pending no more.
fn takes_exit(machine: &mut Machine, go: &[Value]) -> Replied {
    let wanted = go.first().and_then(|&go| label(machine, go));
    let is_taken = state(machine).exit.take_if(|exit| exit.label == wanted).is_some();
    truth(machine, is_taken)
}

fn last_value(machine: &mut Machine, _: &[Value]) -> Replied {
    let value = machine.variables().look_up(&waiting()).unwrap_or(Value::END);
    machine.loader().hide_global(&waiting()).map(|()| Reply::Value(value))
}
