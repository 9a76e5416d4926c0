//! What compiled code and the machine share, and the one function by which the first asks the second.
#![allow(unsafe_code)]

use lisp704_core::machine::native::encoding::{self, PENDING};
use lisp704_core::machine::native::{Exit, Runtime};
use lisp704_core::memory::Region;
use lisp704_core::{Failure, Limit, Machine, Value};

/// What a routine returns in place of a value. No location is negative.
pub(crate) const FAILED: i64 = -1;
/// It ends in a tail call that only the machine can make.
pub(crate) const TAIL_CALL: i64 = -2;
/// The decrement of a word that is still being built.
pub(crate) const HOLE: i64 = PENDING as i64;

const MOST_OPERANDS: usize = 512;
const MOST_ROUTINES: usize = 1 << 20;
const LOW_ADDRESS: usize = 0x1000_0000;
/// Stack that must be left at each new slice of steps: more than a slice of frames can take.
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
    /// The word of the closure or delayed argument that is being called.
    pub(crate) callee: i64,
    pub(crate) result: i64,
    pub(crate) tail_call: i64,
    pub(crate) operand_count: i64,
    call: *mut Call,
    pub(crate) operands: [i64; MOST_OPERANDS],
    pub(crate) table: [TableEntry; MOST_ROUTINES],
}

/// One entry of the machine into compiled code.
struct Call {
    machine: *mut Machine,
    failure: Option<Failure>,
    highest_frame: usize,
}

#[derive(Clone, Copy)]
#[repr(usize)]
pub(crate) enum Request {
    /// The run of free registers is used up.
    Replenish,
    /// The fuel or the depth is.
    Refuel,
    /// Carry out this instruction on the operands.
    Perform,
    /// A call returned no value: finish its tail call, or note that it failed.
    Settle,
    /// Are the two operands equal numbers?
    Compare,
    /// A loop that builds a list, from the operand on, has failed: note the calls that it stood for.
    Unwind,
}

pub(crate) struct SharedBlock(Region);

impl SharedBlock {
    pub(crate) fn new() -> Option<Self> {
        Region::reserve(size_of::<Shared>(), LOW_ADDRESS).map(Self)
    }

    pub(crate) fn pointer(&self) -> *mut Shared {
        self.0.start().cast()
    }

    pub(crate) fn set_entry(&self, routine: usize, entry: TableEntry) {
        // SAFETY: the block is a zeroed `Shared`, and no reference into it is ever held across a call.
        unsafe { (*self.pointer()).table[routine] = entry }
    }

    /// Calls compiled code through the stub for its arity.
    ///
    /// # Safety
    /// Both must have been compiled for this block and this machine's memory, and not been freed.
    pub(crate) unsafe fn enter(
        &self,
        machine: &mut Machine,
        stub: usize,
        code: usize,
        slots: &[Value],
        arity: usize,
        depth: usize,
    ) -> Result<Exit, Failure> {
        let mut call = Call { machine, failure: None, highest_frame: 0 };
        call.highest_frame = (&raw const call) as usize;
        // SAFETY: the caller vouches for the code. The references to the block end before it runs
        // and start after, and `call` outlives it.
        unsafe {
            let outer = {
                let shared = &mut *self.pointer();
                let mut bits = slots.iter().map(|&value| i64::from(encoding::bits(value)));
                shared.operands[..arity]
                    .iter_mut()
                    .zip(&mut bits)
                    .for_each(|(operand, bits)| *operand = bits);
                shared.callee = bits.next().unwrap_or(0);
                shared.take_counters(&Runtime(&mut *call.machine));
                std::mem::replace(&mut shared.call, &raw mut call)
            };
            let result =
                std::mem::transmute::<usize, extern "C" fn(usize, i64) -> i64>(stub)(code, !(depth as i64));
            let shared = &mut *self.pointer();
            shared.call = outer;
            shared.give_counters(&mut Runtime(&mut *call.machine));
            match result {
                FAILED => Err(call.failure.take().unwrap_or(Limit::Interrupted.into())),
                TAIL_CALL => {
                    Ok(Exit::TailCall { pc: shared.tail_call as u32, operands: shared.operand_values() })
                }
                value => Ok(Exit::Value(encoding::value(value as u32))),
            }
        }
    }
}

impl Shared {
    fn take_counters(&mut self, runtime: &Runtime<'_>) {
        let counters = runtime.counters();
        (self.next_free, self.end_of_run) = (counters.run.0.into(), counters.run.1.into());
        (self.fuel, self.has_numbers) = (!(counters.fuel as i64), counters.has_numbers.into());
    }

    fn give_counters(&self, runtime: &mut Runtime<'_>) {
        runtime.set_counters(self.next_free as u32, (!self.fuel).max(0) as u64);
    }

    fn operand_values(&self) -> Vec<Value> {
        self.operands[..self.operand_count as usize]
            .iter()
            .map(|&bits| encoding::value(bits as u32))
            .collect()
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
    // SAFETY: `enter` lent the machine for the length of the call.
    let mut runtime = Runtime(unsafe { &mut *call.machine });
    let (pc, is_out_of_fuel, returned, tail_call) =
        (pc as u32, before.fuel >= 0, before.result, before.tail_call as u32);
    let has_operands = !matches!(request, Request::Replenish | Request::Refuel)
        && (returned != FAILED || !matches!(request, Request::Settle));
    let operands = if has_operands { before.operand_values() } else { Vec::new() };
    before.give_counters(&mut runtime);
    let bits = |value| i64::from(encoding::bits(value));
    let result = runtime.with_frames(lowest_frame, call.highest_frame, |runtime| match request {
        Request::Replenish => runtime.replenish().map(|()| 0).map_err(Failure::from),
        Request::Refuel if depth >= 0 => Err(runtime.depth_limit().into()),
        Request::Refuel if stacker::remaining_stack().is_some_and(|left| left < STACK_MARGIN) => {
            Err(Limit::PushDownList.into())
        }
        Request::Refuel if is_out_of_fuel => runtime.refuel_and_step().map(|()| 0).map_err(Failure::from),
        Request::Refuel => Ok(0),
        Request::Perform => runtime.perform(pc, &operands, !depth as usize).map(bits),
        Request::Settle if returned == TAIL_CALL => {
            runtime.perform(tail_call, &operands, !depth as usize).map(bits)
        }
        Request::Settle => Ok(FAILED),
        Request::Compare => Ok(runtime.equal_atoms(operands[0], operands[1]).into()),
        Request::Unwind => {
            runtime.note_unfinished_list(pc, operands[0]);
            Ok(0)
        }
    });
    let result = result.unwrap_or_else(|failure| {
        call.failure = Some(failure);
        FAILED
    });
    if result == FAILED {
        runtime.note_call(pc);
    }
    // SAFETY: any compiled code that the machine entered has returned.
    let shared = unsafe { &mut *shared };
    shared.take_counters(&runtime);
    shared.result = result;
}
