//! Applying a value: a closure, a built-in function, a symbol, or a list that represents a function.

use rustc_hash::FxHashMap;

use super::Machine;
use super::globals::forwarding;
use super::reasons::wrong_count;
use super::routine::{Body, Function, Origin};
use crate::memory::RoutineId;
use crate::{Arity, Builtin, Failure, Kind, Limit, Name, Reply, Scope, Value};

/// Symbols that may name one another before that is taken for a circle.
const LONGEST_CHAIN: usize = 1000;
const RECENT: usize = 1024;

/// The caller's list of pairs.
pub(super) type Pairs = Vec<(Name, Value)>;

/// How far a call has got. Its arguments are the top of the push-down list.
pub(super) enum Callee {
    Function(Value, Pairs),
    Routine(RoutineId),
    /// It is done.
    Value(Value),
}

/// A form, the names of the pairs that it runs on, and its number of arguments if it is a function.
type FormKey = (Value, Vec<Name>, Option<usize>);

/// The functions made from forms, so that each form is analysed once.
pub(super) struct FormCache {
    functions: FxHashMap<FormKey, Value>,
    keys: FxHashMap<RoutineId, FormKey>,
    /// Forms that need no pairs, with their functions, where the inner loop can find them.
    pub(super) recent: Box<[(Value, Value); RECENT]>,
}

impl Default for FormCache {
    fn default() -> Self {
        let recent = Box::new([(Value::UNBOUND, Value::END); RECENT]);
        Self { functions: Default::default(), keys: Default::default(), recent }
    }
}

impl FormCache {
    pub(super) fn forget(&mut self, routine: RoutineId) {
        if let Some(key) = self.keys.remove(&routine) {
            self.functions.remove(&key);
            self.recent[key.0.location() as usize % RECENT].0 = Value::UNBOUND;
        }
    }
}

#[inline(always)]
pub(super) fn recent_form(recent: &[(Value, Value); RECENT], form: Value) -> Option<Value> {
    let (known, function) = recent[form.location() as usize % RECENT];
    (known == form).then_some(function)
}

impl Machine {
    /// Takes a call one stage further. Its arguments start at `base`.
    pub(super) fn dispatch(&mut self, function: Value, base: usize, pairs: Pairs) -> Result<Callee, Failure> {
        self.scoped(|machine| {
            machine.memory.base.held.push(function);
            machine.memory.base.held.extend(pairs.iter().map(|&(_, value)| value));
            let Some(routine) = machine.routine_of(function) else {
                return machine.apply_form(function, base, pairs);
            };
            match &machine.routines[routine.index()].body {
                &Body::Builtin(builtin) => machine.apply_builtin(builtin, base),
                Body::Written(written) => {
                    let (arity, name) = (written.parameters.len(), written.own_name().cloned());
                    machine.fit_arguments(base, name.as_ref(), Arity::Exactly(arity))?;
                    machine.push_argument(function)?;
                    Ok(Callee::Routine(routine))
                }
                _ => {
                    let carried = machine.memory.word(machine.memory.word(function).decrement);
                    let depth = machine.memory.base.push_down.frames.len() as u32;
                    machine.memory.restore_bindings(carried.decrement, depth);
                    Ok(Callee::Function(carried.address, Vec::new()))
                }
            }
        })
    }

    fn push_argument(&mut self, value: Value) -> Result<(), Limit> {
        self.set_arguments(self.memory.base.push_down.top, &[value])
    }

    /// Checks the number of arguments; a forgiving dialect pads or drops instead.
    fn fit_arguments(&mut self, base: usize, name: Option<&Name>, wanted: Arity) -> Result<(), Failure> {
        let given = self.memory.base.push_down.top - base;
        let fitting = match wanted {
            Arity::Exactly(count) => count,
            Arity::AtLeast(count) => count.max(given),
        };
        if fitting != given && !self.rules.forgiving {
            return Err(wrong_count(name, wanted, given));
        }
        (given..fitting).try_for_each(|_| self.push_argument(Value::END))?;
        self.memory.base.push_down.top = base + fitting;
        Ok(())
    }

    pub(super) fn apply_builtin(&mut self, builtin: Builtin, base: usize) -> Result<Callee, Failure> {
        if builtin.arity != Arity::Exactly(self.memory.base.push_down.top - base) {
            self.fit_arguments(base, Some(&Name::new(builtin.name)), builtin.arity)?;
        }
        // Arithmetic is spared an allocation on the host.
        let reply = match self.memory.base.push_down.in_use()[base..] {
            [left, right] => self.run_builtin(builtin, &[left, right]),
            ref others => {
                let arguments = others.to_vec();
                self.run_builtin(builtin, &arguments)
            }
        };
        match reply? {
            Reply::Value(value) => Ok(Callee::Value(value)),
            Reply::Apply(function, arguments) => {
                self.set_arguments(base, &arguments)?;
                Ok(Callee::Function(function, Vec::new()))
            }
            Reply::Evaluate(form, pairs) => {
                let mut seen = rustc_hash::FxHashSet::default();
                let (names, values): (Vec<Name>, Vec<Value>) =
                    pairs.into_iter().filter(|(name, _)| seen.insert(name.clone())).unzip();
                self.set_arguments(base, &values)?;
                let function = self.function_of_form((form, names, None), |machine, names| {
                    let body = machine.with_surroundings(names, |around| {
                        machine.dialect.eval(machine.tree(form), around)
                    })?;
                    Ok(Function::new(Origin::Form, names.to_vec(), body))
                })?;
                Ok(Callee::Function(function, Vec::new()))
            }
        }
    }

    /// What an expression used as a function means, if anything.
    pub(crate) fn meaning_as_function(
        &self,
        form: Value,
        variables: &[Name],
    ) -> Result<crate::Expr, Failure> {
        let meaning =
            self.with_surroundings(variables, |around| self.dialect.function(self.tree(form), around))?;
        meaning.ok_or_else(|| Failure::undefined(format!("{} is not a function", self.describe(form))))
    }

    fn apply_form(&mut self, mut form: Value, base: usize, pairs: Pairs) -> Result<Callee, Failure> {
        let names: Vec<Name> = pairs.iter().map(|(name, _)| name.clone()).collect();
        let count = self.memory.base.push_down.top - base;
        for _ in 0..LONGEST_CHAIN {
            if self.memory.is_function(form) {
                return Ok(Callee::Function(form, Vec::new()));
            }
            if self.memory.pair(form).is_none()
                && let Kind::Name(name) = self.meaning_as_function(form, &names)?.kind()
            {
                form = self.named_function(name, &pairs)?;
                continue;
            }
            let function = self.function_of_form((form, names, Some(count)), |machine, names| {
                let meaning = machine.meaning_as_function(form, names)?;
                let written = Function::written(Origin::Form, &meaning)
                    .filter(|written| written.label.is_none() || names.is_empty());
                let mut function = written
                    .unwrap_or_else(|| Function { origin: Origin::Form, ..forwarding(meaning, count) });
                function.inherited = names.len();
                function.parameters.extend_from_slice(names);
                Ok(function)
            })?;
            if self.rules.scope != Scope::CallersPairs {
                self.forms.recent[form.location() as usize % RECENT] = (form, function);
            }
            if let Some(written) =
                self.routine_of(function).and_then(|routine| self.written(routine)).cloned()
            {
                self.fit_arguments(
                    base,
                    written.name.as_ref(),
                    Arity::Exactly(written.parameters.len() - written.inherited),
                )?;
            }
            pairs.iter().try_for_each(|&(_, value)| self.push_argument(value))?;
            return Ok(Callee::Function(function, Vec::new()));
        }
        Err(Failure::undefined(format!("{} names no function, only itself", self.describe(form))))
    }

    /// What a symbol in function position names.
    fn named_function(&mut self, name: &Name, pairs: &Pairs) -> Result<Value, Failure> {
        let value = if self.rules.elementary_named(name, self.options.mode).is_some() {
            self.library_value(name)?
        } else if let Some(&(_, value)) = pairs.iter().find(|(bound, _)| bound == name) {
            Some(value)
        } else if self.is_dynamic() {
            let number = self.name_number(name)?;
            self.memory.look_up(number)
        } else {
            self.global_value(name, false)?
        };
        value.ok_or_else(|| self.unbound(name, &[]))
    }

    fn function_of_form(
        &mut self,
        key: FormKey,
        analyse: impl FnOnce(&Self, &[Name]) -> Result<Function, Failure>,
    ) -> Result<Value, Failure> {
        self.forget_dead_routines();
        if let Some(&function) = self.forms.functions.get(&key) {
            return Ok(function);
        }
        let function = self.make_function(analyse(self, &key.1)?, Some(key.0))?;
        self.forms.keys.extend(self.routine_of(function).map(|routine| (routine, key.clone())));
        self.forms.functions.insert(key, function);
        Ok(function)
    }
}
