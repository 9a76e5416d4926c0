//! Where the machine meets a compiler: which routines are compiled, and what compiled code may ask for.

use std::rc::Rc;

use super::code::Entry;
use super::dispatch::Callee;
use super::routine::Origin;
use super::{Machine, Op, Operand};
use crate::memory::RoutineId;
use crate::{Engine, Failure, Limit, Name, Value};

/// A routine is hot once so many slices of steps have ended in it.
const HOT: u32 = 12 * SAMPLE;
const SAMPLE: u32 = 32;
/// A routine is compiled together with those that it calls, up to so many.
const BATCH: usize = 48;
const MOST_INSTRUCTIONS: usize = 4000;
const MOST_SLOTS: usize = 200;
/// With less of the host's stack than this left, no compiled code is entered.
const STACK_RESERVE: usize = 192 << 20;

/// How values are encoded, for code that works on the memory directly.
pub mod encoding {
    use crate::Value;
    pub use crate::memory::kind::{DELAYED, MASK, NO_PAIR, PENDING, ROUTINE, SHIFT};

    /// The address field of an atom.
    pub const ATOM_MARK: u32 = Value::ATOM_MARK.0;
    /// The first indicator of a symbol; a number has another.
    pub const PNAME: u32 = Value::PNAME.0;
    /// Bytes in a word. The address comes first, then the decrement.
    pub const WORD: u32 = Value::at(1).0;

    /// A location is its byte offset in the memory.
    pub fn bits(value: Value) -> u32 {
        value.0
    }

    /// The inverse of [`bits`].
    pub fn value(bits: u32) -> Value {
        Value(bits)
    }
}

/// A routine's instructions, to be compiled.
pub struct Listing {
    /// Whose they are.
    pub routine: RoutineId,
    /// The number of the first.
    pub start: u32,
    /// The instructions, each with the operands that the machine needs to carry it out.
    pub lines: Vec<(Op, Vec<Operand>)>,
    /// The instruction at which it is entered in the middle of a loop, if not at its start.
    pub resume: Option<u32>,
    /// Slots that hold arguments when it is entered.
    pub arity: usize,
    /// Its own word follows the arguments.
    pub takes_itself: bool,
}

/// How compiled code ended.
pub enum Exit {
    /// With a value.
    Value(Value),
    /// With a tail call of something that is not compiled.
    TailCall {
        /// The call's instruction.
        pc: u32,
        /// Its operands.
        operands: Vec<Value>,
    },
}

/// What compiled code keeps in the host's registers, and the machine needs back.
#[derive(Clone, Copy, Debug, Default)]
pub struct Counters {
    /// The next free register and the end of its run, as byte offsets.
    pub run: (u32, u32),
    /// Steps left in this slice.
    pub fuel: u64,
    /// Whether eq must look out for numbers.
    pub has_numbers: bool,
}

/// Turns routines into machine code and runs it.
pub trait Compiler {
    /// Compiles the listings together. False if it cannot.
    fn compile(&self, memory_start: *mut u8, listings: &[Listing]) -> bool;

    /// Runs the code that was compiled for entry at `pc`, which may go `depth` calls deeper.
    fn run(&self, machine: &mut Machine, pc: u32, slots: &[Value], depth: usize) -> Result<Exit, Failure>;

    /// Whether there is code for entry at `pc`.
    fn has_entry(&self, pc: u32) -> bool;

    /// Makes no more calls into the code compiled so far. Some of it may still be running.
    fn invalidate(&self);

    /// Frees invalidated code.
    fn release(&self);
}

impl Machine {
    pub(crate) fn set_compiler(&mut self, compiler: Rc<dyn Compiler>) {
        // Dynamic variables stay with the interpreter.
        if self.options.engine != Engine::Interpret && !self.is_dynamic() {
            self.compiler = Some(compiler);
        }
    }

    /// Has a function compiled at its next call. False if the name stands for no function.
    #[doc(hidden)]
    pub fn select_for_compiling(&mut self, name: &Name) -> Result<bool, Limit> {
        let Some(routine) = self.global_value(name, false)?.and_then(|value| self.routine_of(value)) else {
            return Ok(false);
        };
        self.routines[routine.index()].is_selected = true;
        self.code.entries[routine.index()] = Entry::default();
        Ok(true)
    }

    /// A slice of steps has ended in the routine.
    pub(super) fn sample(&mut self, routine: RoutineId) {
        let heat = &mut self.routines[routine.index()].heat;
        *heat = heat.saturating_add(SAMPLE);
        // Its next call must not slip past the compiler.
        if *heat >= HOT && self.compiler.is_some() {
            self.code.entries[routine.index()] = Entry::default();
        }
    }

    /// Whether the inner loop may call the routine by itself.
    pub(super) fn may_skip_compiler(&self, routine: RoutineId) -> bool {
        !self.routines[routine.index()].is_compiled
    }

    fn wants_compiling(&mut self, routine: RoutineId) -> bool {
        let is_function = self.written(routine).is_some_and(|function| {
            !matches!(function.origin, Origin::Item | Origin::Form) && !function.is_in_form
        });
        let known = &mut self.routines[routine.index()];
        // A call from compiled code to interpreted is dear, so each one counts.
        known.heat = known.heat.saturating_add(u32::from(!self.memory.base.compiled_frames.is_empty()));
        !known.stays_interpreted
            && (known.heat >= HOT
                || known.is_selected
                || is_function && self.options.engine == Engine::Compile)
    }

    /// Runs a routine whose frame is the top of the push-down list as machine code, if it is to be.
    pub(super) fn run_if_compiled(
        &mut self,
        routine: RoutineId,
        resume: Option<u32>,
        base: usize,
    ) -> Option<Result<Exit, Failure>> {
        let compiler = self
            .compiler
            .clone()
            .filter(|_| self.wants_compiling(routine) || self.routines[routine.index()].is_compiled)?;
        let block = self.routines[routine.index()].block.clone()?;
        if stacker::remaining_stack().is_none_or(|left| left < STACK_RESERVE) {
            return None;
        }
        let count = self.memory.base.push_down.top - base;
        let pc = resume.unwrap_or(block.start);
        if !block.contains(&pc) {
            return None;
        }
        if !compiler.has_entry(pc) {
            let listings = self.batch(routine, resume.filter(|&pc| pc != block.start).map(|pc| (pc, count)));
            if listings.is_empty() || !compiler.compile(self.memory.registers.region().start(), &listings) {
                self.routines[routine.index()].stays_interpreted = true;
                return None;
            }
            for listing in listings {
                self.memory.base.compiled.push(listing.routine.field());
                self.compiled += 1;
                if listing.resume.is_none() {
                    self.routines[listing.routine.index()].is_compiled = true;
                    self.code.entries[listing.routine.index()] = Entry::default();
                }
            }
        }
        let slots = self.memory.base.push_down.in_use()[base..].to_vec();
        // The slots are compiled code's to keep alive now, and it counts the step itself.
        self.memory.base.push_down.top = base;
        self.fuel += 1;
        let depth = self.most_frames() - self.memory.base.push_down.frames.len();
        Some(compiler.run(self, pc, &slots, depth))
    }

    /// The routine and what it calls or makes, as far as these are not compiled yet.
    fn batch(&mut self, root: RoutineId, resume: Option<(u32, usize)>) -> Vec<Listing> {
        let (mut listings, mut wanted) = (Vec::new(), vec![(root, resume)]);
        let mut next = 0;
        while let Some(&(routine, resume)) = wanted.get(next).filter(|_| next < BATCH) {
            next += 1;
            let Some(listing) = self.listing(routine, resume) else {
                if next == 1 { break } else { continue }
            };
            for (op, _) in &listing.lines {
                if let Op::Call { routine: callee, .. } = *op
                    && !self.routines[callee.index()].is_compiled
                    && !wanted.contains(&(callee, None))
                {
                    wanted.push((callee, None));
                }
            }
            listings.push(listing);
        }
        listings
    }

    fn listing(&mut self, routine: RoutineId, resume: Option<(u32, usize)>) -> Option<Listing> {
        let (block, function) = (self.block(routine).ok()?, self.written(routine)?.clone());
        let operands = |pc: u32| {
            self.code.sites[pc as usize].as_ref().map(|site| site.operands.clone()).unwrap_or_default()
        };
        let lines: Vec<_> = block.clone().map(|pc| (self.code.ops[pc as usize], operands(pc))).collect();
        let fits = lines.len() <= MOST_INSTRUCTIONS && self.routines[routine.index()].slots <= MOST_SLOTS;
        fits.then(|| Listing {
            routine,
            start: block.start,
            lines,
            resume: resume.map(|(pc, _)| pc),
            arity: resume.map_or(function.parameters.len(), |(_, count)| count),
            takes_itself: resume.is_none() && function.origin != Origin::Definition,
        })
    }

    /// A built-in function that gives its value at once needs no frame.
    fn call_from_compiled(&mut self, callee: Callee, arguments: &[Value]) -> Result<Value, Failure> {
        let (Callee::Function(function, _), base) = (&callee, self.memory.base.push_down.top) else {
            return self.call_with(callee, arguments);
        };
        let Some(builtin) = self.builtin(*function) else { return self.call_with(callee, arguments) };
        self.set_arguments(base, arguments)?;
        let reply = self.apply_builtin(builtin, base);
        let end = std::mem::replace(&mut self.memory.base.push_down.top, base);
        match reply? {
            Callee::Value(value) => Ok(value),
            next => {
                let arguments = self.memory.base.push_down.slots[base..end].to_vec();
                self.call_with(next, &arguments)
            }
        }
    }

    /// The callee and arguments of the call or `Force` at `pc`, from its operands.
    pub(super) fn call_at<'a>(&self, pc: usize, operands: &'a [Value]) -> (Callee, &'a [Value]) {
        match self.code.ops[pc] {
            Op::Call { routine, .. } => (Callee::Routine(routine), operands),
            Op::CallValue { count, .. } => {
                let pairs =
                    if self.memory.is_function(operands[0]) { Vec::new() } else { self.pairs(pc, operands) };
                (Callee::Function(operands[0], pairs), &operands[1..=usize::from(count)])
            }
            _ => (Callee::Routine(RoutineId(self.memory.word(operands[0]).address.location())), operands),
        }
    }
}

/// The machine as compiled code sees it.
pub struct Runtime<'a>(pub &'a mut Machine);

impl Runtime<'_> {
    /// What compiled code must keep up to date.
    pub fn counters(&self) -> Counters {
        let memory = &self.0.memory;
        Counters {
            run: (memory.run.next, memory.run.end),
            fuel: self.0.fuel,
            has_numbers: memory.has_numbers,
        }
    }

    /// Takes back the free register and the fuel.
    pub fn set_counters(&mut self, next_free: u32, fuel: u64) {
        (self.0.memory.run.next, self.0.fuel) = (next_free, fuel);
    }

    /// Does `work` while compiled frames lie on the host's stack between two addresses.
    pub fn with_frames<T>(&mut self, low: usize, high: usize, work: impl FnOnce(&mut Self) -> T) -> T {
        self.0.memory.base.compiled_frames.push((low, high));
        let result = work(self);
        self.0.memory.base.compiled_frames.pop();
        result
    }

    /// Finds more free registers.
    pub fn replenish(&mut self) -> Result<(), Limit> {
        self.0.memory.replenish()
    }

    /// Grants more steps, and takes the first.
    pub fn refuel_and_step(&mut self) -> Result<(), Limit> {
        self.0.refuel().map(|()| self.0.fuel -= 1)
    }

    /// The limit that is hit when no depth is left.
    pub fn depth_limit(&self) -> Limit {
        Limit::Depth(self.0.options.limits.depth)
    }

    /// Adds the instruction at `pc` to the chain of calls that led to a failure.
    pub fn note_call(&mut self, pc: u32) {
        self.note_calls(pc, 1);
    }

    /// Adds it once for each word of a list that was being built by a loop in place of recursion.
    pub fn note_unfinished_list(&mut self, pc: u32, list: Value) {
        let rest = |&word: &Value| {
            Some(self.0.memory.word(word).decrement).filter(|rest| rest.is_pointer() && *rest != Value::END)
        };
        self.note_calls(pc, std::iter::successors(Some(list), rest).count() as u64);
    }

    fn note_calls(&mut self, pc: u32, times: u64) {
        if let Some(site) = &self.0.code.sites[pc as usize] {
            self.0.backtrace.add(&site.position, times);
        }
    }

    /// Whether two values are equal numbers.
    pub fn equal_atoms(&self, left: Value, right: Value) -> bool {
        self.0.memory.equal_atoms(left, right)
    }

    /// Carries out the instruction at `pc` for code that may go `depth` calls deeper.
    pub fn perform(&mut self, pc: u32, operands: &[Value], depth: usize) -> Result<Value, Failure> {
        let (machine, pc) = (&mut *self.0, pc as usize);
        match machine.code.ops[pc] {
            Op::Service { .. } => machine.scoped(|machine| {
                machine.memory.base.held.extend_from_slice(operands);
                machine.serve(pc, operands)
            }),
            Op::Fail => Err(machine.explain(pc, operands)),
            _ => {
                let outer = machine.compiled_depth;
                let frames = machine.memory.base.push_down.frames.len();
                machine.compiled_depth =
                    (machine.options.limits.depth as usize + 1).saturating_sub(frames + depth);
                let (callee, arguments) = machine.call_at(pc, operands);
                let result = machine.call_from_compiled(callee, arguments);
                machine.compiled_depth = outer;
                result
            }
        }
    }
}
