//! Handing routines to a back end, and entering the code that it has made of them.

use std::rc::Rc;

use super::runtime;
use crate::code::backend::{Backend, Exit, Unit};
use crate::code::{Op, Origin, Routine};
use crate::run::MachineInner;
use crate::run::loading::EntryPoint;
use crate::{Engine, Failure, Machine};

/// A routine is compiled together with those that it calls, up to so many.
const BATCH: usize = 48;
const MOST_INSTRUCTIONS: usize = 4000;
const MOST_SLOTS: usize = 200;
/// With less of the host's stack than this left, no compiled code is entered.
const STACK_RESERVE: usize = 96 << 20;

/// Runs a routine whose frame is the top of the push-down list as machine code, if it is to be.
pub(super) fn run_if_compiled(
    machine: &mut Machine,
    routine: &Rc<Routine>,
    resume: Option<u32>,
    base: usize,
) -> Option<Result<Exit, Failure>> {
    let Machine { code, memory, options, .. } = machine;
    let backend = code.tiers.backend(memory)?;
    // A call from compiled code to interpreted is dear, so each one counts.
    if !memory.base.compiled_frames.is_empty() {
        code.tiers.warm(routine.id);
    }
    let is_forced =
        options.engine == Engine::Compile && !matches!(routine.procedure.origin, Origin::Item | Origin::Form);
    if !code.tiers.wants_compiling(routine.id, is_forced)
        || !code.is_valid(routine)
        || stacker::remaining_stack().is_none_or(|left| left < STACK_RESERVE)
    {
        return None;
    }
    let resume = resume.filter(|&pc| pc != routine.start);
    let pc = resume.unwrap_or(routine.start);
    if !backend.has_entry(pc) {
        let arity = resume.map_or(routine.arity, |_| memory.base.push_down.top - base);
        if !compile(machine, &*backend, Unit { routine: routine.clone(), resume, arity }) {
            machine.code.tiers.give_up(routine.id);
            return None;
        }
    }
    // A routine that keeps calling compiled code takes few steps of its own, and would never get
    // hot. Yet its calls are dear, and its frames keep alive what compiled ones would let go.
    if let Some(waiting) = machine.memory.base.push_down.frames.last()
        && let Some(caller) = machine.code.owner(waiting.resume as usize).map(|caller| caller.id)
        && machine.code.tiers.warm(caller)
    {
        machine.code.set_entry(caller, EntryPoint::default());
    }
    Some(runtime::enter(machine, &*backend, pc, base))
}

/// Compiles a routine and what it calls, as far as that is not compiled yet.
fn compile(machine: &mut Machine, backend: &dyn Backend, root: Unit) -> bool {
    let fits = |routine: &Routine| routine.ops.len() <= MOST_INSTRUCTIONS && routine.slots <= MOST_SLOTS;
    let mut units = vec![root];
    let mut next = 0;
    while let Some(caller) = units.get(next).map(|unit| unit.routine.clone()).filter(|it| fits(it)) {
        next += 1;
        for op in &caller.ops {
            if let Op::Call { routine: id, .. } = *op
                && units.len() < BATCH
                && !machine.code.tiers.is_compiled(id)
                && !units.iter().any(|unit| unit.routine.id == id && unit.resume.is_none())
                && let Some(routine) = machine.loader().routine(id).ok().filter(|routine| fits(routine))
            {
                units.push(Unit { arity: routine.arity, routine, resume: None });
            }
        }
    }
    let Machine { code, memory, .. } = machine;
    let Some(region) = memory.registers.region().filter(|_| next > 0) else { return false };
    if !backend.compile(region, &units, code.tiers.provisions) {
        return false;
    }
    for unit in units {
        memory.base.compiled.push(unit.routine.id.field());
        code.tiers.note_compiled(&unit);
        if unit.resume.is_none() {
            code.set_entry(unit.routine.id, EntryPoint::default());
        }
    }
    true
}
