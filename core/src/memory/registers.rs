//! The registers themselves: the innermost accessors of the memory.
//!
//! A value may be stale, or another memory's. So any bits may be taken for a location: what lies
//! outside the memory reads as a free register, and cannot be written.
#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Range};
use std::ptr::slice_from_raw_parts_mut;
use std::rc::Rc;

use super::word::{Value, Word, kind};
use crate::host::Region;

const WORD_BYTES: usize = size_of::<Word>();
/// Where the host has less address space than this to spare, other work needs it more.
const WORTH_FIXING: usize = 1 << 27;
const LOW_ADDRESS: usize = 0x2000_0000;

pub(crate) struct Registers {
    /// The contents of whichever of the next two is in use.
    words: *mut [Word],
    /// They are taken from the host as they are needed, unless compiled code needs them to stay put.
    growing: Vec<Word>,
    fixed: Option<Rc<Region>>,
    /// The most that there may ever be.
    pub(super) capacity: u32,
}

impl Registers {
    pub(crate) fn new(capacity: u32) -> Self {
        Self { words: &mut [], growing: Vec::new(), fixed: None, capacity }
    }

    /// Makes room for so many registers, or for as many as can be had, and says how many that is.
    pub(super) fn grow(&mut self, mut count: u32) -> u32 {
        count = count.min(self.capacity);
        // As much again must be left, for the collector's own stack.
        while let Some(more) = (count as usize).checked_sub(self.len()).filter(|&more| more > 0)
            && self.growing.try_reserve_exact(more + count as usize).is_err()
        {
            count -= more.div_ceil(2) as u32;
            self.capacity = count;
        }
        if self.len() < count as usize {
            self.growing.resize(count as usize, Word::FREE);
            self.growing.shrink_to_fit();
            self.words = slice_from_raw_parts_mut(self.growing.as_mut_ptr(), self.growing.len());
        }
        count
    }

    /// Moves them to where they can stay. There may then be room for fewer, if the host refuses more.
    pub(crate) fn fix_in_place(&mut self) -> bool {
        let most = self.capacity as usize * WORD_BYTES;
        let least = most.min(WORTH_FIXING.max(self.len() * WORD_BYTES));
        let bytes = Region::reserve_up_to(most, least).map(|trial| trial.bytes() / WORD_BYTES * WORD_BYTES);
        if self.fixed.is_none()
            && let Some(region) = bytes.and_then(|bytes| Region::reserve_guarded(bytes, LOW_ADDRESS))
        {
            let words = std::mem::take(&mut self.growing);
            self.capacity = (region.bytes() / WORD_BYTES) as u32;
            self.words = slice_from_raw_parts_mut(region.start().cast(), self.capacity as usize);
            self.fixed = Some(Rc::new(region));
            self[..words.len()].copy_from_slice(&words);
        }
        self.fixed.is_some()
    }

    /// The same registers with reads that need no check, if the host has guarded them.
    pub(crate) fn guarded(&mut self) -> Option<Guarded<'_>> {
        self.fixed
            .as_ref()
            .is_some_and(|region| region.is_guarded())
            .then_some(Guarded(self.words, PhantomData))
    }

    pub(crate) fn region(&self) -> Option<&Rc<Region>> {
        self.fixed.as_ref()
    }
}

impl Deref for Registers {
    type Target = [Word];

    #[inline]
    fn deref(&self) -> &[Word] {
        // SAFETY: the words are this value's own, and any bits make a word. Compiled code, which
        // shares them, runs only while it has been lent the whole machine.
        unsafe { &*self.words }
    }
}

impl DerefMut for Registers {
    #[inline]
    fn deref_mut(&mut self) -> &mut [Word] {
        // SAFETY: as for `deref`, and the borrow is exclusive.
        unsafe { &mut *self.words }
    }
}

pub(crate) trait Words {
    fn word(&self, register: Value) -> Word;
    fn set_word(&mut self, register: Value, word: Word);
}

impl Words for [Word] {
    #[inline(always)]
    fn word(&self, register: Value) -> Word {
        let Some(&word) = self.get(register.location() as usize) else {
            std::hint::cold_path();
            return Word::FREE;
        };
        word
    }

    #[inline(always)]
    fn set_word(&mut self, register: Value, word: Word) {
        if let Some(own) = self.get_mut(register.location() as usize) {
            *own = word;
        }
    }
}

pub(crate) struct Guarded<'a>(*mut [Word], PhantomData<&'a mut Registers>);

impl Words for Guarded<'_> {
    #[inline(always)]
    fn word(&self, register: Value) -> Word {
        // SAFETY: a guarded region can be read at any 32-bit offset, and any bits make a word.
        unsafe {
            self.0.cast::<u8>().add((register.0 & kind::LOCATION) as usize).cast::<Word>().read_unaligned()
        }
    }

    #[inline(always)]
    fn set_word(&mut self, register: Value, word: Word) {
        // SAFETY: these are the registers, which are borrowed exclusively.
        unsafe { &mut *self.0 }.set_word(register, word);
    }
}

/// The fields of the words, as they lie.
pub(super) fn halves(words: &[Word]) -> &[u32] {
    // SAFETY: a word is two fields with no padding, and a field is 32 bits.
    unsafe { std::slice::from_raw_parts(words.as_ptr().cast(), 2 * words.len()) }
}

/// The host's words at these addresses: the frames of compiled routines.
pub(super) fn host_stack(frames: Range<usize>) -> impl Iterator<Item = usize> {
    // SAFETY: the range was given to `Runtime::lend_frames`, whose caller vouches for it.
    frames.step_by(size_of::<usize>()).map(|at| unsafe { (at as *const usize).read_volatile() })
}
