//! What each routine's number stands for. A function's word holds that number.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::code::Procedure;
use crate::memory::RoutineId;
use crate::run::Subr;
use crate::term::Function;
use crate::{Limit, Memory, Value};

#[derive(Clone, Default)]
pub(crate) enum Body {
    #[default]
    Vacant,
    Builtin(Rc<Subr>),
    /// Calls the function that it carries, under the dynamic bindings that it carries.
    /// If it serves one function alone, it has a routine, which is that function's entrance.
    Funarg(Option<RoutineId>),
    Written(Procedure),
}

pub(crate) struct Functions {
    bodies: Vec<Body>,
    /// The number in the word of a closure whose function has no entrance, and those of the entrances.
    pub(super) funarg: RoutineId,
    pub(super) entrances: FxHashMap<RoutineId, RoutineId>,
    /// The words that loading has taken for functions. When it does so depends on the engine.
    pub(crate) words: u64,
    /// The λs and delayed arguments that have been met, each with its word if it carries nothing.
    pub(super) inner: FxHashMap<*const Function, (RoutineId, Option<Value>)>,
    /// What a built-in function amounts to for so many arguments, if anything.
    pub(super) open_coded: FxHashMap<(RoutineId, usize), Option<RoutineId>>,
}

impl Functions {
    pub(crate) fn new(memory: &mut Memory) -> Result<Self, Limit> {
        let funarg = memory.add_routine(Vec::new(), None)?;
        memory.base.permanent.push(funarg.field());
        let mut functions = Self {
            bodies: Vec::new(),
            funarg,
            entrances: Default::default(),
            words: 0,
            inner: Default::default(),
            open_coded: Default::default(),
        };
        functions.insert(funarg, Body::Funarg(None));
        Ok(functions)
    }

    pub(super) fn insert(&mut self, id: RoutineId, body: Body) {
        self.bodies.resize_with(self.bodies.len().max(id.index() + 1), Body::default);
        self.bodies[id.index()] = body;
    }

    pub(super) fn remove(&mut self, id: RoutineId) {
        if let Some(Body::Written(procedure)) = self.bodies.get_mut(id.index()).map(std::mem::take) {
            self.inner.remove(&Rc::as_ptr(&procedure.function));
            self.entrances.remove(&id);
        }
    }

    pub(crate) fn body(&self, id: RoutineId) -> &Body {
        self.bodies.get(id.index()).unwrap_or(&Body::Vacant)
    }

    pub(crate) fn subr(&self, id: RoutineId) -> Option<&Rc<Subr>> {
        if let Body::Builtin(subr) = self.body(id) { Some(subr) } else { None }
    }

    /// Whether no built-in function changes anything.
    pub(crate) fn have_no_effects(&self) -> bool {
        !self
            .bodies
            .iter()
            .any(|body| matches!(body, Body::Builtin(subr) if !subr.effects.changes.is_empty()))
    }

    /// The function that a routine is the entrance of.
    pub(crate) fn entered_by(&self, id: RoutineId) -> Option<&Procedure> {
        if let &Body::Funarg(Some(inner)) = self.body(id) { self.procedure(inner) } else { None }
    }

    pub(crate) fn procedure(&self, id: RoutineId) -> Option<&Procedure> {
        if let Body::Written(procedure) = self.body(id) { Some(procedure) } else { None }
    }
}
