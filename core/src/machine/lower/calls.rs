//! Calls: of a λ in place, of a known function, of itself as a loop, and of any value.

use std::rc::Rc;

use super::variables::Variable;
use super::{Goal, Lowered, Lowering};
use crate::machine::code::Duty;
use crate::machine::dispatch::recent_form;
use crate::machine::reasons::wrong_count;
use crate::machine::routine::{Function, Holding, Origin};
use crate::machine::{Op, Operand, Slot};
use crate::memory::RoutineId;
use crate::text::Span;
use crate::{Arity, Constant, Expr, Kind, Name, Operator, Scope, Value};

impl Lowering<'_> {
    pub(super) fn call(
        &mut self,
        function: &Expr,
        arguments: &[Expr],
        goal: Goal,
        tail: bool,
        span: Span,
    ) -> Lowered {
        match function.kind() {
            Kind::Name(name) => self.call_named(name, function.span.or(span), arguments, goal, tail, span),
            Kind::Lambda(parameters, body) if parameters.len() == arguments.len() && !self.is_dynamic() => {
                self.evlam(parameters, body, arguments, goal, tail)
            }
            _ => {
                let function = self.function_operand(function)?;
                self.call_value(function, arguments, goal, span)
            }
        }
    }

    fn call_named(
        &mut self,
        name: &Name,
        at: Span,
        arguments: &[Expr],
        goal: Goal,
        tail: bool,
        span: Span,
    ) -> Lowered {
        if let Some(function) = self.machine.rules.elementary_named(name, self.machine.options.mode) {
            return self.elementary(function, arguments, goal, span);
        }
        let is_fixed =
            self.machine.rules.fixed_names.iter().any(|fixed| fixed.eq_ignore_ascii_case(name.symbol()));
        if is_fixed && let Some(function) = self.machine.library_value(name)? {
            return self.call_value(Operand::Constant(function), arguments, goal, span);
        }
        let holding = self.variable(name).map(|variable| variable.holding);
        if holding == Some(Holding::Itself) && tail && arguments.len() == self.current.parameters.len() {
            return self.repeat(arguments, span);
        }
        let is_users = !self.current.function.in_library && self.machine.has_users_value(name);
        if holding.is_none()
            && !is_users
            && let Some(operator) = Operator::connective(name)
        {
            self.global(name)?;
            return self.connective(operator, arguments, goal, tail, span);
        }
        if holding.is_some() || self.is_dynamic() {
            let function = self.function_operand(&Expr::new(Kind::Name(name.clone()), at))?;
            if self.is_dynamic() && tail && arguments.len() == self.current.parameters.len() {
                self.repeat_if_itself(name, function, arguments, span)?;
            }
            return self.call_value(function, arguments, goal, span);
        }
        if let Some((routine, function)) = self.machine.definition(name, self.current.function.in_library) {
            return self.call_definition(routine, &function, arguments, goal, tail, span);
        }
        let is_plain = !is_users && !self.machine.globals.traced.contains(name);
        if is_plain && let Some(expansion) = self.machine.dialect.open_coded(name, arguments) {
            return self.lower(&expansion, goal, false);
        }
        match self.global(name)? {
            Some(function) => self.call_value(Operand::Constant(function), arguments, goal, span),
            None => self.unbound(name, at),
        }
    }

    /// What stands in function position. A dynamic λ there is closed over nothing.
    pub(super) fn function_operand(&mut self, function: &Expr) -> Lowered<Operand> {
        match function.kind() {
            Kind::Lambda(..) | Kind::Label(..) if self.is_dynamic() => {
                self.closure(function, Goal::Into(self.top))?
            }
            // Not even a forgiving dialect can call what is unbound, so the message may as well name it.
            Kind::Name(name) if self.is_dynamic() => {
                let (otherwise, found) = (self.assembler.label(), self.assembler.label());
                let number = self.machine.name_number(name)?;
                self.assembler.emit(Op::LookUp { to: self.top, name: number, otherwise });
                self.assembler.jump(found);
                self.assembler.place(otherwise);
                self.unbound(name, function.span)?;
                self.assembler.place(found);
            }
            _ => return self.operand(function),
        }
        self.push().map(Operand::Slot)
    }

    /// Puts an argument in a slot as the callee wants it: evaluated, or perhaps delayed.
    fn argument_into(&mut self, argument: &Expr, holding: Holding, to: Slot) -> Lowered {
        if holding == Holding::Delayed {
            self.delay(argument, to)
        } else {
            self.lower(argument, Goal::Into(to), false)
        }
    }

    pub(super) fn push_argument(&mut self, argument: &Expr, holding: Holding) -> Lowered<Slot> {
        self.argument_into(argument, holding, self.top)?;
        self.push()
    }

    /// Like `push_argument`, but a variable that will not change is not copied.
    pub(super) fn share_argument(&mut self, argument: &Expr, holding: Holding) -> Lowered<(Slot, Holding)> {
        let variable = argument
            .as_name()
            .and_then(|name| self.variable(name))
            .filter(|variable| !self.is_assigned(&variable.name));
        match (variable, holding) {
            (
                Some(&Variable { slot, holding: own @ (Holding::Value | Holding::Delayed), .. }),
                Holding::Delayed,
            ) => Ok((slot, own)),
            (_, Holding::Value) => Ok((self.in_slot(argument)?, holding)),
            _ => Ok((self.push_argument(argument, holding)?, holding)),
        }
    }

    /// A λ applied where it stands needs no frame of its own.
    fn evlam(
        &mut self,
        parameters: &[Name],
        body: &Expr,
        arguments: &[Expr],
        goal: Goal,
        tail: bool,
    ) -> Lowered {
        let mut early = vec![true; parameters.len()];
        if self.is_lazy() && self.give_up.is_none() {
            let outer: Vec<Name> = self.visible().iter().map(|variable| variable.name.clone()).collect();
            early = self.machine.early_parameters(parameters, body, self.current.function.in_library, &outer);
        }
        let (mut slots, mut holdings) = (Vec::new(), Vec::new());
        for ((parameter, argument), early) in parameters.iter().zip(arguments).zip(early) {
            let holding = if early { Holding::Value } else { Holding::Delayed };
            let (slot, holding) = match self.is_assigned(parameter) {
                true => (self.push_argument(argument, holding)?, holding),
                false => self.share_argument(argument, holding)?,
            };
            slots.push(slot);
            holdings.push(holding);
        }
        let outer = self.variables.len();
        self.bind(parameters, &slots, &holdings);
        self.box_assigned(outer)?;
        self.lower(body, self.wanting_a_value(goal), tail)?;
        self.variables.truncate(outer);
        Ok(())
    }

    /// Inside another function a conditional is no statement, and must find a true test.
    pub(super) fn wanting_a_value(&self, goal: Goal) -> Goal {
        if goal == Goal::Statement { Goal::Into(self.top) } else { goal }
    }

    fn call_definition(
        &mut self,
        routine: RoutineId,
        function: &Rc<Function>,
        arguments: &[Expr],
        goal: Goal,
        tail: bool,
        span: Span,
    ) -> Lowered {
        let arity = function.parameters.len();
        if arity != arguments.len() {
            if !self.is_lazy() {
                arguments.iter().try_for_each(|argument| self.pushed(argument).map(drop))?;
            }
            return self.undefined(
                wrong_count(function.name.as_ref(), Arity::Exactly(arity), arguments.len()),
                span,
            );
        }
        if routine == self.current.routine && tail {
            return self.repeat(arguments, span);
        }
        if let Some(loops) = self.open_codable(routine, function) {
            return self.open_code(routine, function, loops, arguments, goal, span);
        }
        let (first, holdings) = (self.top, self.holdings(routine, function));
        let slots = arguments
            .iter()
            .zip(holdings)
            .map(|(argument, holding)| self.push_argument(argument, holding).map(Operand::Slot));
        let operands = slots.collect::<Lowered<_>>()?;
        let op = Op::Call { routine, first, count: arity as Slot, tail: goal == Goal::Return };
        self.emit_at(op, span, Duty::Nothing, operands);
        self.top = first;
        self.deliver(Operand::Slot(first), goal, span)
    }

    /// A tail call of the current function sets its parameters and jumps to its start.
    fn repeat(&mut self, arguments: &[Expr], span: Span) -> Lowered {
        let holdings = self.holdings(self.current.routine, &self.current.function.clone());
        let needs =
            arguments.iter().map(|argument| self.slots_needed(argument)).collect::<Lowered<Vec<_>>>()?;
        let mut moves = Vec::new();
        for (index, (argument, holding)) in arguments.iter().zip(holdings).enumerate() {
            let parameter = self.current.parameters[index];
            let own = argument.as_name().and_then(|name| self.variable(name));
            let is_unchanged = own.is_some_and(|own| {
                own.slot == parameter && own.holding == holding && !self.is_assigned(&own.name)
            });
            if is_unchanged {
                continue;
            }
            if needs[index + 1..].iter().any(|later| later.contains(&parameter)) || !self.progs.is_empty() {
                moves.push(Op::Move { to: parameter, from: self.push_argument(argument, holding)? });
            } else {
                self.argument_into(argument, holding, parameter)?;
            }
        }
        moves.into_iter().for_each(|op| self.assembler.emit(op));
        let op = Op::Loop { top: self.current.live_at_start, target: self.current.start };
        self.emit_at(op, span, Duty::Nothing, Vec::new());
        Ok(())
    }

    /// A dynamic name that stands for the current function now is likely to again, and then its tail call is a loop.
    fn repeat_if_itself(
        &mut self,
        name: &Name,
        function: Operand,
        arguments: &[Expr],
        span: Span,
    ) -> Lowered {
        let number = self.machine.name_number(name)?;
        let (Operand::Slot(slot), Some(value)) = (function, self.machine.memory.look_up(number)) else {
            return Ok(());
        };
        let routine =
            self.machine.routine_of(recent_form(&self.machine.forms.recent, value).unwrap_or(value));
        if routine == Some(self.routine) && self.current.function.origin != Origin::Closure {
            let (target, top, unchanged) = (self.assembler.label(), self.top, self.unchanged.clone());
            self.keep(value);
            self.assembler.emit(Op::JumpIfIs { slot, value, sense: false, target });
            self.repeat(arguments, span)?;
            self.assembler.place(target);
            (self.top, self.unchanged) = (top, unchanged);
        }
        Ok(())
    }

    /// The variables' slots that evaluating the expression may read.
    fn slots_needed(&mut self, expr: &Expr) -> Lowered<Vec<Slot>> {
        let dynamic = expr
            .free_names()
            .into_iter()
            .filter_map(|name| self.unchanged_variable(&name))
            .collect::<Vec<_>>();
        Ok(self.variables_needed(expr)?.into_iter().map(|variable| variable.slot).chain(dynamic).collect())
    }

    pub(super) fn call_value(
        &mut self,
        function: Operand,
        arguments: &[Expr],
        goal: Goal,
        span: Span,
    ) -> Lowered {
        let routine =
            if let Operand::Constant(value) = function { self.machine.routine_of(value) } else { None };
        let is_builtin =
            matches!(function, Operand::Constant(value) if self.machine.builtin(value).is_some());
        let holding = if self.is_lazy() && !is_builtin { Holding::Delayed } else { Holding::Value };
        let function = self.slot_of(function)?;
        let (first, mut operands) = (self.top, vec![Operand::Slot(function)]);
        for argument in arguments {
            operands.push(Operand::Slot(self.push_argument(argument, holding)?));
        }
        let shows_pairs = self.machine.rules.scope == Scope::CallersPairs && routine.is_none();
        let pairs = if shows_pairs { self.distinct_variables() } else { Vec::new() };
        operands.extend(pairs.iter().map(|variable| Operand::Slot(variable.slot)));
        let duty = Duty::Call(pairs.into_iter().map(|variable| (variable.name, variable.holding)).collect());
        let op =
            Op::CallValue { function, first, count: arguments.len() as Slot, tail: goal == Goal::Return };
        self.emit_at(op, span, duty, operands);
        self.unchanged.clear();
        self.top = first;
        self.deliver(Operand::Slot(first), goal, span)
    }
}

/// NIL or the null expression.
pub(super) fn end_of_list() -> Expr {
    Kind::Constant(Constant::Stored(Value::END)).into()
}
