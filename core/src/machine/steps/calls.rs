//! Applying functions: elementary ones by their rules, and others by putting their bodies in place.

use std::rc::Rc;

use super::Step;
use super::reduction::{Call, Next, Reduced, Reduction};
use super::scope::Scope;
use crate::machine::dispatch::{Callee, Pairs};
use crate::machine::reasons;
use crate::machine::routine::{Function, Origin};
use crate::text::Span;
use crate::{Action, Arity, Elementary, Expr, Failure, Kind, Name, Operator, Role, Value};

impl Reduction<'_> {
    pub(super) fn call(
        &mut self,
        expr: &Expr,
        head: &Expr,
        arguments: &[Expr],
        scope: &Rc<Scope>,
    ) -> Reduced<Next> {
        let (base, rules) = (self.top(), self.machine.rules);
        let mut fixed = None;
        match head.kind() {
            Kind::Name(name)
                if let Some(function) = rules.elementary_named(name, self.machine.options.mode) =>
            {
                self.arguments(expr, arguments, scope, (1, base), false)?;
                self.show(Step::Other, expr, scope, Some((1, base)));
                return self.elementary(function, base).map(Next::Value);
            }
            Kind::Name(name)
                if rules.fixed_names.iter().any(|fixed| fixed.eq_ignore_ascii_case(name.symbol())) =>
            {
                fixed = self.machine.library_value(name)?
            }
            Kind::Name(name)
                if let Some(sign) = Operator::connective(name)
                    && scope.lexical(name).is_none()
                    && (scope.function.in_library || !self.machine.has_users_value(name)) =>
            {
                return Ok(Next::Expression(
                    Expr::new(Kind::Operation(sign, arguments.to_vec()), expr.span),
                    scope.clone(),
                ));
            }
            Kind::Lambda(variables, body) if variables.len() == arguments.len() && !scope.is_dynamic => {
                self.arguments(expr, arguments, scope, (1, base), self.is_lazy())?;
                self.show(Step::Call, expr, scope, Some((1, base)));
                let mut inner = Scope::clone(scope);
                self.bind(&mut inner, variables, base)?;
                return Ok(Next::Expression(body.clone(), Rc::new(inner)));
            }
            _ => {}
        }
        let function = match fixed {
            Some(function) => function,
            None => self.within(expr, scope, (0, base), |this| this.function(head, scope))?,
        };
        self.push(function)?;
        let routine = self.machine.routine_of(function);
        let is_builtin = self.machine.builtin(function).is_some();
        self.arguments(expr, arguments, scope, (0, base), self.is_lazy() && !is_builtin)?;
        let step = if is_builtin || self.is_abbreviation(function) { Step::Other } else { Step::Call };
        self.show(step, expr, scope, Some((0, base)));
        let sees_pairs = rules.scope == crate::Scope::CallersPairs && routine.is_none();
        let pairs = scope.distinct().into_iter().filter(|_| sees_pairs);
        Ok(Next::Call(
            function,
            base + 1,
            pairs.map(|variable| (variable.name.clone(), self.held(variable))).collect(),
        ))
    }

    fn arguments(
        &mut self,
        whole: &Expr,
        arguments: &[Expr],
        scope: &Rc<Scope>,
        evaluated: (usize, usize),
        delay: bool,
    ) -> Reduced<()> {
        for argument in arguments {
            if delay {
                let delayed = self.delay(argument, scope)?;
                self.push(delayed)?;
            } else {
                self.part(argument, whole, scope, evaluated)?;
            }
        }
        Ok(())
    }

    /// What stands in function position. A dynamic λ there is closed over nothing.
    fn function(&mut self, head: &Expr, scope: &Rc<Scope>) -> Reduced<Value> {
        match head.kind() {
            Kind::Lambda(..) | Kind::Label(..) if scope.is_dynamic => match self.closure(head, scope)? {
                Next::Expression(body, _) => self.eval(&body, scope),
                Next::Value(function) | Next::Call(function, ..) => Ok(function),
            },
            Kind::Name(name) if scope.lexical(name).is_none() => match self.look_up(name, scope)? {
                Some(function) => Ok(function),
                None => self.unbound(head, name, scope),
            },
            _ => self.eval(head, scope),
        }
    }

    /// A λ or a label as a value.
    pub(super) fn closure(&mut self, expr: &Expr, scope: &Rc<Scope>) -> Reduced<Next> {
        Ok(match (Function::written(Origin::Closure, expr), expr.kind()) {
            (Some(function), _) => Next::Value(self.close(function, expr, scope)?),
            (None, Kind::Label(_, body)) if scope.is_dynamic => Next::Expression(body.clone(), scope.clone()),
            (None, Kind::Label(name, body)) => {
                Next::Call(self.close(Function::recomputed(name, body), expr, scope)?, self.top(), Vec::new())
            }
            (None, _) => Next::Expression(expr.clone(), scope.clone()),
        })
    }

    /// `FUNCTION`
    pub(super) fn funarg(&mut self, function: &Expr, scope: &Rc<Scope>) -> Reduced<Next> {
        let function = self.function(function, scope)?;
        Ok(Next::Value(if scope.is_dynamic { self.machine.close_over_bindings(function)? } else { function }))
    }

    /// A sign that is no connective: a comparison, or arithmetic.
    pub(super) fn operation(
        &mut self,
        expr: &Expr,
        sign: Operator,
        operands: &[Expr],
        scope: &Rc<Scope>,
    ) -> Reduced<Next> {
        let (base, is_equality) = (self.top(), matches!(sign, Operator::Equal | Operator::NotEqual));
        let equal = self.machine.rules.elementary_for(Role::Equal).filter(|_| is_equality);
        let library = self.machine.library_value(&Name::of_symbol(sign.symbol()))?;
        if equal.is_some() || library.is_some() {
            self.arguments(expr, operands, scope, (0, base), false)?;
        }
        self.show(Step::Other, expr, scope, Some((0, base)));
        let value = match (equal, library) {
            (Some(equal), _) => self.elementary(equal, base)?,
            (None, Some(function)) => self.hand_over(function, base, Vec::new())?,
            (None, None) => {
                return Err(Failure::undefined(reasons::no_arithmetic(self.machine.dialect)).into());
            }
        };
        Ok(Next::Value(if sign.is_negation() {
            self.machine.truth(self.machine.as_test(value) == Some(false))
        } else {
            value
        }))
    }

    fn elementary(&mut self, function: &'static Elementary, base: usize) -> Reduced<Value> {
        let mut arguments = self.machine.memory.base.push_down.in_use()[base..].to_vec();
        if arguments.len() != function.arity() && !self.machine.rules.forgiving {
            return Err(reasons::wrong_count(
                Some(&Name::new(function.name)),
                Arity::Exactly(function.arity()),
                arguments.len(),
            )
            .into());
        }
        arguments.resize(function.arity(), Value::END);
        let memory = &mut self.machine.memory;
        let value = match function.action(memory, &arguments) {
            Some(Action::Address) => Some(memory.word(arguments[0]).address),
            Some(Action::Decrement) => Some(memory.word(arguments[0]).decrement),
            Some(Action::Cons) => Some(memory.cons(arguments[0], arguments[1])?),
            Some(Action::Argument(index)) => Some(arguments[index]),
            Some(Action::End) => Some(Value::END),
            Some(Action::Answer(holds)) => Some(self.machine.truth(holds)),
            None => None,
        };
        if let Some(watcher) = &mut self.watcher {
            watcher.applied(self.machine, function, &arguments, value);
        }
        Ok(value.ok_or_else(|| self.machine.outside_domain(function, &arguments))?)
    }

    /// Whether a function is the library's shorthand for a few elementary ones, as `null` and `cadr` are.
    fn is_abbreviation(&self, function: Value) -> bool {
        let is_elementary = |part: &Expr| match part.kind() {
            Kind::Call(head, _) => head.as_name().is_some_and(|name| {
                self.machine.rules.elementary_named(name, self.machine.options.mode).is_some()
            }),
            _ => true,
        };
        let written = self.machine.routine_of(function).and_then(|routine| self.machine.written(routine));
        !self.is_lazy()
            && written.is_some_and(|function| {
                function.in_library
                    && function.origin == Origin::Definition
                    && function.body.descendants().all(is_elementary)
            })
    }

    /// Has the interpreter apply a function to the slots from `base` on.
    fn hand_over(&mut self, function: Value, base: usize, pairs: Pairs) -> Result<Value, Failure> {
        let arguments = self.machine.memory.base.push_down.in_use()[base..].to_vec();
        self.machine.call_with(Callee::Function(function, pairs), &arguments)
    }

    /// Starts a call in the place of the expression, which owns the slots and calls from `floor` on.
    pub(super) fn apply(
        &mut self,
        function: Value,
        arguments: usize,
        pairs: Pairs,
        floor: (usize, usize),
        site: Span,
    ) -> Reduced<Next> {
        if self.watcher.is_none() || self.is_abbreviation(function) {
            return Ok(Next::Value(self.hand_over(function, arguments, pairs)?));
        }
        let (base, calls) = floor;
        let list = &mut self.machine.memory.base.push_down;
        list.slots.copy_within(arguments..list.top, base);
        list.top -= arguments - base;
        let mut callee = Callee::Function(function, pairs);
        loop {
            callee = match callee {
                Callee::Value(value) => return Ok(Next::Value(value)),
                Callee::Function(function, pairs) => self.machine.dispatch(function, base, pairs)?,
                Callee::Routine(routine) => {
                    let Some(function) = self.machine.written(routine).cloned() else {
                        return Ok(Next::Value(Value::END));
                    };
                    self.machine.take_step(routine)?;
                    let site = self.calls.get(calls).map_or(site, |replaced| replaced.site);
                    self.calls.truncate(calls);
                    self.calls.push(Call { function: function.clone(), base, site });
                    return Ok(Next::Expression(function.body.clone(), self.enter(routine, function, base)?));
                }
            };
        }
    }
}
