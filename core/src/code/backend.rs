//! What passes between the machine and a back end that turns routines into machine code.
//! Whatever one side must take on trust from the other is `unsafe`.
#![allow(unsafe_code)]

use std::ops::Range;
use std::rc::Rc;

use super::{Routine, RoutineId};
pub use crate::host::Region;
pub use crate::memory::{Cell, Hidden, Run};
use crate::{Failure, Limit, Number, Value};

/// Places in the table of the lists that have been used as functions.
pub const RECENT_FORMS: usize = 4096;

/// How values are encoded, for code that works on the memory directly.
pub mod encoding {
    use crate::Value;
    pub use crate::memory::barrier::{CARD, CHANGED, WATCHED};
    pub use crate::memory::kind::*;

    /// Bytes in a word. The address comes first, then the decrement.
    pub const WORD: u32 = crate::memory::WORD;
    /// What a cell holds for no value. It looks delayed.
    pub const UNBOUND: u32 = Value::UNBOUND.0;

    /// What ends a list.
    pub const END: u32 = Value::END.0;

    /// The field that holds a value.
    pub fn bits(value: Value) -> u32 {
        value.0
    }

    /// The inverse of [`bits`].
    pub fn value(bits: u32) -> Value {
        Value(bits)
    }

    /// The kind of value that a word with this address field is.
    pub fn kind_of_word(address: Value) -> u32 {
        address.kind_of_word()
    }
}

/// What compiled code may have in a slot.
pub enum Held {
    Value(Value),
    /// A number that has no word yet.
    Unboxed(Number),
}

/// A routine to compile, and where it is entered.
pub struct Unit {
    pub routine: Rc<Routine>,
    /// The start of a loop at which it takes over from the interpreter, if not its own start.
    pub resume: Option<u32>,
    /// Slots that hold values when it is entered.
    pub arity: usize,
}

/// What compiled code must provide for.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Provisions {
    /// If not, floats are left to the machine.
    pub has_floats: bool,
    /// Each word must be taken just when the interpreter takes it, since the program can tell.
    pub counts_words: bool,
}

/// How compiled code ended.
pub enum Exit {
    Value(Value),
    /// With the tail call at `pc`, of something that is not compiled. Or else with the test at `pc`, which
    /// has found the code invalid: the operands are then the slots, for the interpreter to go on with.
    TailCall {
        pc: u32,
        operands: Vec<Value>,
    },
}

/// What compiled code changes, and the machine needs back.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Progress {
    /// The free registers that cons is taking.
    pub run: Run,
    /// How many of the holes are left.
    pub holes: usize,
    /// Steps left in this slice.
    pub fuel: u64,
    /// The first vacant place for a hidden binding.
    pub next_hidden: *mut Hidden,
    /// The instruction that has last called a value, if that was a tail call, and else 0.
    pub last_call: u64,
}

/// All that compiled code needs of the machine. It may be different after each request.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Counters {
    pub progress: Progress,
    /// Where the memory starts.
    pub memory: *const u8,
    /// The runs that come next, last first.
    pub holes: *const Run,
    /// The bytes of the write barrier, and how many registers have one.
    pub flags: *mut u8,
    pub cards: *mut u8,
    pub flagged: usize,
    /// The cells of the names.
    pub cells: *mut Cell,
    pub end_of_hidden: *mut Hidden,
    /// The level at which the routine that was entered binds.
    pub level: u32,
    /// Lists and symbols with the functions that they represent, each at its location modulo [`RECENT_FORMS`].
    pub recent_forms: *const [Value; 2],
}

pub trait Backend {
    /// Compiles the routines together, to work on this memory. False if it cannot.
    fn compile(&self, memory: &Rc<Region>, units: &[Unit], provisions: Provisions) -> bool;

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

    /// Makes no more calls into a routine's present code. Those that are running find it invalid.
    fn invalidate(&self, routine: RoutineId);

    /// Frees all code, unless some is running.
    fn release(&self);
}

/// What compiled code may ask for. `depth` is how many calls deeper it may still go.
pub trait Runtime {
    /// They are written in place, because copying them would take as long as all the rest of a request.
    fn counters(&mut self, counters: &mut Counters);

    /// # Safety
    /// The progress must keep within what [`Runtime::counters`] gave last.
    unsafe fn take_back(&mut self, progress: &Progress);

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

    /// Gives words to the numbers that need them.
    fn store(&mut self, held: &[Held]) -> Result<Vec<Value>, Limit>;

    /// Whether the comparison at `pc` holds.
    fn compare(&self, pc: u32, left: Value, right: Value) -> Result<bool, Failure>;

    /// Carries out the instruction at `pc`.
    fn perform(&mut self, pc: u32, operands: &[Value], depth: usize) -> Result<Value, Failure>;

    /// Interprets a call, whose step has been taken, of the routine that starts at `pc`.
    fn interpret(&mut self, pc: u32, slots: &[Value], depth: usize) -> Result<Value, Failure>;

    /// Adds the instruction at `pc` to the chain of calls that led to a failure. If a loop that
    /// builds a list stood for those calls, it is added once for each word of the list.
    fn note_call(&mut self, pc: u32, unfinished_list: Option<Value>);
}
