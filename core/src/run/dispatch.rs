//! Applying a value: a closure, a built-in function, a symbol, or a list that represents a function.

use super::{Body, Builtin, Machine, Reply};
use crate::code::RoutineId;
use crate::diagnostics::Cause;
use crate::memory::{ObjectList, PushDownList};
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

/// Checks the number of the arguments from `base` on, or makes it right if the caller asks for that.
#[inline]
fn fit(
    list: &mut PushDownList,
    base: usize,
    name: impl Fn() -> Option<Name>,
    wanted: Arity,
    may_fit: bool,
) -> Result<(), Failure> {
    let given = list.top - base;
    let fitting = wanted.nearest(given);
    if fitting != given && !may_fit {
        return Err(Cause::WrongCount { function: name(), wanted, given }.into());
    }
    (given..fitting).try_for_each(|_| list.push(Value::END))?;
    list.top = base + fitting;
    Ok(())
}

impl Machine {
    /// Takes a call one stage further. Its arguments start at `base`.
    pub(crate) fn dispatch(
        &mut self,
        function: Value,
        base: usize,
        caller: Caller,
    ) -> Result<Application, Failure> {
        let fits_arguments = caller.fits_arguments;
        let next = match self.memory.routine_of(function).map(|id| self.functions.body(id)) {
            Some(Body::Builtin(subr)) => {
                return self.apply_builtin(function, subr.builtin, base, fits_arguments);
            }
            Some(Body::Written(procedure)) => {
                let (written, list) = (&procedure.function, &mut self.memory.base.push_down);
                fit(
                    list,
                    base,
                    || written.name.clone(),
                    Arity::Exactly(written.parameters.len()),
                    fits_arguments,
                )?;
                list.push(function)?;
                return Ok(Application::Routine(procedure.id));
            }
            Some(Body::Funarg) => {
                let carried = self.memory.word(self.memory.word(function).decrement);
                self.hide_bindings();
                self.holding(&[function], |machine| machine.bind_pairs("a closure", carried.decrement))?;
                carried.address
            }
            _ => self.scoped(|machine| {
                machine
                    .memory
                    .base
                    .held
                    .extend(caller.pairs.iter().map(|&(_, value)| value).chain([function]));
                machine.apply_form(function, base, caller)
            })?,
        };
        Ok(Application::Function(next, Caller { pairs: Vec::new(), fits_arguments }))
    }

    fn apply_builtin(
        &mut self,
        word: Value,
        builtin: Builtin,
        base: usize,
        fits_arguments: bool,
    ) -> Result<Application, Failure> {
        let caller = Caller { pairs: Vec::new(), fits_arguments };
        fit(
            &mut self.memory.base.push_down,
            base,
            || Some(Name::new(builtin.name)),
            builtin.arity,
            fits_arguments,
        )?;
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
        if let Ok(Reply::Value(value)) = reply {
            return Ok(Application::Value(value));
        }
        let (application, arguments) = self.sequel(reply?, caller)?;
        self.memory.base.push_down.set(base, &arguments)?;
        Ok(application)
    }

    /// What a built-in function's reply has done next, and to which arguments.
    pub(super) fn sequel(
        &mut self,
        reply: Reply,
        caller: Caller,
    ) -> Result<(Application, Vec<Value>), Failure> {
        let (form, pairs) = match reply {
            Reply::Value(value) => return Ok((Application::Value(value), Vec::new())),
            Reply::Apply(function, arguments) => {
                return Ok((Application::Function(function, caller), arguments));
            }
            Reply::Evaluate(form, pairs) => (form, pairs),
        };
        let mut seen = rustc_hash::FxHashSet::default();
        let (names, values): (Vec<Name>, Vec<Value>) =
            pairs.into_iter().filter(|(name, _)| seen.insert(name.clone())).unzip();
        let function = self.holding(&values, |machine| machine.evaluator_of(form, names))?;
        Ok((Application::Function(function, caller), values))
    }

    /// The function that an expression stands for, with the pairs that it runs on as more arguments.
    fn apply_form(&mut self, mut form: Value, base: usize, caller: Caller) -> Result<Value, Failure> {
        let names: Vec<Name> = caller.pairs.iter().map(|(name, _)| name.clone()).collect();
        for _ in 0..LONGEST_CHAIN {
            if self.memory.routine_of(form).is_some_and(|id| !matches!(self.functions.body(id), Body::Vacant))
            {
                return Ok(form);
            }
            if self.memory.pair(form).is_none()
                && let (meaning, answers) = self.read_form(&names, |context| self.as_function(form, context))
                && let Kind::Name(name) = meaning?.kind()
            {
                let function = self.named_function(name, &caller)?;
                if names.is_empty()
                    && answers.is_empty()
                    && self.definitions.is_steady(name)
                    && self.memory.symbol_named(name.symbol()) == Some(form)
                    && self.memory.is_function(function)
                {
                    self.forms.note_symbol(form, name, function);
                }
                form = function;
                continue;
            }
            let function = self.function_of(form, names, self.memory.base.push_down.top - base)?;
            if let Some(procedure) =
                self.memory.routine_of(function).and_then(|id| self.functions.procedure(id))
            {
                let written = &procedure.function;
                let arity = Arity::Exactly(written.parameters.len().saturating_sub(caller.pairs.len()));
                fit(
                    &mut self.memory.base.push_down,
                    base,
                    || written.name.clone(),
                    arity,
                    caller.fits_arguments,
                )?;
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
        value.ok_or_else(|| Cause::Unbound { name: name.clone(), in_sight: Vec::new() }.into())
    }
}
