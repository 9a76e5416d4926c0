//! The subroutines that go back into the interpreter (pages 59 to 63, and §6.4).

use lisp704_core::Value;
use lisp704_core::inner::{MachineInner, PropertyLists};
use lisp704_lisp15::inner::Errorset;

use super::push_down::{Frame, Waits};
use super::{Next, Run, Step};
use crate::atoms::{self, NIL};
use crate::library::{properties, structure};

impl Run<'_> {
    fn apply_to(&mut self, function: Value, argument: Value, a: Value) -> Step {
        let args = self.machine.holding(&[function], |machine| machine.memory().cons(argument, NIL))?;
        Ok(Next::Apply(function, args, a))
    }

    pub(super) fn prop(&mut self, [list, indicator, otherwise, _]: [Value; 4], a: Value) -> Step {
        let rest = properties::rest_after(self.machine, list, indicator)?;
        Ok(rest.map_or(Next::Apply(otherwise, NIL, a), Next::Value))
    }

    pub(super) fn sassoc_or(&mut self, [key, pairs, otherwise, _]: [Value; 4], a: Value) -> Step {
        let memory = self.machine.memory_to_look_at();
        let found = memory.elements(pairs).find(|&pair| atoms::eq(self.machine, self.car(pair), key));
        Ok(found.map_or(Next::Apply(otherwise, NIL, a), Next::Value))
    }

    /// MAPLIST, MAPCON or MAP. The frame keeps the function, and after it the values so far, the last first.
    pub(super) fn map(&mut self, waits: Waits, [list, function, ..]: [Value; 4], a: Value) -> Step {
        let kept = self.machine.memory().cons(function, NIL)?;
        self.map_on(Frame { waits, form: self.form, rest: list, kept, a })
    }

    fn map_on(&mut self, frame: Frame) -> Step {
        let (function, values) = (self.car(frame.kept), self.cdr(frame.kept)?);
        if frame.rest != NIL {
            self.push(frame)?;
            return self.apply_to(function, frame.rest, frame.a);
        }
        let values = self.reversed(values);
        if frame.waits != Waits::Mapcon {
            return Ok(Next::Value(values));
        }
        let lists: Vec<Value> = self.machine.memory_to_look_at().elements(values).collect();
        self.machine.holding(&[values], |machine| structure::conc(machine, &lists)).map(Next::Value)
    }

    pub(super) fn after_mapping(&mut self, frame: Frame, value: Value) -> Step {
        if frame.waits != Waits::Map {
            let (function, values) = (self.car(frame.kept), self.cdr(frame.kept)?);
            let values = self.machine.memory().cons(value, values)?;
            self.machine.loader().replace(frame.kept, function, values);
        }
        let rest = self.cdr(frame.rest)?;
        self.map_on(Frame { rest, ..frame })
    }

    /// The frame keeps the three functions.
    pub(super) fn search(&mut self, [list, functions @ ..]: [Value; 4], a: Value) -> Step {
        let kept = self.machine.memory().list(&functions)?;
        self.search_on(Frame { waits: Waits::Search, form: self.form, rest: list, kept, a })
    }

    fn search_on(&mut self, frame: Frame) -> Step {
        if frame.rest == NIL {
            let otherwise = self.element(frame.kept, 2);
            return self.apply_to(otherwise, NIL, frame.a);
        }
        self.push(frame)?;
        self.apply_to(self.car(frame.kept), frame.rest, frame.a)
    }

    pub(super) fn after_searching(&mut self, frame: Frame, is_found: Value) -> Step {
        if is_found != NIL {
            let function = self.element(frame.kept, 1);
            return self.apply_to(function, frame.rest, frame.a);
        }
        let rest = self.cdr(frame.rest)?;
        self.search_on(Frame { rest, ..frame })
    }

    pub(super) fn select(&mut self, forms: Value, a: Value) -> Step {
        self.push(Frame { waits: Waits::Selector, form: self.form, rest: forms, kept: NIL, a })?;
        Ok(Next::Eval(self.car(forms), a))
    }

    /// The value is that of the selector, which the frame then keeps, or that of a case's first form.
    pub(super) fn after_selecting(&mut self, frame: Frame, value: Value) -> Step {
        let selector = if frame.waits == Waits::Selector { value } else { frame.kept };
        if frame.waits == Waits::Case && structure::equal(self.machine, selector, value)? {
            return Ok(Next::Eval(self.element(self.car(frame.rest), 1), frame.a));
        }
        let cases = self.cdr(frame.rest)?;
        if self.machine.memory_to_look_at().tails(cases).nth(1).is_none() {
            return Ok(Next::Eval(self.car(cases), frame.a));
        }
        self.push(Frame { waits: Waits::Case, rest: cases, kept: selector, ..frame })?;
        Ok(Next::Eval(self.car(self.car(cases)), frame.a))
    }

    /// The frame keeps whether an error is to be reported.
    pub(super) fn errorset(&mut self, [form, allowed, reports, pairs]: [Value; 4], a: Value) -> Step {
        let allowed = self.integer_operand("ERRORSET", allowed)?;
        let counter = Errorset::enter(self.machine, allowed)?;
        self.errorsets.push(counter);
        self.push(Frame { waits: Waits::Errorset, form: self.form, rest: NIL, kept: reports, a })?;
        Ok(Next::Eval(form, pairs))
    }

    pub(super) fn after_errorset(&mut self, frame: Frame, value: Value) -> Step {
        match self.errorsets.pop().map_or(Ok(()), |counter| counter.leave(self.machine)) {
            Ok(()) => Ok(Next::Value(self.machine.memory().list(&[value])?)),
            Err(failure) => Ok(self.caught(frame, failure)),
        }
    }
}
