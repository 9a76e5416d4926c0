//! Binding variables, and finding what a name stands for.

use std::rc::Rc;

use super::{Goal, Lowered, Lowering};
use crate::machine::code::Duty;
use crate::machine::routine::{Function, Holding, Origin};
use crate::machine::{Op, Operand, Slot};
use crate::text::Span;
use crate::{Constant, Name, Value};

#[derive(Clone, Debug)]
pub(super) struct Variable {
    pub(super) name: Name,
    pub(super) slot: Slot,
    pub(super) holding: Holding,
}

impl Lowering<'_> {
    /// Lays out a routine's frame: its arguments, its own word, and the values that this carries.
    pub(super) fn enter(&mut self, function: &Rc<Function>) -> Lowered {
        self.current.parameters = function.parameters.iter().map(|_| self.push()).collect::<Lowered<_>>()?;
        if function.origin != Origin::Definition {
            let own = self.push()?;
            if !function.carried.is_empty() {
                self.assembler.emit(Op::Unpack { from: own, count: function.carried.len() as Slot });
            }
            for (name, holding) in function.carried.iter().cloned() {
                let slot = self.push()?;
                self.variables.push(Variable { name, slot, holding });
            }
            self.variables.extend(function.label.clone().map(|(name, holding)| Variable {
                name,
                slot: own,
                holding,
            }));
        }
        let holdings = self.holdings(self.routine, function);
        for (&slot, &holding) in self.current.parameters.clone().iter().zip(&holdings) {
            // A call through a variable does not know that the argument could have been evaluated.
            if self.is_lazy() && holding == Holding::Value {
                self.force(slot, function.body.span);
            }
        }
        self.assembler.place(self.current.start);
        self.current.live_at_start = self.top;
        self.bind(&function.parameters, &self.current.parameters.clone(), &holdings);
        if self.is_dynamic() {
            self.unchanged = std::mem::take(&mut self.variables);
            for Variable { name, slot, .. } in &self.unchanged {
                self.assembler.emit(Op::Bind { name: self.machine.name_number(name)?, slot: *slot });
            }
        }
        Ok(())
    }

    /// How a function wants its arguments.
    pub(super) fn holdings(
        &mut self,
        routine: crate::memory::RoutineId,
        function: &Function,
    ) -> Vec<Holding> {
        let early = match function.origin {
            _ if !self.is_lazy() || self.give_up.is_some() => vec![true; function.parameters.len()],
            Origin::Definition => self.machine.early_arguments(routine, function),
            _ => vec![false; function.parameters.len()],
        };
        early.into_iter().map(|early| if early { Holding::Value } else { Holding::Delayed }).collect()
    }

    /// Of a repeated name the first counts, so it is bound last.
    pub(super) fn bind(&mut self, names: &[Name], slots: &[Slot], holdings: &[Holding]) {
        let all = names.iter().cloned().zip(slots).zip(holdings).rev();
        self.variables.extend(all.map(|((name, &slot), &holding)| Variable { name, slot, holding }));
    }

    pub(super) fn is_assigned(&self, name: &Name) -> bool {
        self.current.function.mutation.assigned.contains(name)
    }

    /// Gives a word of its own to each new variable that is assigned and that a closure may share.
    pub(super) fn box_assigned(&mut self, first: usize) -> Lowered {
        for index in first..self.variables.len() {
            let Variable { name, slot, holding } = self.variables[index].clone();
            if holding == Holding::Value
                && self.is_assigned(&name)
                && self.current.function.mutation.has_closures
            {
                let address = self.slot_of(Operand::Constant(Value::END))?;
                self.cons(slot, address, slot, self.current.function.body.span);
                self.top = address;
                self.variables[index].holding = Holding::Boxed;
            }
        }
        Ok(())
    }

    pub(super) fn visible(&self) -> &[Variable] {
        &self.variables[self.current.floor..]
    }

    /// The visible variables, each name once, in a fixed order.
    pub(super) fn distinct_variables(&self) -> Vec<Variable> {
        let mut variables: Vec<Variable> = self.visible().iter().rev().cloned().collect();
        variables.sort_by(|one, other| one.name.cmp(&other.name));
        variables.dedup_by(|later, first| later.name == first.name);
        variables
    }

    pub(super) fn variable(&self, name: &Name) -> Option<&Variable> {
        self.visible().iter().rev().find(|variable| variable.name == *name)
    }

    pub(super) fn unchanged_variable(&self, name: &Name) -> Option<Slot> {
        self.unchanged.iter().rfind(|variable| variable.name == *name).map(|variable| variable.slot)
    }

    fn force(&mut self, slot: Slot, span: Span) {
        match self.give_up {
            Some(otherwise) => self.assembler.emit(Op::Peek { slot, otherwise }),
            None => self.emit_at(
                Op::Force { slot, top: self.top },
                span,
                Duty::Nothing,
                vec![Operand::Slot(slot)],
            ),
        }
    }

    /// The slot of a variable whose value is in it and will stay there.
    pub(super) fn steady_variable(&mut self, name: &Name, span: Span) -> Option<Slot> {
        if let Some(slot) = self.unchanged_variable(name) {
            return Some(slot);
        }
        let &Variable { slot, holding, .. } = self.variable(name).filter(|_| !self.is_assigned(name))?;
        if holding == Holding::Delayed {
            self.force(slot, span);
        }
        matches!(holding, Holding::Value | Holding::Delayed | Holding::Itself).then_some(slot)
    }

    pub(super) fn global(&mut self, name: &Name) -> Lowered<Option<Value>> {
        self.machine.assume_global(name, self.current.function.in_library)
    }

    /// The value of a name, or `otherwise` if it has none.
    pub(super) fn name(
        &mut self,
        name: &Name,
        otherwise: Option<&Constant>,
        goal: Goal,
        span: Span,
    ) -> Lowered {
        let (to, done) = (self.destination(goal), self.assembler.label());
        if let Some(&Variable { slot, holding, .. }) = self.variable(name) {
            match holding {
                Holding::Recomputed => return self.call_value(Operand::Slot(slot), &[], goal, span),
                Holding::Delayed => self.force(slot, span),
                Holding::Boxed => self.assembler.emit(Op::Decrement { to, from: slot, otherwise: done }),
                Holding::Value | Holding::Itself => {}
            }
            self.assembler.place(done);
            return self.deliver(
                Operand::Slot(if holding == Holding::Boxed { to } else { slot }),
                goal,
                span,
            );
        }
        if let Some(slot) = self.unchanged_variable(name) {
            return self.deliver(Operand::Slot(slot), goal, span);
        } else if self.is_dynamic() {
            let (name_number, unbound) = (self.machine.name_number(name)?, self.assembler.label());
            self.assembler.emit(Op::LookUp { to, name: name_number, otherwise: unbound });
            self.deliver(Operand::Slot(to), goal, span)?;
            self.assembler.jump(done);
            self.assembler.place(unbound);
        } else if let Some(value) = self.global(name)? {
            return self.deliver(Operand::Constant(value), goal, span);
        }
        match otherwise.or(self.machine.rules.forgiving.then_some(&Constant::Stored(Value::END))) {
            Some(constant) => self
                .constant(constant)
                .and_then(|value| self.deliver(Operand::Constant(value), goal, span))?,
            None => self.unbound(name, span)?,
        }
        self.assembler.place(done);
        Ok(())
    }

    pub(super) fn unbound(&mut self, name: &Name, span: Span) -> Lowered {
        let in_sight = self.visible().iter().rev().take(32).map(|variable| variable.name.clone()).collect();
        self.fail(Duty::Unbound(name.clone(), in_sight), Vec::new(), span)
    }
}
