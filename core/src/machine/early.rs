//! Evaluating substituted arguments early, where that cannot be told from substitution.
//!
//! An argument that is sure to be used gives the same value early as late. Only when there is
//! no value can the order show, in which failure comes first. So a short computation is done
//! by plain substitution, and a long one that fails is done again that way; it has no effects.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::routine::{Function, Origin};
use super::{Backtrace, Machine};
use crate::memory::RoutineId;
use crate::strictness::{Demands, used_parameters};
use crate::{Constant, Expr, Failure, Kind, Limit, Name, Value};

/// Steps after which a computation counts as long.
const SHORT: u64 = 20_000;

/// What the machine knows of calls, from inside a function of the user's or the library's.
struct Known<'a> {
    machine: &'a mut Machine,
    in_library: bool,
    /// Variables bound outside the expression.
    outer: &'a [Name],
}

impl Demands for Known<'_> {
    fn of_call(&mut self, function: &Expr, count: usize, is_local: bool) -> Vec<bool> {
        let Some(name) = function.as_name() else { return Vec::new() };
        if let Some(elementary) = self.machine.rules.elementary_named(name, self.machine.options.mode) {
            return vec![elementary.arity() == count; count];
        }
        let global = self
            .machine
            .definition(name, self.in_library)
            .filter(|_| !is_local && !self.outer.contains(name));
        let known = global.and_then(|(routine, _)| self.machine.early.as_ref()?.get(&routine));
        known.filter(|used| used.len() == count).cloned().unwrap_or_default()
    }

    fn is_always_true(&self, test: &Expr) -> bool {
        matches!(test.kind(), Kind::Constant(Constant::Stored(value)) if self.machine.as_test(*value) == Some(true))
    }
}

impl Machine {
    pub(super) fn call_evaluating_early(&mut self, item: Value) -> Result<Value, Failure> {
        let limit = self.options.limits.steps;
        if limit.is_some_and(|steps| steps <= SHORT) {
            return self.attempt(item, false, limit);
        }
        match self.attempt(item, false, Some(SHORT)) {
            Err(Failure::Limit(Limit::Steps(_))) => {}
            result => return result,
        }
        match self.attempt(item, true, limit) {
            Err(Failure::Undefined { .. } | Failure::Limit(Limit::Steps(_))) => {
                self.attempt(item, false, limit)
            }
            result => result,
        }
    }

    fn attempt(&mut self, item: Value, early: bool, steps: Option<u64>) -> Result<Value, Failure> {
        if early != self.early.is_some() {
            self.early = early.then(FxHashMap::default);
            self.invalidate_code();
        }
        self.restart_steps(self.steps_before_item);
        self.backtrace = Backtrace::default();
        let limit = std::mem::replace(&mut self.options.limits.steps, steps);
        let result = self.call(item, &[]);
        self.options.limits.steps = limit;
        result
    }

    /// The global function that a name stands for, if it can be called directly.
    pub(super) fn definition(&mut self, name: &Name, in_library: bool) -> Option<(RoutineId, Rc<Function>)> {
        let value = self.assume_global(name, in_library).ok()??;
        let routine = self.routine_of(value)?;
        self.written(routine)
            .filter(|function| function.origin == Origin::Definition)
            .map(|function| (routine, function.clone()))
    }

    /// Which parameters of a λ may be evaluated early.
    pub(super) fn early_parameters(
        &mut self,
        parameters: &[Name],
        body: &Expr,
        in_library: bool,
        outer: &[Name],
    ) -> Vec<bool> {
        if self.early.is_none() {
            return vec![false; parameters.len()];
        }
        self.study_callees(body, in_library);
        used_parameters(parameters, body, &mut Known { machine: self, in_library, outer })
    }

    /// Which arguments of a global function may be evaluated early.
    pub(super) fn early_arguments(&mut self, routine: RoutineId, function: &Function) -> Vec<bool> {
        match self.early.as_ref().and_then(|known| known.get(&routine)) {
            Some(used) => used.clone(),
            None => self.early_parameters(&function.parameters, &function.body, function.in_library, &[]),
        }
    }

    /// Supposes that the functions that an expression reaches use all their arguments,
    /// and withdraws what does not follow until the rest does.
    fn study_callees(&mut self, body: &Expr, in_library: bool) {
        let (mut found, mut waiting) = (Vec::new(), vec![(body.clone(), in_library)]);
        while let Some((body, in_library)) = waiting.pop() {
            for name in body.free_names() {
                if let Some((routine, function)) = self.definition(&name, in_library)
                    && let Some(known) = self.early.as_mut().filter(|known| !known.contains_key(&routine))
                {
                    known.insert(routine, vec![true; function.parameters.len()]);
                    waiting.push((function.body.clone(), function.in_library));
                    found.push((routine, function));
                }
            }
        }
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (routine, function) in found.iter().rev() {
                let mut known = Known { machine: self, in_library: function.in_library, outer: &[] };
                let used = used_parameters(&function.parameters, &function.body, &mut known);
                for (supposed, used) in
                    self.early.iter_mut().flat_map(|known| known.get_mut(routine)).flatten().zip(used)
                {
                    changed |= *supposed && !used;
                    *supposed &= used;
                }
            }
        }
    }
}
