//! The base registers, from which a reclamation starts (paper §4c).

use super::{Bindings, PushDownList, Value, kind, registers::host_stack};

#[derive(Default)]
pub(crate) struct BaseRegisters {
    pub(crate) push_down: PushDownList,
    pub(crate) bindings: Bindings,
    /// Symbols and library functions.
    pub(crate) permanent: Vec<Value>,
    /// Values that the host is working on.
    pub(crate) held: Vec<Value>,
    /// Values kept to the end of the item: definitions replaced while they may be running.
    pub(crate) retired: Vec<Value>,
    /// Routines that have machine code.
    pub(crate) compiled: Vec<Value>,
    /// Stretches of the host's stack, low address first, where compiled routines save their temporaries.
    pub(crate) compiled_frames: Vec<(usize, usize)>,
}

impl BaseRegisters {
    pub(super) fn values(&self) -> impl Iterator<Item = Value> {
        let lists = [self.push_down.in_use(), &self.permanent, &self.held, &self.retired, &self.compiled];
        lists.into_iter().flatten().copied().chain(self.bindings.values())
    }

    /// What may be a location in a compiled frame. Nothing moves, so a false one only keeps garbage.
    pub(super) fn possible_values(&self, size: u32) -> impl Iterator<Item = Value> {
        let end = Value::at(size).0 as usize;
        self.compiled_frames
            .iter()
            .flat_map(|&(low, high)| host_stack(low, high))
            .filter(move |&bits| bits < end && bits as u32 & kind::MASK <= kind::DELAYED)
            .map(|bits| Value(bits as u32))
    }

    /// About how many registers each reclamation must look at.
    pub(super) fn count(&self) -> usize {
        let frames: usize = self.compiled_frames.iter().map(|(low, high)| (high - low) / 8).sum();
        frames
            + self.push_down.in_use().len()
            + self.permanent.len()
            + self.held.len()
            + self.bindings.count()
    }
}
