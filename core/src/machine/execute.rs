//! The interpreter's outer loop: whatever the inner one stopped at. Neither recurs on the host.

use super::code::{Duty, Entry};
use super::dispatch::{Callee, Pairs};
use super::interpret::Control;
use super::native::Exit;
use super::routine::Holding;
use super::{Machine, Op, Operand, Slot};
use crate::memory::{Frame, RoutineId};
use crate::{Failure, Limit, Value};

impl Machine {
    /// Applies a function to values, on top of whatever is running.
    pub(crate) fn call(&mut self, function: Value, arguments: &[Value]) -> Result<Value, Failure> {
        self.call_with(Callee::Function(function, Vec::new()), arguments)
    }

    pub(super) fn call_with(&mut self, callee: Callee, arguments: &[Value]) -> Result<Value, Failure> {
        let list = &self.memory.base.push_down;
        let (base, floor) = (list.top, list.frames.len());
        let mut control = Control { pc: 0, base };
        let result = self.push_frame(&mut control, 0, 0).map_err(Failure::from).and_then(|()| {
            self.set_arguments(base, arguments)?;
            self.transfer(&mut control, callee)?;
            self.execute(&mut control)
        });
        if result.is_err() {
            self.note_frames(control.pc, floor);
            self.memory.base.bindings.unbind(floor as u32 + 1);
            self.memory.base.push_down.frames.truncate(floor);
        }
        self.memory.base.push_down.top = base;
        result.map(|()| self.memory.base.push_down.slots[base])
    }

    pub(super) fn most_frames(&self) -> usize {
        // The item itself has the first frame.
        (self.options.limits.depth as usize + 1).saturating_sub(self.compiled_depth)
    }

    pub(super) fn set_arguments(&mut self, base: usize, arguments: &[Value]) -> Result<(), Limit> {
        let list = &mut self.memory.base.push_down;
        if !list.make_room(base + arguments.len()) {
            return Err(Limit::PushDownList);
        }
        list.top = base + arguments.len();
        list.slots[base..list.top].copy_from_slice(arguments);
        Ok(())
    }

    fn push_frame(&mut self, control: &mut Control, first: Slot, resume: usize) -> Result<(), Limit> {
        let (most_frames, list) = (self.most_frames(), &mut self.memory.base.push_down);
        if list.frames.len() >= most_frames {
            return Err(Limit::Depth(self.options.limits.depth));
        }
        if !list.make_room(control.base + usize::from(first)) {
            return Err(Limit::PushDownList);
        }
        list.frames.push(Frame { resume: resume as u32, base: control.base as u32 });
        // Until the callee runs, a failure is the caller's, whose frame now says so.
        *control = Control { pc: 0, base: control.base + usize::from(first) };
        Ok(())
    }

    fn execute(&mut self, control: &mut Control) -> Result<(), Failure> {
        loop {
            self.forget_dead_routines();
            self.interpret(control);
            let Control { pc, base } = *control;
            let slot =
                |machine: &Self, slot: Slot| machine.memory.base.push_down.slots[base + usize::from(slot)];
            let use_slots =
                |machine: &mut Self, top: Slot| machine.memory.base.push_down.top = base + usize::from(top);
            match self.code.ops[pc] {
                Op::Halt => return Ok(()),
                Op::Cons { top, .. } => {
                    use_slots(self, top);
                    self.memory.replenish()?;
                }
                Op::Close { carried, .. } => {
                    use_slots(self, carried + 1);
                    self.memory.replenish()?;
                }
                Op::JumpIfSame { left, right, sense, target } => {
                    let same = self.memory.equal_atoms(slot(self, left), slot(self, right));
                    control.pc = if same == sense { target as usize } else { pc + 1 };
                }
                Op::Loop { top, target } => {
                    use_slots(self, top);
                    self.continue_loop(control, target)?;
                }
                Op::Call { routine, first, count, tail } => {
                    self.start_call(control, first, count, tail)?;
                    self.transfer(control, Callee::Routine(routine))?;
                }
                Op::CallValue { function, first, count, tail } => {
                    let function = slot(self, function);
                    let pairs = if self.memory.is_function(function) {
                        Vec::new()
                    } else {
                        self.pairs(pc, &self.operands(control))
                    };
                    self.start_call(control, first, count, tail)?;
                    self.transfer(control, Callee::Function(function, pairs))?;
                }
                Op::Force { slot: delayed, top } => {
                    let delayed = slot(self, delayed);
                    self.push_frame(control, top, pc)?;
                    self.set_arguments(control.base, &[delayed])?;
                    self.transfer(
                        control,
                        Callee::Routine(RoutineId(self.memory.word(delayed).address.location())),
                    )?;
                }
                Op::Service { to, top } => {
                    use_slots(self, top);
                    let value = self.serve(pc, &self.operands(control))?;
                    self.memory.base.push_down.slots[base + usize::from(to)] = value;
                    control.pc += 1;
                }
                _ => return Err(self.explain(pc, &self.operands(control))),
            }
        }
    }

    fn operands(&self, control: &Control) -> Vec<Value> {
        let value = |operand: &Operand| match *operand {
            Operand::Slot(slot) => self.memory.base.push_down.slots[control.base + usize::from(slot)],
            Operand::Constant(value) => value,
        };
        self.code.sites[control.pc].iter().flat_map(|site| site.operands.iter().map(value)).collect()
    }

    /// The caller's list of pairs, from the operands of the call at `pc`.
    pub(super) fn pairs(&self, pc: usize, operands: &[Value]) -> Pairs {
        let Some(Duty::Call(variables)) = self.code.sites[pc].as_ref().map(|site| &site.duty) else {
            return Vec::new();
        };
        let values = &operands[operands.len() - variables.len()..];
        let unboxed = |holding: Holding, value: Value| {
            if holding == Holding::Boxed { self.memory.word(value).decrement } else { value }
        };
        variables
            .iter()
            .zip(values)
            .map(|((name, holding), &value)| (name.clone(), unboxed(*holding, value)))
            .collect()
    }

    /// Makes the arguments the start of a frame: a new one, or for a tail call this one.
    fn start_call(
        &mut self,
        control: &mut Control,
        first: Slot,
        count: Slot,
        tail: bool,
    ) -> Result<(), Limit> {
        if tail {
            let first = control.base + usize::from(first);
            self.memory.base.push_down.slots.copy_within(first..first + usize::from(count), control.base);
            // The routine is over, and may be reclaimed before the callee starts.
            self.backtrace.last_tail_call =
                self.code.sites[std::mem::take(&mut control.pc)].as_ref().map(|site| site.position.clone());
        } else {
            self.push_frame(control, first, control.pc + 1)?;
        }
        self.memory.base.push_down.top = control.base + usize::from(count);
        Ok(())
    }

    /// Hands the frame, whose arguments are the top of the push-down list, to the callee.
    fn transfer(&mut self, control: &mut Control, mut callee: Callee) -> Result<(), Failure> {
        loop {
            let routine = match callee {
                Callee::Value(value) => break self.give(control, value),
                Callee::Routine(routine) => routine,
                Callee::Function(function, pairs) => {
                    callee = self.dispatch(function, control.base, pairs)?;
                    continue;
                }
            };
            self.backtrace.last_tail_call = None;
            let start = self.block(routine)?.start;
            self.take_step(routine)?;
            if let Some(exit) = self.run_if_compiled(routine, None, control.base) {
                callee = self.after_compiled(exit?, control)?;
                continue;
            }
            if let Some(function) = self.written(routine).filter(|_| self.may_skip_compiler(routine)) {
                self.code.entries[routine.index()] =
                    Entry { pc: start, arity: function.parameters.len() as u32 };
            }
            control.pc = start as usize;
            break;
        }
        self.backtrace.last_tail_call = None;
        Ok(())
    }

    fn after_compiled(&mut self, exit: Exit, control: &mut Control) -> Result<Callee, Failure> {
        control.pc = 0;
        match exit {
            Exit::Value(value) => Ok(Callee::Value(value)),
            Exit::TailCall { pc, operands } => {
                let (callee, arguments) = self.call_at(pc as usize, &operands);
                self.backtrace.last_tail_call =
                    self.code.sites[pc as usize].as_ref().map(|site| site.position.clone());
                self.set_arguments(control.base, arguments)?;
                Ok(callee)
            }
        }
    }

    /// A loop has used up its slice. If it is hot, compiled code takes it over where it stands.
    fn continue_loop(&mut self, control: &mut Control, target: u32) -> Result<(), Failure> {
        let Some(routine) = self.code.sites[control.pc].as_ref().map(|site| site.routine) else {
            return Ok(());
        };
        self.take_step(routine)?;
        control.pc = target as usize;
        if let Some(exit) = self.run_if_compiled(routine, Some(target), control.base) {
            control.pc = 0;
            let callee = self.after_compiled(exit?, control)?;
            self.transfer(control, callee)?;
        }
        Ok(())
    }

    pub(super) fn take_step(&mut self, routine: RoutineId) -> Result<(), Limit> {
        if self.fuel == 0 {
            self.refuel()?;
            self.sample(routine);
        }
        self.fuel -= 1;
        Ok(())
    }

    fn give(&mut self, control: &mut Control, value: Value) {
        let base = &mut self.memory.base;
        base.bindings.unbind(base.push_down.frames.len() as u32);
        base.push_down.slots[control.base] = value;
        if let Some(caller) = base.push_down.frames.pop() {
            *control = Control { pc: caller.resume as usize, base: caller.base as usize };
        }
    }
}
