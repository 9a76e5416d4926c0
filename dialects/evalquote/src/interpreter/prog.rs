//! The program feature (pages 71 and 72).
//!
//! As in the system's listing, GO and RETURN do not jump. They tell the newest PROG what to do once
//! its present statement has been evaluated.

use lisp704_core::Value;
use lisp704_core::inner::{Attempts, MachineInner, PropertyLists};

use super::push_down::{Frame, Waits};
use super::{Next, Run, Step};
use crate::atoms::{self, NIL};
use crate::codes::Code;

impl Run<'_> {
    pub(super) fn prog(&mut self, forms: Value, a: Value) -> Step {
        let variables: Vec<Value> = self.machine.memory_to_look_at().elements(self.car(forms)).collect();
        let statements = self.cdr(forms)?;
        let a = variables.into_iter().try_rfold(a, |a, variable| self.bind(variable, NIL, a))?;
        self.statements(statements, a)
    }

    /// Starts on the first of these that is no label. Its frame keeps it, and has those after it.
    pub(super) fn statements(&mut self, statements: Value, a: Value) -> Step {
        let memory = self.machine.memory_to_look_at();
        let is_statement = |&(element, _): &(Value, Value)| memory.pair(element).is_some();
        let next = memory.tails(statements).filter_map(|tail| memory.pair(tail)).find(is_statement);
        let Some((statement, rest)) = next else { return Ok(Next::Value(NIL)) };
        self.push(Frame { waits: Waits::Statement, form: self.form, rest, kept: statement, a })?;
        Ok(Next::Eval(statement, a))
    }

    /// Whether the form is the statement that a PROG is waiting for.
    pub(super) fn is_statement(&self, form: Value) -> bool {
        self.newest().is_some_and(|frame| frame.waits.is_prog() && frame.kept == form)
    }

    pub(super) fn go(&mut self, forms: Value, a: Value) -> Step {
        let label = self.car(forms);
        if self.machine.halves(label).is_none() {
            return self.go_to(label);
        }
        self.push(Frame { waits: Waits::Label, form: self.form, rest: NIL, kept: NIL, a })?;
        Ok(Next::Eval(label, a))
    }

    pub(super) fn go_to(&mut self, label: Value) -> Step {
        self.machine.take_steps(1)?;
        let Some((index, prog)) = self.newest_that(Waits::is_prog) else {
            return Err(self
                .error_about(Code::A6, label, |label| format!("the GO to {label} stands outside any PROG")));
        };
        let memory = self.machine.memory_to_look_at();
        let statements = memory.tails(prog.form).skip(2).filter_map(|tail| memory.pair(tail));
        let place = statements.filter(|&(own, _)| atoms::eq(self.machine, own, label)).last();
        let Some((_, rest)) = place else {
            return Err(
                self.error_about(Code::A6, label, |label| format!("the newest PROG has no label {label}"))
            );
        };
        self.replace(index, Frame { waits: Waits::Statement, rest, ..prog });
        Ok(Next::Value(self.machine.truth(true)))
    }

    pub(super) fn leave(&mut self, [value, ..]: [Value; 4], _a: Value) -> Step {
        if let Some((index, prog)) = self.newest_that(Waits::is_prog) {
            self.replace(index, Frame { waits: Waits::LastStatement, rest: value, ..prog });
        }
        Ok(Next::Value(self.machine.truth(true)))
    }

    /// SETQ, or CSETQ.
    pub(super) fn assignment(&mut self, waits: Waits, forms: Value, a: Value) -> Step {
        self.push(Frame { waits, form: self.form, rest: NIL, kept: self.car(forms), a })?;
        Ok(Next::Eval(self.element(forms, 1), a))
    }

    pub(super) fn set(&mut self, variable: Value, value: Value, a: Value, error: Code) -> Step {
        let binding = self.sassoc(variable, a).ok_or_else(|| self.unbound(error, variable, a))?;
        self.machine.loader().replace(binding, variable, value);
        Ok(Next::Value(value))
    }
}
