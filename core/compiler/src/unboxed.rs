//! Finding the slots that may hold a number which no field could.
//!
//! Inside a routine an integer has all the 64 bits of the host's register, and a float lies in a
//! register beside it. Such a number gets a word only when it leaves, so only these slots need a
//! test when they are stored, passed or returned.

use lisp704_core::inner::code::{Op, Routine, Slot};

/// The slots past the first 128 always count as unboxed.
pub(crate) fn bit(slot: Slot) -> u128 {
    1_u128.checked_shl(slot.into()).unwrap_or(0)
}

pub(crate) fn contains(slots: u128, slot: Slot) -> bool {
    !slots & bit(slot) == 0
}

/// For each instruction, the slots that may be unboxed before it runs, one bit each.
pub(crate) fn unboxed_slots(routine: &Routine) -> Vec<u128> {
    let mut before = vec![0; routine.ops.len() + 1];
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (index, &op) in routine.ops.iter().enumerate() {
            let slots = before[index];
            let after = match op {
                Op::Compute { to, .. } | Op::OnIntegers { to, .. } => slots | bit(to),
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
