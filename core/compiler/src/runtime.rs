//! What compiled code and the machine share, and the one function by which the first asks the second.
#![allow(unsafe_code)]

use std::borrow::Cow;
use std::mem::{replace, take};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::thread::Result as Unwound;

use lisp704_core::inner::code::backend::encoding::{self, NUMBER, PENDING};
use lisp704_core::inner::code::backend::{Counters, Exit, Held, Progress, Region, Run, Runtime};
use lisp704_core::{Failure, Limit, Number, Value};

/// A field with its sign extended, as a small integer needs it to be.
pub(crate) const fn wide(bits: u32) -> i64 {
    bits as i32 as i64
}

/// What a routine returns in place of a value, when it has failed or has left a tail call to the
/// machine. No field has these bits.
pub(crate) const NO_VALUE: i64 = i32::MIN as i64;
/// The decrement of a word that is still being built.
pub(crate) const HOLE: i64 = wide(PENDING);
/// What a slot holds when its value is the float beside it. It looks like a number, but fits no field.
pub(crate) const UNBOXED_FLOAT: i64 = 1 << 32 | NUMBER as i64;

const MOST_OPERANDS: usize = 512;
const FEW: usize = 8;
pub(crate) const MOST_ROUTINES: usize = 1 << 20;
const LOW_ADDRESS: usize = 0x1000_0000;
/// With less stack than this left, calls go to the interpreter. A slice of steps takes less.
const STACK_MARGIN: usize = 48 << 20;

/// How to call a routine whose number is known only at run time.
#[repr(C, align(32))]
pub(crate) struct TableEntry {
    pub(crate) code: usize,
    /// One more than its arity; 0 if it is not compiled.
    pub(crate) arity: usize,
    /// Code that was compiled for an earlier version is invalid.
    pub(crate) version: i64,
}

/// Fuel and depth are kept as the complement of what is left. They count up to zero,
/// and the collector cannot mistake them for locations.
#[repr(C)]
pub(crate) struct Shared {
    pub(crate) next_free: i64,
    /// Compiled code works on these, but for the run and the fuel, which it has in the forms around them.
    pub(crate) counters: Counters,
    pub(crate) end_of_run: i64,
    pub(crate) fuel: i64,
    /// Added to the depth, this gives the level at which a routine binds.
    pub(crate) level_bias: i64,

    /// The word of the closure or delayed argument that is being called.
    pub(crate) callee: i64,
    pub(crate) result: i64,
    /// The instruction whose tail call is left to the machine, or 0.
    pub(crate) tail_call: i64,
    pub(crate) operand_count: i64,
    call: *mut Call<'static>,
    pub(crate) operands: [i64; MOST_OPERANDS],
    pub(crate) floats: [f64; MOST_OPERANDS],
    pub(crate) table: [TableEntry; MOST_ROUTINES],
}

/// Compiled code, and the stub that calls it with so many arguments.
#[derive(Clone, Copy)]
pub(crate) struct EntryPoint {
    pub(crate) code: usize,
    pub(crate) stub: usize,
    pub(crate) arity: usize,
}

/// One entry of the machine into compiled code.
struct Call<'a> {
    runtime: &'a mut dyn Runtime,
    memory: *const u8,
    /// Why the code is failing. A panic must not unwind through it, so it too waits here.
    failure: Option<Unwound<Failure>>,
    highest_frame: usize,
}

#[derive(Clone, Copy)]
#[repr(usize)]
pub(crate) enum Request {
    /// The run of free registers is used up.
    Replenish,
    /// The fuel or the depth is. The answer is not zero if the stack nearly is too.
    Refuel,
    /// Make the call that has just begun, on the operands, without the host's stack.
    Interpret,
    /// Carry out this instruction on the operands.
    Perform,
    /// A call returned no value: finish its tail call, or note that it failed.
    Settle,
    /// Does this comparison hold of the two operands?
    Compare,
    /// A loop that builds a list, from the operand on, has failed: note the calls that it stood for.
    Unwind,
}

pub(crate) struct SharedBlock {
    block: Region,
    /// The 704's memory, whose address is in the code.
    pub(crate) memory: Rc<Region>,
}

impl SharedBlock {
    pub(crate) fn new(memory: Rc<Region>) -> Option<Self> {
        Region::reserve(size_of::<Shared>(), LOW_ADDRESS).map(|block| Self { block, memory })
    }

    pub(crate) fn pointer(&self) -> *mut Shared {
        self.block.start().cast()
    }

    pub(crate) fn set_entry(&self, routine: usize, entry: TableEntry) {
        // SAFETY: the block is a zeroed `Shared`, and no reference into it is ever held across a call.
        unsafe { (*self.pointer()).table[routine] = entry }
    }

    pub(crate) fn version(&self, routine: usize) -> i64 {
        // SAFETY: as for `set_entry`.
        unsafe { (*self.pointer()).table[routine].version }
    }

    /// Calls compiled code.
    ///
    /// # Safety
    /// It must have been compiled for this block, and not been freed.
    pub(crate) unsafe fn enter(
        &self,
        runtime: &mut dyn Runtime,
        entry: EntryPoint,
        slots: &[Value],
        depth: usize,
    ) -> Unwound<Result<Exit, Failure>> {
        let mut call = Call { runtime, memory: self.memory.start(), failure: None, highest_frame: 0 };
        call.highest_frame = (&raw const call) as usize;
        let (arguments, own) = slots.split_at(entry.arity);

        // SAFETY: the caller vouches for the code. The references to the block end before it runs
        // and start after, and `call` outlives it.
        unsafe {
            let outer = {
                let shared = &mut *self.pointer();
                shared.callee = own.first().map_or(0, |&word| wide(encoding::bits(word)));
                shared.take_counters(&mut call);
                let level_bias = i64::from(shared.counters.level).wrapping_sub(!(depth as i64));
                (
                    replace(&mut shared.call, (&raw mut call).cast()),
                    replace(&mut shared.level_bias, level_bias),
                )
            };
            let stub =
                std::mem::transmute::<usize, extern "C" fn(usize, i64, *const Value) -> i64>(entry.stub);
            let result = stub(entry.code, !(depth as i64), arguments.as_ptr());
            let shared = &mut *self.pointer();
            (shared.call, shared.level_bias) = outer;
            shared.give_counters(call.runtime);
            Ok(match take(&mut shared.tail_call) as u32 {
                _ if wide(result as u32) != NO_VALUE => Ok(Exit::Value(encoding::value(result as u32))),
                0 => Err(call.failure.take().transpose()?.unwrap_or(Limit::Interrupted.into())),
                pc => (shared.operand_values(call.runtime, &mut [Value::END; FEW]).map_err(Failure::from))
                    .map(|operands| Exit::TailCall { pc, operands: operands.into_owned() }),
            })
        }
    }
}

impl Shared {
    fn take_counters(&mut self, call: &mut Call<'_>) {
        call.runtime.counters(&mut self.counters);
        assert_eq!(self.counters.memory, call.memory, "a machine's memory has been exchanged");
        let Progress { run, fuel, .. } = self.counters.progress;
        (self.next_free, self.end_of_run, self.fuel) = (run.next.into(), run.end.into(), !(fuel as i64));
    }

    fn give_counters(&mut self, runtime: &mut dyn Runtime) {
        let progress = &mut self.counters.progress;
        progress.run = Run { next: self.next_free as u32, end: self.end_of_run as u32 };
        progress.fuel = (!self.fuel).max(0) as u64;
        // SAFETY: compiled code keeps within the runs and the places that it was given.
        unsafe { runtime.take_back(progress) }
    }

    /// They are put in `room` if they fit, since requests are many.
    #[inline]
    fn operand_values<'a>(
        &self,
        runtime: &mut dyn Runtime,
        room: &'a mut [Value; FEW],
    ) -> Result<Cow<'a, [Value]>, Limit> {
        let operands = &self.operands[..self.operand_count as usize];
        if operands.len() <= FEW && operands.iter().all(|&bits| i32::try_from(bits).is_ok()) {
            for (value, &bits) in room.iter_mut().zip(operands) {
                *value = encoding::value(bits as u32);
            }
            return Ok(Cow::Borrowed(&room[..operands.len()]));
        }
        let held = |(&bits, &float): (&i64, &f64)| match i32::try_from(bits) {
            Ok(field) => Held::Value(encoding::value(field as u32)),
            Err(_) if bits == UNBOXED_FLOAT => Held::Unboxed(Number::Float(float)),
            Err(_) => Held::Unboxed(Number::Small(bits >> 1)),
        };
        runtime.store(&operands.iter().zip(&self.floats).map(held).collect::<Vec<_>>()).map(Cow::Owned)
    }
}

/// Answers a request of compiled code, whose registers are all saved above `lowest_frame`.
pub(crate) unsafe extern "C" fn answer(
    shared: *mut Shared,
    request: Request,
    pc: usize,
    depth: i64,
    lowest_frame: usize,
) {
    // SAFETY: `enter` set the pointers, and is waiting. The reference to the block is not used
    // after the machine starts work, since that may enter compiled code again.
    let (call, before) = unsafe { (&mut *(*shared).call, &mut *shared) };
    let (pc, runtime) = (pc as u32, &mut *call.runtime);
    let (fuel, tail_call) = (before.fuel, take(&mut before.tail_call) as u32);
    let is_stack_low = stacker::remaining_stack().is_some_and(|left| left < STACK_MARGIN);
    let bits = |value| wide(encoding::bits(value));
    before.give_counters(runtime);
    // SAFETY: the frames are those of the code that waits for this answer, and no panic gets past.
    unsafe { runtime.lend_frames(lowest_frame..call.highest_frame) };
    let result = catch_unwind(AssertUnwindSafe(|| match request {
        Request::Replenish => Ok(runtime.replenish().map(|()| 0)?),
        Request::Refuel if depth >= 0 => Err(runtime.depth_limit().into()),
        Request::Refuel if fuel >= 0 => Ok(runtime.refuel_and_step().map(|()| is_stack_low.into())?),
        Request::Refuel => Ok(0),
        Request::Settle if tail_call == 0 => Ok(NO_VALUE),
        Request::Interpret | Request::Perform | Request::Settle | Request::Compare | Request::Unwind => {
            let mut room = [Value::END; FEW];
            let operands = &*before.operand_values(runtime, &mut room)?;
            match request {
                Request::Interpret => runtime.interpret(pc, operands, !depth as usize).map(bits),
                Request::Perform => runtime.perform(pc, operands, !depth as usize).map(bits),
                Request::Settle => runtime.perform(tail_call, operands, !depth as usize).map(bits),
                Request::Compare => runtime.compare(pc, operands[0], operands[1]).map(i64::from),
                _ => {
                    runtime.note_call(pc, Some(operands[0]));
                    Ok(0)
                }
            }
        }
    }));
    runtime.withdraw_frames();
    let result = match result {
        Ok(Ok(result)) => result,
        stopped => {
            call.failure = Some(stopped.map(Result::unwrap_err));
            NO_VALUE
        }
    };
    if result == NO_VALUE {
        call.runtime.note_call(pc, None);
    }
    // Then the next call asks for fuel, and learns that it must not use the stack.
    if is_stack_low && !matches!(request, Request::Replenish | Request::Compare) {
        call.runtime.drain_fuel();
    }
    // SAFETY: any compiled code that the machine entered has returned.
    let shared = unsafe { &mut *shared };
    shared.take_counters(call);
    shared.result = result;
}
