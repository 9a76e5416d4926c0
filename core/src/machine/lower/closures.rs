//! Closures and delayed arguments: routines that carry the bindings of the place where they stand.

use std::rc::Rc;

use super::variables::Variable;
use super::{Goal, Lowered, Lowering};
use crate::machine::code::Duty;
use crate::machine::routine::{Body, Function, Holding, Origin};
use crate::machine::{Op, Operand, Slot};
use crate::{Expr, Kind, Operator, Scope, Value};

impl Lowering<'_> {
    /// The variables that an expression uses. If it may call a LAMBDA list, which runs on
    /// its caller's pairs, that is all of them.
    pub(super) fn variables_needed(&mut self, expr: &Expr) -> Lowered<Vec<Variable>> {
        if self.machine.rules.scope == Scope::CallersPairs && self.may_call_a_list(expr)? {
            return Ok(self.distinct_variables());
        }
        Ok(expr.free_names().iter().filter_map(|name| self.variable(name).cloned()).collect())
    }

    fn may_call_a_list(&mut self, expr: &Expr) -> Lowered<bool> {
        let inner: rustc_hash::FxHashSet<_> = expr.descendants().flat_map(Expr::bound_names).collect();
        for part in expr.descendants() {
            let Kind::Call(function, _) = part.kind() else { continue };
            let is_function = match function.kind() {
                Kind::Lambda(..) | Kind::Label(..) => true,
                Kind::Name(name)
                    if self.machine.rules.elementary_named(name, self.machine.options.mode).is_some() =>
                {
                    true
                }
                Kind::Name(name) if inner.contains(name) || self.variable(name).is_some() => false,
                Kind::Name(name) if Operator::connective(name).is_some() => true,
                Kind::Name(name) => {
                    self.global(name)?.is_some_and(|value| self.machine.memory.is_function(value))
                }
                _ => false,
            };
            if !is_function {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Makes the word of an inner routine, with the list of what it carries.
    pub(super) fn close(&mut self, function: Function, text: &Expr, goal: Goal) -> Lowered {
        let (top, span, outer) = (self.top, text.span, self.current.function.clone());
        let needed = self.variables_needed(text)?;
        let as_carried = |holding| if holding == Holding::Itself { Holding::Value } else { holding };
        let is_delayed = function.origin == Origin::DelayedArgument;
        // Its constants are those of the text that it is part of.
        let constants = vec![self.current.routine.field()];
        let body = Body::Written(Rc::new(Function {
            carried: needed
                .iter()
                .map(|variable| (variable.name.clone(), as_carried(variable.holding)))
                .collect(),
            name: function.name.clone().or_else(|| outer.name.clone()),
            in_library: outer.in_library,
            is_in_form: outer.is_in_form || outer.origin == Origin::Form,
            is_anonymous: function.name.is_none(),
            mutation: outer.mutation.clone(),
            ..function
        }));
        if needed.is_empty() && !is_delayed {
            let word = self.machine.function_word(body, constants, None)?;
            let word = self.keep(word);
            return self.deliver(Operand::Constant(word), goal, span);
        }
        let routine = self.machine.add_routine(body, constants, None)?;
        self.keep(routine.field());
        let carried = self.slot_of(Operand::Constant(Value::END))?;
        needed.iter().rev().for_each(|variable| self.cons(carried, variable.slot, carried, span));
        self.top = top;
        let (to, field) =
            (self.destination(goal), if is_delayed { routine.pending_field() } else { routine.field() });
        self.emit_at(Op::Close { to, field, carried }, span, Duty::Nothing, Vec::new());
        self.deliver(Operand::Slot(to), goal, span)
    }

    /// A λ or a label as a value.
    pub(super) fn closure(&mut self, expr: &Expr, goal: Goal) -> Lowered {
        if let Some(function) = Function::written(Origin::Closure, expr) {
            return self.close(function, expr, goal);
        }
        let Kind::Label(name, body) = expr.kind() else { return self.lower(expr, goal, false) };
        if self.is_dynamic() {
            return self.lower(body, goal, false);
        }
        // The name stands for the whole expression, so each use evaluates that again.
        let function = Function {
            label: Some((name.clone(), Holding::Recomputed)),
            ..Function::new(Origin::Closure, Vec::new(), body.clone())
        };
        self.close(function, expr, Goal::Into(self.top))?;
        let function = self.push()?;
        self.call_value(Operand::Slot(function), &[], goal, expr.span)
    }

    /// `FUNCTION`: a function closed over the dynamic bindings.
    pub(super) fn funarg(&mut self, function: &Expr, goal: Goal) -> Lowered {
        if !self.is_dynamic() {
            return self.lower(function, goal, false);
        }
        let operand = self.function_operand(function)?;
        let to = self.destination(goal);
        self.service(Duty::CloseOverBindings, vec![operand], to, function.span);
        self.deliver(Operand::Slot(to), goal, function.span)
    }

    /// Substitutes an argument: puts in the slot something that will give its value if asked.
    pub(super) fn delay(&mut self, argument: &Expr, to: Slot) -> Lowered {
        match argument.kind() {
            Kind::Constant(_) | Kind::Lambda(..) => return self.lower(argument, Goal::Into(to), false),
            Kind::Name(name)
                if let Some(variable) =
                    self.variable(name).filter(|variable| variable.holding != Holding::Recomputed) =>
            {
                return self.deliver(Operand::Slot(variable.slot), Goal::Into(to), argument.span);
            }
            _ => {}
        }
        // A few elementary steps on values at hand cost less than delaying them, and cannot be noticed.
        let (hard, done) = (self.assembler.label(), self.assembler.label());
        if self.is_cheap(argument) {
            self.give_up = Some(hard);
            self.lower(argument, Goal::Into(to), false)?;
            self.give_up = None;
            self.assembler.jump(done);
        }
        self.assembler.place(hard);
        self.close(
            Function::new(Origin::DelayedArgument, Vec::new(), argument.clone()),
            argument,
            Goal::Into(to),
        )?;
        self.assembler.place(done);
        Ok(())
    }
}
