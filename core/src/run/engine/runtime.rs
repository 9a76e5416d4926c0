//! The machine as compiled code sees it.
#![allow(unsafe_code)]

use std::ops::Range;

use super::backtrace::note_place;
use super::{Callee, carry_out, haste, refuel, run, services};
use crate::code::backend::{Backend, Counters, Exit, Held, Hidden, Progress, Runtime};
use crate::code::{Op, RoutineId};
use crate::run::MachineInner;
use crate::{Failure, Limit, Machine, Reply, Value};

/// The machine, and the depth that was left when it was lent.
struct Lent<'a>(&'a mut Machine, usize);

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
    unsafe { backend.run(&mut Lent(machine, depth), pc, &slots, depth) }
}

impl Lent<'_> {
    /// Does work for code that may go `depth` calls deeper, so that a new frame is its callee's.
    fn at_depth<T>(&mut self, depth: usize, work: impl FnOnce(&mut Machine) -> T) -> T {
        let base = &mut self.0.memory.base;
        let outer = (base.push_down.most_frames, base.bindings.compiled_calls);
        base.push_down.most_frames = base.push_down.frames.len() + depth;
        base.bindings.compiled_calls = outer.1.wrapping_add(self.1.wrapping_sub(depth) as u32);
        let result = work(self.0);
        let base = &mut self.0.memory.base;
        (base.push_down.most_frames, base.bindings.compiled_calls) = outer;
        result
    }
}

fn shift_level(machine: &mut Machine, calls: i32) {
    let bindings = &mut machine.memory.base.bindings;
    bindings.compiled_calls = bindings.compiled_calls.wrapping_add_signed(calls);
}

/// A built-in function that gives its value at once needs no frame, but only a level to bind at.
fn run_without_frame(
    machine: &mut Machine,
    builtin: RoutineId,
    arguments: &[Value],
) -> Result<Value, Failure> {
    shift_level(machine, 1);
    let reply = machine.holding(arguments, |machine| services::run_builtin(machine, builtin, arguments))?;
    match reply {
        Reply::Value(_) => machine.memory.base.bindings.unbind(machine.memory.base.push_down.frames.len()),
        _ => shift_level(machine, -1),
    }
    carry_out(machine, reply)
}

impl Runtime for Lent<'_> {
    fn counters(&mut self, counters: &mut Counters) {
        let memory = &mut self.0.memory;
        let bindings = &mut memory.base.bindings;
        let places = bindings.hidden.as_mut_ptr_range();
        let next_hidden = places.start.wrapping_add(bindings.height);
        *counters = Counters {
            progress: Progress {
                run: memory.run,
                holes: memory.holes.len(),
                fuel: self.0.fuel.left,
                next_hidden,
                last_call: self.0.backtrace.last_call.into(),
            },
            memory: memory.registers.as_ptr().cast(),
            holes: memory.holes.as_ptr(),
            flags: memory.barrier.flags.as_mut_ptr(),
            cards: memory.barrier.cards.as_mut_ptr(),
            flagged: memory.barrier.flags.len(),
            cells: bindings.cells.as_mut_ptr(),
            end_of_hidden: places.end,
            level: bindings.level(memory.base.push_down.frames.len()),
            recent_forms: self.0.forms.recent.as_ptr(),
        };
    }

    unsafe fn take_back(&mut self, &Progress { run, holes, fuel, next_hidden, last_call }: &Progress) {
        self.0.backtrace.last_call = last_call as u32;
        self.0.memory.run = run;
        self.0.memory.holes.truncate(holes);
        self.0.fuel.left = fuel;
        let bindings = &mut self.0.memory.base.bindings;
        bindings.height = (next_hidden.addr() - bindings.hidden.as_ptr().addr()) / size_of::<Hidden>();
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
        haste::try_without(self.0)?;
        refuel(self.0).map(|()| self.0.fuel.left -= 1)
    }

    fn drain_fuel(&mut self) {
        self.0.fuel.drain();
    }

    fn depth_limit(&self) -> Limit {
        Limit::Depth(self.0.options.limits.depth)
    }

    fn store(&mut self, held: &[Held]) -> Result<Vec<Value>, Limit> {
        let field = |held: &Held| if let Held::Value(value) = *held { value } else { Value::END };
        let mut values: Vec<Value> = held.iter().map(field).collect();
        for (index, held) in held.iter().enumerate() {
            if let Held::Unboxed(number) = held {
                values[index] = self.0.memory.holding(&values, |memory| memory.store_number(number))?;
            }
        }
        Ok(values)
    }

    fn compare(&self, pc: u32, left: Value, right: Value) -> Result<bool, Failure> {
        services::compare(self.0, pc as usize, left, right)
    }

    fn perform(&mut self, pc: u32, operands: &[Value], depth: usize) -> Result<Value, Failure> {
        let pc = pc as usize;
        match self.0.code.ops[pc] {
            Op::Service { .. } | Op::Compute { .. } => self.at_depth(depth, |machine| {
                machine.holding(operands, |machine| services::serve(machine, pc, operands))
            }),
            Op::Fail => Err(services::explain(self.0, pc, operands)),
            Op::Bind { .. } => {
                self.0.memory.base.bindings.grow();
                Ok(Value::END)
            }
            Op::CallValue { count, .. }
                if let Some(id) = self.0.memory.routine_of(operands[0]).filter(|_| depth > 0)
                    && let Some(subr) = self.0.functions.subr(id)
                    && let arguments = &operands[1..=usize::from(count)]
                    && subr.builtin.arity.nearest(arguments.len()) == arguments.len()
                    && !arguments.iter().any(|argument| argument.is_delayed()) =>
            {
                self.at_depth(depth, |machine| run_without_frame(machine, id, arguments))
            }
            // A delayed argument takes no depth, but it must not undo the bindings of its user.
            Op::Force { .. } => self.at_depth(depth, |machine| {
                shift_level(machine, 1);
                let (callee, arguments, own) = services::call_at(machine, pc, operands);
                run(machine, callee, arguments, own)
            }),
            _ => {
                let (callee, arguments, own) = services::call_at(self.0, pc, operands);
                self.at_depth(depth, |machine| run(machine, callee, arguments, own))
            }
        }
    }

    fn interpret(&mut self, pc: u32, slots: &[Value], depth: usize) -> Result<Value, Failure> {
        let routine = self.0.code.owner(pc as usize).cloned().ok_or(Limit::PushDownList)?;
        let own = (slots.len() == routine.arity).then(|| routine.id.field());
        self.0.fuel.left += 1;
        self.at_depth(depth, |machine| run(machine, Callee::Routine(routine.id), slots, own))
    }

    fn note_call(&mut self, pc: u32, unfinished_list: Option<Value>) {
        let machine = &mut *self.0;
        // A tail call that has to come back is still no call in progress, once its callee has begun.
        let is_tail = matches!(
            machine.code.ops[pc as usize],
            Op::Call { tail: true, .. } | Op::CallValue { tail: true, .. }
        );
        if is_tail && !machine.backtrace.is_empty() {
            return;
        }
        let calls = unfinished_list.map_or(1, |list| {
            let rest =
                |&word: &Value| Some(machine.memory.word(word).decrement).filter(|rest| rest.is_pair());
            std::iter::successors(Some(list), rest).take_while(|&word| word != Value::END).count()
        });
        note_place(machine, pc as usize, calls as u64);
    }
}
