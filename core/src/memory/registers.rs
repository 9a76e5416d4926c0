//! The registers themselves: the innermost accessors of the memory.
//!
//! A value may be stale, or another memory's. So any bits may be taken for a location: what lies
//! outside the memory reads as a free register, and cannot be written.
#![allow(unsafe_code)]

use std::ops::{Deref, DerefMut, Range};
use std::rc::Rc;

use super::region::Region;
use super::word::{Value, Word};

const WORD_BYTES: usize = size_of::<Word>();
const LOW_ADDRESS: usize = 0x2000_0000;

pub(crate) struct Registers {
    /// They are taken from the host as they are needed, unless compiled code needs them to stay put.
    growing: Vec<Word>,
    pinned: Option<Rc<Region>>,
    /// The most that there may ever be.
    pub(super) capacity: u32,
}

impl Registers {
    pub(super) fn new(capacity: u32) -> Self {
        Self { growing: Vec::new(), pinned: None, capacity }
    }

    /// Makes room for so many registers, or for as many as can be had, and says how many that is.
    pub(super) fn grow(&mut self, mut count: u32) -> u32 {
        count = count.min(self.capacity);
        while self.len() < count as usize {
            let more = count as usize - self.len();
            // The collector needs room of its own beside them.
            match self.growing.try_reserve_exact(more + more / 4) {
                Ok(()) => self.growing.resize(count as usize, Word::FREE),
                Err(_) => (count, self.capacity) = (count - more.div_ceil(2) as u32, count),
            }
        }
        self.growing.shrink_to_fit();
        count
    }

    /// Moves them to where they can stay. There may then be room for fewer, if the host refuses more.
    pub(crate) fn pin(&mut self) -> bool {
        let most = self.capacity as usize * WORD_BYTES;
        let least = most.min(self.len().max(1 << 15) * WORD_BYTES);
        let bytes = Region::reserve_up_to(most, least).map(|trial| trial.bytes() / WORD_BYTES * WORD_BYTES);
        if self.pinned.is_none()
            && let Some(region) = bytes.and_then(|bytes| Region::reserve_guarded(bytes, LOW_ADDRESS))
        {
            let words = std::mem::take(&mut self.growing);
            self.capacity = (region.bytes() / WORD_BYTES) as u32;
            self.pinned = Some(Rc::new(region));
            self[..words.len()].copy_from_slice(&words);
        }
        self.pinned.is_some()
    }

    pub(crate) fn region(&self) -> Option<&Rc<Region>> {
        self.pinned.as_ref()
    }
}

impl Deref for Registers {
    type Target = [Word];

    #[inline]
    fn deref(&self) -> &[Word] {
        let Some(region) = &self.pinned else { return &self.growing };
        // SAFETY: the region is aligned and zeroed, and any bits make a word. Compiled code, which
        // shares it, runs only while it has been lent the whole machine.
        unsafe { std::slice::from_raw_parts(region.start().cast(), region.bytes() / WORD_BYTES) }
    }
}

impl DerefMut for Registers {
    #[inline]
    fn deref_mut(&mut self) -> &mut [Word] {
        let Some(region) = &self.pinned else { return &mut self.growing };
        // SAFETY: as for `deref`, and the borrow is exclusive.
        unsafe { std::slice::from_raw_parts_mut(region.start().cast(), region.bytes() / WORD_BYTES) }
    }
}

pub(crate) trait Words {
    fn word(&self, register: Value) -> Word;
    fn set_word(&mut self, register: Value, word: Word);

    #[inline(always)]
    fn is_number(&self, value: Value) -> bool {
        let word = self.word(value);
        word.address == Value::ATOM_MARK && self.word(word.decrement).address != Value::PNAME
    }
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

/// The host's words at these addresses: the frames of compiled routines.
pub(super) fn host_stack(frames: Range<usize>) -> impl Iterator<Item = usize> {
    // SAFETY: the range was given to `Runtime::lend_frames`, whose caller vouches for it.
    frames.step_by(size_of::<usize>()).map(|at| unsafe { (at as *const usize).read_volatile() })
}
