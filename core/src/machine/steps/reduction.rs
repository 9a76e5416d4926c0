//! eval, with a pause before each step.

use std::rc::Rc;

use super::scope::Scope;
use super::{Moment, Step, Watcher};
use crate::machine::code::Position;
use crate::machine::dispatch::Pairs;
use crate::machine::routine::{Function, Origin};
use crate::machine::{Machine, reasons};
use crate::memory::{Frame, RoutineId};
use crate::text::Span;
use crate::{Constant, Expr, Failure, Kind, Limit, Name, Operator, Value};

/// Expressions that may be waiting for one another's values. Each has a frame on the host's stack.
const DEEPEST: u32 = 200_000;

/// Why an expression has no value where it stands.
pub(super) enum Stop {
    Failure(Failure),
    /// A failure whose innermost place has been noted.
    Located(Failure),
    Go(Name),
    Return(Value),
}

impl<T: Into<Failure>> From<T> for Stop {
    fn from(failure: T) -> Self {
        Self::Failure(failure.into())
    }
}

pub(super) type Reduced<T> = Result<T, Stop>;

/// What an expression gives way to.
pub(super) enum Next {
    Value(Value),
    Expression(Expr, Rc<Scope>),
    /// A function, where its arguments start on the push-down list, and the caller's pairs.
    Call(Value, usize, Pairs),
}

/// An expression, of whose parts some have been evaluated.
#[derive(Clone)]
pub(super) struct Focus {
    pub(super) expr: Expr,
    pub(super) scope: Rc<Scope>,
    /// The first part that is evaluated, and the slots of the values so far.
    pub(super) first: usize,
    pub(super) slots: std::ops::Range<usize>,
}

/// A call in progress.
pub(super) struct Call {
    pub(super) function: Rc<Function>,
    pub(super) base: usize,
    pub(super) site: Span,
}

pub(super) struct Reduction<'a> {
    pub(super) machine: &'a mut Machine,
    /// Gone once it has seen enough.
    pub(super) watcher: Option<&'a mut dyn Watcher>,
    /// The expressions that wait for the current one, outermost first.
    pub(super) context: Vec<Focus>,
    pub(super) calls: Vec<Call>,
    /// The variables that the push-down list's slots hold.
    pub(super) names: Vec<Option<Name>>,
    depth: u32,
}

impl<'a> Reduction<'a> {
    pub(super) fn new(machine: &'a mut Machine, watcher: &'a mut dyn Watcher) -> Self {
        Self {
            machine,
            watcher: Some(watcher),
            context: Vec::new(),
            calls: Vec::new(),
            names: Vec::new(),
            depth: 0,
        }
    }

    pub(super) fn item(&mut self, item: Value) -> Reduced<Value> {
        self.run(RoutineId(self.machine.memory.word(item).address.location()), item)
    }

    /// Evaluates a routine of no arguments: an item or a delayed argument.
    pub(super) fn run(&mut self, routine: RoutineId, word: Value) -> Reduced<Value> {
        let Some(function) = self.machine.written(routine).cloned() else { return Ok(word) };
        let (base, is_item) = (self.push(word)?, function.origin == Origin::Item);
        let scope = self.enter(routine, function.clone(), base)?;
        self.calls.push(Call { function: function.clone(), base, site: function.body.span });
        if is_item {
            self.show(Step::Start, &function.body, &scope, None);
        }
        let value = self.eval(&function.body, &scope)?;
        if is_item {
            self.push(value)?;
            self.show(
                Step::End,
                &Expr::new(Kind::Constant(Constant::Stored(value)), function.body.span),
                &scope,
                None,
            );
        }
        self.calls.pop();
        self.machine.memory.base.push_down.top = base;
        Ok(value)
    }

    pub(super) fn is_lazy(&self) -> bool {
        self.machine.rules.arguments == crate::Arguments::Substituted
    }

    pub(super) fn top(&self) -> usize {
        self.machine.memory.base.push_down.top
    }

    pub(super) fn slot(&self, index: usize) -> Value {
        self.machine.memory.base.push_down.slots[index]
    }

    pub(super) fn push(&mut self, value: Value) -> Result<usize, Limit> {
        let slot = self.top();
        self.names.truncate(slot);
        self.machine.set_arguments(slot, &[value]).map(|()| slot)
    }

    /// `evaluated` is the first part that is evaluated, and the slot of its value.
    fn focus(&self, expr: &Expr, scope: &Rc<Scope>, evaluated: Option<(usize, usize)>) -> Focus {
        let (first, base) = evaluated.unwrap_or((0, self.top()));
        Focus { expr: expr.clone(), scope: scope.clone(), first, slots: base..self.top() }
    }

    /// Shows the watcher that the expression is next to be replaced.
    pub(super) fn show(
        &mut self,
        step: Step,
        expr: &Expr,
        scope: &Rc<Scope>,
        evaluated: Option<(usize, usize)>,
    ) {
        let Some(watcher) = self.watcher.take() else { return };
        let focus = &self.focus(expr, scope, evaluated);
        if watcher.see(&mut Moment { step, reduction: self, focus }) {
            self.watcher = Some(watcher);
        } else {
            let most =
                (self.machine.granted - self.machine.steps_before_item).saturating_add(watcher.patience());
            let limit = &mut self.machine.options.limits.steps;
            *limit = Some(limit.map_or(most, |limit| limit.min(most)));
        }
    }

    /// Evaluates the next part of `whole` onto the push-down list.
    pub(super) fn part(
        &mut self,
        part: &Expr,
        whole: &Expr,
        scope: &Rc<Scope>,
        evaluated: (usize, usize),
    ) -> Reduced<Value> {
        let value = self.within(whole, scope, evaluated, |this| this.eval(part, scope))?;
        self.push(value)?;
        Ok(value)
    }

    pub(super) fn within<T>(
        &mut self,
        whole: &Expr,
        scope: &Rc<Scope>,
        evaluated: (usize, usize),
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.context.push(self.focus(whole, scope, Some(evaluated)));
        let result = work(self);
        self.context.pop();
        result
    }

    pub(super) fn eval(&mut self, expr: &Expr, scope: &Rc<Scope>) -> Reduced<Value> {
        self.eval_as(expr, scope, false)
    }

    /// A conditional that is a statement may find no true test.
    pub(super) fn eval_as(&mut self, expr: &Expr, scope: &Rc<Scope>, is_statement: bool) -> Reduced<Value> {
        if self.depth >= DEEPEST || self.calls.len() > self.machine.most_frames() {
            return Err(Limit::Depth(self.machine.options.limits.depth.min(DEEPEST)).into());
        }
        let (base, calls, list) = (self.top(), self.calls.len(), &mut self.machine.memory.base.push_down);
        let frames = list.frames.len();
        // Only dynamic bindings need a frame: they are undone when it goes.
        list.frames.extend(
            (self.machine.rules.scope == crate::Scope::Dynamic)
                .then_some(Frame { resume: 0, base: base as u32 }),
        );
        self.depth += 1;
        let result =
            stacker::maybe_grow(1 << 20, 1 << 24, || self.follow(expr.clone(), scope.clone(), is_statement));
        self.depth -= 1;
        if let (Err(Stop::Located(_)), Some(call)) =
            (&result, self.calls.get(calls).filter(|call| call.function.origin != Origin::DelayedArgument))
        {
            self.locate(call.site, scope);
        }
        let registers = &mut self.machine.memory.base;
        registers.bindings.unbind(frames as u32 + 1);
        registers.push_down.frames.truncate(frames);
        registers.push_down.top = base;
        self.calls.truncate(calls);
        result
    }

    fn locate(&mut self, span: Span, scope: &Scope) {
        self.machine
            .backtrace
            .add(&Position { span, function: scope.function.name.clone(), called_at: None }, 1);
    }

    /// Replaces the expression until it is a value. Tail calls reuse the push-down list.
    fn follow(&mut self, mut expr: Expr, mut scope: Rc<Scope>, mut is_statement: bool) -> Reduced<Value> {
        let (base, calls) = (self.top(), self.calls.len());
        loop {
            let next = self.contract(&expr, &scope, is_statement).and_then(|next| match next {
                Next::Call(function, arguments, pairs) => {
                    self.apply(function, arguments, pairs, (base, calls), expr.span)
                }
                other => Ok(other),
            });
            is_statement &= matches!(expr.kind(), Kind::Conditional(_));
            match next {
                Ok(Next::Expression(next, inner)) => (expr, scope) = (next, inner),
                Ok(Next::Value(value) | Next::Call(value, ..)) => return Ok(value),
                Err(Stop::Failure(failure)) => {
                    self.locate(expr.span, &scope);
                    return Err(Stop::Located(failure));
                }
                Err(other) => return Err(other),
            }
        }
    }

    fn contract(&mut self, expr: &Expr, scope: &Rc<Scope>, is_statement: bool) -> Reduced<Next> {
        match expr.kind() {
            Kind::Constant(constant) => Ok(Next::Value(self.machine.constant(constant)?)),
            Kind::Name(name) => self.name(expr, name, None, scope),
            Kind::NameOr(name, constant) => self.name(expr, name, Some(constant), scope),
            Kind::Call(function, arguments) => self.call(expr, function, arguments, scope),
            Kind::Operation(sign, operands) if sign.is_connective() => {
                self.connective(expr, *sign, operands, scope)
            }
            Kind::Operation(Operator::Close, operands) if let [function] = &operands[..] => {
                self.funarg(function, scope)
            }
            Kind::Operation(sign, operands) => self.operation(expr, *sign, operands, scope),
            Kind::Conditional(clauses) => self.evcon(expr, clauses, scope, is_statement),
            Kind::Lambda(..) | Kind::Label(..) if scope.is_dynamic => self.funarg(expr, scope),
            Kind::Lambda(..) | Kind::Label(..) => self.closure(expr, scope),
            Kind::Prog(variables, statements) => self.prog(expr, variables, statements, scope),
            Kind::Assign(name, value) => self.assignment(expr, name, value, scope),
            Kind::Go(label) => self.go(expr, label, scope),
            Kind::Return(value) => self.leave_prog(expr, value, scope),
            Kind::Malformed(reason) => Err(Failure::undefined(reason).into()),
        }
    }

    /// Evaluates the first part of `whole` as a test.
    fn test(&mut self, test: &Expr, whole: &Expr, scope: &Rc<Scope>) -> Reduced<bool> {
        let base = self.top();
        let value = self.part(test, whole, scope, (0, base))?;
        self.show(Step::Other, whole, scope, Some((0, base)));
        self.machine.memory.base.push_down.top = base;
        Ok(self.machine.as_test(value).ok_or_else(|| self.machine.no_truth_value(value))?)
    }

    /// A false test drops its clause.
    fn evcon(
        &mut self,
        expr: &Expr,
        clauses: &[(Expr, Expr)],
        scope: &Rc<Scope>,
        is_statement: bool,
    ) -> Reduced<Next> {
        let next = match clauses {
            [(test, value), ..] if self.test(test, expr, scope)? => value.clone(),
            [_, others @ ..] if !others.is_empty() => {
                Expr::new(Kind::Conditional(others.to_vec()), expr.span)
            }
            _ if is_statement || self.machine.rules.forgiving => return Ok(Next::Value(Value::END)),
            _ => return Err(Failure::undefined(reasons::NO_TRUE_TEST).into()),
        };
        Ok(Next::Expression(next, scope.clone()))
    }

    fn connective(
        &mut self,
        expr: &Expr,
        sign: Operator,
        operands: &[Expr],
        scope: &Rc<Scope>,
    ) -> Reduced<Next> {
        let next = match operands {
            _ if !sign.admits(operands.len()) => {
                return Err(reasons::wrong_operands(sign, operands.len()).into());
            }
            [] => Kind::Constant(Constant::Truth(sign == Operator::And)).into(),
            [operand] if sign == Operator::Not => {
                Kind::Constant(Constant::Truth(!self.test(operand, expr, scope)?)).into()
            }
            [last] => last.clone(),
            [first, ..] if self.test(first, expr, scope)? == (sign == Operator::Or) => {
                Kind::Constant(Constant::Truth(sign != Operator::And)).into()
            }
            [_, last] => last.clone(),
            [_, others @ ..] => Expr::new(Kind::Operation(sign, others.to_vec()), expr.span),
        };
        Ok(Next::Expression(next, scope.clone()))
    }
}
