//! Which routines a back end compiles, and when.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::code_cache::EntryPoint;
use super::{Machine, runtime};
use crate::code::backend::{Backend, Exit, Unit};
use crate::code::{Op, Origin, Routine, RoutineId};
use crate::term::Namespace;
use crate::{Engine, Failure, Limit, Name, Storage};

/// A routine is hot once so many slices of steps have ended in it.
const HOT: u32 = 12 * SAMPLE;
const SAMPLE: u32 = 32;
/// A routine is compiled together with those that it calls, up to so many.
const BATCH: usize = 48;
const MOST_INSTRUCTIONS: usize = 4000;
const MOST_SLOTS: usize = 200;
/// With less of the host's stack than this left, no compiled code is entered.
const STACK_RESERVE: usize = 96 << 20;

#[derive(Clone, Copy, Default)]
struct Profile {
    heat: u32,
    /// The program asked for it to be compiled.
    is_selected: bool,
    is_compiled: bool,
    /// The back end could not take it.
    stays_interpreted: bool,
}

#[derive(Default)]
pub(crate) struct Tiers {
    backend: Option<Rc<dyn Backend>>,
    profiles: Vec<Profile>,
    /// The routines that have machine code, for their start or for one of their loops.
    machine_code: FxHashSet<RoutineId>,
    has_discarded: bool,
    /// Whether the machine code provides for floats.
    has_floats: bool,
    /// Routines compiled so far.
    pub(super) compiled: u64,
}

impl Tiers {
    fn profile(&mut self, id: RoutineId) -> &mut Profile {
        self.profiles.resize(self.profiles.len().max(id.index() + 1), Profile::default());
        &mut self.profiles[id.index()]
    }

    pub(super) fn forget(&mut self, id: RoutineId) {
        *self.profile(id) = Profile::default();
    }

    pub(super) fn is_compiled(&self, id: RoutineId) -> bool {
        self.profiles.get(id.index()).is_some_and(|profile| profile.is_compiled)
    }

    pub(super) fn has_machine_code(&self, id: RoutineId) -> bool {
        self.machine_code.contains(&id)
    }

    /// A slice of steps has ended in the routine. True if it is worth compiling.
    pub(super) fn sample(&mut self, id: RoutineId) -> bool {
        let profile = self.profile(id);
        profile.heat = profile.heat.saturating_add(SAMPLE);
        profile.heat >= HOT && self.backend.is_some()
    }

    pub(super) fn discard_machine_code(&mut self) {
        for id in std::mem::take(&mut self.machine_code) {
            *self.profile(id) = Profile { is_selected: self.profile(id).is_selected, ..Profile::default() };
        }
        if let Some(backend) = &self.backend {
            backend.invalidate();
            self.has_discarded = true;
        }
    }

    /// Frees all machine code if any has been discarded, and says whether it did.
    pub(super) fn release_discarded(&mut self) -> bool {
        let Some(backend) = self.backend.clone().filter(|_| self.has_discarded) else { return false };
        self.discard_machine_code();
        self.has_discarded = false;
        backend.release();
        true
    }
}

impl Machine {
    pub(crate) fn set_backend(&mut self, backend: Box<dyn Backend>) {
        // Compiled code keeps other words alive than the interpreter does, and the 704 has few to spare.
        let is_fixed = self.options.storage != Storage::Ibm704 && self.memory.registers.fix_in_place();
        if is_fixed && self.options.engine != Engine::Interpret {
            self.tiers.backend = Some(backend.into());
        }
    }

    /// Has a function compiled at its next call. False if the name stands for no function.
    pub fn select_for_compiling(&mut self, name: &Name) -> Result<bool, Limit> {
        self.derive(name)?;
        let value = self.definitions.value(Namespace::Global, name, &self.memory);
        let Some(id) = value.and_then(|value| self.memory.routine_of(value)) else { return Ok(false) };
        self.tiers.profile(id).is_selected = true;
        self.code.set_entry(id, EntryPoint::default());
        Ok(true)
    }

    fn wants_compiling(&mut self, id: RoutineId) -> bool {
        let origin = self.functions.procedure(id).map(|procedure| procedure.origin);
        let is_forced =
            self.options.engine == Engine::Compile && !matches!(origin, Some(Origin::Item | Origin::Form));
        let profile = self.tiers.profile(id);
        // A call from compiled code to interpreted is dear, so each one counts.
        profile.heat = profile.heat.saturating_add(u32::from(!self.memory.base.compiled_frames.is_empty()));
        profile.is_compiled
            || !profile.stays_interpreted && (profile.heat >= HOT || profile.is_selected || is_forced)
    }

    /// Runs a routine whose frame is the top of the push-down list as machine code, if it is to be.
    pub(super) fn run_if_compiled(
        &mut self,
        routine: &Rc<Routine>,
        resume: Option<u32>,
        base: usize,
    ) -> Option<Result<Exit, Failure>> {
        let backend = self.tiers.backend.clone()?;
        if std::mem::replace(&mut self.tiers.has_floats, self.memory.has_floats) != self.memory.has_floats
            && !self.tiers.machine_code.is_empty()
        {
            self.tiers.discard_machine_code();
        }
        if !self.wants_compiling(routine.id)
            || !self.code.routine(routine.id).is_some_and(|valid| Rc::ptr_eq(valid, routine))
            || stacker::remaining_stack().is_none_or(|left| left < STACK_RESERVE)
        {
            return None;
        }
        let resume = resume.filter(|&pc| pc != routine.start);
        let pc = resume.unwrap_or(routine.start);
        if !backend.has_entry(pc) {
            let arity = resume.map_or(routine.arity, |_| self.memory.base.push_down.top - base);
            if !self.compile(&*backend, Unit { routine: routine.clone(), resume, arity }) {
                self.tiers.profile(routine.id).stays_interpreted = true;
                return None;
            }
        }
        self.warm_caller();
        Some(runtime::enter(self, &*backend, pc, base))
    }

    /// A routine that keeps calling compiled code takes few steps of its own, and would never get
    /// hot. Yet its calls are dear, and its frames keep alive what compiled ones would let go.
    fn warm_caller(&mut self) {
        let waiting = self.memory.base.push_down.frames.last();
        let Some(id) = waiting.and_then(|frame| Some(self.code.owner(frame.resume as usize)?.id)) else {
            return;
        };
        let profile = self.tiers.profile(id);
        profile.heat = profile.heat.saturating_add(1);
        if profile.heat == HOT {
            self.code.set_entry(id, EntryPoint::default());
        }
    }

    /// Compiles a routine and what it calls, as far as that is not compiled yet.
    fn compile(&mut self, backend: &dyn Backend, root: Unit) -> bool {
        let fits = |routine: &Routine| routine.ops.len() <= MOST_INSTRUCTIONS && routine.slots <= MOST_SLOTS;
        let mut units = vec![root];
        let mut next = 0;
        while let Some(caller) = units.get(next).map(|unit| unit.routine.clone()).filter(|it| fits(it)) {
            next += 1;
            for op in &caller.ops {
                if let Op::Call { routine: id, .. } = *op
                    && units.len() < BATCH
                    && !self.tiers.is_compiled(id)
                    && !units.iter().any(|unit| unit.routine.id == id && unit.resume.is_none())
                    && let Some(routine) = self.routine(id).ok().filter(|routine| fits(routine))
                {
                    units.push(Unit { arity: routine.arity, routine, resume: None });
                }
            }
        }
        if next == 0
            || !self
                .memory
                .registers
                .region()
                .is_some_and(|region| backend.compile(region, &units, self.tiers.has_floats))
        {
            return false;
        }
        for Unit { routine, resume, .. } in units {
            self.memory.base.compiled.push(routine.id.field());
            self.tiers.machine_code.insert(routine.id);
            self.tiers.compiled += 1;
            if resume.is_none() {
                self.tiers.profile(routine.id).is_compiled = true;
                self.code.set_entry(routine.id, EntryPoint::default());
            }
        }
        true
    }
}
