//! The public push-down list, on which recursive routines save their temporaries (paper §4e).

use super::Value;

/// Slots that a routine can name. Keeping this many above each frame spares a check on each use.
pub(crate) const WINDOW: usize = 1 << 16;
const MOST_SLOTS: usize = 1 << 27;

/// Where a caller resumes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    pub(crate) resume: u32,
    pub(crate) base: u32,
}

pub(crate) struct PushDownList {
    pub(crate) slots: Vec<Value>,
    pub(crate) frames: Vec<Frame>,
    /// Slots in use. The interpreter sets it before anything that may reclaim.
    pub(crate) top: usize,
}

impl Default for PushDownList {
    fn default() -> Self {
        Self { slots: vec![Value::END; WINDOW + 1024], frames: Vec::new(), top: 0 }
    }
}

impl PushDownList {
    pub(crate) fn in_use(&self) -> &[Value] {
        &self.slots[..self.top]
    }

    /// Makes room for a frame at `base`. False when the list can grow no more.
    pub(crate) fn make_room(&mut self, base: usize) -> bool {
        let needed = base + WINDOW;
        if needed > self.slots.len() {
            let length = needed + WINDOW;
            if needed > MOST_SLOTS || self.slots.try_reserve(length - self.slots.len()).is_err() {
                return false;
            }
            self.slots.resize(length, Value::END);
        }
        self.frames.try_reserve(1).is_ok()
    }
}
