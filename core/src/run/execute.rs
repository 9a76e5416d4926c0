//! The interpreter's outer loop: whatever the inner one stopped at. Neither recurs on the host.

use super::code_cache::EntryPoint;
use super::interpret::Control;
use super::{Application, Caller, Machine};
use crate::code::backend::Exit;
use crate::code::{Op, Operand, RoutineId, Slot, SlowPath};
use crate::term::Variable;
use crate::{Failure, Limit, Name, Value};

impl Machine {
    /// Applies a function to values, on top of whatever is running.
    pub(crate) fn call(&mut self, application: Application, arguments: &[Value]) -> Result<Value, Failure> {
        let list = &self.memory.base.push_down;
        let (base, floor, most_frames) = (list.top, list.frames.len(), list.most_frames);
        let mut control = Control { pc: 0, base };
        let result = self.push_frame(&mut control, 0, 0).map_err(Failure::from).and_then(|()| {
            self.memory.base.push_down.set(base, arguments)?;
            self.transfer(&mut control, application)?;
            self.execute(&mut control)
        });
        if result.is_err() {
            self.note_frames(control.pc, floor);
        }
        self.memory.base.unwind_to(floor, base);
        self.memory.base.push_down.most_frames = most_frames;
        result.map(|()| self.memory.base.push_down.slots[base])
    }

    /// Starts a call whose slots start at `base`. Its caller is to resume at this place.
    pub(crate) fn open_frame(
        &mut self,
        resume: usize,
        callers_base: usize,
        base: usize,
    ) -> Result<(), Limit> {
        let list = &mut self.memory.base.push_down;
        if list.frames.len() >= list.most_frames {
            return Err(Limit::Depth(self.options.limits.depth));
        }
        list.push_frame(resume, callers_base, base)
    }

    fn push_frame(&mut self, control: &mut Control, first: Slot, resume: usize) -> Result<(), Limit> {
        let base = control.base + usize::from(first);
        self.open_frame(resume, control.base, base)?;
        // Until the callee runs, a failure is the caller's, whose frame now says so.
        *control = Control { pc: 0, base };
        Ok(())
    }

    fn execute(&mut self, control: &mut Control) -> Result<(), Failure> {
        loop {
            self.forget_dead_routines();
            self.interpret(control);
            let Control { pc, base } = *control;
            let list = &mut self.memory.base.push_down;
            let index = |slot: Slot| base + usize::from(slot);
            match self.code.ops[pc] {
                Op::Halt => return Ok(()),
                Op::Cons { top, .. } => {
                    list.pause(pc, base, index(top));
                    self.memory.replenish()?;
                }
                Op::Close { carried, .. } => {
                    list.pause(pc, base, index(carried + 1));
                    self.memory.replenish()?;
                }
                Op::JumpIfSame { left, right, sense, target }
                | Op::JumpIfLess { left, right, sense, target }
                | Op::JumpIfGreater { left, right, sense, target } => {
                    let [left, right] =
                        [Operand::Slot(left), right].map(|operand| self.operand(operand, base));
                    control.pc =
                        if self.compare(pc, left, right)? == sense { target as usize } else { pc + 1 };
                }
                Op::Loop { top, target } => {
                    list.top = index(top);
                    self.continue_loop(control, target)?;
                }
                Op::Call { routine, first, count, tail } => {
                    list.slots[index(first + count)] = routine.field();
                    self.start_call(control, first, count + 1, tail)?;
                    self.transfer(control, Application::Routine(routine))?;
                }
                Op::CallValue { function, first, count, tail, has_pairs, fits_arguments } => {
                    let function = list.slots[index(function)];
                    let mut caller = Caller { pairs: Vec::new(), fits_arguments };
                    if has_pairs && !self.memory.is_function(function) {
                        caller.pairs = self.pairs(pc, &self.operands(control));
                    }
                    self.start_call(control, first, count, tail)?;
                    self.transfer(control, Application::Function(function, caller))?;
                }
                Op::Force { slot, top } => {
                    let delayed = std::mem::replace(&mut list.slots[index(slot)], Value::AWAITED);
                    list.most_frames += 1;
                    self.push_frame(control, top, pc)?;
                    self.memory.base.push_down.set(control.base, &[delayed])?;
                    self.transfer(control, Application::Routine(self.memory.routine_in(delayed)))?;
                }
                Op::Service { to, top } | Op::Compute { to, top, .. } => {
                    list.pause(pc, base, index(top));
                    self.memory.base.push_down.slots[index(to)] = self.serve(pc, &self.operands(control))?;
                    control.pc += 1;
                }
                _ => return Err(self.explain(pc, &self.operands(control))),
            }
        }
    }

    fn operand(&self, operand: Operand, base: usize) -> Value {
        match operand {
            Operand::Slot(slot) => self.memory.base.push_down.slots[base + usize::from(slot)],
            Operand::Constant(value) => value,
        }
    }

    fn operands(&self, control: &Control) -> Vec<Value> {
        let operands = self.code.site(control.pc).into_iter().flat_map(|site| &site.operands);
        operands.map(|&operand| self.operand(operand, control.base)).collect()
    }

    /// The caller's list of pairs, which ends the operands of the call at `pc`.
    fn pairs(&self, pc: usize, operands: &[Value]) -> Vec<(Name, Value)> {
        let Some(SlowPath::Call(pairs)) = self.code.site(pc).map(|site| &site.slow_path) else {
            return Vec::new();
        };
        let slots = pairs.iter().zip(&operands[operands.len() - pairs.len()..]);
        slots.map(|(variable, &slot)| (variable.name().clone(), self.contents(variable, slot))).collect()
    }

    /// The value of a variable whose slot holds this.
    pub(crate) fn contents(&self, variable: &Variable, slot: Value) -> Value {
        if variable.is_boxed() { self.memory.word(slot).decrement } else { slot }
    }

    /// What the call or `Force` at `pc` applies, and to what, from its operands.
    pub(super) fn call_at(&self, pc: usize, mut operands: Vec<Value>) -> (Application, Vec<Value>) {
        let application = match self.code.ops[pc] {
            Op::Call { routine, .. } => {
                operands.push(routine.field());
                Application::Routine(routine)
            }
            Op::CallValue { count, fits_arguments, .. } => {
                let pairs =
                    if self.memory.is_function(operands[0]) { Vec::new() } else { self.pairs(pc, &operands) };
                operands.truncate(usize::from(count) + 1);
                Application::Function(operands.remove(0), Caller { pairs, fits_arguments })
            }
            _ => Application::Routine(self.memory.routine_in(operands[0])),
        };
        (application, operands)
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
            self.leave_by_tail_call(std::mem::take(&mut control.pc));
        } else {
            self.push_frame(control, first, control.pc + 1)?;
        }
        self.memory.base.push_down.top = control.base + usize::from(count);
        Ok(())
    }

    /// The routine is over, and may be reclaimed before its callee starts.
    fn leave_by_tail_call(&mut self, pc: usize) {
        self.backtrace.last_tail_call = self.code.site(pc).map(|site| site.position.clone());
    }

    /// Hands the frame, whose arguments are the top of the push-down list, to the callee.
    fn transfer(&mut self, control: &mut Control, mut application: Application) -> Result<(), Failure> {
        loop {
            let id = match application {
                Application::Value(value) => break self.give(control, value),
                Application::Routine(id) => id,
                Application::Function(function, caller) => {
                    application = self.dispatch(function, control.base, caller)?;
                    continue;
                }
            };
            self.backtrace.last_tail_call = None;
            let routine = self.routine(id)?;
            self.take_step(id)?;
            if let Some(exit) = self.run_if_compiled(&routine, None, control.base) {
                application = self.after_compiled(exit?, control)?;
                continue;
            }
            if !self.tiers.is_compiled(id) {
                self.code.set_entry(id, EntryPoint { pc: routine.start, arity: routine.arity as u32 });
            }
            control.pc = routine.start as usize;
            break;
        }
        self.backtrace.last_tail_call = None;
        Ok(())
    }

    fn after_compiled(&mut self, exit: Exit, control: &Control) -> Result<Application, Failure> {
        let (pc, operands) = match exit {
            Exit::Value(value) => return Ok(Application::Value(value)),
            Exit::TailCall { pc, operands } => (pc as usize, operands),
        };
        let (application, arguments) = self.call_at(pc, operands);
        self.leave_by_tail_call(pc);
        self.memory.base.push_down.set(control.base, &arguments)?;
        Ok(application)
    }

    /// A loop has used up its slice. If it is hot, compiled code takes it over where it stands.
    fn continue_loop(&mut self, control: &mut Control, target: u32) -> Result<(), Failure> {
        let Some(routine) = self.code.owner(control.pc).cloned() else { return Ok(()) };
        self.take_step(routine.id)?;
        control.pc = target as usize;
        if let Some(exit) = self.run_if_compiled(&routine, Some(target), control.base) {
            control.pc = 0;
            let application = self.after_compiled(exit?, control)?;
            self.transfer(control, application)?;
        }
        Ok(())
    }

    pub(crate) fn take_step(&mut self, id: RoutineId) -> Result<(), Limit> {
        if self.fuel.left == 0 {
            self.refuel()?;
            // Its next call must not slip past the back end.
            if self.tiers.sample(id) {
                self.code.set_entry(id, EntryPoint::default());
            }
        }
        self.fuel.left -= 1;
        Ok(())
    }

    pub(super) fn refuel(&mut self) -> Result<(), Limit> {
        self.poll()?;
        if !self.memory.base.bindings.has_room() {
            return Err(Limit::PushDownList);
        }
        self.fuel.refill(self.memory.words_taken())
    }

    fn give(&mut self, control: &mut Control, value: Value) {
        let base = &mut self.memory.base;
        base.bindings.unbind(base.push_down.frames.len());
        base.push_down.slots[control.base] = value;
        if let Some(caller) = base.push_down.frames.pop() {
            *control = Control { pc: caller.resume as usize, base: caller.base as usize };
        }
    }
}
