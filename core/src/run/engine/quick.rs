//! The quick cases of the interpreter's instructions. Each gives `None` where the outer loop must take over.
//!
//! They are given the machine's parts one by one, and are always inlined, so that the inner loop keeps those
//! parts in the host's registers.

use std::cmp::Ordering;

use crate::Value;
use crate::code::Slot;
use crate::data::Arithmetic;
use crate::memory::{Cell, Run, Scalar, WINDOW, WORD, Word, Words};

/// The free registers that can be taken without a reclamation.
pub(super) struct AtHand<'a> {
    pub(super) run: Run,
    pub(super) holes: &'a mut Vec<Run>,
}

impl AtHand<'_> {
    #[inline(always)]
    pub(super) fn store(&mut self, memory: &mut (impl Words + ?Sized), word: Word) -> Option<Value> {
        if self.run.next == self.run.end {
            std::hint::cold_path();
            self.run = self.holes.pop()?;
        }
        let register = Value(self.run.next);
        self.run.next += WORD;
        memory.set_word(register, word);
        Some(register)
    }
}

#[inline(always)]
fn scalars(memory: &(impl Words + ?Sized), left: Value, right: Value) -> Option<(Scalar, Scalar)> {
    std::hint::cold_path();
    Scalar::read(memory, left).zip(Scalar::read(memory, right))
}

#[inline(always)]
pub(super) fn order(memory: &(impl Words + ?Sized), left: Value, right: Value) -> Option<Ordering> {
    if left.is_small() & right.is_small() {
        return Some((left.0 as i32).cmp(&(right.0 as i32)));
    }
    let (left, right) = scalars(memory, left, right)?;
    Some(left.compare(right))
}

#[inline(always)]
pub(super) fn is_same(memory: &(impl Words + ?Sized), left: Value, right: Value) -> Option<bool> {
    Some(
        left == right
            || (left.is_stored_number() | right.is_stored_number())
                && left.is_number()
                && right.is_number()
                && order(memory, left, right)?.is_eq(),
    )
}

/// Sums and differences are the commonest, and are spared a jump through the table of operations.
#[inline(always)]
fn on_small(operation: Arithmetic, left: i64, right: i64) -> Option<i64> {
    if matches!(operation, Arithmetic::Plus | Arithmetic::Difference) {
        return Some(left + if operation == Arithmetic::Plus { right } else { -right });
    }
    operation.small(left, right)
}

#[inline(always)]
pub(super) fn compute(
    memory: &mut (impl Words + ?Sized),
    free: &mut AtHand<'_>,
    operation: Arithmetic,
    left: Value,
    right: Value,
) -> Option<Value> {
    if left.is_small() & right.is_small()
        && let Some(result) =
            on_small(operation, left.integer().into(), right.integer().into()).and_then(Value::small)
    {
        return Some(result);
    }
    let (left, right) = scalars(memory, left, right)?;
    match left.compute(operation, right)?.field() {
        Ok(small) => Some(small),
        Err((word, kind)) => Some(free.store(memory, word)?.with_kind(kind)),
    }
}

/// Puts what a closure carries into the slots after its own, and then the list of those values.
#[inline(always)]
pub(super) fn unpack(memory: &(impl Words + ?Sized), frame: &mut [Value; WINDOW], from: Slot, count: Slot) {
    let mut link = memory.word(frame[usize::from(from)]);
    frame[usize::from(from + count + 1)] = link.decrement;
    for index in from..from + count {
        link = memory.word(link.decrement);
        frame[usize::from(index + 1)] = link.address;
    }
}

/// A dynamic variable's newest binding, or else its global value.
#[inline(always)]
pub(super) fn look_up(memory: &(impl Words + ?Sized), cell: &Cell) -> Option<Value> {
    if !cell.bound.is_delayed() {
        return Some(cell.bound);
    }
    let value = if cell.bound == Value::UNBOUND { cell.defined } else { memory.word(cell.bound).decrement };
    (value != Value::UNBOUND).then_some(value)
}
