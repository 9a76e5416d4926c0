//! Running instructions. `interpret.rs` is the quick inner loop and `execute.rs` the outer one, `call.rs`
//! gives `apply` its arguments, and `compile.rs` and `runtime.rs` deal with a back end.

mod attempt;
mod backtrace;
mod call;
mod compile;
mod execute;
mod fuel;
mod haste;
mod interpret;
mod quick;
mod runtime;
mod services;
pub(crate) mod trace;

pub use attempt::Attempts;
pub(crate) use backtrace::Backtrace;
pub(crate) use call::{Entrances, apply_at};
pub(crate) use execute::open_frame;
pub(crate) use fuel::Fuel;
pub(crate) use haste::{Haste, run_item};

use super::loading::EntryPoint;
use super::{Machine, MachineInner};
use crate::code::RoutineId;
use crate::{Failure, Limit, Name, Reply, Value};

/// What is to be entered, with the top of the push-down list for its arguments.
pub(crate) enum Callee {
    /// Any value, and its caller's pairs.
    Function(Value, Vec<(Name, Value)>),
    /// The routine's own word follows the arguments.
    Routine(RoutineId),
    /// A routine from this instruction on. The arguments are all its slots.
    Rest(usize),
    /// Nothing: the call has this value.
    Value(Value),
}

/// Enters a callee on top of whatever is running. Compiled code comes back here for what it cannot do.
/// `own` is the word that follows the arguments of a routine, if it is not among them.
pub(crate) fn run(
    machine: &mut Machine,
    callee: Callee,
    arguments: &[Value],
    own: Option<Value>,
) -> Result<Value, Failure> {
    execute::run(machine, callee, arguments, own)
}

/// Applies a function to values.
pub(crate) fn call(machine: &mut Machine, function: Value, arguments: &[Value]) -> Result<Value, Failure> {
    run(machine, Callee::Function(function, Vec::new()), arguments, None)
}

/// The same for what a built-in function has replied.
fn carry_out(machine: &mut Machine, reply: Reply) -> Result<Value, Failure> {
    let (function, arguments) = match reply {
        Reply::Value(value) => return Ok(value),
        Reply::Apply(function, arguments) => (function, arguments),
        Reply::Evaluate(form, pairs) => machine.loader().evaluator_of(form, pairs)?,
    };
    call(machine, function, &arguments)
}

pub(crate) fn take_step(machine: &mut Machine, id: RoutineId) -> Result<(), Limit> {
    if machine.fuel.left == 0 {
        haste::try_without(machine)?;
        refuel(machine)?;
        // Its next call must not slip past the back end.
        if machine.code.tiers.sample(id) {
            machine.code.set_entry(id, EntryPoint::default());
        }
    }
    machine.fuel.left -= 1;
    Ok(())
}

#[inline]
fn take_steps(machine: &mut Machine, mut steps: u64) -> Result<(), Limit> {
    while steps > machine.fuel.left {
        steps -= std::mem::take(&mut machine.fuel.left);
        refuel(machine)?;
    }
    machine.fuel.left -= steps;
    Ok(())
}

fn refuel(machine: &mut Machine) -> Result<(), Limit> {
    machine.poll()?;
    if !machine.memory.base.bindings.has_room() {
        return Err(Limit::PushDownList);
    }
    machine.fuel.refill(machine.words_counted())
}
