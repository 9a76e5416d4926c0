//! Finding the slots that may hold a number which no field could.
//!
//! Inside a routine an integer has all the 64 bits of the host's register, and a float lies in a
//! register beside it. Such a number gets a word only when it leaves, so only these slots need a
//! test when they are stored, passed or returned.

use lisp704_core::inner::code::{Op, Operand, Routine, Slot};

/// The slots past the first 128 always count as unboxed.
pub(crate) fn bit(slot: Slot) -> u128 {
    1_u128.checked_shl(slot.into()).unwrap_or(0)
}

pub(crate) fn contains(slots: u128, slot: Slot) -> bool {
    !slots & bit(slot) == 0
}

/// For each instruction, the slots that may still be computed with or compared as numbers. Any other
/// number is only going to leave, and may as well be a field from the start.
fn numeric_slots(routine: &Routine) -> Vec<u128> {
    let of = |operand| if let Operand::Slot(slot) = operand { bit(slot) } else { 0 };
    let mut before = vec![0; routine.ops.len() + 1];
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (index, &op) in routine.ops.iter().enumerate().rev() {
            let after = if op.falls_through() { before[index + 1] } else { 0 };
            let used = match op {
                Op::Compute { left, right, .. }
                | Op::JumpIfSame { left, right, .. }
                | Op::JumpIfLess { left, right, .. }
                | Op::JumpIfGreater { left, right, .. } => bit(left) | of(right),
                Op::OnIntegers { left, right, .. } => bit(left) | bit(right),
                Op::Move { to, from } if contains(after, to) => bit(from),
                _ => 0,
            };
            let away = op.target().map_or(0, |target| before[(target - routine.start) as usize]);
            let slots = used | away | after & !op.destination().map_or(0, bit);
            has_changed |= std::mem::replace(&mut before[index], slots) != slots;
        }
    }
    before
}

/// For each instruction, the slots that may be unboxed before it runs, one bit each. Where words are
/// counted there are none, since each must be taken just when the interpreter takes it.
pub(crate) fn unboxed_slots(routine: &Routine, counts_words: bool) -> Vec<u128> {
    let numeric = numeric_slots(routine);
    let mut before = vec![0; routine.ops.len() + 1];
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (index, &op) in routine.ops.iter().enumerate() {
            let slots = before[index];
            let after = match op {
                Op::Compute { to, .. } | Op::OnIntegers { to, .. }
                    if !counts_words && contains(numeric[index + 1], to) =>
                {
                    slots | bit(to)
                }
                Op::Move { to, from } if contains(slots, from) => slots | bit(to),
                _ => slots & !op.destination().map_or(0, bit),
            };
            let away = op.target().map(|target| ((target - routine.start) as usize, slots));
            for (next, slots) in away.into_iter().chain(op.falls_through().then_some((index + 1, after))) {
                has_changed |= slots & !before[next] != 0;
                before[next] |= slots;
            }
        }
    }
    before
}
