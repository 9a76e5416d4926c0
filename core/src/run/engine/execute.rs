//! The interpreter's outer loop: whatever the inner one stopped at. Neither recurs on the host.

use super::backtrace::note_place;
use super::compile::run_if_compiled;
use super::interpret::{Control, interpret};
use super::{Callee, Entrances, apply_at, services, take_step};
use crate::code::backend::Exit;
use crate::code::{Op, Operand, Slot};
use crate::run::MachineInner;
use crate::run::loading::EntryPoint;
use crate::term::apply::Applied;
use crate::{Failure, Limit, Machine, Value};

/// One call from the host, and how far it has got.
struct Execution<'a> {
    machine: &'a mut Machine,
    control: Control,
}

pub(super) fn run(
    machine: &mut Machine,
    callee: Callee,
    arguments: &[Value],
    own: Option<Value>,
) -> Result<Value, Failure> {
    let list = &machine.memory.base.push_down;
    let (base, floor, most_frames) = (list.top, list.frames.len(), list.most_frames);
    let mut execution = Execution { machine, control: Control { pc: 0, base } };
    let result = execution.push_frame(0, 0).map_err(Failure::from).and_then(|()| {
        execution.place_arguments(arguments, own)?;
        execution.transfer(callee)?;
        execution.execute()
    });
    if result.is_err() {
        execution.note_frames(floor);
    }
    machine.memory.base.unwind_to(floor, base);
    machine.memory.base.push_down.most_frames = most_frames;
    result.map(|()| machine.memory.base.push_down.slots[base])
}

/// Starts a call whose slots start at `base`. Its caller is to resume at this place.
pub(crate) fn open_frame(
    machine: &mut Machine,
    resume: usize,
    callers_base: usize,
    base: usize,
) -> Result<(), Limit> {
    let list = &mut machine.memory.base.push_down;
    if list.frames.len() >= list.most_frames {
        return Err(Limit::Depth(machine.options.limits.depth));
    }
    list.push_frame(resume, callers_base, base)
}

impl Execution<'_> {
    fn push_frame(&mut self, first: Slot, resume: usize) -> Result<(), Limit> {
        let base = self.control.base + usize::from(first);
        open_frame(self.machine, resume, self.control.base, base)?;
        // Until the callee runs, a failure is the caller's, whose frame now says so.
        self.control = Control { pc: 0, base };
        Ok(())
    }

    fn place_arguments(&mut self, arguments: &[Value], own: Option<Value>) -> Result<(), Limit> {
        let list = &mut self.machine.memory.base.push_down;
        list.set(self.control.base, arguments)?;
        own.map_or(Ok(()), |own| list.push(own))
    }

    fn execute(&mut self) -> Result<(), Failure> {
        loop {
            // What was entered may have been compiled code, and have returned already.
            if self.control.pc == 0 {
                return Ok(());
            }
            self.machine.loader().forget_dead_routines();
            interpret(self.machine, &mut self.control);
            let Control { pc, base } = self.control;
            let list = &mut self.machine.memory.base.push_down;
            let index = |slot: Slot| base + usize::from(slot);
            match self.machine.code.ops[pc] {
                Op::Halt => return Ok(()),
                Op::Cons { top, .. } | Op::OnIntegers { top, .. } => {
                    list.pause(pc, base, index(top));
                    self.machine.memory.replenish()?;
                }
                Op::Close { carried, .. } => {
                    list.pause(pc, base, index(carried + 1));
                    self.machine.memory.replenish()?;
                }
                Op::JumpIfSame { left, right, sense, target }
                | Op::JumpIfLess { left, right, sense, target }
                | Op::JumpIfGreater { left, right, sense, target } => {
                    let [left, right] =
                        [Operand::Slot(left), right].map(|operand| self.operand(operand, base));
                    self.control.pc = if services::compare(self.machine, pc, left, right)? == sense {
                        target as usize
                    } else {
                        pc + 1
                    };
                }
                Op::Loop { top, target } => {
                    list.top = index(top);
                    self.continue_loop(target)?;
                }
                Op::Call { routine, first, count, tail } => {
                    list.slots[index(first + count)] = routine.field();
                    self.start_call(first, count + 1, tail)?;
                    self.transfer(Callee::Routine(routine))?;
                }
                Op::CallValue { function, first, count, tail, has_pairs } => {
                    let function = list.slots[index(function)];
                    let needs_pairs = has_pairs && !self.machine.memory.is_function(function);
                    let pairs = if needs_pairs {
                        services::pairs(self.machine, pc, &self.operands())
                    } else {
                        Vec::new()
                    };
                    self.start_call(first, count, tail)?;
                    self.transfer(Callee::Function(function, pairs))?;
                }
                Op::Force { slot, top } => {
                    let delayed = std::mem::replace(&mut list.slots[index(slot)], Value::AWAITED);
                    list.most_frames += 1;
                    self.push_frame(top, pc)?;
                    self.machine.memory.base.push_down.set(self.control.base, &[delayed])?;
                    self.transfer(Callee::Routine(self.machine.memory.routine_in(delayed)))?;
                }
                Op::Service { to, top } | Op::Compute { to, top, .. } => {
                    list.pause(pc, base, index(top));
                    let operands = self.operands();
                    self.machine.memory.base.push_down.slots[index(to)] =
                        services::serve(self.machine, pc, &operands)?;
                    self.control.pc += 1;
                }
                _ => return Err(services::explain(self.machine, pc, &self.operands())),
            }
        }
    }

    fn operand(&self, operand: Operand, base: usize) -> Value {
        match operand {
            Operand::Slot(slot) => self.machine.memory.base.push_down.slots[base + usize::from(slot)],
            Operand::Constant(value) => value,
        }
    }

    fn operands(&self) -> Vec<Value> {
        let operands = self.machine.code.site(self.control.pc).into_iter().flat_map(|site| &site.operands);
        operands.map(|&operand| self.operand(operand, self.control.base)).collect()
    }

    /// Makes the arguments the start of a frame: a new one, or for a tail call this one.
    fn start_call(&mut self, first: Slot, count: Slot, tail: bool) -> Result<(), Limit> {
        if tail {
            let first = self.control.base + usize::from(first);
            self.machine
                .memory
                .base
                .push_down
                .slots
                .copy_within(first..first + usize::from(count), self.control.base);
            let pc = std::mem::take(&mut self.control.pc);
            self.leave_by_tail_call(pc);
        } else {
            self.push_frame(first, self.control.pc + 1)?;
        }
        self.machine.memory.base.push_down.top = self.control.base + usize::from(count);
        Ok(())
    }

    /// The routine is over, and may be reclaimed before its callee starts.
    fn leave_by_tail_call(&mut self, pc: usize) {
        self.machine.backtrace.last_tail_call = self.machine.code.site(pc).map(|site| site.position.clone());
    }

    /// Hands the frame, whose arguments are the top of the push-down list, to the callee.
    fn transfer(&mut self, mut callee: Callee) -> Result<(), Failure> {
        loop {
            let id = match callee {
                Callee::Value(value) => break self.give(value),
                Callee::Rest(pc) => break self.control.pc = pc,
                Callee::Routine(id) => id,
                Callee::Function(function, pairs) => {
                    match apply_at(self.machine, function, self.control.base, pairs, Entrances::Used)? {
                        Applied::Body(id) => id,
                        Applied::Value(value) => break self.give(value),
                    }
                }
            };
            self.machine.backtrace.last_tail_call = None;
            let routine = self.machine.loader().routine(id)?;
            take_step(self.machine, id)?;
            if let Some(exit) = run_if_compiled(self.machine, &routine, None, self.control.base) {
                callee = self.after_compiled(exit?)?;
                continue;
            }
            if !self.machine.code.tiers.is_compiled(id) {
                self.machine
                    .code
                    .set_entry(id, EntryPoint { pc: routine.start, arity: routine.arity as u32 });
            }
            self.control.pc = routine.start as usize;
            break;
        }
        self.machine.backtrace.last_tail_call = None;
        Ok(())
    }

    fn after_compiled(&mut self, exit: Exit) -> Result<Callee, Failure> {
        let (pc, operands) = match exit {
            Exit::Value(value) => return Ok(Callee::Value(value)),
            Exit::TailCall { pc, operands } => (pc as usize, operands),
        };
        let (callee, arguments, own) = services::call_at(self.machine, pc, &operands);
        self.leave_by_tail_call(pc);
        self.place_arguments(arguments, own)?;
        Ok(callee)
    }

    /// A loop has used up its slice. If it is hot, compiled code takes it over where it stands.
    fn continue_loop(&mut self, mut target: u32) -> Result<(), Failure> {
        let pc = self.control.pc;
        let Some(mut routine) = self.machine.code.owner(pc).cloned() else { return Ok(()) };
        take_step(self.machine, routine.id)?;
        // A routine that has become invalid takes nothing for granted, and a long loop should not stay so slow.
        if let Some(statement) =
            routine.statement_after(pc as u32).filter(|_| !self.machine.code.is_valid(&routine))
        {
            let newer = self.machine.loader().lowered(routine.id)?;
            if let Some(start) = newer.start_of(statement) {
                (routine, target) = (newer, start);
            }
        }
        self.control.pc = target as usize;
        if let Some(exit) = run_if_compiled(self.machine, &routine, Some(target), self.control.base) {
            self.control.pc = 0;
            let callee = self.after_compiled(exit?)?;
            self.transfer(callee)?;
        }
        Ok(())
    }

    fn give(&mut self, value: Value) {
        let base = &mut self.machine.memory.base;
        base.bindings.unbind(base.push_down.frames.len());
        base.push_down.slots[self.control.base] = value;
        if let Some(caller) = base.push_down.frames.pop() {
            self.control = Control { pc: caller.resume as usize, base: caller.base as usize };
        }
    }

    /// Adds the failed instruction and the interpreter's frames above `floor` to the backtrace.
    fn note_frames(&mut self, floor: usize) {
        if let Some(position) = self.machine.backtrace.last_tail_call.take() {
            self.machine.backtrace.add(&position, 1);
        }
        let callers = self.machine.memory.base.push_down.frames[floor..]
            .iter()
            .rev()
            .map(|frame| frame.resume as usize);
        // A frame resumes after its call, or at the instruction that needs a delayed argument.
        let is_call = |pc: usize| matches!(self.machine.code.ops[pc], Op::Call { .. } | Op::CallValue { .. });
        let calls =
            callers.filter(|&resume| resume > 0).map(|resume| resume - usize::from(is_call(resume - 1)));
        for pc in std::iter::once(self.control.pc).chain(calls).collect::<Vec<_>>() {
            note_place(self.machine, pc, 1);
        }
    }
}
