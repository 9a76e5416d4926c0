//! The lines that a LISP program reads, decoded as sources are.

use std::collections::VecDeque;
use std::io::{self, BufRead, Read};

use lisp704_core::inner::decode;

const LONGEST: u64 = 1 << 30;

/// Lines that have been decoded and not yet asked for.
#[derive(Default)]
pub(crate) struct Lines(VecDeque<String>);

impl Lines {
    /// The next line; `None` at the end of the input, or if the wait is interrupted.
    pub(crate) fn next(&mut self) -> Result<Option<String>, String> {
        if self.0.is_empty() && wait_for_typing() {
            let (mut input, mut bytes) = (io::stdin().lock().take(LONGEST), Vec::new());
            input.read_until(b'\n', &mut bytes).map_err(|error| error.to_string())?;
            // In UTF-16 a line does not end at that byte.
            if bytes.contains(&0) || bytes.starts_with(b"\xff\xfe") || bytes.starts_with(b"\xfe\xff") {
                input.read_to_end(&mut bytes).map_err(|error| error.to_string())?;
            }
            self.0.extend(decode(&bytes)?.lines().map(str::to_owned));
        }
        Ok(self.0.pop_front())
    }
}

/// Waits until a terminal has a line, and says whether it has. A read would outlast Ctrl-C.
#[cfg(unix)]
fn wait_for_typing() -> bool {
    use std::io::IsTerminal;

    use rustix::event::{PollFd, PollFlags, Timespec, poll};

    let input = io::stdin();
    let moment = Timespec { tv_sec: 0, tv_nsec: 50_000_000 };
    while input.is_terminal() && !lisp704_core::inner::is_interrupted() {
        if !matches!(
            poll(&mut [PollFd::new(&input, PollFlags::IN)], Some(&moment)),
            Ok(0) | Err(rustix::io::Errno::INTR)
        ) {
            break;
        }
    }
    !lisp704_core::inner::is_interrupted()
}

/// Elsewhere Ctrl-C ends a read by itself.
#[cfg(not(unix))]
fn wait_for_typing() -> bool {
    true
}
