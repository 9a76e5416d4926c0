//! Which slots a routine will not read again, so that a reclamation need not keep what they hold.

use super::{Op, Operand, Routine, Slot};

/// The slots past the first 64 always count as live.
pub(super) fn bit(slot: Slot) -> u64 {
    1_u64.checked_shl(slot.into()).unwrap_or(0)
}

fn bit_of(operand: Operand) -> u64 {
    if let Operand::Slot(slot) = operand { bit(slot) } else { 0 }
}

/// The slots that an instruction reads, apart from its site's operands.
fn reads(op: Op) -> u64 {
    match op {
        Op::Cons { address: one, decrement: other, .. }
        | Op::Remember { delayed: one, value: other }
        | Op::Replace { pair: one, value: other, .. }
        | Op::OnIntegers { left: one, right: other, .. } => bit(one) | bit(other),
        Op::JumpIfSame { left, right, .. }
        | Op::JumpIfLess { left, right, .. }
        | Op::JumpIfGreater { left, right, .. }
        | Op::Walk { slot: left, key: right, .. }
        | Op::Compute { left, right, .. } => bit(left) | bit_of(right),
        Op::Move { from: slot, .. }
        | Op::Address { from: slot, .. }
        | Op::Decrement { from: slot, .. }
        | Op::Close { carried: slot, .. }
        | Op::JumpIfPair { slot, .. }
        | Op::JumpIfAtom { slot, .. }
        | Op::JumpIfNumber { slot, .. }
        | Op::JumpIfIs { slot, .. }
        | Op::Unpack { from: slot, .. }
        | Op::Return { slot }
        | Op::Force { slot, .. }
        | Op::Peek { slot, .. }
        | Op::Bind { slot, .. }
        | Op::Assign { slot, .. } => bit(slot),
        Op::Constant { .. }
        | Op::LookUp { .. }
        | Op::Service { .. }
        | Op::Call { .. }
        | Op::CallValue { .. }
        | Op::Halt
        | Op::Jump { .. }
        | Op::JumpIfValid { .. }
        | Op::Loop { .. }
        | Op::Fail => 0,
    }
}

/// For each instruction, the slots that it or a later one may read, one bit each.
pub fn live_slots(routine: &Routine) -> Vec<u64> {
    let index = |pc: u32| (pc - routine.start) as usize;
    // The routine's own word keeps the routine alive.
    let mut live = vec![bit(routine.arity as Slot); routine.ops.len() + 1];
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for pc in routine.extent().rev() {
            let op = routine.op(pc);
            let written = op.destination().map_or(0, bit);
            let mut needed =
                routine.operands(pc).iter().fold(reads(op), |all, &operand| all | bit_of(operand));
            needed |= op.target().map_or(0, |target| live[index(target)]);
            needed |= if op.falls_through() { live[index(pc) + 1] & !written } else { 0 };
            has_changed |= needed & !live[index(pc)] != 0;
            live[index(pc)] |= needed;
        }
    }
    live
}

/// For each instruction, the slots that may be cleared while the routine waits to run it.
pub(crate) fn dead_slots(routine: &Routine) -> Vec<u64> {
    let mut dead: Vec<u64> = live_slots(routine).into_iter().map(|live| !live).collect();
    // A callee's frame starts where its caller's ends.
    for (index, op) in routine.ops.iter().enumerate() {
        match *op {
            Op::Call { first, .. } | Op::CallValue { first, .. } => {
                dead[index + 1] &= bit(first).wrapping_sub(1)
            }
            Op::Force { top, .. } => dead[index] &= bit(top).wrapping_sub(1),
            _ => {}
        }
    }
    dead.pop();
    dead
}
