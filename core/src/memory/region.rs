//! Host memory that never moves and costs nothing until it is touched.
#![allow(unsafe_code)]

use std::ptr::NonNull;

/// A zeroed block of the host's address space.
pub struct Region {
    start: NonNull<u8>,
    bytes: usize,
}

impl Region {
    /// Reserves `bytes`, at the address `wish` if that is vacant. Compiled code reaches a low
    /// address without spending a register on it.
    pub fn reserve(bytes: usize, wish: usize) -> Option<Self> {
        NonNull::new(host::reserve(bytes, wish)).map(|start| Self { start, bytes })
    }

    /// Reserves as much as the host allows, halving from `most` down to `least`.
    /// As much again must be left for everything else, which cannot make do with less.
    pub(crate) fn reserve_up_to(most: usize, least: usize, wish: usize) -> Option<Self> {
        std::iter::successors(Some(most.max(least)), |bytes| Some(bytes / 2).filter(|&half| half >= least))
            .find_map(|bytes| Self::reserve(bytes, wish).filter(|_| Self::reserve(bytes, 0).is_some()))
    }

    /// The first byte.
    pub fn start(&self) -> *mut u8 {
        self.start.as_ptr()
    }

    pub(crate) fn bytes(&self) -> usize {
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

impl Drop for Region {
    fn drop(&mut self) {
        // SAFETY: `reserve` made this block with this size, and nothing outlives its owner.
        unsafe { host::release(self.start(), self.bytes) }
    }
}

#[cfg(unix)]
mod host {
    pub(super) fn reserve(bytes: usize, wish: usize) -> *mut u8 {
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANON;
        // SAFETY: without MAP_FIXED the address is only a wish, so no other mapping is touched.
        let start = unsafe { libc::mmap(wish as *mut _, bytes, access, flags, -1, 0) };
        if start == libc::MAP_FAILED { std::ptr::null_mut() } else { start.cast() }
    }

    pub(super) unsafe fn release(start: *mut u8, bytes: usize) {
        // SAFETY: the caller owns the mapping.
        unsafe { libc::munmap(start.cast(), bytes) };
    }
}

#[cfg(not(unix))]
mod host {
    use std::alloc::{Layout, alloc_zeroed, dealloc};

    pub(super) fn reserve(bytes: usize, _wish: usize) -> *mut u8 {
        // SAFETY: the size is not zero.
        Layout::from_size_align(bytes.max(8), 8)
            .map_or(std::ptr::null_mut(), |size| unsafe { alloc_zeroed(size) })
    }

    pub(super) unsafe fn release(start: *mut u8, bytes: usize) {
        // SAFETY: the caller owns the block, which `reserve` made with this layout.
        unsafe { dealloc(start, Layout::from_size_align_unchecked(bytes.max(8), 8)) }
    }
}
