//! Which routines a back end compiles, and when.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::code::RoutineId;
use crate::code::backend::{Backend, Provisions, Unit};
use crate::{Engine, Memory, Options, Storage};

/// A routine is hot once so many slices of steps have ended in it.
const HOT: i64 = 12 * SAMPLE;
const SAMPLE: i64 = 32;
/// A routine that has been compiled in vain so often must get hot first, whoever asks for it.
const MOST_WITHDRAWALS: i64 = 3;
#[derive(Clone, Copy, Default)]
struct Profile {
    heat: i64,
    /// The program asked for it to be compiled.
    is_selected: bool,
    is_compiled: bool,
    /// How often its machine code has gone out of date.
    withdrawals: i64,
    /// The back end could not take it.
    stays_interpreted: bool,
}

#[derive(Default)]
pub(crate) struct Tiers {
    backend: Option<Rc<dyn Backend>>,
    profiles: Vec<Profile>,
    /// The routines that have machine code, for their start or for one of their loops.
    machine_code: FxHashSet<RoutineId>,
    /// How many have lost theirs since any was last freed.
    discarded: usize,
    pub(crate) provisions: Provisions,
    /// The program uses the cons counter, or mentions it.
    pub(crate) counts_words: bool,
    /// Routines compiled so far.
    pub(crate) compiled: u64,
}

impl Tiers {
    fn profile(&mut self, id: RoutineId) -> &mut Profile {
        self.profiles.resize(self.profiles.len().max(id.index() + 1), Profile::default());
        &mut self.profiles[id.index()]
    }

    pub(crate) fn forget(&mut self, id: RoutineId) {
        *self.profile(id) = Profile::default();
    }

    pub(crate) fn is_compiled(&self, id: RoutineId) -> bool {
        self.profiles.get(id.index()).is_some_and(|profile| profile.is_compiled)
    }

    /// A slice of steps has ended in the routine. True if it is worth compiling.
    pub(crate) fn sample(&mut self, id: RoutineId) -> bool {
        let profile = self.profile(id);
        profile.heat = profile.heat.saturating_add(SAMPLE);
        profile.heat >= HOT && self.backend.is_some()
    }

    /// Gives up the machine code of a routine that is out of date, if it has any.
    pub(super) fn withdraw(&mut self, id: RoutineId) {
        if self.machine_code.contains(&id) {
            self.discard(id);
            let profile = self.profile(id);
            // Each time it must be hotter, lest compiling take longer than running.
            profile.heat = -HOT * profile.withdrawals;
            profile.withdrawals += 1;
        }
    }

    fn discard(&mut self, id: RoutineId) {
        if let Some(backend) = self.backend.as_ref().filter(|_| self.machine_code.remove(&id)) {
            backend.invalidate(id);
            let Profile { is_selected, withdrawals, .. } = *self.profile(id);
            *self.profile(id) = Profile { is_selected, withdrawals, ..Profile::default() };
            self.discarded += 1;
        }
    }

    pub(crate) fn discard_machine_code(&mut self) {
        for id in self.machine_code.clone() {
            self.discard(id);
        }
    }

    /// Frees all machine code if at least half of it has been discarded, and says whether it did.
    pub(crate) fn release_discarded(&mut self) -> bool {
        let is_time = self.discarded >= self.machine_code.len().max(1);
        let Some(backend) = self.backend.clone().filter(|_| is_time) else { return false };
        self.discard_machine_code();
        self.discarded = 0;
        backend.release();
        true
    }

    pub(crate) fn set_backend(&mut self, backend: Box<dyn Backend>, options: &Options, memory: &mut Memory) {
        // Compiled code keeps other words alive than the interpreter does, and the 704 has few to spare.
        let is_fixed = options.storage != Storage::Ibm704 && memory.registers.fix_in_place();
        if is_fixed && options.engine != Engine::Interpret {
            self.backend = Some(backend.into());
        }
    }

    /// The back end, once any code that does not provide for what the program now uses is gone.
    pub(crate) fn backend(&mut self, memory: &Memory) -> Option<Rc<dyn Backend>> {
        let backend = self.backend.clone()?;
        let provisions = Provisions { has_floats: memory.has_floats, counts_words: self.counts_words };
        if std::mem::replace(&mut self.provisions, provisions) != provisions && !self.machine_code.is_empty()
        {
            self.discard_machine_code();
        }
        Some(backend)
    }

    pub(super) fn select(&mut self, id: RoutineId) {
        self.profile(id).is_selected = true;
    }

    pub(crate) fn give_up(&mut self, id: RoutineId) {
        self.profile(id).stays_interpreted = true;
    }

    /// Counts a dear call. True if that has made the routine hot.
    pub(crate) fn warm(&mut self, id: RoutineId) -> bool {
        let profile = self.profile(id);
        profile.heat = profile.heat.saturating_add(1);
        profile.heat == HOT
    }

    pub(crate) fn wants_compiling(&mut self, id: RoutineId, is_forced: bool) -> bool {
        let Profile { heat, is_selected, is_compiled, withdrawals, stays_interpreted } = *self.profile(id);
        is_compiled
            || !stays_interpreted
                && (heat >= HOT || (is_selected || is_forced) && withdrawals < MOST_WITHDRAWALS)
    }

    pub(crate) fn note_compiled(&mut self, unit: &Unit) {
        self.machine_code.insert(unit.routine.id);
        self.compiled += 1;
        self.profile(unit.routine.id).is_compiled |= unit.resume.is_none();
    }
}
