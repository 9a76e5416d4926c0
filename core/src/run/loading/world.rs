//! What lowering is told of the machine.

use super::Loader;
use crate::code::{Class, KnownBuiltin, Procedure, World};
use crate::memory::{NameId, ObjectList};
use crate::rules::{Open, TruthValues};
use crate::run::Subr;
use crate::syntax::NameInner;
use crate::term::Namespace;
use crate::{Name, Tree, Value};

impl World for Loader<'_> {
    fn value(&self, namespace: Namespace, name: &Name) -> Option<Value> {
        self.definitions.value(namespace, name, self.memory)
    }

    fn procedure(&self, function: Value, count: usize) -> Option<&Procedure> {
        let id = self
            .memory
            .routine_of(self.forms.recent(function).filter(|_| function.is_pair()).unwrap_or(function))?;
        let id = self.functions.open_coded.get(&(id, count)).copied().flatten().unwrap_or(id);
        self.functions.procedure(id).filter(|procedure| procedure.function.parameters.len() == count)
    }

    fn closure(&self, function: Value) -> Option<&Procedure> {
        self.functions.procedure(self.memory.routine_of(function)?)
    }

    fn builtin(&self, function: Value) -> Option<KnownBuiltin> {
        let id = self.memory.routine_of(function)?;
        let Subr { builtin, effects, numeric, open, .. } = **self.functions.subr(id)?;
        // The engines neither hang numbers nor count the digits of those that fit a word.
        let is_quick = !self.memory.hangs_numbers && self.options.limits.digits > i64::MAX.ilog10().into();
        let open = open
            .filter(|open| !self.definitions.is_whole && (is_quick || !matches!(open, Open::Integers(_))));
        Some(KnownBuiltin {
            id,
            name: builtin.name,
            arity: builtin.arity,
            effects,
            numeric: numeric.filter(|_| is_quick),
            open,
        })
    }

    fn symbol(&self, name: &str) -> Option<Value> {
        self.memory.symbol_named(name)
    }

    fn is_steady(&self, name: &Name) -> bool {
        self.definitions.is_steady(name)
    }

    fn is_variable(&self, name: &Name) -> bool {
        self.definitions.is_variable(name)
    }

    fn variable(&self, symbol: Value) -> Option<(Name, NameId)> {
        let name = Name::of(Tree::Stored(self.memory, symbol)).filter(|name| self.is_variable(name))?;
        self.cell(&name).map(|cell| (name, cell))
    }

    fn is_exposed(&self) -> bool {
        self.definitions.is_exposed
    }

    fn is_traced(&self, name: &Name) -> bool {
        self.definitions.traced.contains(name)
    }

    fn may_change(&self) -> bool {
        self.definitions.may_change
    }

    fn is_landmark(&self, place: crate::code::Landmark) -> bool {
        self.code.coverage.landmarks.contains_key(&place)
    }

    fn is_whole(&self) -> bool {
        self.definitions.is_whole
    }

    fn may_be_traced(&self, name: &Name) -> bool {
        self.definitions.may_trace && name.is_read()
    }

    fn cell(&self, name: &Name) -> Option<NameId> {
        self.definitions.cells.get(name).copied()
    }

    fn haste(&self) -> Option<NameId> {
        self.definitions.haste.filter(|_| !self.definitions.is_whole)
    }

    fn class(&self, constant: Value) -> Class {
        match constant {
            _ if constant.is_number() => Class::Number,
            _ if self.memory.is_atom(constant) => Class::Symbol,
            _ if constant.is_pair() => Class::Pair,
            _ => Class::Other,
        }
    }

    fn truth(&self) -> &TruthValues {
        self.truth
    }
}
