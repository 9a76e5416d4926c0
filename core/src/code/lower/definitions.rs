//! All that lowering may know of the world. Whatever it learns here, it records as an assumption.

use std::rc::Rc;

use super::Lowering;
use crate::code::Assumption;
use crate::memory::{NameId, RoutineId};
use crate::rules::TruthValues;
use crate::term::{Call, Function, Namespace, Node, Term};
use crate::{Name, Value};

/// A function that has been given a routine's number.
#[derive(Clone)]
pub(crate) struct Procedure {
    pub(crate) id: RoutineId,
    pub(crate) function: Rc<Function>,
    pub(crate) origin: Origin,
    /// Its name, or that of the function that it stands in.
    pub(crate) owner: Option<Name>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Library,
    Definition,
    Item,
    /// An expression given to eval or used as a function, or a part of one. There may be
    /// millions that each run once.
    Form,
    /// A closure or a delayed argument in any other function.
    Inner,
}

/// What a constant is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Class {
    Pair,
    Symbol,
    Number,
    Other,
}

pub(crate) trait Definitions {
    /// What a name stands for now.
    fn value(&self, namespace: Namespace, name: &Name) -> Option<Value>;
    /// What a call of this value with so many arguments amounts to, if that is known.
    fn procedure(&self, function: Value, count: usize) -> Option<&Procedure>;
    fn is_traced(&self, name: &Name) -> bool;
    /// Whether a built-in function may change a definition while a program runs.
    fn may_change(&self) -> bool;
    /// Where the dynamic bindings of a name are kept.
    fn cell(&self, name: &Name) -> Option<NameId>;
    fn class(&self, constant: Value) -> Class;
    fn truth(&self) -> &TruthValues;
}

impl Lowering<'_> {
    /// The value of a name, or that it has none. `None` if it must be looked up when it is needed.
    pub(super) fn known(&mut self, namespace: Namespace, name: &Name) -> Option<Option<Value>> {
        match namespace {
            Namespace::Dynamic => return None,
            Namespace::Global if self.definitions.may_change() && self.has_called() => return None,
            Namespace::Global => self.assumptions.insert(Assumption::Value(name.clone())),
            Namespace::Library => false,
        };
        Some(self.definitions.value(namespace, name))
    }

    /// Which of its terms an `IfLibrary` is, if that is known. Any other term is itself.
    pub(super) fn settled<'t>(&mut self, term: &'t Term) -> &'t Term {
        let Node::IfLibrary(namespace, name, library, users) = term.node() else { return term };
        match self.known(*namespace, name) {
            Some(value) if value == self.definitions.value(Namespace::Library, name) => library,
            Some(_) => users,
            None => term,
        }
    }

    pub(super) fn is_traced(&mut self, function: &Function) -> bool {
        function.name.as_ref().is_some_and(|name| {
            self.assumptions.insert(Assumption::Trace(name.clone()));
            self.definitions.is_traced(name)
        })
    }

    /// The function that a call is sure to enter, if it is a definition that needs only its arguments.
    pub(super) fn callee(&mut self, call: &Call) -> Option<Procedure> {
        let Node::Named(namespace, name, _) = call.function.node() else { return None };
        let value = self.known(*namespace, name)??;
        let callee = self.definitions.procedure(value, call.arguments.len())?;
        let is_plain = callee.function.label.is_none() && !callee.function.is_dynamic;
        (is_plain && matches!(callee.origin, Origin::Library | Origin::Definition)).then(|| callee.clone())
    }
}
