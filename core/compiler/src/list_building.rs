//! Finding `cons[a; f[…]]` at the end of `f`. Such a call can be a loop: take the register
//! first, and let the next turn fill in its decrement.

use lisp704_core::inner::code::{Op, Operand, Routine, Slot};

/// Instructions that may lie between the call and the return.
const LONGEST_ENDING: usize = 48;

/// A call of the routine itself whose value is only consed onto.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ListCall {
    pub(crate) pc: u32,
    /// Where the call leaves its value.
    pub(crate) result: Slot,
    /// What is consed onto it.
    pub(crate) element: Operand,
    /// The value is tested first, as memo8's combine does. The tests pass for any pair,
    /// so they need to be run only on what the last turn gives.
    pub(crate) is_tested: bool,
}

/// Whether the routine returns the slot straight after `pc`.
pub(crate) fn is_returned_after(routine: &Routine, pc: u32, slot: Slot) -> bool {
    let next = if let Op::Jump { target } = routine.op(pc + 1) { target } else { pc + 1 };
    routine.op(next) == Op::Return { slot }
}

pub(crate) fn list_calls(routine: &Routine) -> Vec<ListCall> {
    let call = |pc: u32| match routine.op(pc) {
        Op::Call { routine: callee, first, tail: false, .. } if callee == routine.id => {
            ending(routine, pc, first)
        }
        _ => None,
    };
    routine.extent().filter_map(call).collect()
}

/// Follows what comes after the call, supposing that its value is a new pair.
fn ending(routine: &Routine, call: u32, result: Slot) -> Option<ListCall> {
    let (mut pc, mut is_tested, mut constant) = (call + 1, false, None);
    for _ in 0..LONGEST_ENDING {
        let (holds, sense, target) = match routine.op(pc) {
            Op::Jump { target } => {
                pc = target;
                continue;
            }
            Op::Constant { to, value } if to > result => {
                (pc, constant) = (pc + 1, Some((to, value)));
                continue;
            }
            Op::JumpIfPair { slot, sense, target } if slot == result => (true, sense, target),
            Op::JumpIfAtom { slot, sense, target } | Op::JumpIfIs { slot, sense, target, .. }
                if slot == result =>
            {
                (false, sense, target)
            }
            Op::Cons { to, address, decrement, .. }
                if decrement == result && is_returned_after(routine, pc, to) =>
            {
                let element = match constant {
                    Some((slot, value)) if slot == address => Operand::Constant(value),
                    _ => Operand::Slot(Some(address).filter(|&slot| slot < result)?),
                };
                let found = ListCall { pc: call, result, element, is_tested };
                return (!is_tested || tested_ending(routine, found).is_some()).then_some(found);
            }
            _ => return None,
        };
        (pc, is_tested) = (if holds == sense { target } else { pc + 1 }, true);
    }
    None
}

/// The instructions that may follow a tested call, if they need only the element and the
/// result, and each way through them fails or returns a new pair.
pub(crate) fn tested_ending(routine: &Routine, call: ListCall) -> Option<Vec<u32>> {
    let is_known = |slot: Slot| slot >= call.result || call.element == Operand::Slot(slot);
    let (mut found, mut waiting) = (Vec::new(), vec![call.pc + 1]);
    while let Some(pc) = waiting.pop() {
        if found.contains(&pc) {
            continue;
        }
        found.push(pc);
        let (op, operands) = (routine.op(pc), routine.operands(pc));
        let is_simple = match op {
            Op::Cons { to, address, decrement, .. }
                if is_known(address) && is_known(decrement) && is_returned_after(routine, pc, to) =>
            {
                continue;
            }
            Op::Cons { address, decrement, .. } => is_known(address) && is_known(decrement),
            Op::JumpIfPair { slot, .. } | Op::JumpIfAtom { slot, .. } | Op::JumpIfIs { slot, .. } => {
                is_known(slot)
            }
            Op::Constant { .. } | Op::Jump { .. } => true,
            Op::Fail => {
                operands.iter().all(|operand| !matches!(*operand, Operand::Slot(slot) if !is_known(slot)))
            }
            _ => false,
        };
        if !is_simple || found.len() > LONGEST_ENDING {
            return None;
        }
        waiting.extend(op.target());
        if op.falls_through() {
            waiting.push(pc + 1);
        }
    }
    found.sort_unstable();
    Some(found)
}
