//! Which slots a routine will not read again, so that a reclamation need not keep what they hold.

use super::{Op, Operand, Routine, Slot};

/// The slots past the first 64 always count as live.
pub(super) fn bit(slot: Slot) -> u64 {
    1_u64.checked_shl(slot.into()).unwrap_or(0)
}

/// The slots that an instruction reads, apart from its site's operands, and those that it writes.
fn uses(op: Op) -> (u64, u64) {
    match op {
        Op::Constant { to, .. } | Op::LookUp { to, .. } | Op::Service { to, .. } => (0, bit(to)),
        Op::Call { first, .. } | Op::CallValue { first, .. } => (0, bit(first)),
        Op::Move { to, from }
        | Op::Address { to, from, .. }
        | Op::Decrement { to, from, .. }
        | Op::Close { to, carried: from, .. } => (bit(from), bit(to)),
        Op::Cons { to, address, decrement, .. } => (bit(address) | bit(decrement), bit(to)),
        Op::JumpIfSame { left, right, .. } | Op::Remember { delayed: left, value: right } => {
            (bit(left) | bit(right), 0)
        }
        Op::JumpIfPair { slot, .. }
        | Op::JumpIfAtom { slot, .. }
        | Op::JumpIfIs { slot, .. }
        | Op::Unpack { from: slot, .. }
        | Op::Return { slot }
        | Op::Force { slot, .. }
        | Op::Peek { slot, .. }
        | Op::Bind { slot, .. } => (bit(slot), 0),
        Op::Halt | Op::Jump { .. } | Op::JumpIfValid { .. } | Op::Loop { .. } | Op::Fail => (0, 0),
    }
}

/// For each instruction, the slots that may be cleared while the routine waits to run it.
pub(crate) fn dead_slots(routine: &Routine) -> Vec<u64> {
    let index = |pc: u32| (pc - routine.start) as usize;
    // The routine's own word keeps the routine alive.
    let mut live = vec![bit(routine.arity as Slot); routine.ops.len() + 1];
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for pc in routine.extent().rev() {
            let op = routine.op(pc);
            let (mut needed, written) = uses(op);
            for operand in routine.operands(pc) {
                needed |= if let Operand::Slot(slot) = *operand { bit(slot) } else { 0 };
            }
            needed |= op.target().map_or(0, |target| live[index(target)]);
            needed |= if op.falls_through() { live[index(pc) + 1] & !written } else { 0 };
            has_changed |= needed & !live[index(pc)] != 0;
            live[index(pc)] |= needed;
        }
    }
    let mut dead: Vec<u64> = live.into_iter().map(|live| !live).collect();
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
