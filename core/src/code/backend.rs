//! What passes between the machine and a back end that turns routines into machine code.
//! Whatever one side must take on trust from the other is `unsafe`.
#![allow(unsafe_code)]

use std::ops::Range;
use std::rc::Rc;

use super::Routine;
pub use crate::memory::Region;
use crate::{Failure, Limit, Value};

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

/// A routine to compile, and where it is entered.
pub struct Unit {
    pub routine: Rc<Routine>,
    /// The start of a loop at which it takes over from the interpreter, if not its own start.
    pub resume: Option<u32>,
    /// Slots that hold values when it is entered.
    pub arity: usize,
}

/// How compiled code ended.
pub enum Exit {
    Value(Value),
    /// With the tail call at `pc`, of something that is not compiled.
    TailCall {
        pc: u32,
        operands: Vec<Value>,
    },
}

/// What compiled code keeps in the host's registers, and the machine needs back.
#[derive(Clone, Copy, Debug)]
pub struct Counters {
    /// Where the memory starts.
    pub memory: *const u8,
    /// The next free register and the end of its run, as byte offsets.
    pub run: (u32, u32),
    /// Steps left in this slice.
    pub fuel: u64,
    /// Whether eq must look out for numbers.
    pub has_numbers: bool,
}

pub trait Backend {
    /// Compiles the routines together, to work on this memory. False if it cannot.
    fn compile(&self, memory: &Rc<Region>, units: &[Unit]) -> bool;

    /// Whether there is code for entry at `pc`.
    fn has_entry(&self, pc: u32) -> bool;

    /// Runs the code for entry at `pc`, which may go `depth` calls deeper.
    ///
    /// # Safety
    /// The routines must be as lowering made them, and the runtime's runs must lie in its memory.
    unsafe fn run(
        &self,
        runtime: &mut dyn Runtime,
        pc: u32,
        slots: &[Value],
        depth: usize,
    ) -> Result<Exit, Failure>;

    /// Makes no more calls into the code compiled so far. What is running finds itself invalid.
    fn invalidate(&self);

    /// Frees all code, unless some is running.
    fn release(&self);
}

/// What compiled code may ask for. `depth` is how many calls deeper it may still go.
pub trait Runtime {
    fn counters(&self) -> Counters;

    /// Takes back the next free register and the fuel.
    ///
    /// # Safety
    /// The register must lie in the run that [`Runtime::counters`] gave last, or be its end.
    unsafe fn set_counters(&mut self, next_free: u32, fuel: u64);

    /// Has reclamations look for values in these addresses of the host's stack.
    ///
    /// # Safety
    /// They must be aligned, and stay readable until [`Runtime::withdraw_frames`] is called.
    unsafe fn lend_frames(&mut self, frames: Range<usize>);

    fn withdraw_frames(&mut self);

    /// Finds more free registers.
    fn replenish(&mut self) -> Result<(), Limit>;

    /// Grants more steps, and takes the first.
    fn refuel_and_step(&mut self) -> Result<(), Limit>;

    /// Takes back the steps that are left, so that the next one is asked for.
    fn drain_fuel(&mut self);

    /// The limit that is hit when no depth is left.
    fn depth_limit(&self) -> Limit;

    fn equal_atoms(&self, left: Value, right: Value) -> bool;

    /// Carries out the instruction at `pc`.
    fn perform(&mut self, pc: u32, operands: Vec<Value>, depth: usize) -> Result<Value, Failure>;

    /// Interprets a call, whose step has been taken, of the routine that starts at `pc`.
    fn interpret(&mut self, pc: u32, slots: Vec<Value>, depth: usize) -> Result<Value, Failure>;

    /// Adds the instruction at `pc` to the chain of calls that led to a failure. If a loop that
    /// builds a list stood for those calls, it is added once for each word of the list.
    fn note_call(&mut self, pc: u32, unfinished_list: Option<Value>);
}
