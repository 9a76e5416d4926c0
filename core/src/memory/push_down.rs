//! The public push-down list, on which recursive routines save their temporaries (paper §4e).

use super::Value;
use crate::Limit;

/// Slots that a routine can name. Keeping this many above each frame spares a check on each use.
pub(crate) const WINDOW: usize = 1 << 16;
const MOST_SLOTS: usize = 140_000_000;

/// Where a caller resumes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    pub(crate) resume: u32,
    pub(crate) base: u32,
}

pub(crate) struct PushDownList {
    pub(crate) slots: Vec<Value>,
    pub(crate) frames: Vec<Frame>,
    /// The depth limit, less the calls that compiled code has in progress. Evaluating a delayed
    /// argument takes a frame but is no call, so it adds one.
    pub(crate) most_frames: usize,
    /// Slots in use. The interpreter sets it before anything that may reclaim.
    pub(crate) top: usize,
    /// For each instruction, the slots that a frame waiting there will not read again, one bit
    /// each. They are known only where storage is scarce.
    dead_slots: Vec<u64>,
}

impl Default for PushDownList {
    fn default() -> Self {
        let slots = vec![Value::END; WINDOW + 1024];
        Self { slots, frames: Vec::new(), most_frames: 0, top: 0, dead_slots: Vec::new() }
    }
}

impl PushDownList {
    pub(crate) fn in_use(&self) -> &[Value] {
        &self.slots[..self.top]
    }

    /// Makes room for a frame at `base`.
    #[inline]
    fn make_room(&mut self, base: usize) -> Result<(), Limit> {
        let needed = base + WINDOW;
        if needed > self.slots.len() {
            let length = needed + WINDOW;
            if needed > MOST_SLOTS || self.slots.try_reserve(length - self.slots.len()).is_err() {
                return Err(Limit::PushDownList);
            }
            self.slots.resize(length, Value::END);
        }
        Ok(())
    }

    /// Makes the values the slots in use from `base` on.
    pub(crate) fn set(&mut self, base: usize, values: &[Value]) -> Result<(), Limit> {
        self.make_room(base + values.len())?;
        self.top = base + values.len();
        self.slots[base..self.top].copy_from_slice(values);
        Ok(())
    }

    pub(crate) fn push(&mut self, value: Value) -> Result<(), Limit> {
        self.set(self.top, &[value])
    }

    pub(crate) fn push_frame(
        &mut self,
        resume: usize,
        callers_base: usize,
        base: usize,
    ) -> Result<(), Limit> {
        self.make_room(base)?;
        self.frames.try_reserve(1).map_err(|_| Limit::PushDownList)?;
        self.frames.push(Frame { resume: resume as u32, base: callers_base as u32 });
        Ok(())
    }

    pub(crate) fn note_dead_slots(&mut self, start: usize, dead: &[u64]) {
        self.dead_slots.resize(self.dead_slots.len().max(start + dead.len()), 0);
        self.dead_slots[start..][..dead.len()].copy_from_slice(dead);
    }

    /// Makes the frame at `base`, which waits at `pc` and ends at `top`, ready for a reclamation.
    pub(crate) fn pause(&mut self, pc: usize, base: usize, top: usize) {
        self.top = top;
        let mut dead = self.dead_slots.get(pc).copied().unwrap_or(0);
        dead &= 1_u64.checked_shl(top.saturating_sub(base) as u32).unwrap_or(0).wrapping_sub(1);
        while dead != 0 {
            self.slots[base + dead.trailing_zeros() as usize] = Value::END;
            dead &= dead - 1;
        }
    }

    /// Does the same for the frames that wait for their callees.
    pub(super) fn pause_callers(&mut self) {
        for index in 0..self.frames.len() {
            self.pause(self.frames[index].resume as usize, self.frames[index].base as usize, self.top);
        }
    }
}
