//! Applying a value: a closure, a built-in function, a symbol, or a list that represents a function.

use super::{Body, Builtin, Machine, Reply};
use crate::code::RoutineId;
use crate::term::Namespace;
use crate::{Arity, Failure, Kind, Name, Value};

/// Symbols that may name one another before that is taken for a circle.
const LONGEST_CHAIN: usize = 1000;

/// What the place of a call has to say about it.
#[derive(Default)]
pub(crate) struct Caller {
    pub(crate) pairs: Vec<(Name, Value)>,
    pub(crate) fits_arguments: bool,
}

/// How far a call has got. Its arguments are the top of the push-down list.
pub(crate) enum Application {
    Function(Value, Caller),
    /// The routine's own word follows the arguments.
    Routine(RoutineId),
    Value(Value),
}

impl Machine {
    /// Takes a call one stage further. Its arguments start at `base`.
    pub(crate) fn dispatch(
        &mut self,
        function: Value,
        base: usize,
        caller: Caller,
    ) -> Result<Application, Failure> {
        self.scoped(|machine| {
            machine.memory.base.held.push(function);
            machine.memory.base.held.extend(caller.pairs.iter().map(|&(_, value)| value));
            let fits_arguments = caller.fits_arguments;
            let next = match machine.memory.routine_of(function).map(|id| machine.functions.body(id)) {
                None => machine.apply_form(function, base, caller)?,
                Some(&Body::Builtin(builtin)) => {
                    return machine.apply_builtin(function, builtin, base, caller);
                }
                Some(Body::Written(procedure)) => {
                    let (id, written) = (procedure.id, procedure.function.clone());
                    let arity = Arity::Exactly(written.parameters.len());
                    machine.fit_arguments(base, written.name.as_ref(), arity, &caller)?;
                    machine.memory.base.push_down.push(function)?;
                    return Ok(Application::Routine(id));
                }
                Some(Body::Funarg) => {
                    let carried = machine.memory.word(machine.memory.word(function).decrement);
                    machine.memory.restore_bindings(carried.decrement);
                    carried.address
                }
                Some(Body::Vacant) => return Err(Failure::undefined("this function has been reclaimed")),
            };
            Ok(Application::Function(next, Caller { pairs: Vec::new(), fits_arguments }))
        })
    }

    fn fit_arguments(
        &mut self,
        base: usize,
        name: Option<&Name>,
        wanted: Arity,
        caller: &Caller,
    ) -> Result<(), Failure> {
        let list = &mut self.memory.base.push_down;
        let given = list.top - base;
        let fitting = match wanted {
            Arity::Exactly(count) => count,
            Arity::AtLeast(count) => count.max(given),
        };
        if fitting != given && !caller.fits_arguments {
            return Err(Failure::undefined(wanted.refusal(name, given)));
        }
        (given..fitting).try_for_each(|_| list.push(Value::END))?;
        list.top = base + fitting;
        Ok(())
    }

    fn apply_builtin(
        &mut self,
        word: Value,
        builtin: Builtin,
        base: usize,
        mut caller: Caller,
    ) -> Result<Application, Failure> {
        let given = self.memory.base.push_down.top - base;
        if builtin.arity != Arity::Exactly(given)
            && !matches!(builtin.arity, Arity::AtLeast(least) if least <= given)
        {
            self.fit_arguments(base, Some(&Name::new(builtin.name)), builtin.arity, &caller)?;
        }
        let reply = match self.memory.base.push_down.in_use()[base..] {
            ref all if all.iter().any(|argument| argument.is_delayed()) => {
                return Ok(Application::Function(self.forcing(word, all.len())?, caller));
            }
            // Arithmetic is spared an allocation on the host.
            [left, right] => self.run_builtin(builtin, &[left, right]),
            ref others => {
                let arguments = others.to_vec();
                self.run_builtin(builtin, &arguments)
            }
        };
        caller.pairs.clear();
        match reply? {
            Reply::Value(value) => Ok(Application::Value(value)),
            Reply::Apply(function, arguments) => {
                self.memory.base.push_down.set(base, &arguments)?;
                Ok(Application::Function(function, caller))
            }
            Reply::Evaluate(form, pairs) => {
                let mut seen = rustc_hash::FxHashSet::default();
                let (names, values): (Vec<Name>, Vec<Value>) =
                    pairs.into_iter().filter(|(name, _)| seen.insert(name.clone())).unzip();
                self.memory.base.push_down.set(base, &values)?;
                Ok(Application::Function(self.evaluator_of(form, names)?, caller))
            }
        }
    }

    /// The function that an expression stands for, with the pairs that it runs on as more arguments.
    fn apply_form(&mut self, mut form: Value, base: usize, caller: Caller) -> Result<Value, Failure> {
        let names: Vec<Name> = caller.pairs.iter().map(|(name, _)| name.clone()).collect();
        for _ in 0..LONGEST_CHAIN {
            if self.memory.is_function(form) {
                return Ok(form);
            }
            if self.memory.pair(form).is_none()
                && let Kind::Name(name) =
                    self.read_form(&names, |context| self.as_function(form, context)).0?.kind()
            {
                form = self.named_function(name, &caller)?;
                continue;
            }
            let function = self.function_of(form, names, self.memory.base.push_down.top - base)?;
            if let Some(procedure) =
                self.memory.routine_of(function).and_then(|id| self.functions.procedure(id))
            {
                let written = procedure.function.clone();
                let arity = Arity::Exactly(written.parameters.len().saturating_sub(caller.pairs.len()));
                self.fit_arguments(base, written.name.as_ref(), arity, &caller)?;
            }
            caller.pairs.iter().try_for_each(|&(_, value)| self.memory.base.push_down.push(value))?;
            return Ok(function);
        }
        Err(Failure::undefined(format!("{} names no function, only itself", self.describe(form))))
    }

    /// What a symbol that is used as a function names.
    fn named_function(&mut self, name: &Name, caller: &Caller) -> Result<Value, Failure> {
        self.derive(name)?;
        let value = match caller.pairs.iter().find(|(bound, _)| bound == name) {
            _ if self.language.is_elementary(name) => {
                self.definitions.value(Namespace::Library, name, &self.memory)
            }
            Some(&(_, value)) => Some(value),
            None => self.definitions.value(Namespace::Dynamic, name, &self.memory),
        };
        value.ok_or_else(|| self.unbound(name, Vec::new()))
    }
}
