//! Running an item in haste, where arguments are delayed and nothing has an effect.
//!
//! An argument that is sure to be needed is then evaluated before the call. That gives the same value,
//! if there is one. If there is none, the item is run again without haste, to find the right reason.

use super::{Backtrace, call};
use crate::run::MachineInner;
use crate::{Failure, Limit, Machine, Value};

/// An item in haste may run for ever where it would have failed. So after this many steps, and then
/// ever more rarely, it is tried without haste for a small part of them.
const FIRST_TRIAL: u64 = 1 << 20;
const STEPS_FOR_ONE_OF_A_TRIAL: u64 = 64;

/// The item that is being run in haste.
#[derive(Clone, Copy)]
pub(crate) struct Haste {
    item: Value,
    /// The count of steps when it began, and how many it may take before the next trial.
    start: u64,
    allowance: u64,
}

fn set_haste(machine: &mut Machine, haste: Option<Haste>) {
    machine.haste = haste;
    if let Some(cell) = machine.definitions.haste {
        machine.memory.base.bindings.cell(cell).bound = haste.map_or(Value::UNBOUND, |_| Value::END);
    }
}

/// Calls the function of an item.
pub(crate) fn run_item(machine: &mut Machine, item: Value) -> Result<Value, Failure> {
    let is_watched = !machine.definitions.traced.is_empty() || !machine.code.coverage.landmarks.is_empty();
    if machine.definitions.haste.is_none() || is_watched {
        return call(machine, item, &[]);
    }
    machine.holding(&[item], |machine| {
        let fuel = machine.fuel.clone();
        set_haste(machine, Some(Haste { item, start: fuel.taken(), allowance: FIRST_TRIAL }));
        let result = call(machine, item, &[]);
        set_haste(machine, None);
        if matches!(result, Ok(_) | Err(Failure::Limit(Limit::Interrupted))) {
            return result;
        }
        (machine.fuel, machine.backtrace) = (fuel, Backtrace::default());
        call(machine, item, &[])
    })
}

/// Makes a trial if one is due, and gives up the haste if that fails. Its steps do not count.
pub(super) fn try_without(machine: &mut Machine) -> Result<(), Limit> {
    let Some(haste) = machine.haste.filter(|own| machine.fuel.taken() - own.start >= own.allowance) else {
        return Ok(());
    };
    let fuel = machine.fuel.clone();
    machine.fuel.begin_item(Some(haste.allowance / STEPS_FOR_ONE_OF_A_TRIAL));
    set_haste(machine, None);
    let result = call(machine, haste.item, &[]);
    set_haste(machine, Some(Haste { allowance: haste.allowance.saturating_mul(4), ..haste }));
    (machine.fuel, machine.backtrace) = (fuel, Backtrace::default());
    if matches!(result, Err(Failure::Limit(_))) { Ok(()) } else { Err(Limit::Steps(haste.allowance)) }
}
