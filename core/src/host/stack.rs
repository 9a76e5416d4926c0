//! The host's stack, which walking a deeply nested expression and running compiled code both need.

use std::cell::Cell;

use super::Region;
use crate::Limit;

const LARGEST: usize = 1 << 30;
const SMALLEST: usize = 1 << 27;
/// What must be left before a walk goes a level deeper, and how much more it then takes.
const RED_ZONE: usize = 192 << 10;
const SEGMENT: usize = 2 << 20;
/// More than any walk takes for one level of an expression.
const LEVEL: usize = if cfg!(debug_assertions) { 8 << 10 } else { 6 << 10 };
/// WebAssembly has its calls on the browser's stack, which cannot grow. Chromium's workers hold over twice this.
const DEEPEST_IN_A_BROWSER: usize = 200;

thread_local! {
    static ON_LARGE_STACK: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work` on a stack of up to a gibibyte, of which only the part used takes memory.
///
/// Compiled routines need it, and a session with the compiler asks for it at each item. Asking once
/// around many items is quicker. Where no such stack can be had, `work` runs without it.
pub fn with_large_stack<T>(work: impl FnOnce() -> T) -> T {
    struct Leaving;
    impl Drop for Leaving {
        fn drop(&mut self) {
            ON_LARGE_STACK.set(false);
        }
    }
    let room = || Region::reserve_up_to(LARGEST, SMALLEST).map(|trial| trial.bytes());
    let Some(bytes) = (!ON_LARGE_STACK.get()).then(room).flatten() else { return deeper(work) };
    ON_LARGE_STACK.set(true);
    let _even_in_a_panic = Leaving;
    stacker::grow(bytes, work)
}

/// Runs one level of a recursive walk, and takes more stack for it if little is left.
#[inline]
pub fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE, SEGMENT, work)
}

/// Refuses to go deeper than `deepest`, or than the host has memory for.
pub(crate) fn check_depth(depth: usize, deepest: usize) -> Result<(), Limit> {
    if depth == deepest {
        return Err(Limit::Depth(deepest as u32));
    }
    if has_room_for(depth) { Ok(()) } else { Err(Limit::HostStack(depth as u32)) }
}

/// Whether the host has the memory for walks that are so many levels deep. Whatever makes an
/// expression deeper asks this, because those that walk it later cannot fail.
pub fn has_room_for(levels: usize) -> bool {
    if cfg!(target_family = "wasm") {
        return levels <= DEEPEST_IN_A_BROWSER;
    }
    let bytes = levels * LEVEL + 2 * SEGMENT;
    // The allocator would keep what it was asked for, and a stack could not be made of that.
    let can_be_had = || match cfg!(unix) {
        true => Region::reserve(bytes, 0).is_some(),
        false => std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes).is_ok(),
    };
    !(levels + 1).is_multiple_of(256)
        || ON_LARGE_STACK.get() && stacker::remaining_stack().is_some_and(|left| left > bytes)
        || can_be_had()
}
