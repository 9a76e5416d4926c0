//! Global names: the user's definitions and the library's.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Machine;
use super::routine::{Body, Function, Origin};
use crate::memory::{NameId, RoutineId};
use crate::text::read_program;
use crate::{
    Arguments, Arity, Builtin, Constant, Expr, Failure, ItemKind, Kind, Limit, Name, Operator, Options, Value,
};

#[derive(Default)]
pub(super) struct Globals {
    numbers: FxHashMap<Name, NameId>,
    defined: FxHashSet<Name>,
    library: FxHashMap<Name, Value>,
    /// Names whose present meaning some lowered routine relies on.
    pub(super) assumed: FxHashSet<Name>,
    pub(super) lowered: FxHashSet<RoutineId>,
    pub(super) traced: FxHashSet<Name>,
    pub(super) funarg: Option<RoutineId>,
}

/// `λ[[x1; …]; function[x1; …]]`
pub(super) fn forwarding(function: Expr, arity: usize) -> Function {
    // No symbol that is read has a small letter without bars, so these hide nothing.
    let parameters: Vec<Name> = (1..=arity).map(|number| Name::of_symbol(&format!("x{number}"))).collect();
    let body = Kind::Call(function, parameters.iter().cloned().map(Expr::from).collect());
    Function::new(Origin::Definition, parameters, body.into())
}

impl Machine {
    pub(super) fn load_library(&mut self) -> Result<(), Limit> {
        for builtin in self.dialect.builtins() {
            self.load_builtin(builtin)?;
        }
        for text in self.dialect.library() {
            for item in read_program(self.dialect, &Options::default(), text, None).items {
                if let ItemKind::Definition(name, value) = item.kind
                    && let Some(function) = Function::written(Origin::Definition, &value)
                {
                    self.add_to_library(name, function)?;
                }
            }
        }
        if self.is_dynamic() {
            let funarg = self.add_routine(Body::Funarg, Vec::new(), None)?;
            self.memory.base.permanent.push(funarg.field());
            self.globals.funarg = Some(funarg);
        }
        self.globals.traced = self.options.trace.iter().map(|name| Name::new(name)).collect();
        Ok(())
    }

    fn load_builtin(&mut self, builtin: Builtin) -> Result<(), Limit> {
        let word = self.function_word(Body::Builtin(builtin), Vec::new(), None)?;
        self.memory.base.permanent.push(word);
        let name = Name::new(builtin.name);
        match (self.rules.arguments, builtin.arity) {
            // A routine in between evaluates the arguments.
            (Arguments::Substituted, Arity::Exactly(arity)) => {
                self.add_to_library(name, forwarding(Kind::Constant(Constant::Stored(word)).into(), arity))?;
            }
            _ => drop(self.globals.library.insert(name, word)),
        }
        Ok(())
    }

    fn add_to_library(&mut self, name: Name, function: Function) -> Result<Value, Limit> {
        let word =
            self.make_function(Function { name: Some(name.clone()), in_library: true, ..function }, None)?;
        self.memory.base.permanent.push(word);
        self.globals.library.insert(name, word);
        Ok(word)
    }

    /// What the library means by a name. An elementary function is here too, for use as a value.
    pub(super) fn library_value(&mut self, name: &Name) -> Result<Option<Value>, Limit> {
        if let Some(&value) = self.globals.library.get(name) {
            return Ok(Some(value));
        }
        let elementary =
            self.rules.elementary_named(name, self.options.mode).map(|function| function.arity());
        let connective = Operator::connective(name).map(|sign| if sign == Operator::Not { 1 } else { 2 });
        let function = match elementary.or(connective) {
            Some(arity) => Some(forwarding(name.clone().into(), arity)),
            None if name.symbol().len() > self.options.limits.nesting as usize => None,
            None => self
                .dialect
                .derived_function(name)
                .and_then(|expr| Function::written(Origin::Definition, &expr)),
        };
        function.map(|function| self.add_to_library(name.clone(), function)).transpose()
    }

    pub(super) fn name_number(&mut self, name: &Name) -> Result<NameId, Limit> {
        if let Some(&number) = self.globals.numbers.get(name) {
            return Ok(number);
        }
        let defined = self.library_value(name)?.unwrap_or(Value::UNBOUND);
        let number = self.memory.base.bindings.add(defined);
        self.globals.numbers.insert(name.clone(), number);
        Ok(number)
    }

    /// The user's definition of a name, or else the library's.
    pub(crate) fn global_value(&mut self, name: &Name, in_library: bool) -> Result<Option<Value>, Limit> {
        match self.globals.numbers.get(name) {
            Some(&number) if !in_library && self.globals.defined.contains(name) => {
                Ok(Some(self.memory.base.bindings.defined(number)))
            }
            _ => self.library_value(name),
        }
    }

    /// The same, for code that is lowered again if that value changes.
    pub(super) fn assume_global(&mut self, name: &Name, in_library: bool) -> Result<Option<Value>, Limit> {
        if !in_library {
            self.globals.assumed.insert(name.clone());
        }
        self.global_value(name, in_library)
    }

    /// Whether the name is the user's, the library's or elementary.
    #[doc(hidden)]
    pub fn has_value(&mut self, name: &Name) -> bool {
        self.global_value(name, false).is_ok_and(|value| value.is_some())
    }

    /// Whether the user has defined the name, or it is a dynamic variable that is bound now.
    pub(crate) fn has_users_value(&self, name: &Name) -> bool {
        let is_bound = |&number: &NameId| self.memory.base.bindings.is_bound(number);
        self.globals.defined.contains(name) || self.globals.numbers.get(name).is_some_and(is_bound)
    }

    /// The names that the user has defined, the library's and the elementary ones.
    pub(crate) fn known_names(&self) -> Vec<Name> {
        let elementary = self.rules.elementary.iter().map(|function| Name::new(function.name));
        let mut names: Vec<Name> = (self.globals.defined.iter().chain(self.globals.library.keys()).cloned())
            .chain(elementary)
            .filter(crate::text::is_name)
            .collect();
        names.sort();
        names.dedup();
        names
    }

    /// The functions that the user has defined.
    pub(super) fn defined_functions(&self) -> impl Iterator<Item = &Rc<Function>> {
        let values = self
            .globals
            .defined
            .iter()
            .map(|name| self.memory.base.bindings.defined(self.globals.numbers[name]));
        values.filter_map(|value| self.written(self.routine_of(value)?))
    }

    /// Defines a name as a λ or label, or else as the value of the expression.
    #[doc(hidden)]
    pub fn define(&mut self, name: &Name, expr: &Expr) -> Result<(), Failure> {
        let value = match Function::written(Origin::Definition, expr) {
            Some(function) => self.make_function(Function { name: Some(name.clone()), ..function }, None)?,
            None => self.evaluate(expr)?,
        };
        self.set_global(name, value)
    }

    /// Defines a name as the function that a form represents, or else as the form itself.
    #[doc(hidden)]
    pub fn define_form(&mut self, name: &Name, form: Value) -> Result<(), Failure> {
        let meaning = self.with_surroundings(&[], |around| self.dialect.function(self.tree(form), around))?;
        match meaning.filter(|expr| Function::written(Origin::Definition, expr).is_some()) {
            Some(function) => self.define(name, &function),
            None => self.set_global(name, form),
        }
    }

    /// Gives a name a global value.
    pub fn set_global(&mut self, name: &Name, value: Value) -> Result<(), Failure> {
        if self.rules.elementary_named(name, self.options.mode).is_some() {
            return Err(Failure::undefined(format!("`{name}` is elementary and cannot be defined")));
        }
        self.memory.base.retired.push(value);
        let number = self.name_number(name)?;
        self.memory.base.retired.pop();
        let old = std::mem::replace(&mut self.memory.base.bindings.cell(number).defined, value);
        if old.is_pointer() && self.memory.is_function(old) {
            self.memory.base.retired.push(old);
        }
        self.globals.defined.insert(name.clone());
        if self.globals.assumed.contains(name) {
            self.invalidate_code();
        }
        Ok(())
    }

    /// Binds a dynamic variable until the running built-in function, or its tail call, returns.
    pub fn bind(&mut self, name: &Name, value: Value) -> Result<(), Limit> {
        let (number, base) = (self.name_number(name)?, &mut self.memory.base);
        base.bindings.bind(number, value, base.push_down.frames.len() as u32);
        Ok(())
    }

    /// Changes the newest binding of a dynamic variable, or else the name's global value.
    pub fn assign(&mut self, name: &Name, value: Value) -> Result<(), Failure> {
        let is_assigned =
            self.globals.numbers.get(name).is_some_and(|&number| self.memory.assign(number, value));
        if is_assigned { Ok(()) } else { self.set_global(name, value) }
    }

    /// Starts or stops showing the calls and values of a function.
    #[doc(hidden)]
    pub fn set_traced(&mut self, name: Name, traced: bool) {
        if traced {
            self.globals.traced.insert(name)
        } else {
            self.globals.traced.remove(&name)
        };
        self.invalidate_code();
    }
}
