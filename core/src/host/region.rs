//! Host memory that never moves and costs nothing until it is touched. Only Unix offers that.
#![allow(unsafe_code)]

use std::ptr::NonNull;

/// Every offset that 32 bits can hold, and a page more.
const GUARDED: u64 = (1 << 32) + (1 << 16);

/// A zeroed block of the host's address space.
pub struct Region {
    start: NonNull<u8>,
    bytes: usize,
    /// Bytes that can be read, which may be more than can be written.
    readable: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Access {
    Read,
    Write,
    Execute,
}

impl Region {
    /// Reserves `bytes`, at the address `wish` if that is vacant. Compiled code reaches a low
    /// address without spending a register on it.
    pub fn reserve(bytes: usize, wish: usize) -> Option<Self> {
        host::map(bytes, wish, Access::Write).map(|start| Self { start, bytes, readable: bytes })
    }

    /// Reserves as much as the host allows, halving from `most` down to `least`.
    /// As much again must be left for everything else, which cannot make do with less.
    pub(crate) fn reserve_up_to(most: usize, least: usize) -> Option<Self> {
        std::iter::successors(Some(most.max(least)), |bytes| Some(bytes / 2).filter(|&half| half >= least))
            .find_map(|bytes| Self::reserve(bytes, 0).filter(|_| Self::reserve(bytes, 0).is_some()))
    }

    /// Like `reserve`, but if the host allows, the region is [guarded](Region::is_guarded).
    pub(crate) fn reserve_guarded(bytes: usize, wish: usize) -> Option<Self> {
        let guarded = || {
            let readable = usize::try_from(GUARDED).ok()?;
            let region = Self { start: host::map(readable, wish, Access::Read)?, bytes, readable };
            let is_affordable = host::protect(&region, Access::Write) && Self::reserve(bytes, 0).is_some();
            is_affordable.then_some(region)
        };
        guarded().or_else(|| Self::reserve(bytes, wish))
    }

    /// Whether a word can be read at any 32-bit offset, so that a wrong one does no harm.
    pub fn is_guarded(&self) -> bool {
        self.readable as u64 >= GUARDED
    }

    /// Whether the host lets memory that has been written be executed.
    pub fn may_execute() -> bool {
        Self::reserve(1, 0).is_some_and(|trial| host::protect(&trial, Access::Execute))
    }

    /// The first byte.
    pub fn start(&self) -> *mut u8 {
        self.start.as_ptr()
    }

    /// How many can be written.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Asks for large pages, which repay their cost once a program fills megabytes.
    pub(crate) fn prefer_large_pages(&self) {
        #[cfg(target_os = "linux")]
        // SAFETY: the range is this region's own mapping, and the advice changes no contents.
        unsafe {
            libc::madvise(self.start().cast(), self.bytes, libc::MADV_HUGEPAGE);
        }
    }
}

#[cfg(unix)]
mod host {
    use super::{Access, NonNull, Region};

    fn protection(access: Access) -> i32 {
        match access {
            Access::Read => libc::PROT_READ,
            Access::Write => libc::PROT_READ | libc::PROT_WRITE,
            Access::Execute => libc::PROT_READ | libc::PROT_EXEC,
        }
    }

    pub(super) fn map(bytes: usize, wish: usize, access: Access) -> Option<NonNull<u8>> {
        let flags = libc::MAP_PRIVATE | libc::MAP_ANON;
        // SAFETY: without MAP_FIXED the address is only a wish, so no other mapping is touched.
        let start = unsafe { libc::mmap(wish as *mut _, bytes, protection(access), flags, -1, 0) };
        NonNull::new(start.cast()).filter(|_| start != libc::MAP_FAILED)
    }

    pub(super) fn protect(region: &Region, access: Access) -> bool {
        // SAFETY: the range is the region's own, and nothing refers into it yet.
        unsafe { libc::mprotect(region.start().cast(), region.bytes, protection(access)) == 0 }
    }

    impl Drop for Region {
        fn drop(&mut self) {
            // SAFETY: `map` made this block with this size, and nothing outlives its owner.
            unsafe { libc::munmap(self.start().cast(), self.readable) };
        }
    }
}

#[cfg(not(unix))]
mod host {
    pub(super) fn map(_: usize, _: usize, _: super::Access) -> Option<super::NonNull<u8>> {
        None
    }

    pub(super) fn protect(_: &super::Region, _: super::Access) -> bool {
        false
    }
}
