//! The registers themselves: the innermost accessors of the memory.
#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use super::region::Region;
use super::word::{Value, Word};

const WORD_BYTES: usize = size_of::<Word>();
const LOW_ADDRESS: usize = 0x2000_0000;

/// Every register that this memory may ever use.
pub(crate) struct Registers(Region);

impl Registers {
    /// Room for `most` words, or for fewer if the host refuses so many.
    pub(crate) fn reserve(most: usize) -> Option<Self> {
        let least = most.min(1 << 15);
        Region::reserve_up_to(most * WORD_BYTES, least * WORD_BYTES, LOW_ADDRESS).map(Self)
    }

    pub(crate) fn region(&self) -> &Region {
        &self.0
    }

    pub(crate) fn unchecked(&mut self) -> Unchecked<'_> {
        Unchecked { start: self.0.start(), bytes: self.0.bytes(), owner: PhantomData }
    }
}

impl Deref for Registers {
    type Target = [Word];

    fn deref(&self) -> &[Word] {
        // SAFETY: the region is aligned and zeroed, and any bits make a word.
        unsafe { std::slice::from_raw_parts(self.0.start().cast(), self.0.bytes() / WORD_BYTES) }
    }
}

impl DerefMut for Registers {
    fn deref_mut(&mut self) -> &mut [Word] {
        // SAFETY: as for `deref`, and the borrow is exclusive.
        unsafe { std::slice::from_raw_parts_mut(self.0.start().cast(), self.0.bytes() / WORD_BYTES) }
    }
}

/// Access for the interpreter's inner loop, whose values this memory itself handed out.
pub(crate) struct Unchecked<'a> {
    start: *mut u8,
    bytes: usize,
    owner: PhantomData<&'a mut Registers>,
}

impl Unchecked<'_> {
    #[inline(always)]
    pub(crate) fn word(&mut self, value: Value) -> &mut Word {
        debug_assert!(value.kind() == 0 && (value.0 as usize) < self.bytes, "{value:?} is no location");
        // SAFETY: a location is stored as the byte offset of a register that was allocated here.
        unsafe { &mut *self.start.add(value.0 as usize).cast() }
    }

    #[inline(always)]
    pub(crate) fn is_number(&mut self, value: Value) -> bool {
        let word = *self.word(value);
        word.address == Value::ATOM_MARK && self.word(word.decrement).address != Value::PNAME
    }
}

/// The host's words from `low` up to `high`: the frames of compiled routines.
pub(super) fn host_stack(low: usize, high: usize) -> impl Iterator<Item = usize> {
    // SAFETY: the compiler gives the bounds of live frames on this thread's stack.
    (low..high).step_by(size_of::<usize>()).map(|at| unsafe { (at as *const usize).read_volatile() })
}
