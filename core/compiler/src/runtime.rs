//! What compiled code and the machine share, and the one function by which the first asks the second.
#![allow(unsafe_code)]

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::thread::Result as Unwound;

use lisp704_core::code::backend::encoding::{self, PENDING};
use lisp704_core::code::backend::{Counters, Exit, Region, Runtime};
use lisp704_core::{Failure, Limit, Value};

/// What a routine returns in place of a value. No location is negative.
pub(crate) const FAILED: i64 = -1;
/// It ends in a tail call that only the machine can make.
pub(crate) const TAIL_CALL: i64 = -2;
/// The decrement of a word that is still being built.
pub(crate) const HOLE: i64 = PENDING as i64;

const MOST_OPERANDS: usize = 512;
pub(crate) const MOST_ROUTINES: usize = 1 << 20;
const LOW_ADDRESS: usize = 0x1000_0000;
/// With less stack than this left, calls go to the interpreter. A slice of steps takes less.
const STACK_MARGIN: usize = 48 << 20;

/// How to call a routine whose number is known only at run time.
#[repr(C)]
pub(crate) struct TableEntry {
    pub(crate) code: usize,
    /// One more than its arity; 0 if it is not compiled.
    pub(crate) arity: usize,
}

/// Fuel and depth are kept as the complement of what is left. They count up to zero,
/// and the collector cannot mistake them for locations.
#[repr(C)]
pub(crate) struct Shared {
    pub(crate) next_free: i64,
    pub(crate) end_of_run: i64,
    pub(crate) fuel: i64,
    pub(crate) has_numbers: i64,
    /// Code that was compiled in an earlier generation is invalid.
    pub(crate) generation: i64,
    /// The word of the closure or delayed argument that is being called.
    pub(crate) callee: i64,
    pub(crate) result: i64,
    pub(crate) tail_call: i64,
    pub(crate) operand_count: i64,
    call: *mut Call<'static>,
    pub(crate) operands: [i64; MOST_OPERANDS],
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
    /// Are the two operands equal numbers?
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

    pub(crate) fn generation(&self) -> i64 {
        // SAFETY: as for `set_entry`.
        unsafe { (*self.pointer()).generation }
    }

    pub(crate) fn start_generation(&self) {
        // SAFETY: as for `set_entry`.
        unsafe { (*self.pointer()).generation += 1 }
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
        let counters = call.counters();
        // SAFETY: the caller vouches for the code. The references to the block end before it runs
        // and start after, and `call` outlives it.
        unsafe {
            let outer = {
                let shared = &mut *self.pointer();
                let mut bits = slots.iter().map(|&value| i64::from(encoding::bits(value)));
                for (operand, bits) in shared.operands[..entry.arity].iter_mut().zip(&mut bits) {
                    *operand = bits;
                }
                shared.callee = bits.next().unwrap_or(0);
                shared.take_counters(counters);
                std::mem::replace(&mut shared.call, (&raw mut call).cast())
            };
            let stub = std::mem::transmute::<usize, extern "C" fn(usize, i64) -> i64>(entry.stub);
            let result = stub(entry.code, !(depth as i64));
            let shared = &mut *self.pointer();
            shared.call = outer;
            shared.give_counters(call.runtime);
            Ok(match result {
                FAILED => Err(call.failure.take().transpose()?.unwrap_or(Limit::Interrupted.into())),
                TAIL_CALL => {
                    Ok(Exit::TailCall { pc: shared.tail_call as u32, operands: shared.operand_values() })
                }
                value => Ok(Exit::Value(encoding::value(value as u32))),
            })
        }
    }
}

impl Call<'_> {
    fn counters(&self) -> Counters {
        let counters = self.runtime.counters();
        assert_eq!(counters.memory, self.memory, "a machine's memory has been exchanged");
        counters
    }
}

impl Shared {
    fn take_counters(&mut self, counters: Counters) {
        (self.next_free, self.end_of_run) = (counters.run.0.into(), counters.run.1.into());
        self.fuel = !(counters.fuel as i64);
        self.has_numbers = counters.has_numbers.into();
    }

    fn give_counters(&self, runtime: &mut dyn Runtime) {
        // SAFETY: compiled code only advances through the run that it was given.
        unsafe { runtime.set_counters(self.next_free as u32, (!self.fuel).max(0) as u64) }
    }

    fn operand_values(&self) -> Vec<Value> {
        let operands = &self.operands[..self.operand_count as usize];
        operands.iter().map(|&bits| encoding::value(bits as u32)).collect()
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
    let (call, before) = unsafe { (&mut *(*shared).call, &*shared) };
    let (pc, runtime) = (pc as u32, &mut *call.runtime);
    let &Shared { fuel, result: returned, tail_call, .. } = before;
    let has_operands = !matches!(request, Request::Replenish | Request::Refuel)
        && (returned != FAILED || !matches!(request, Request::Settle));
    let operands = if has_operands { before.operand_values() } else { Vec::new() };
    let is_stack_low = stacker::remaining_stack().is_some_and(|left| left < STACK_MARGIN);
    let bits = |value| i64::from(encoding::bits(value));
    before.give_counters(runtime);
    // SAFETY: the frames are those of the code that waits for this answer, and no panic gets past.
    unsafe { runtime.lend_frames(lowest_frame..call.highest_frame) };
    let result = catch_unwind(AssertUnwindSafe(|| match request {
        Request::Replenish => Ok(runtime.replenish().map(|()| 0)?),
        Request::Refuel if depth >= 0 => Err(runtime.depth_limit().into()),
        Request::Refuel if fuel >= 0 => Ok(runtime.refuel_and_step().map(|()| is_stack_low.into())?),
        Request::Refuel => Ok(0),
        Request::Interpret => runtime.interpret(pc, operands, !depth as usize).map(bits),
        Request::Perform => runtime.perform(pc, operands, !depth as usize).map(bits),
        Request::Settle if returned == TAIL_CALL => {
            runtime.perform(tail_call as u32, operands, !depth as usize).map(bits)
        }
        Request::Settle => Ok(FAILED),
        Request::Compare => Ok(runtime.equal_atoms(operands[0], operands[1]).into()),
        Request::Unwind => {
            runtime.note_call(pc, Some(operands[0]));
            Ok(0)
        }
    }));
    runtime.withdraw_frames();
    let result = match result {
        Ok(Ok(result)) => result,
        stopped => {
            call.failure = Some(stopped.map(Result::unwrap_err));
            FAILED
        }
    };
    if result == FAILED {
        call.runtime.note_call(pc, None);
    }
    // Then the next call asks for fuel, and learns that it must not use the stack.
    if is_stack_low && !matches!(request, Request::Replenish | Request::Compare) {
        call.runtime.drain_fuel();
    }
    // SAFETY: any compiled code that the machine entered has returned.
    let shared = unsafe { &mut *shared };
    shared.take_counters(call.counters());
    shared.result = result;
}
