//! Where routines' instructions are kept, and what each routine assumes.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::code::{Assumption, Op, Routine, RoutineId, Site};

/// What the inner loop needs in order to call a routine.
#[derive(Clone, Copy, Default)]
pub(super) struct EntryPoint {
    /// 0 if the call needs more than the inner loop does.
    pub(super) pc: u32,
    pub(super) arity: u32,
}

pub(super) struct CodeCache {
    pub(super) ops: Vec<Op>,
    /// The routine that each instruction is part of.
    owners: Vec<Option<Rc<Routine>>>,
    pub(super) entries: Vec<EntryPoint>,
    valid: FxHashMap<RoutineId, Rc<Routine>>,
    dependents: FxHashMap<Assumption, FxHashSet<RoutineId>>,
    /// Routines that are out of date but may still be running.
    pub(super) stale: Vec<Rc<Routine>>,
    /// Starts of unused blocks, by their size.
    vacant: FxHashMap<usize, Vec<usize>>,
}

impl Default for CodeCache {
    fn default() -> Self {
        Self {
            ops: vec![Op::Halt],
            owners: vec![None],
            entries: Vec::new(),
            valid: Default::default(),
            dependents: Default::default(),
            stale: Vec::new(),
            vacant: Default::default(),
        }
    }
}

impl CodeCache {
    pub(super) fn routine(&self, id: RoutineId) -> Option<&Rc<Routine>> {
        self.valid.get(&id)
    }

    pub(super) fn owner(&self, pc: usize) -> Option<&Rc<Routine>> {
        self.owners.get(pc)?.as_ref()
    }

    pub(super) fn site(&self, pc: usize) -> Option<&Site> {
        self.owner(pc)?.site(pc as u32)
    }

    pub(super) fn set_entry(&mut self, id: RoutineId, entry: EntryPoint) {
        self.entries.resize(self.entries.len().max(id.index() + 1), EntryPoint::default());
        self.entries[id.index()] = entry;
    }

    pub(super) fn install(&mut self, mut routine: Routine) -> Rc<Routine> {
        let size = routine.ops.len().next_power_of_two();
        let start = self.vacant.get_mut(&size).and_then(Vec::pop).unwrap_or_else(|| {
            self.ops.resize(self.ops.len() + size, Op::Halt);
            self.owners.resize(self.ops.len(), None);
            self.ops.len() - size
        });
        routine.relocate(start as u32);
        let routine = Rc::new(routine);
        let block = start..start + routine.ops.len();
        self.ops[block.clone()].copy_from_slice(&routine.ops);
        self.owners[block].fill(Some(routine.clone()));
        for assumption in &routine.assumptions {
            self.dependents.entry(assumption.clone()).or_default().insert(routine.id);
        }
        self.valid.insert(routine.id, routine.clone());
        routine
    }

    /// Takes a routine out of use. A call of it that is in progress finds it invalid from now on.
    pub(super) fn withdraw(&mut self, id: RoutineId) -> Option<Rc<Routine>> {
        let routine = self.valid.remove(&id)?;
        self.set_entry(id, EntryPoint::default());
        for assumption in &routine.assumptions {
            if self.dependents.get_mut(assumption).is_some_and(|all| all.remove(&id) && all.is_empty()) {
                self.dependents.remove(assumption);
            }
        }
        for pc in routine.extent().filter(|&pc| matches!(routine.op(pc), Op::JumpIfValid { .. })) {
            self.ops[pc as usize] = Op::Jump { target: pc + 1 };
        }
        Some(routine)
    }

    pub(super) fn dependents(&self, assumption: &Assumption) -> Vec<RoutineId> {
        self.dependents.get(assumption).into_iter().flatten().copied().collect()
    }

    /// Frees the block of a routine that has been withdrawn and is not running.
    pub(super) fn vacate(&mut self, routine: &Routine) {
        let start = routine.start as usize;
        self.owners[start..start + routine.ops.len()].fill(None);
        self.vacant.entry(routine.ops.len().next_power_of_two()).or_default().push(start);
    }
}
