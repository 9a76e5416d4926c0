//! Variables, which live on the push-down list, and the closures and delayed arguments that carry them.

use std::rc::Rc;

use super::Step;
use super::reduction::{Next, Reduced, Reduction};
use crate::machine::routine::{Function, Holding, Origin};
use crate::memory::{RoutineId, Word};
use crate::{Constant, Expr, Kind, Limit, Name, Value};

#[derive(Clone)]
pub(super) struct Variable {
    pub(super) name: Name,
    pub(super) slot: usize,
    pub(super) holding: Holding,
}

/// What a place in a function's text can see.
#[derive(Clone)]
pub(super) struct Scope {
    pub(super) function: Rc<Function>,
    pub(super) routine: RoutineId,
    /// The newest is last. Dynamic ones are here only to be shown: their cells decide.
    pub(super) variables: Vec<Variable>,
    /// The progs that it stands in.
    pub(super) progs: Vec<Expr>,
    pub(super) is_dynamic: bool,
}

impl Scope {
    fn find(&self, name: &Name) -> Option<&Variable> {
        self.variables.iter().rev().find(|variable| variable.name == *name)
    }

    pub(super) fn lexical(&self, name: &Name) -> Option<&Variable> {
        self.find(name).filter(|_| !self.is_dynamic)
    }

    /// A variable whose value can be written in its place, because it is never assigned.
    pub(super) fn steady(&self, name: &Name) -> Option<&Variable> {
        self.find(name).filter(|_| !self.function.mutation.assigned.contains(name))
    }

    /// Each name once, in a fixed order.
    pub(super) fn distinct(&self) -> Vec<&Variable> {
        let mut variables: Vec<&Variable> = self.variables.iter().rev().collect();
        variables.sort_by_key(|variable| &variable.name);
        variables.dedup_by_key(|variable| &variable.name);
        variables
    }
}

impl Reduction<'_> {
    /// Binds names to the slots from `base` on. Of a repeated name the first counts.
    pub(super) fn bind(&mut self, scope: &mut Scope, names: &[Name], base: usize) -> Result<(), Limit> {
        for (name, slot) in names.iter().zip(base..base + names.len()).rev() {
            let mutation = &scope.function.mutation;
            let mut holding = if self.is_lazy() { Holding::Delayed } else { Holding::Value };
            if scope.is_dynamic {
                self.machine.bind(name, self.slot(slot))?;
            } else if mutation.has_closures && mutation.assigned.contains(name) {
                self.machine.memory.base.push_down.slots[slot] =
                    self.machine.memory.cons(Value::END, self.slot(slot))?;
                holding = Holding::Boxed;
            }
            self.name_slot(scope, name, slot, holding);
        }
        Ok(())
    }

    fn name_slot(&mut self, scope: &mut Scope, name: &Name, slot: usize, holding: Holding) {
        self.names.resize(self.names.len().max(slot + 1), None);
        self.names[slot] = Some(name.clone());
        scope.variables.push(Variable { name: name.clone(), slot, holding });
    }

    /// The scope of a routine whose arguments and own word are on the push-down list from `base` on.
    pub(super) fn enter(
        &mut self,
        routine: RoutineId,
        function: Rc<Function>,
        base: usize,
    ) -> Result<Rc<Scope>, Limit> {
        let is_dynamic = self.machine.is_dynamic() && !function.in_library;
        let mut scope = Scope {
            function: function.clone(),
            routine,
            variables: Vec::new(),
            progs: Vec::new(),
            is_dynamic,
        };
        let own = base + function.parameters.len();
        self.names.truncate(base);
        let carried: Vec<Value> =
            self.machine.memory.elements(self.machine.memory.word(self.slot(own)).decrement).collect();
        for ((name, holding), value) in function.carried.iter().zip(carried) {
            let slot = self.push(value)?;
            self.name_slot(&mut scope, name, slot, *holding);
        }
        if let Some((name, holding)) = &function.label {
            if is_dynamic {
                self.machine.bind(name, self.slot(own))?;
            }
            self.name_slot(&mut scope, name, own, *holding);
        }
        self.bind(&mut scope, &function.parameters, base)?;
        Ok(Rc::new(scope))
    }

    /// What a variable holds now.
    pub(super) fn held(&self, variable: &Variable) -> Value {
        let slot = self.slot(variable.slot);
        if variable.holding == Holding::Boxed { self.machine.memory.word(slot).decrement } else { slot }
    }

    /// The value that a name has if it is no lexical variable.
    pub(super) fn look_up(&mut self, name: &Name, scope: &Scope) -> Result<Option<Value>, Limit> {
        if !scope.is_dynamic {
            return self.machine.global_value(name, scope.function.in_library);
        }
        let number = self.machine.name_number(name)?;
        Ok(self.machine.memory.look_up(number))
    }

    pub(super) fn name(
        &mut self,
        expr: &Expr,
        name: &Name,
        otherwise: Option<&Constant>,
        scope: &Rc<Scope>,
    ) -> Reduced<Next> {
        let value = match scope.lexical(name) {
            Some(variable) if variable.holding == Holding::Recomputed => {
                return Ok(Next::Call(self.held(variable), self.top(), Vec::new()));
            }
            Some(variable) => self.force(self.held(variable))?,
            None => match (self.look_up(name, scope)?, otherwise) {
                (Some(value), _) => value,
                (None, Some(constant)) => self.machine.constant(constant)?,
                (None, None) if self.machine.rules.forgiving => Value::END,
                (None, None) => return self.unbound(expr, name, scope),
            },
        };
        let is_already_shown = scope.steady(name).is_some() || self.machine.memory.is_function(value);
        if !is_already_shown {
            self.show(Step::Other, expr, scope, None);
        }
        Ok(Next::Value(value))
    }

    pub(super) fn unbound<T>(&mut self, expr: &Expr, name: &Name, scope: &Rc<Scope>) -> Reduced<T> {
        self.show(Step::Other, expr, scope, None);
        let in_sight: Vec<Name> = scope.variables.iter().map(|variable| variable.name.clone()).collect();
        Err(self.machine.unbound(name, &in_sight).into())
    }

    /// The value of a substituted argument, which is remembered for its other uses.
    fn force(&mut self, argument: Value) -> Reduced<Value> {
        if let Some(value) = self.machine.settled(argument) {
            return Ok(value);
        }
        let routine = RoutineId(self.machine.memory.word(argument).address.location());
        let value = self.run(routine, argument)?;
        self.machine.memory.overwrite(argument, Word { address: value, decrement: Value::END });
        Ok(value)
    }

    /// Substitutes an argument: gives something that will give its value if asked.
    pub(super) fn delay(&mut self, argument: &Expr, scope: &Rc<Scope>) -> Reduced<Value> {
        match argument.kind() {
            Kind::Constant(_) | Kind::Lambda(..) => self.eval(argument, scope),
            Kind::Name(name)
                if let Some(variable) =
                    scope.lexical(name).filter(|variable| variable.holding != Holding::Recomputed) =>
            {
                Ok(self.held(variable))
            }
            _ => Ok(self.close(
                Function::new(Origin::DelayedArgument, Vec::new(), argument.clone()),
                argument,
                scope,
            )?),
        }
    }

    /// The word of an inner routine, with the list of what it carries.
    pub(super) fn close(&mut self, inner: Function, text: &Expr, scope: &Scope) -> Result<Value, Limit> {
        let is_variable = |name: &Name| scope.lexical(name).is_some();
        let needed = match self.machine.needs_all_pairs(text, is_variable, scope.function.in_library)? {
            true => scope.distinct(),
            false => text.free_names().iter().filter_map(|name| scope.lexical(name)).collect(),
        };
        let values: Vec<Value> = needed.iter().map(|variable| self.slot(variable.slot)).collect();
        let carried = self.machine.memory.list(&values)?;
        let is_delayed = inner.origin == Origin::DelayedArgument;
        let body =
            scope.function.enclosing(inner, needed.iter().map(|variable| (&variable.name, variable.holding)));
        self.machine.scoped(|machine| {
            machine.memory.base.held.push(carried);
            let routine = machine.add_routine(body, vec![scope.routine.field()], None)?;
            match is_delayed {
                true => machine.memory.cons(routine.pending_field(), carried).map(Value::delayed),
                false => machine.memory.cons(routine.field(), carried),
            }
        })
    }
}
