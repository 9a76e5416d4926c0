//! Closures and delayed arguments: routines that carry the bindings of the place where they stand.

use super::variables::Variable;
use super::{Goal, Lowered, Lowering};
use crate::machine::code::Duty;
use crate::machine::routine::{Function, Holding, Origin};
use crate::machine::{Op, Operand, Slot};
use crate::{Expr, Kind, Machine, Name, Operator, Scope, Value};

impl Machine {
    /// Whether an expression may call a LAMBDA list, which runs on all its caller's pairs.
    pub(in crate::machine) fn needs_all_pairs(
        &mut self,
        expr: &Expr,
        is_variable: impl Fn(&Name) -> bool,
        in_library: bool,
    ) -> Lowered<bool> {
        if self.rules.scope != Scope::CallersPairs {
            return Ok(false);
        }
        let inner: rustc_hash::FxHashSet<_> = expr.descendants().flat_map(Expr::bound_names).collect();
        for part in expr.descendants() {
            let Kind::Call(function, _) = part.kind() else { continue };
            let is_function = match function.kind() {
                Kind::Lambda(..) | Kind::Label(..) => true,
                Kind::Name(name) if self.rules.elementary_named(name, self.options.mode).is_some() => true,
                Kind::Name(name) if inner.contains(name) || is_variable(name) => false,
                Kind::Name(name) if Operator::connective(name).is_some() => true,
                Kind::Name(name) => {
                    self.assume_global(name, in_library)?.is_some_and(|value| self.memory.is_function(value))
                }
                _ => false,
            };
            if !is_function {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl Lowering<'_> {
    /// The variables that an expression uses.
    pub(super) fn variables_needed(&mut self, expr: &Expr) -> Lowered<Vec<Variable>> {
        let visible = &self.variables[self.current.floor..];
        let is_variable = |name: &Name| visible.iter().any(|variable| variable.name == *name);
        if self.machine.needs_all_pairs(expr, is_variable, self.current.function.in_library)? {
            return Ok(self.distinct_variables());
        }
        Ok(expr.free_names().iter().filter_map(|name| self.variable(name).cloned()).collect())
    }

    /// Makes the word of an inner routine, with the list of what it carries.
    pub(super) fn close(&mut self, function: Function, text: &Expr, goal: Goal) -> Lowered {
        let (top, span, outer) = (self.top, text.span, self.current.function.clone());
        let needed = self.variables_needed(text)?;
        let is_delayed = function.origin == Origin::DelayedArgument;
        // Its constants are those of the text that it is part of.
        let constants = vec![self.current.routine.field()];
        let body =
            outer.enclosing(function, needed.iter().map(|variable| (&variable.name, variable.holding)));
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
        self.close(Function::recomputed(name, body), expr, Goal::Into(self.top))?;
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
