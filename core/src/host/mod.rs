//! What comes from outside the 704: the user's sources and options, a console, and the host's own memory.

mod interrupt;
mod limit;
mod options;
mod region;
mod source;
mod stack;

pub use interrupt::{is_interrupted, set_interrupted};
pub use limit::Limit;
pub use options::{Engine, Limits, Mode, Notation, Options, Storage};
pub use region::Region;
pub use source::{Place, Sources, SourcesInner, Span, SpanInner, counted, on_one_line, shorten};
pub(crate) use stack::check_depth;
pub use stack::{deeper, has_room_for, with_large_stack};

/// What a run has cost so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Calls, turns of loops and delayed arguments evaluated. Open-coded functions take none.
    pub steps: u64,
    /// Words taken from free storage.
    pub words: u64,
    /// Words that the last reclamation found in use.
    pub live_words: u64,
    /// Reclamation cycles.
    pub reclamations: u64,
    /// Routines compiled to machine code.
    pub compiled: u64,
}

/// The reader, the printer and the operator's console. Each method has a default that does nothing.
pub trait Host {
    /// Text that the program prints.
    fn print(&mut self, _text: &str) {}

    /// The next line for the program to read; `None` at the end.
    fn read_line(&mut self) -> Option<String> {
        None
    }

    /// A line of the trace.
    fn trace(&mut self, _line: &str) {}

    /// Asked every few thousand steps. False interrupts the computation.
    fn may_continue(&mut self, _statistics: &Statistics) -> bool {
        true
    }

    /// A hint for a name that has no value here, from knowledge of other dialects.
    fn hint_for_name(&self, _name: &str) -> Option<String> {
        None
    }
}

/// No world at all.
impl Host for () {}
