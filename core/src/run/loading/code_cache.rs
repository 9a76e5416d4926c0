//! Where routines' instructions are kept, and what each routine assumes.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::tiers::Tiers;
use crate::code::{Assumption, Coverage, Op, Routine, RoutineId, Site};
use crate::{Memory, Storage};

/// Stale routines that may pile up while one item runs.
const MOST_STALE: usize = 256;

/// What the inner loop needs in order to call a routine.
#[derive(Clone, Copy, Default)]
pub(crate) struct EntryPoint {
    /// 0 if the call needs more than the inner loop does.
    pub(crate) pc: u32,
    pub(crate) arity: u32,
}

pub(crate) struct CodeCache {
    pub(crate) ops: Vec<Op>,
    /// The routine that each instruction is part of.
    owners: Vec<Option<Rc<Routine>>>,
    pub(crate) entries: Vec<EntryPoint>,
    valid: FxHashMap<RoutineId, Rc<Routine>>,
    dependents: FxHashMap<Assumption, FxHashSet<RoutineId>>,
    /// Routines that are out of date but may still be running.
    stale: Vec<Rc<Routine>>,
    /// Starts of unused blocks, by their size.
    vacant: FxHashMap<usize, Vec<usize>>,
    pub(crate) tiers: Tiers,
    pub(crate) coverage: Coverage,
}

impl Default for CodeCache {
    fn default() -> Self {
        let (valid, dependents, vacant, tiers) = Default::default();
        Self {
            coverage: Coverage::default(),
            ops: vec![Op::Halt],
            owners: vec![None],
            entries: vec![],
            valid,
            dependents,
            stale: vec![],
            vacant,
            tiers,
        }
    }
}

impl CodeCache {
    pub(crate) fn routine(&self, id: RoutineId) -> Option<&Rc<Routine>> {
        self.valid.get(&id)
    }

    pub(crate) fn is_valid(&self, routine: &Rc<Routine>) -> bool {
        self.routine(routine.id).is_some_and(|valid| Rc::ptr_eq(valid, routine))
    }

    pub(crate) fn owner(&self, pc: usize) -> Option<&Rc<Routine>> {
        self.owners.get(pc)?.as_ref()
    }

    pub(crate) fn site(&self, pc: usize) -> Option<&Site> {
        self.owner(pc)?.site(pc as u32)
    }

    pub(crate) fn set_entry(&mut self, id: RoutineId, entry: EntryPoint) {
        self.entries.resize(self.entries.len().max(id.index() + 1), EntryPoint::default());
        self.entries[id.index()] = entry;
    }

    pub(crate) fn install(&mut self, mut routine: Routine) -> Rc<Routine> {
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
    pub(crate) fn take_out(&mut self, id: RoutineId) -> Option<Rc<Routine>> {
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

    /// Frees the block of a routine that has been withdrawn and is not running.
    pub(crate) fn vacate(&mut self, routine: &Routine) {
        let start = routine.start as usize;
        self.owners[start..start + routine.ops.len()].fill(None);
        self.vacant.entry(routine.ops.len().next_power_of_two()).or_default().push(start);
    }

    /// Has the routines that made an assumption lowered afresh at their next calls. False if none did.
    pub(super) fn invalidate(&mut self, assumption: &Assumption, memory: &mut Memory) -> bool {
        let dependents: Vec<RoutineId> =
            self.dependents.get(assumption).into_iter().flatten().copied().collect();
        dependents.iter().for_each(|&id| self.withdraw(id, memory));
        !dependents.is_empty()
    }

    pub(super) fn withdraw(&mut self, id: RoutineId, memory: &mut Memory) {
        self.tiers.withdraw(id);
        if let Some(routine) = self.take_out(id) {
            memory.base.stale_constants.extend(&routine.constants);
            memory.set_code_constants(id, &[]);
            self.stale.push(routine);
        }
    }

    /// Keeps stale routines from piling up. Every call in progress must have a frame.
    pub(super) fn limit_stale(&mut self, memory: &mut Memory) {
        let base = &memory.base;
        if self.stale.len() > MOST_STALE + base.push_down.frames.len() && base.compiled_frames.is_empty() {
            self.vacate_stale(memory);
        }
    }

    /// Frees the stale routines to which no call is going to return.
    fn vacate_stale(&mut self, memory: &mut Memory) {
        let waiting = memory.base.push_down.frames.iter().map(|frame| frame.resume as usize);
        let running: FxHashSet<u32> = waiting.filter_map(|pc| Some(self.owner(pc)?.start)).collect();
        memory.base.stale_constants.clear();
        for routine in std::mem::take(&mut self.stale) {
            if running.contains(&routine.start) {
                memory.base.stale_constants.extend(&routine.constants);
                self.stale.push(routine);
            } else {
                self.vacate(&routine);
            }
        }
    }

    /// Frees all code that is out of date. Nothing may be running.
    pub(crate) fn release_stale(&mut self, memory: &mut Memory, storage: Storage) {
        // A small memory cannot afford the constants of old items that machine code keeps alive.
        if storage.words() <= 1 << 16 && !memory.base.compiled.is_empty() {
            self.tiers.discard_machine_code();
        }
        if self.tiers.release_discarded() {
            memory.base.compiled.clear();
        }
        self.vacate_stale(memory);
    }
}
