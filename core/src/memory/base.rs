//! The base registers, from which a reclamation starts (paper §4c).

use super::{Bindings, PushDownList, Value, registers::host_stack};

#[derive(Default)]
pub(crate) struct BaseRegisters {
    pub(crate) push_down: PushDownList,
    pub(crate) bindings: Bindings,
    /// Symbols and library functions.
    pub(crate) permanent: Vec<Value>,
    /// Values that the host is working on.
    pub(crate) held: Vec<Value>,
    /// What the saved image has.
    pub(super) imaged: Vec<Value>,
    /// The forms of expressions, stored since this item began.
    pub(crate) forms: Vec<Value>,
    /// The long list of pairs that eval was given last.
    pub(crate) indexed: Option<Value>,
    /// The constants of routines that are out of date but may still be running.
    pub(crate) stale_constants: Vec<Value>,
    /// Routines that have machine code.
    pub(crate) compiled: Vec<Value>,
    /// Stretches of the host's stack where compiled routines save their temporaries.
    pub(crate) compiled_frames: Vec<std::ops::Range<usize>>,
}

impl BaseRegisters {
    /// Ends all calls but the first `frames`, and gives up the slots from `top` on.
    pub(crate) fn unwind_to(&mut self, frames: usize, top: usize) {
        self.bindings.unbind(frames + 1);
        self.push_down.frames.truncate(frames);
        self.push_down.top = top;
    }

    /// Lets go of all that the last item held, even if a panic cut it short.
    pub(crate) fn unwind(&mut self) {
        self.bindings.compiled_calls = 0;
        self.unwind_to(0, 0);
        self.held.clear();
        self.forms.clear();
        self.indexed = None;
    }

    pub(super) fn values(&self) -> impl Iterator<Item = Value> {
        let lists = [
            self.push_down.in_use(),
            &self.permanent,
            &self.held,
            &self.imaged,
            &self.forms,
            &self.stale_constants,
            &self.compiled,
            self.indexed.as_slice(),
        ];
        lists.into_iter().flatten().copied().chain(self.bindings.values())
    }

    /// What may be a location in a compiled frame. Nothing moves, so a false one only keeps garbage.
    pub(super) fn possible_values(&self, size: u32) -> impl Iterator<Item = Value> {
        self.compiled_frames
            .iter()
            .flat_map(|frames| host_stack(frames.clone()))
            .filter(|&bits| u32::try_from(bits).is_ok() || i32::try_from(bits as isize).is_ok())
            .map(|bits| Value(bits as u32))
            .filter(move |value| value.is_pointer() && value.location() < size)
    }

    /// About how many registers each reclamation must look at.
    pub(super) fn count(&self) -> usize {
        let frames: usize = self.compiled_frames.iter().map(|frames| frames.len() / 8).sum();
        frames
            + self.push_down.in_use().len()
            + self.permanent.len()
            + self.held.len()
            + self.imaged.len()
            + self.bindings.count()
    }
}
