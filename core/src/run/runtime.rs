//! The machine as compiled code sees it.
#![allow(unsafe_code)]

use std::ops::Range;

use super::{Application, Body, Caller, Machine, Reply};
use crate::code::Op;
use crate::code::backend::{Backend, Counters, Exit, Runtime};
use crate::{Failure, Limit, Value};

struct Lent<'a>(&'a mut Machine);

/// Hands the frame at `base`, whose step has been taken, to the machine code for `pc`.
pub(super) fn enter(
    machine: &mut Machine,
    backend: &dyn Backend,
    pc: u32,
    base: usize,
) -> Result<Exit, Failure> {
    let slots = machine.memory.base.push_down.in_use()[base..].to_vec();
    // The slots are compiled code's to keep alive now, and it counts the step itself.
    machine.memory.base.push_down.top = base;
    machine.fuel.left += 1;
    let list = &machine.memory.base.push_down;
    let depth = list.most_frames.saturating_sub(list.frames.len());
    // SAFETY: the back end was given installed routines only, and the runs are the memory's own.
    unsafe { backend.run(&mut Lent(machine), pc, &slots, depth) }
}

impl Lent<'_> {
    /// Makes a call for code that may go `depth` calls deeper.
    fn call(
        &mut self,
        application: Application,
        arguments: &[Value],
        depth: usize,
    ) -> Result<Value, Failure> {
        let list = &mut self.0.memory.base.push_down;
        let outer = std::mem::replace(&mut list.most_frames, list.frames.len() + depth);
        let result = self.0.call(application, arguments);
        self.0.memory.base.push_down.most_frames = outer;
        result
    }
}

impl Runtime for Lent<'_> {
    fn counters(&self) -> Counters {
        let memory = &self.0.memory;
        Counters {
            memory: memory.registers.as_ptr().cast(),
            run: (memory.run.next, memory.run.end),
            fuel: self.0.fuel.left,
            has_numbers: memory.has_numbers,
        }
    }

    unsafe fn set_counters(&mut self, next_free: u32, fuel: u64) {
        self.0.memory.run.next = next_free;
        self.0.fuel.left = fuel;
    }

    unsafe fn lend_frames(&mut self, frames: Range<usize>) {
        self.0.memory.base.compiled_frames.push(frames);
    }

    fn withdraw_frames(&mut self) {
        self.0.memory.base.compiled_frames.pop();
    }

    fn replenish(&mut self) -> Result<(), Limit> {
        self.0.memory.replenish()
    }

    fn refuel_and_step(&mut self) -> Result<(), Limit> {
        self.0.refuel().map(|()| self.0.fuel.left -= 1)
    }

    fn drain_fuel(&mut self) {
        self.0.fuel.drain();
    }

    fn depth_limit(&self) -> Limit {
        Limit::Depth(self.0.options.limits.depth)
    }

    fn equal_atoms(&self, left: Value, right: Value) -> bool {
        self.0.memory.equal_atoms(left, right)
    }

    fn perform(&mut self, pc: u32, operands: Vec<Value>, depth: usize) -> Result<Value, Failure> {
        let pc = pc as usize;
        match self.0.code.ops[pc] {
            Op::Service { .. } => self.0.holding(&operands, |machine| machine.serve(pc, &operands)),
            Op::Fail => Err(self.0.explain(pc, &operands)),
            // A built-in function that gives its value at once needs no frame.
            Op::CallValue { count, fits_arguments, .. }
                if let Some(id) = self.0.memory.routine_of(operands[0]).filter(|_| depth > 0)
                    && let &Body::Builtin(builtin) = self.0.functions.body(id)
                    && let arguments = &operands[1..=usize::from(count)]
                    && builtin.arity.nearest(arguments.len()) == arguments.len()
                    && !arguments.iter().any(|argument| argument.is_delayed()) =>
            {
                let reply = self.0.holding(arguments, |machine| machine.run_builtin(builtin, arguments))?;
                if let Reply::Value(value) = reply {
                    return Ok(value);
                }
                let (application, arguments) =
                    self.0.sequel(reply, Caller { pairs: Vec::new(), fits_arguments })?;
                self.call(application, &arguments, depth)
            }
            _ => {
                let (application, arguments) = self.0.call_at(pc, operands);
                self.call(application, &arguments, depth)
            }
        }
    }

    fn interpret(&mut self, pc: u32, mut slots: Vec<Value>, depth: usize) -> Result<Value, Failure> {
        let routine = self.0.code.owner(pc as usize).cloned().ok_or(Limit::PushDownList)?;
        slots.resize(routine.arity + 1, routine.id.field());
        self.0.fuel.left += 1;
        self.call(Application::Routine(routine.id), &slots, depth)
    }

    fn note_call(&mut self, pc: u32, unfinished_list: Option<Value>) {
        let machine = &mut *self.0;
        let calls = unfinished_list.map_or(1, |list| {
            let rest =
                |&word: &Value| Some(machine.memory.word(word).decrement).filter(|rest| rest.is_pointer());
            std::iter::successors(Some(list), rest).take_while(|&word| word != Value::END).count()
        });
        if let Some(site) = machine.code.site(pc as usize) {
            machine.backtrace.add(&site.position, calls as u64);
        }
    }
}
