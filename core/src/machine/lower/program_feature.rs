//! `prog`, with its assignments and transfers of control.

use rustc_hash::FxHashMap;

use super::assembler::Label;
use super::calls::end_of_list;
use super::variables::Variable;
use super::{Goal, Lowered, Lowering};
use crate::machine::code::Duty;
use crate::machine::routine::Holding;
use crate::machine::{Op, Operand, Slot, reasons};
use crate::text::Span;
use crate::{Expr, Kind, Name, Statement, Value};

/// A `prog` that is being lowered.
pub(super) struct Prog {
    labels: FxHashMap<Name, Label>,
    goal: Goal,
    tail: bool,
    done: Label,
    /// Slots in use between its statements.
    top: Slot,
}

impl Lowering<'_> {
    pub(super) fn prog(
        &mut self,
        variables: &[Name],
        statements: &[Statement],
        goal: Goal,
        tail: bool,
        span: Span,
    ) -> Lowered {
        self.unchanged.clear();
        let initial = vec![end_of_list(); variables.len()];
        if self.is_dynamic() && !variables.is_empty() {
            let body = Expr::new(Kind::Prog(Vec::new(), statements.to_vec()), span);
            return self.call(
                &Expr::new(Kind::Lambda(variables.to_vec(), body), span),
                &initial,
                goal,
                tail,
                span,
            );
        }
        let (goal, outer) = (self.wanting_a_value(goal), self.variables.len());
        let slots = initial.iter().map(|value| self.pushed(value)).collect::<Lowered<Vec<_>>>()?;
        self.bind(variables, &slots, &vec![Holding::Value; slots.len()]);
        self.box_assigned(outer)?;
        let (mut labels, done) = (FxHashMap::default(), self.assembler.label());
        for statement in statements {
            if let Statement::Label(name) = statement {
                labels.entry(name.clone()).or_insert_with(|| self.assembler.label());
            }
        }
        let mut unplaced = labels.clone();
        self.progs.push(Prog { labels, goal, tail, done, top: self.top });
        for statement in statements {
            match statement {
                Statement::Label(name) => {
                    unplaced.remove(name).into_iter().for_each(|label| self.assembler.place(label))
                }
                Statement::Do(action) => self.lower(action, Goal::Statement, false)?,
            }
        }
        self.deliver(Operand::Constant(Value::END), goal, span)?;
        self.assembler.place(done);
        self.progs.pop();
        self.variables.truncate(outer);
        Ok(())
    }

    pub(super) fn go(&mut self, label: &Name, span: Span) -> Lowered {
        match self.progs.iter().rev().find_map(|prog| Some((prog.top, *prog.labels.get(label)?))) {
            Some((top, target)) => self.emit_at(Op::Loop { top, target }, span, Duty::Nothing, Vec::new()),
            None => self.undefined(reasons::no_label(label), span)?,
        }
        Ok(())
    }

    pub(super) fn leave_prog(&mut self, value: &Expr, span: Span) -> Lowered {
        let Some(&Prog { goal, tail, done, .. }) = self.progs.last() else {
            return self.undefined(reasons::RETURN_OUTSIDE_PROG, span);
        };
        self.lower(value, goal, tail)?;
        self.assembler.jump(done);
        Ok(())
    }

    pub(super) fn assignment(&mut self, name: &Name, value: &Expr, goal: Goal, span: Span) -> Lowered {
        let (slot, duty) = match self.variable(name) {
            Some(&Variable { slot, holding: Holding::Value, .. }) => {
                self.lower(value, Goal::Into(slot), false)?;
                return self.deliver(Operand::Slot(slot), goal, span);
            }
            Some(&Variable { slot, holding: Holding::Boxed, .. }) => (Some(slot), Duty::SetBox),
            None if self.is_dynamic() => (None, Duty::Assign(name.clone())),
            _ => {
                return self.undefined(reasons::not_assignable(name), span);
            }
        };
        let value = self.operand(value)?;
        self.service(duty, slot.map(Operand::Slot).into_iter().chain([value]).collect(), self.top, span);
        self.deliver(value, goal, span)
    }
}
