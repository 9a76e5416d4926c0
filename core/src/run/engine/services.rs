//! The slow paths of instructions, which both engines leave to the machine.

use super::{Callee, carry_out, take_steps, trace};
use crate::code::{Op, RoutineId, SlowPath};
use crate::run::MachineInner;
use crate::run::loading::Hiding;
use crate::term::Namespace;
use crate::{Builtin, Failure, Machine, Name, Reply, Value};

const WORDS_IN_A_STEP: u64 = 64;

/// Carries out the `Service` or `Compute` instruction at `pc`.
pub(super) fn serve(machine: &mut Machine, pc: usize, operands: &[Value]) -> Result<Value, Failure> {
    let last = operands.last().copied().unwrap_or(Value::END);
    // The commonest come first, since they need not keep the routine.
    match machine.code.site(pc).map(|site| &site.slow_path) {
        Some(&SlowPath::Builtin(function)) => {
            return match run_builtin(machine, machine.memory.routine_in(function), operands) {
                Ok(Reply::Value(value)) => Ok(value),
                other => carry_out(machine, other?),
            };
        }
        Some(SlowPath::Funarg) => return Ok(machine.variables().funarg(last)?),
        Some(SlowPath::Rebind) => {
            machine.variables().bind_pairs("a closure", last, Hiding::All)?;
            return count_effort(machine).map(|()| last);
        }
        _ => {}
    }
    let routine = machine.code.owner(pc).cloned();
    match routine.as_ref().and_then(|routine| routine.site(pc as u32)).map(|site| &site.slow_path) {
        Some(SlowPath::Global(name)) => {
            let value = machine.definitions.value(Namespace::Global, name, &machine.memory);
            return Ok(value.unwrap_or(Value::UNBOUND));
        }
        Some(SlowPath::Numeric(_)) if let Some(builtin) = open_coded_at(machine, pc) => {
            if let Reply::Value(value) = run_counting(machine, builtin, operands)? {
                return Ok(value);
            }
        }

        Some(SlowPath::Form(expr)) => return machine.loader().form_of(expr),
        Some(SlowPath::SetBox) => machine.memory.set_decrement(operands[0], last),
        Some(SlowPath::AssignDynamic(name)) => machine.assign(name, last)?,
        Some(&SlowPath::Reach(place)) => machine.code.coverage.reach(place),
        Some(SlowPath::TraceCall(name)) => trace::call(machine, name, operands),
        Some(SlowPath::TraceValue(name)) => trace::value(machine, name, last),
        _ => {}
    }
    Ok(last)
}

fn open_coded_at(machine: &Machine, pc: usize) -> Option<Builtin> {
    let SlowPath::Numeric(function) = machine.code.site(pc)?.slow_path else { return None };
    Some(machine.functions.subr(machine.memory.routine_in(function))?.builtin)
}

/// Whether the comparison at `pc` holds of two values.
pub(super) fn compare(machine: &Machine, pc: usize, left: Value, right: Value) -> Result<bool, Failure> {
    let Some(builtin) = open_coded_at(machine, pc) else {
        return Ok(machine.memory.equal_atoms(left, right));
    };
    let number =
        |value| machine.memory.number(value).ok_or_else(|| machine.needs(builtin.name, "a number", value));
    let order = number(left)?.compare(&number(right)?);
    Ok(if matches!(machine.code.ops[pc], Op::JumpIfLess { .. }) { order.is_lt() } else { order.is_gt() })
}

/// A built-in function's work on long lists and large integers counts as steps, so that the
/// limit of steps and the console have their say.
#[inline]
pub(super) fn count_effort(machine: &mut Machine) -> Result<(), Failure> {
    let steps = machine.memory.take_effort() / WORDS_IN_A_STEP;
    Ok(take_steps(machine, steps)?)
}

#[inline(always)]
fn run_counting(machine: &mut Machine, builtin: Builtin, arguments: &[Value]) -> Result<Reply, Failure> {
    match (builtin.run)(machine, arguments) {
        // Moving a whole reply that has only just been written would stall the processor.
        Ok(Reply::Value(value)) => count_effort(machine).map(|()| Reply::Value(value)),
        other => other.and_then(|reply| count_effort(machine).map(|()| reply)),
    }
}

#[inline(always)]
pub(super) fn run_builtin(
    machine: &mut Machine,
    id: RoutineId,
    arguments: &[Value],
) -> Result<Reply, Failure> {
    let builtin = machine.functions.subr(id).expect("the number is a built-in function's").builtin;
    if machine.definitions.traced.is_empty() {
        run_counting(machine, builtin, arguments)
    } else {
        run_traced(machine, builtin, arguments)
    }
}

#[cold]
fn run_traced(machine: &mut Machine, builtin: Builtin, arguments: &[Value]) -> Result<Reply, Failure> {
    let is_it = |name: &&Name| name.symbol().eq_ignore_ascii_case(builtin.name);
    let Some(name) = machine.definitions.traced.iter().find(is_it).cloned() else {
        return run_counting(machine, builtin, arguments);
    };
    trace::call(machine, &name, arguments);
    let reply = run_counting(machine, builtin, arguments)?;
    match reply {
        Reply::Value(value) => trace::value(machine, &name, value),
        _ => machine.console.trace_depth = machine.console.trace_depth.saturating_sub(1),
    }
    Ok(reply)
}

/// Why the `Fail` instruction at `pc` was reached.
pub(super) fn explain(machine: &Machine, pc: usize, operands: &[Value]) -> Failure {
    match machine.code.site(pc).map(|site| &site.slow_path) {
        Some(SlowPath::OutsideDomain(function)) => machine.wording().outside_domain(function, operands),
        Some(SlowPath::NoTruthValue) => machine.wording().no_truth_value(operands[0]),
        Some(SlowPath::Fail(reason)) => reason.failure(),
        _ => Failure::undefined("this has no value"),
    }
}

/// The caller's list of pairs, which ends the operands of the call at `pc`.
pub(super) fn pairs(machine: &Machine, pc: usize, operands: &[Value]) -> Vec<(Name, Value)> {
    let Some(SlowPath::Call(pairs)) = machine.code.site(pc).map(|site| &site.slow_path) else {
        return Vec::new();
    };
    let slots = pairs.iter().zip(&operands[operands.len() - pairs.len()..]);
    slots
        .map(|(variable, &slot)| (variable.name().clone(), variable.contents(slot, &machine.memory)))
        .collect()
}

/// What compiled code leaves to the machine at `pc`, from its operands: a callee, its arguments, and any own word.
pub(super) fn call_at<'a>(
    machine: &Machine,
    pc: usize,
    operands: &'a [Value],
) -> (Callee, &'a [Value], Option<Value>) {
    match machine.code.ops[pc] {
        Op::Call { routine, .. } => (Callee::Routine(routine), operands, Some(routine.field())),
        Op::CallValue { count, has_pairs, .. } => {
            let needs_pairs = has_pairs && !machine.memory.is_function(operands[0]);
            let pairs = if needs_pairs { pairs(machine, pc, operands) } else { Vec::new() };
            (Callee::Function(operands[0], pairs), &operands[1..=usize::from(count)], None)
        }
        Op::Force { .. } => (Callee::Routine(machine.memory.routine_in(operands[0])), operands, None),
        _ => (Callee::Rest(pc), operands, None),
    }
}
