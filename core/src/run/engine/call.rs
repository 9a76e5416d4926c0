//! A call in progress, as `apply` sees it: its arguments are the top of the push-down list.

use super::services::run_builtin;
use crate::code::RoutineId;
use crate::diagnostics::Cause;
use crate::run::MachineInner;
use crate::run::loading::Body;
use crate::run::loading::Hiding;
use crate::term::Namespace;
use crate::term::apply::{Application, Applied, Callable, apply};
use crate::{Arity, Failure, Machine, Name, Reply, Value};

/// Some closures over dynamic bindings, and some built-in functions, have routines by which they can be entered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Entrances {
    Used,
    /// They have no terms that the evaluator could show.
    Avoided,
}

struct Call<'a> {
    entrances: Entrances,
    machine: &'a mut Machine,
    /// Where the arguments start.
    base: usize,
    /// The caller's pairs, until something is reached that does not see them.
    pairs: Vec<(Name, Value)>,
    /// The symbol that was looked at last stands for its name wherever it is met.
    is_plain_symbol: bool,
}

/// Applies a value to the arguments from `base` on.
#[inline]
pub(crate) fn apply_at(
    machine: &mut Machine,
    function: Value,
    base: usize,
    pairs: Vec<(Name, Value)>,
    entrances: Entrances,
) -> Result<Applied, Failure> {
    let function = machine
        .forms
        .recent(function)
        .filter(|_| pairs.is_empty() && !function.is_pair())
        .unwrap_or(function);
    machine.holding(&[], |machine| {
        machine.memory.base.held.extend(pairs.iter().map(|&(_, value)| value));
        apply(&mut Call { entrances, machine, base, pairs, is_plain_symbol: false }, function)
    })
}

impl Call<'_> {
    fn names(&self) -> Vec<Name> {
        self.pairs.iter().map(|(name, _)| name.clone()).collect()
    }
}

impl Application for Call<'_> {
    fn is_lenient(&self) -> bool {
        self.machine.is_lenient
    }

    #[inline]
    fn look_at(&mut self, function: Value) -> Result<Callable, Failure> {
        let count = self.count();
        let Machine { memory, functions, .. } = &mut *self.machine;
        let body = memory.routine_of(function).map(|id| (id, functions.body(id)));
        match body {
            Some((id, Body::Builtin(subr)))
                if self.entrances == Entrances::Used && subr.routine_arity() == Some(count) =>
            {
                return Ok(Callable::Closure(id, Arity::Exactly(count)));
            }
            Some((id, Body::Builtin(subr))) => return Ok(Callable::Builtin(id, subr.builtin.arity)),
            Some((id, Body::Written(own))) => {
                return Ok(Callable::Closure(id, Arity::Exactly(own.function.parameters.len())));
            }
            Some((id, Body::Funarg(_)))
                if self.entrances == Entrances::Used
                    && functions.entered_by(id).is_some_and(|own| own.function.parameters.len() == count) =>
            {
                return Ok(Callable::Closure(id, Arity::Exactly(count)));
            }
            _ => memory.base.held.push(function),
        }
        Ok(match (body, memory.pair(function)) {
            (Some((_, Body::Funarg(_))), _) => {
                let carried = memory.word(memory.word(function).decrement);
                Callable::Funarg(carried.address, carried.decrement)
            }
            (_, Some((Value::UNBOUND, inner))) => Callable::Fitting(inner),
            (_, Some(_)) => Callable::List,
            (_, None) => {
                let names = self.names();
                let Some((name, is_plain)) = self.machine.loader().name_of(function, &names)? else {
                    return Ok(Callable::List);
                };
                self.is_plain_symbol = is_plain;
                Callable::Symbol(name)
            }
        })
    }

    fn name_of(&self, function: Value) -> Option<Name> {
        match self.machine.functions.body(self.machine.memory.routine_of(function)?) {
            Body::Builtin(subr) => Some(Name::new(subr.builtin.name)),
            Body::Written(procedure) => procedure.function.name.clone(),
            _ => None,
        }
    }

    fn names_itself(&self, symbol: Value) -> Failure {
        Failure::undefined(format!("{} names no function, only itself", self.machine.describe(symbol)))
    }

    fn count(&self) -> usize {
        self.machine.memory.base.push_down.top - self.base
    }

    fn fit(&mut self, count: usize) -> Result<(), Failure> {
        (self.count()..count).try_for_each(|_| self.enter(Value::END))?;
        self.machine.memory.base.push_down.top = self.base + count;
        Ok(())
    }

    fn replace_arguments(&mut self, arguments: &[Value]) -> Result<(), Failure> {
        self.pairs.clear();
        Ok(self.machine.memory.base.push_down.set(self.base, arguments)?)
    }

    #[inline]
    fn enter(&mut self, function: Value) -> Result<(), Failure> {
        Ok(self.machine.memory.base.push_down.push(function)?)
    }

    #[inline]
    fn run(&mut self, builtin: RoutineId, function: Value) -> Result<Reply, Failure> {
        let machine = &mut *self.machine;
        match machine.memory.base.push_down.in_use()[self.base..] {
            ref all if all.iter().any(|argument| argument.is_delayed()) => {
                let arguments = all.to_vec();
                Ok(Reply::Apply(machine.loader().forcing(function, arguments.len())?, arguments))
            }
            // Arithmetic is spared an allocation on the host.
            [left, right] => run_builtin(machine, builtin, &[left, right]),
            ref others => {
                let arguments = others.to_vec();
                run_builtin(machine, builtin, &arguments)
            }
        }
    }

    fn evaluator(&mut self, form: Value, pairs: Vec<(Name, Value)>) -> Result<Value, Failure> {
        let (function, values) = self.machine.loader().evaluator_of(form, pairs)?;
        self.replace_arguments(&values).map(|()| function)
    }

    fn rebind(&mut self, pairs: Value) -> Result<(), Failure> {
        self.pairs.clear();
        self.machine.variables().bind_pairs("a closure", pairs, Hiding::All)
    }

    fn named(&mut self, symbol: Value, name: &Name) -> Result<Value, Failure> {
        let machine = &mut *self.machine;
        machine.loader().derive(name)?;
        let value = match self.pairs.iter().find(|(bound, _)| bound == name) {
            _ if machine.language.is_elementary(name) => {
                machine.definitions.value(Namespace::Library, name, &machine.memory)
            }
            Some(&(_, value)) => Some(value),
            None => machine.definitions.value(Namespace::Dynamic, name, &machine.memory),
        };
        let function = value.ok_or_else(|| Cause::Unbound { name: name.clone(), in_sight: Vec::new() })?;
        if self.is_plain_symbol {
            machine.loader().note_symbol(symbol, name, function);
        }
        Ok(function)
    }

    fn represented(&mut self, list: Value) -> Result<(Value, Arity), Failure> {
        let (names, count) = (self.names(), self.count());
        let function = self.machine.loader().function_of(list, names, count)?;
        let all = self.machine.loader().arity(function).unwrap_or(count);
        Ok((function, Arity::Exactly(all.saturating_sub(self.pairs.len()))))
    }

    fn pass_pairs(&mut self) -> Result<(), Failure> {
        std::mem::take(&mut self.pairs).into_iter().try_for_each(|(_, value)| self.enter(value))
    }
}
