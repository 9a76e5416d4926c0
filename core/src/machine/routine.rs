//! Routines: the code behind each function, closure and delayed argument.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::code::Entry;
use super::{Machine, lower};
use crate::memory::RoutineId;
use crate::{Builtin, Expr, Kind, Limit, Name, Value};

/// How a slot holds its variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Holding {
    Value,
    /// A value, or an argument still to be evaluated.
    Delayed,
    /// A word whose decrement is the value, because a closure may share an assigned variable.
    Boxed,
    /// The running function, under the name that `label` gave it.
    Itself,
    /// A function of no arguments to call at each use: the `label` of something that is no λ.
    Recomputed,
}

/// Where a routine comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    /// A global function. It alone is called without its own word after its arguments.
    Definition,
    Item,
    /// An expression given to eval or used as a function.
    Form,
    Closure,
    DelayedArgument,
}

/// What a whole definition or item does with variables; its inner functions share this.
#[derive(Debug, Default)]
pub(super) struct Mutation {
    pub(super) assigned: FxHashSet<Name>,
    pub(super) has_closures: bool,
}

/// A function as it was written.
#[derive(Clone, Debug)]
pub(super) struct Function {
    pub(super) origin: Origin,
    pub(super) name: Option<Name>,
    /// The name is only that of the function that it stands in.
    pub(super) is_anonymous: bool,
    pub(super) parameters: Vec<Name>,
    /// How many of the last parameters are the caller's pairs and not arguments.
    pub(super) inherited: usize,
    pub(super) carried: Vec<(Name, Holding)>,
    pub(super) label: Option<(Name, Holding)>,
    pub(super) body: Expr,
    /// It sees the library's names and not the user's, and its variables are never dynamic.
    pub(super) in_library: bool,
    /// It stands inside a form, which may be one of millions that are each evaluated once.
    pub(super) is_in_form: bool,
    pub(super) mutation: Rc<Mutation>,
}

impl Function {
    pub(super) fn new(origin: Origin, parameters: Vec<Name>, body: Expr) -> Self {
        let (name, carried, label, mutation) = (None, Vec::new(), None, Rc::default());
        Self {
            origin,
            name,
            is_anonymous: false,
            parameters,
            inherited: 0,
            carried,
            label,
            body,
            in_library: false,
            is_in_form: false,
            mutation,
        }
    }

    pub(super) fn own_name(&self) -> Option<&Name> {
        self.name.as_ref().filter(|_| !self.is_anonymous)
    }

    /// An inner function of this one, which carries these variables.
    pub(super) fn enclosing<'a>(
        &self,
        inner: Self,
        carried: impl Iterator<Item = (&'a Name, Holding)>,
    ) -> Body {
        let as_carried = |holding| if holding == Holding::Itself { Holding::Value } else { holding };
        Body::Written(Rc::new(Self {
            carried: carried.map(|(name, holding)| (name.clone(), as_carried(holding))).collect(),
            name: inner.name.clone().or_else(|| self.name.clone()),
            in_library: self.in_library,
            is_in_form: self.is_in_form || self.origin == Origin::Form,
            is_anonymous: inner.name.is_none(),
            mutation: self.mutation.clone(),
            ..inner
        }))
    }

    /// The `label` of something that is no λ. The name stands for the whole, which each use evaluates again.
    pub(super) fn recomputed(name: &Name, body: &Expr) -> Self {
        Self {
            label: Some((name.clone(), Holding::Recomputed)),
            ..Self::new(Origin::Closure, Vec::new(), body.clone())
        }
    }

    /// The function that a λ, or the label of a λ, stands for.
    pub(super) fn written(origin: Origin, expr: &Expr) -> Option<Self> {
        match expr.kind() {
            Kind::Lambda(parameters, body) => Some(Self::new(origin, parameters.clone(), body.clone())),
            Kind::Label(name, inner) if matches!(inner.kind(), Kind::Lambda(..)) => {
                let origin = if origin == Origin::Definition { Origin::Closure } else { origin };
                let label = Some((name.clone(), Holding::Itself));
                Self::written(origin, inner).map(|function| Self {
                    name: Some(name.clone()),
                    label,
                    ..function
                })
            }
            _ => None,
        }
    }
}

#[derive(Clone, Default)]
pub(super) enum Body {
    #[default]
    Vacant,
    Builtin(Builtin),
    /// Calls the function that it carries, under the dynamic bindings that it carries.
    Funarg,
    Written(Rc<Function>),
}

#[derive(Default)]
pub(super) struct Routine {
    pub(super) body: Body,
    /// Its instructions, once it has been called.
    pub(super) block: Option<Range<u32>>,
    /// The most slots that its frame uses.
    pub(super) slots: usize,
    pub(super) heat: u32,
    /// The program asked for it to be compiled.
    pub(super) is_selected: bool,
    pub(super) is_compiled: bool,
    /// The compiler could not take it.
    pub(super) stays_interpreted: bool,
}

impl Machine {
    pub(super) fn add_routine(
        &mut self,
        body: Body,
        constants: Vec<Value>,
        form: Option<Value>,
    ) -> Result<RoutineId, Limit> {
        self.forget_dead_routines();
        let routine = self.memory.add_routine(constants, form)?;
        if routine.index() >= self.routines.len() {
            self.routines.resize_with(routine.index() + 1, Routine::default);
            self.code.entries.resize(routine.index() + 1, Entry::default());
        }
        self.routines[routine.index()].body = body;
        Ok(routine)
    }

    /// The word of a function that carries nothing.
    pub(super) fn function_word(
        &mut self,
        body: Body,
        constants: Vec<Value>,
        form: Option<Value>,
    ) -> Result<Value, Limit> {
        let routine = self.add_routine(body, constants, form)?;
        let word = self.memory.cons(routine.field(), Value::END)?;
        self.memory.add_constant(routine, word);
        Ok(word)
    }

    /// Stores an outermost function with its constants.
    pub(super) fn make_function(&mut self, function: Function, form: Option<Value>) -> Result<Value, Limit> {
        self.scoped(|machine| {
            let first_constant = machine.memory.base.held.len();
            machine.memory.base.held.extend(form);
            let body = machine.load(&function.body)?;
            let mut mutation = Mutation::default();
            for expr in body.descendants() {
                match expr.kind() {
                    Kind::Assign(name, _) => drop(mutation.assigned.insert(name.clone())),
                    Kind::Lambda(..) | Kind::Label(..) => mutation.has_closures = true,
                    _ => {}
                }
            }
            let function = Rc::new(Function { body, mutation: Rc::new(mutation), ..function });
            let constants = machine.memory.base.held[first_constant..].to_vec();
            machine.function_word(Body::Written(function), constants, form)
        })
    }

    /// The routine of a function's word.
    pub(super) fn routine_of(&self, function: Value) -> Option<RoutineId> {
        self.memory.is_function(function).then(|| RoutineId(self.memory.word(function).address.location()))
    }

    pub(super) fn builtin(&self, function: Value) -> Option<Builtin> {
        match self.routines[self.routine_of(function)?.index()].body {
            Body::Builtin(builtin) => Some(builtin),
            _ => None,
        }
    }

    pub(super) fn written(&self, routine: RoutineId) -> Option<&Rc<Function>> {
        match &self.routines[routine.index()].body {
            Body::Written(function) => Some(function),
            _ => None,
        }
    }

    /// A routine's instructions, which are made when first needed.
    pub(super) fn block(&mut self, routine: RoutineId) -> Result<Range<u32>, Limit> {
        if let Some(block) = &self.routines[routine.index()].block {
            return Ok(block.clone());
        }
        let Some(function) = self.written(routine).cloned() else { return Ok(0..1) };
        let lines = self.scoped(|machine| {
            machine.memory.base.held.push(routine.field());
            lower::routine(machine, routine, &function)
        })?;
        let block = self.code.install(lines);
        self.routines[routine.index()].block = Some(block.clone());
        self.globals.lowered.insert(routine);
        Ok(block)
    }

    /// Drops what is known of the routines that a reclamation has freed.
    pub(super) fn forget_dead_routines(&mut self) {
        if self.memory.routines.dead.is_empty() {
            return;
        }
        for routine in std::mem::take(&mut self.memory.routines.dead) {
            if let Some(block) = std::mem::take(&mut self.routines[routine.index()]).block {
                self.code.vacate(block);
            }
            self.code.entries[routine.index()] = Entry::default();
            self.globals.lowered.remove(&routine);
            self.forms.forget(routine);
            if let Some(early) = &mut self.early {
                early.remove(&routine);
            }
            self.memory.routines.release(routine);
        }
    }

    /// Has every routine lowered afresh at its next call, because what it assumed has changed.
    pub(super) fn invalidate_code(&mut self) {
        for routine in std::mem::take(&mut self.globals.lowered) {
            let known = &mut self.routines[routine.index()];
            self.code.stale.extend(known.block.take());
            (known.is_compiled, known.heat) = (false, 0);
            self.code.entries[routine.index()] = Entry::default();
        }
        self.globals.assumed.clear();
        if let Some(compiler) = &self.compiler {
            compiler.invalidate();
        }
    }

    /// Frees invalidated code. Nothing may be running.
    pub(super) fn release_stale_code(&mut self) {
        // A small memory cannot afford the constants of old items that machine code keeps alive.
        if self.options.storage.words() <= 1 << 16 && !self.memory.base.compiled.is_empty() {
            self.invalidate_code();
        }
        if self.code.stale.is_empty() {
            return;
        }
        self.invalidate_code();
        for block in std::mem::take(&mut self.code.stale) {
            self.code.vacate(block);
        }
        self.memory.base.compiled.clear();
        if let Some(compiler) = &self.compiler {
            compiler.release();
        }
    }
}
