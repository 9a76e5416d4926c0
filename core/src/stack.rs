//! A host stack that is large enough for the deepest expression that the limits admit.

use crate::memory::Region;

const LARGEST: usize = 1 << 30;
const SMALLEST: usize = 1 << 23;

thread_local! {
    static ON_LARGE_STACK: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

/// Runs `work` on a stack of up to a gibibyte, of which only the part used takes memory.
///
/// Data and recursion in LISP need none of it, but walking a deeply nested M-expression
/// and running compiled routines do.
pub fn with_large_stack<T>(work: impl FnOnce() -> T) -> T {
    if ON_LARGE_STACK.get() {
        return work();
    }
    let room = Region::reserve_up_to(LARGEST, SMALLEST, 0).map(|trial| trial.bytes());
    let Some(bytes) = room else { return work() };
    ON_LARGE_STACK.set(true);
    let result = stacker::grow(bytes, work);
    ON_LARGE_STACK.set(false);
    result
}
