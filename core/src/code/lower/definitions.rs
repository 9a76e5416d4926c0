//! All that lowering may know of the world. Whatever it learns here, it records as an assumption.

use std::rc::Rc;

use super::{Lowering, Numeric};
use crate::code::Assumption;
use crate::memory::{NameId, RoutineId};
use crate::rules::TruthValues;
use crate::term::{Call, Function, Namespace, Node, Term, TermInner};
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
    /// The λ that a value is, whatever its number of arguments.
    fn written(&self, function: Value) -> Option<&Procedure>;
    /// The name of a built-in function that sees no variable and changes no definition, and what it
    /// computes if that may be open-coded.
    fn inert(&self, function: Value) -> Option<(&'static str, Option<Numeric>)>;
    /// Whether nothing can bind the name dynamically yet, and its value seldom changes.
    fn is_steady(&self, name: &Name) -> bool;
    fn is_traced(&self, name: &Name) -> bool;
    /// Whether a built-in function may change a definition while a program runs.
    fn may_change(&self) -> bool;
    /// Whether no routine is ever lowered again. Its code is then meant to be read: each instruction
    /// keeps its expression, and only the library's smallest functions are written out in their callers.
    fn is_whole(&self) -> bool;
    /// Where the dynamic bindings of a name are kept.
    fn cell(&self, name: &Name) -> Option<NameId>;
    fn class(&self, constant: Value) -> Class;
    fn truth(&self) -> &TruthValues;
}

impl Lowering<'_> {
    /// The value of a name, or that it has none. `None` if it must be looked up when it is needed.
    pub(super) fn known(&mut self, namespace: Namespace, name: &Name) -> Option<Option<Value>> {
        let may_change = match namespace {
            Namespace::Dynamic => true,
            Namespace::Global => self.definitions.may_change(),
            Namespace::Library => false,
        };
        if may_change && self.has_called() { None } else { self.expected(namespace, name) }
    }

    /// The same for as long as the routine is valid, which a call may have put an end to.
    fn expected(&mut self, namespace: Namespace, name: &Name) -> Option<Option<Value>> {
        if namespace != Namespace::Library {
            self.definitions.is_steady(name).then_some(())?;
            self.assumptions.insert(Assumption::Value(name.clone()));
        }
        Some(self.definitions.value(namespace, name))
    }

    pub(super) fn expected_function(&mut self, call: &Call) -> Option<Value> {
        let Node::Named(namespace, name, _) = call.function.node() else { return None };
        // The call that stands behind an expected one has no pairs to give to a list.
        if call.pairs.is_empty() { self.expected(*namespace, name)? } else { self.known(*namespace, name)? }
    }

    /// What stands for a name that is expected to have no value. Any other term is itself.
    pub(super) fn resolved<'t>(&mut self, term: &'t Term) -> &'t Term {
        match term.node() {
            Node::Named(namespace, name, otherwise) if self.expected(*namespace, name) == Some(None) => {
                otherwise
            }
            _ => term,
        }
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
        function.name.as_ref().is_some_and(|name| self.is_name_traced(name))
    }

    pub(super) fn is_name_traced(&mut self, name: &Name) -> bool {
        self.assumptions.insert(Assumption::Trace(name.clone()));
        self.definitions.is_traced(name)
    }

    pub(super) fn calls_inert(&mut self, call: &Call) -> bool {
        self.expected_function(call).is_some_and(|function| self.definitions.inert(function).is_some())
    }

    /// The function that a call enters while the routine is valid, if it is a definition that needs
    /// only its arguments. One that has a lexical twin is given as that.
    pub(super) fn callee(&mut self, call: &Call) -> Option<Procedure> {
        let callee = self.definitions.procedure(self.expected_function(call)?, call.arguments.len())?;
        let is_plain =
            callee.function.label.is_none() && matches!(callee.origin, Origin::Library | Origin::Definition);
        let function = || callee.function.lexical_twin().unwrap_or(&callee.function).clone();
        is_plain.then(|| Procedure { function: function(), ..callee.clone() })
    }
}
