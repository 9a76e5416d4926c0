//! `prog`, one statement at a time.

use std::rc::Rc;

use super::Step;
use super::reduction::{Next, Reduced, Reduction, Stop};
use super::scope::Scope;
use crate::machine::reasons;
use crate::machine::routine::Holding;
use crate::{Expr, Failure, Kind, Name, Statement, Value};

fn place_of(label: &Name, statements: &[Statement]) -> Option<usize> {
    statements.iter().position(|statement| matches!(statement, Statement::Label(own) if own == label))
}

impl Reduction<'_> {
    pub(super) fn prog(
        &mut self,
        expr: &Expr,
        variables: &[Name],
        statements: &[Statement],
        scope: &Rc<Scope>,
    ) -> Reduced<Next> {
        self.show(Step::Other, expr, scope, None);
        let (base, mut inner) = (self.top(), Scope::clone(scope));
        for _ in variables {
            self.push(Value::END)?;
        }
        self.bind(&mut inner, variables, base)?;
        // Dynamic variables are bound by a call, which no `go` can leave.
        if inner.is_dynamic && !variables.is_empty() {
            inner.progs.clear();
        }
        inner.progs.push(expr.clone());
        let (inner, mut next) = (Rc::new(inner), 0);
        while let Some(statement) = statements.get(next) {
            next += 1;
            let Statement::Do(action) = statement else { continue };
            match self.within(expr, &inner, (next, self.top()), |this| this.eval_as(action, &inner, true)) {
                Ok(_) => {}
                Err(Stop::Return(value)) => return Ok(Next::Value(value)),
                Err(Stop::Go(label)) if let Some(place) = place_of(&label, statements) => {
                    self.machine.take_step(inner.routine)?;
                    next = place;
                }
                Err(other) => return Err(other),
            }
        }
        Ok(Next::Value(Value::END))
    }

    pub(super) fn go(&mut self, expr: &Expr, label: &Name, scope: &Rc<Scope>) -> Reduced<Next> {
        self.show(Step::Other, expr, scope, None);
        let has_label = |prog: &Expr| matches!(prog.kind(), Kind::Prog(_, statements) if place_of(label, statements).is_some());
        Err(if scope.progs.iter().any(has_label) {
            Stop::Go(label.clone())
        } else {
            Failure::undefined(reasons::no_label(label)).into()
        })
    }

    pub(super) fn leave_prog(&mut self, expr: &Expr, value: &Expr, scope: &Rc<Scope>) -> Reduced<Next> {
        if scope.progs.is_empty() {
            return Err(Failure::undefined(reasons::RETURN_OUTSIDE_PROG).into());
        }
        self.only_part(expr, value, scope).and_then(|value| Err(Stop::Return(value)))
    }

    pub(super) fn assignment(
        &mut self,
        expr: &Expr,
        name: &Name,
        value: &Expr,
        scope: &Rc<Scope>,
    ) -> Reduced<Next> {
        let variable = scope
            .lexical(name)
            .filter(|variable| matches!(variable.holding, Holding::Value | Holding::Boxed));
        if variable.is_none() && !scope.is_dynamic {
            return Err(Failure::undefined(reasons::not_assignable(name)).into());
        }
        let value = self.only_part(expr, value, scope)?;
        match variable {
            Some(variable) if variable.holding == Holding::Boxed => {
                self.machine.memory.set_decrement(self.slot(variable.slot), value)
            }
            Some(variable) => self.machine.memory.base.push_down.slots[variable.slot] = value,
            None => {
                self.machine.assign(name, value)?;
                if let Some(shown) = scope.variables.iter().rfind(|variable| variable.name == *name) {
                    self.machine.memory.base.push_down.slots[shown.slot] = value;
                }
            }
        }
        Ok(Next::Value(value))
    }

    fn only_part(&mut self, whole: &Expr, part: &Expr, scope: &Rc<Scope>) -> Reduced<Value> {
        let evaluated = (0, self.top());
        let value = self.part(part, whole, scope, evaluated)?;
        self.show(Step::Other, whole, scope, Some(evaluated));
        Ok(value)
    }
}
