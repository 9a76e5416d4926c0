//! Noting which places of a program are reached.

use rustc_hash::FxHashMap;

use crate::host::Span;

/// A part, or the clause with this index of a conditional.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Landmark(pub Span, pub Option<usize>);

#[derive(Default)]
pub struct Coverage {
    /// Whether each has been reached. One must be here before its function is first called.
    pub landmarks: FxHashMap<Landmark, bool>,
    /// What runs now is to count.
    pub is_on: bool,
}

impl Coverage {
    pub(crate) fn reach(&mut self, landmark: Landmark) {
        if self.is_on {
            self.landmarks.insert(landmark, true);
        }
    }
}
