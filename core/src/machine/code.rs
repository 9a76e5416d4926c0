//! Where instructions are kept, and what is known of each beyond what running it needs.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::routine::Holding;
use super::{Op, Operand};
use crate::memory::RoutineId;
use crate::text::Span;
use crate::{Elementary, Name};

/// A place in a function's text. One that was open-coded knows where it was called.
#[derive(Clone, Debug)]
pub(crate) struct Position {
    pub(crate) span: Span,
    pub(crate) function: Option<Name>,
    pub(crate) called_at: Option<Rc<Position>>,
}

/// What an instruction does off the fast path.
#[derive(Clone, Debug)]
pub(super) enum Duty {
    Nothing,
    /// The operands are the function, its arguments, and these variables: the caller's pairs.
    Call(Vec<(Name, Holding)>),
    SetBox,
    Assign(Name),
    CloseOverBindings,
    TraceCall(Name),
    TraceValue(Name),
    Elementary(&'static Elementary),
    /// The name, and the variables that were in sight.
    Unbound(Name, Vec<Name>),
    NoTruthValue,
    Undefined(String),
}

#[derive(Debug)]
pub(super) struct Site {
    pub(super) routine: RoutineId,
    pub(super) position: Position,
    pub(super) duty: Duty,
    pub(super) operands: Vec<Operand>,
}

/// What the inner loop needs in order to call a routine.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    /// 0 if the call needs more than the inner loop does.
    pub(super) pc: u32,
    pub(super) arity: u32,
}

pub(super) struct Code {
    pub(super) ops: Vec<Op>,
    pub(super) sites: Vec<Option<Rc<Site>>>,
    pub(super) entries: Vec<Entry>,
    /// Starts of unused blocks, by their size.
    vacant: FxHashMap<usize, Vec<usize>>,
    /// Blocks that are out of date but may still be running.
    pub(super) stale: Vec<Range<u32>>,
}

impl Default for Code {
    fn default() -> Self {
        Self {
            ops: vec![Op::Halt],
            sites: vec![None],
            entries: Vec::new(),
            vacant: Default::default(),
            stale: Vec::new(),
        }
    }
}

impl Code {
    /// Finds room for a routine whose jumps count from its own start.
    pub(super) fn install(&mut self, lines: Vec<(Op, Option<Rc<Site>>)>) -> Range<u32> {
        let (length, size) = (lines.len(), lines.len().next_power_of_two());
        let start = self.vacant.get_mut(&size).and_then(Vec::pop).unwrap_or_else(|| {
            self.ops.resize(self.ops.len() + size, Op::Halt);
            self.sites.resize(self.ops.len(), None);
            self.ops.len() - size
        });
        for (pc, (mut op, site)) in (start..).zip(lines) {
            if let Some(target) = op.target_mut() {
                *target += start as u32;
            }
            (self.ops[pc], self.sites[pc]) = (op, site);
        }
        start as u32..(start + length) as u32
    }

    pub(super) fn vacate(&mut self, block: Range<u32>) {
        self.sites[block.start as usize..block.end as usize].fill(None);
        self.vacant.entry(block.len().next_power_of_two()).or_default().push(block.start as usize);
    }
}
