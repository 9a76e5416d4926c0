//! Which routines are still in use. A routine keeps its constants alive, and a function's word
//! keeps its routine alive, so the forms that eval is given do not pile up.

use super::{Memory, NARROW_LIMIT, Value, kind};
use crate::{Limit, Storage};

/// Routines that may be made between two cycles, at the least.
const YOUNG_ROUTINES: usize = 256;
/// A small routine takes about as much of the host's memory as so many words.
const WORDS_FOR_A_ROUTINE: u64 = 256;

/// The number of a routine: the code of a function or of a delayed argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RoutineId(pub(crate) u32);

impl RoutineId {
    /// The routine's place in tables.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The address field of a function's word.
    pub fn field(self) -> Value {
        Value::mark(self.0, kind::ROUTINE)
    }

    /// The address field of a delayed argument's word. Routine 0 does not exist, so that
    /// a pending field with no number can stand for a decrement still being computed.
    pub(crate) fn pending_field(self) -> Value {
        Value::mark(self.0, kind::PENDING)
    }
}

/// What one routine keeps alive.
#[derive(Default)]
pub(super) struct Kept {
    /// The constants of its text, and those of its present instructions.
    pub(super) constants: Vec<Value>,
    pub(super) code_constants: Vec<Value>,
    /// The list that the routine was made from. While that lives, so does the routine.
    pub(super) form: Option<Value>,
    pub(super) marked: bool,
    in_use: bool,
}

pub(crate) struct RoutineTable {
    pub(super) kept: Vec<Kept>,
    vacant: Vec<RoutineId>,
    /// Reclaimed, but not yet forgotten by the machine.
    dead: Vec<RoutineId>,
    added_since_reclamation: usize,
}

impl Default for RoutineTable {
    fn default() -> Self {
        let kept = vec![Kept::default()];
        Self { kept, vacant: Vec::new(), dead: Vec::new(), added_since_reclamation: 0 }
    }
}

impl RoutineTable {
    pub(super) fn unmark(&mut self) {
        self.kept.iter_mut().for_each(|kept| kept.marked = false);
    }

    pub(super) fn sweep(&mut self) {
        self.added_since_reclamation = 0;
        for (number, kept) in self.kept.iter_mut().enumerate() {
            if kept.in_use && !kept.marked {
                *kept = Kept::default();
                self.dead.push(RoutineId(number as u32));
            }
        }
    }

    /// A routine that has been reclaimed. Its number may be given out again from now on.
    #[inline]
    pub(crate) fn release_dead(&mut self) -> Option<RoutineId> {
        self.dead.pop().inspect(|&routine| self.vacant.push(routine))
    }
}

impl Memory {
    /// A number for a new routine. The caller must make it reachable before the next allocation.
    pub(crate) fn add_routine(
        &mut self,
        constants: Vec<Value>,
        form: Option<Value>,
    ) -> Result<RoutineId, Limit> {
        // Routines take far more of the host's memory than of the 704's, so many call for a reclamation.
        let added = self.routines.added_since_reclamation;
        let cost_of_a_cycle = self.routines.kept.len() / 2 + self.base.count() / 64;
        if added > YOUNG_ROUTINES + cost_of_a_cycle && self.size > 0 {
            self.holding(&constants, Self::reclaim_routines);
        }
        let table = &mut self.routines;
        table.added_since_reclamation += 1;
        let routine = table.vacant.pop().unwrap_or_else(|| {
            table.kept.push(Kept::default());
            RoutineId(table.kept.len() as u32 - 1)
        });
        // A form that has no word cannot say when the routine is no longer needed.
        let form = form.filter(|form| form.is_pointer());
        table.kept[routine.index()] = Kept { constants, form, in_use: true, ..Kept::default() };
        let most = if self.storage == Storage::Ibm704 { NARROW_LIMIT } else { 1 << 20 };
        if routine.0 >= most { Err(Limit::Routines(most)) } else { Ok(routine) }
    }

    /// Most routines die young, so a cycle that follows only the new words is tried first.
    fn reclaim_routines(&mut self) {
        if self.wide.is_some() {
            self.reclaim_wide(false);
        }
        // A full cycle is repaid once the routines take about as much of the host as the words do.
        let in_use = self.routines.kept.len() - self.routines.vacant.len() - self.routines.dead.len();
        if self.wide.is_none() || in_use as u64 > (self.live / WORDS_FOR_A_ROUTINE).clamp(4096, 1 << 18) {
            self.run_cycle();
        }
    }

    /// Keeps a value alive for as long as the routine is.
    pub(crate) fn add_constant(&mut self, routine: RoutineId, value: Value) {
        let kept = &mut self.routines.kept[routine.index()];
        kept.constants.push(value);
        if kept.marked {
            self.mark_at_once(&[value]);
        }
    }

    pub(crate) fn set_code_constants(&mut self, routine: RoutineId, values: &[Value]) {
        let kept = &mut self.routines.kept[routine.index()];
        kept.code_constants = values.to_vec();
        if kept.marked {
            self.mark_at_once(values);
        }
    }

    /// Lets a routine die before the list that it was made from.
    pub(crate) fn detach_from_form(&mut self, routine: RoutineId) {
        self.routines.kept[routine.index()].form = None;
    }
}
