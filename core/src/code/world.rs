//! All that lowering may know of the machine.

use std::cell::OnceCell;
use std::rc::Rc;

use super::twin::lexical_twin;
use crate::data::Numeric;
use crate::memory::{NameId, RoutineId};
use crate::rules::{Effects, Open, TruthValues};
use crate::term::{Function, Namespace};
use crate::{Arity, Name, Value};

/// A function that has been given a routine's number.
#[derive(Clone)]
pub(crate) struct Procedure {
    pub(crate) id: RoutineId,
    pub(crate) function: Rc<Function>,
    pub(crate) origin: Origin,
    /// Its name, or that of the function that it stands in.
    pub(crate) owner: Option<Name>,
    /// The function is a lexical twin, or is inside one.
    pub(super) is_twin: bool,
    twin: Rc<OnceCell<Option<Rc<Function>>>>,
}

impl Procedure {
    pub(crate) fn new(id: RoutineId, function: Rc<Function>, origin: Origin, outer: Option<&Self>) -> Self {
        let owner = function.name.clone().or_else(|| outer?.owner.clone());
        Self {
            id,
            function,
            origin,
            owner,
            is_twin: outer.is_some_and(|outer| outer.is_twin),
            twin: Rc::default(),
        }
    }

    /// The same with its lexical twin for its function, if it has one.
    pub(super) fn twin(&self) -> Option<Self> {
        let function = self.twin.get_or_init(|| lexical_twin(&self.function)).clone()?;
        Some(Self { function, is_twin: true, ..self.clone() })
    }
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

#[derive(Clone, Copy)]
pub(crate) struct KnownBuiltin {
    pub(crate) id: RoutineId,
    pub(crate) name: &'static str,
    pub(crate) effects: Effects,
    /// What it computes, if that may be open-coded.
    pub(crate) numeric: Option<Numeric>,
    pub(crate) open: Option<Open>,
    pub(crate) arity: Arity,
}

pub(crate) trait World {
    /// What a name stands for now.
    fn value(&self, namespace: Namespace, name: &Name) -> Option<Value>;
    /// What a call of this value with so many arguments amounts to, if that is known.
    fn procedure(&self, function: Value, count: usize) -> Option<&Procedure>;
    /// The λ that a value is, whatever its number of arguments.
    fn closure(&self, function: Value) -> Option<&Procedure>;
    fn builtin(&self, function: Value) -> Option<KnownBuiltin>;
    fn symbol(&self, name: &str) -> Option<Value>;
    /// Whether nothing can bind the name dynamically yet, and its value seldom changes.
    fn is_steady(&self, name: &Name) -> bool;
    /// Whether something may bind or assign it, so that no routine ever relies on its value.
    fn is_variable(&self, name: &Name) -> bool;
    /// The name and the cell of a symbol that is such a variable.
    fn variable(&self, symbol: Value) -> Option<(Name, NameId)>;
    /// Whether the program may have a hold on a pair that a definition or a binding is made of.
    fn is_exposed(&self) -> bool;
    fn is_traced(&self, name: &Name) -> bool;
    /// Whether a built-in function may change a definition while a program runs.
    fn may_change(&self) -> bool;
    /// Whether no routine is ever lowered again. Its code is then meant to be read: each instruction
    /// keeps its expression, and only the library's smallest functions are written out in their callers.
    fn is_whole(&self) -> bool;
    /// Whether a whole program may have this function traced, so that its calls of itself must stay calls.
    fn may_be_traced(&self, name: &Name) -> bool;
    /// Whether reaching this place is to be noted.
    fn is_landmark(&self, place: super::Landmark) -> bool;
    /// Where the dynamic bindings of a name are kept.
    fn cell(&self, name: &Name) -> Option<NameId>;
    /// The cell that has a value while arguments that are needed may be evaluated early.
    fn haste(&self) -> Option<NameId>;
    fn class(&self, constant: Value) -> Class;
    fn truth(&self) -> &TruthValues;
}
