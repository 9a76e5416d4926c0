//! Changing a definition, a binding or a trace, and giving up what assumed the old one.

use rustc_hash::FxHashSet;

use super::Machine;
use crate::code::{Assumption, RoutineId};
use crate::{Failure, Name, Value};

/// Stale routines that may pile up while one item runs.
const MOST_STALE: usize = 256;

impl Machine {
    /// Gives a name a global value. A dialect whose built-in functions do this must not deny it
    /// in [`Dialect::redefines`](crate::Dialect::redefines).
    pub fn set_global(&mut self, name: &Name, value: Value) -> Result<(), Failure> {
        self.check_definable(name)?;
        let cell = self.definitions.cell(name, &mut self.memory);
        self.memory.base.bindings.cell(cell).defined = value;
        self.forms.forget_name(name);
        self.definitions.newly_defined.insert(name.clone());
        if self.definitions.defined.insert(name.clone()) {
            self.forms.forget_recent();
        }
        if self.invalidate(&Assumption::Value(name.clone())) {
            *self.definitions.upheavals.entry(name.clone()).or_default() += 1;
        }
        Ok(())
    }

    /// Refuses an elementary name.
    #[doc(hidden)]
    pub fn check_definable(&self, name: &Name) -> Result<(), Failure> {
        if self.language.is_elementary(name) {
            return Err(Failure::undefined(format!("`{name}` is elementary and cannot be defined")));
        }
        Ok(())
    }

    /// Leaves a name with no global value, even if the library has one for it.
    #[doc(hidden)]
    pub fn hide_global(&mut self, name: &Name) -> Result<(), Failure> {
        self.set_global(name, Value::UNBOUND)
    }

    /// Gives a name back the library's value, or none.
    #[doc(hidden)]
    pub fn undefine(&mut self, name: &Name) -> Result<(), Failure> {
        self.derive(name)?;
        self.set_global(name, self.definitions.library.get(name).copied().unwrap_or(Value::UNBOUND))?;
        self.definitions.defined.remove(name);
        self.forms.forget_recent();
        Ok(())
    }

    /// Starts or stops showing the calls and values of the functions that have this name.
    pub fn set_traced(&mut self, name: Name, traced: bool) {
        let names = &mut self.definitions.traced;
        let has_changed = if traced { names.insert(name.clone()) } else { names.remove(&name) };
        if has_changed {
            self.invalidate(&Assumption::Trace(name));
        }
    }

    /// Has the routines that made an assumption lowered afresh at their next calls. False if none did.
    pub(super) fn invalidate(&mut self, assumption: &Assumption) -> bool {
        let dependents = self.code.dependents(assumption);
        dependents.iter().for_each(|&id| self.withdraw(id));
        !dependents.is_empty()
    }

    pub(super) fn withdraw(&mut self, id: RoutineId) {
        // Machine code calls machine code directly, so all of it goes with any of it.
        if self.tiers.has_machine_code(id) {
            self.tiers.discard_machine_code();
        }
        if let Some(routine) = self.code.withdraw(id) {
            self.memory.base.stale_constants.extend(&routine.constants);
            self.memory.set_code_constants(id, &[]);
            self.code.stale.push(routine);
        }
    }

    /// Keeps stale routines from piling up. Every call in progress must have a frame.
    pub(super) fn limit_stale_code(&mut self) {
        let base = &self.memory.base;
        if self.code.stale.len() > MOST_STALE + base.push_down.frames.len() && base.compiled_frames.is_empty()
        {
            self.vacate_stale_code();
        }
    }

    /// Frees the stale routines to which no call is going to return.
    fn vacate_stale_code(&mut self) {
        let waiting = self.memory.base.push_down.frames.iter().map(|frame| frame.resume as usize);
        let running: FxHashSet<u32> = waiting.filter_map(|pc| Some(self.code.owner(pc)?.start)).collect();
        self.memory.base.stale_constants.clear();
        for routine in std::mem::take(&mut self.code.stale) {
            if running.contains(&routine.start) {
                self.memory.base.stale_constants.extend(&routine.constants);
                self.code.stale.push(routine);
            } else {
                self.code.vacate(&routine);
            }
        }
    }

    /// Frees all code that is out of date. Nothing may be running.
    pub(super) fn release_stale_code(&mut self) {
        // A small memory cannot afford the constants of old items that machine code keeps alive.
        if self.options.storage.words() <= 1 << 16 && !self.memory.base.compiled.is_empty() {
            self.tiers.discard_machine_code();
        }
        if self.tiers.release_discarded() {
            self.memory.base.compiled.clear();
        }
        self.vacate_stale_code();
    }

    /// Drops what is known of the routines that a reclamation has freed.
    #[inline]
    pub(super) fn forget_dead_routines(&mut self) {
        while let Some(id) = self.memory.routines.release_dead() {
            if let Some(routine) = self.code.withdraw(id) {
                self.code.vacate(&routine);
            }
            self.functions.remove(id);
            self.forget_form(id);
            self.tiers.forget(id);
        }
    }
}
