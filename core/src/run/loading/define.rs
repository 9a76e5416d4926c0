//! Changing a definition or a trace, and giving up what assumed the old one.

use super::{Body, EntryPoint, Loader};
use crate::code::{Assumption, Origin};
use crate::memory::NameId;
use crate::syntax::NameInner;
use crate::term::Namespace;
use crate::{Arity, Expr, Failure, Limit, Name, Value};

impl Loader<'_> {
    pub(crate) fn set_global(&mut self, name: &Name, value: Value) -> Result<(), Failure> {
        self.check_definable(name)?;
        let cell = self.definitions.cell(name, self.memory);
        let cell = self.memory.base.bindings.cell(cell);
        (cell.defined, cell.mirror) = (value, Value::END);
        self.forms.forget_name(name);
        self.definitions.newly_defined.insert(name.clone());
        if self.definitions.defined.insert(name.clone()) {
            self.forms.forget_recent();
        }
        if self.code.invalidate(&Assumption::Value(name.clone()), self.memory) {
            *self.definitions.upheavals.entry(name.clone()).or_default() += 1;
        }
        Ok(())
    }

    /// Lets assignments change a variable's global value without the keeper, so long as they also store it in the
    /// address of this pair. The end of lists, or a new definition, puts a stop to that.
    pub fn set_mirror(&mut self, name: &Name, pair: Value) {
        if self.definitions.is_variable(name) {
            self.memory.base.bindings.cell(self.definitions.cells[name]).mirror = pair;
        }
    }

    /// Refuses an elementary name.
    pub fn check_definable(&self, name: &Name) -> Result<(), Failure> {
        if self.language.is_elementary(name) {
            return Err(Failure::undefined(format!("`{name}` is elementary and cannot be defined")));
        }
        Ok(())
    }

    /// Leaves a name with no global value, even if the library has one for it.
    pub fn hide_global(&mut self, name: &Name) -> Result<(), Failure> {
        self.set_global(name, Value::UNBOUND)
    }

    /// Gives a name back the library's value, or none.
    pub fn undefine(&mut self, name: &Name) -> Result<(), Failure> {
        self.derive(name)?;
        self.set_global(name, self.definitions.library.get(name).copied().unwrap_or(Value::UNBOUND))?;
        self.definitions.defined.remove(name);
        self.forms.forget_recent();
        Ok(())
    }

    pub(crate) fn set_traced(&mut self, name: Name, traced: bool) {
        let names = &mut self.definitions.traced;
        let has_changed = if traced { names.insert(name.clone()) } else { names.remove(&name) };
        if has_changed {
            self.code.invalidate(&Assumption::Trace(name), self.memory);
        }
    }

    /// Defines a name as a λ or the label of one, of which the machine alone is to know.
    pub fn define_function(&mut self, name: &Name, function: &Expr) -> Result<(), Failure> {
        let word = self.load(function, Some(name), Origin::Definition, None)?;
        self.set_global(name, word)
    }

    /// Whether the name is the user's, the library's or elementary.
    pub fn has_value(&mut self, name: &Name) -> bool {
        self.derive(name).is_ok() && self.definitions.library.contains_key(name)
            || self.definitions.defined.contains(name)
    }

    /// Gives a name's private twin the value that the name has now, if it has one.
    pub fn copy_to_private(&mut self, name: &Name) {
        if let Some(value) = self.definitions.value(Namespace::Global, name, self.memory) {
            self.enter_in_library(&name.private(), value);
        }
    }

    /// Whether the name has a value that is not the library's.
    pub fn has_own_value(&self, name: &Name) -> bool {
        let value = |namespace| self.definitions.value(namespace, name, self.memory);
        value(Namespace::Global).is_some_and(|own| Some(own) != value(Namespace::Library))
    }

    /// The library's value of a name, whatever the user has defined.
    pub fn library_value(&mut self, name: &Name) -> Result<Option<Value>, Limit> {
        self.derive(name)?;
        Ok(self.definitions.library.get(name).copied())
    }

    /// How many arguments a function takes, if it is a closure or built in and that is settled.
    pub fn arity(&self, mut function: Value) -> Option<usize> {
        loop {
            match self.functions.body(self.memory.routine_of(function)?) {
                Body::Funarg(_) => function = self.memory.word(self.memory.word(function).decrement).address,
                Body::Written(procedure) => return Some(procedure.function.parameters.len()),
                Body::Builtin(subr) if let Arity::Exactly(count) = subr.builtin.arity => return Some(count),
                _ => return None,
            }
        }
    }

    /// The variables of the function that has this name, if it is written in LISP.
    pub fn parameters(&self, name: &Name) -> Option<Vec<Name>> {
        let function = self.definitions.value(Namespace::Global, name, self.memory)?;
        let function = &self.functions.procedure(self.memory.routine_of(function)?)?.function;
        Some(function.parameters.iter().map(|variable| variable.name().clone()).collect())
    }

    pub(crate) fn select_for_compiling(&mut self, name: &Name) -> Result<bool, Limit> {
        self.derive(name)?;
        let value = self.definitions.value(Namespace::Global, name, self.memory);
        let Some(id) = value.and_then(|value| self.memory.routine_of(value)) else { return Ok(false) };
        self.code.tiers.select(id);
        self.code.set_entry(id, EntryPoint::default());
        Ok(true)
    }

    /// The cell of a name that may be bound dynamically or assigned.
    pub(super) fn dynamic_cell(&mut self, name: &Name) -> Result<NameId, Limit> {
        if let Some(&cell) =
            self.definitions.cells.get(name).filter(|&&cell| self.definitions.variables.contains(cell))
        {
            return Ok(cell);
        }
        self.derive(name)?;
        let cell = self.definitions.cell(name, self.memory);
        self.definitions.variables.add(name, cell);
        self.forms.forget_recent();
        self.code.invalidate(&Assumption::Value(name.clone()), self.memory);
        Ok(cell)
    }

    /// Every name that has a value, and that an M-expression can spell.
    pub fn known_names(&self) -> Vec<Name> {
        self.definitions.known_names(self.language)
    }
}
