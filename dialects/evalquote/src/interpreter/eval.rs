//! `evalquote`, `apply`, `eval`, `evcon` and `evlis`. They read beside pages 70 and 71.
//!
//! The manual says that its recursions are often "a store and transfer", and here all are. Each function
//! answers with what is to be done next. If something is left to do after that, it first leaves a frame
//! on the push-down list, and `resume` in `run.rs` takes it up again.

use lisp704_core::inner::{Attempts, MachineInner, PropertyLists};
use lisp704_core::{Failure, Value};

use super::push_down::{Frame, Waits};
use super::{Next, Run, Step};
use crate::atoms::{self, NIL};
use crate::codes::Code;
use crate::system::Indicator::{Expr, Fexpr, Fsubr, Subr};

impl Run<'_> {
    pub(super) fn evalquote(&mut self, doublet: Value) -> Step {
        let (function, args) = (self.car(doublet), self.cdr(doublet)?);
        Ok(match self.definition(function) {
            Some((Fexpr | Fsubr, _)) => Next::Eval(doublet, NIL),
            _ => Next::Apply(function, args, NIL),
        })
    }

    pub(super) fn apply(&mut self, function: Value, args: Value, a: Value) -> Step {
        let Some([head, _]) = self.machine.halves(function) else {
            return match self.definition(function) {
                _ if function == NIL => Ok(Next::Value(NIL)),
                Some((Expr, expr)) => {
                    self.enter(function, args, a)?;
                    Ok(Next::Apply(expr, args, a))
                }
                _ if let Some(subr) = self.get(function, self.system.subr) => {
                    self.subroutine(function, subr, args, a)
                }
                _ => {
                    let bound = self.bound_function(function, a, Code::A2)?;
                    self.enter(function, args, a)?;
                    Ok(Next::Apply(bound, args, a))
                }
            };
        };
        let (second, third) = (self.element(function, 1), self.element(function, 2));
        if head == self.system.label {
            Ok(Next::Apply(third, args, self.bind(second, third, a)?))
        } else if head == self.system.funarg {
            Ok(Next::Apply(second, args, third))
        } else if head == self.system.lambda {
            let a = self.pair(second, args, a)?;
            Ok(Next::Eval(third, a))
        } else {
            self.push(Frame { waits: Waits::Function, form: self.form, rest: args, kept: NIL, a })?;
            Ok(Next::Eval(function, a))
        }
    }

    pub(super) fn eval(&mut self, form: Value, a: Value) -> Step {
        let Some([head, forms]) = self.machine.halves(form) else {
            return self.value_of_atom(form, a).map(Next::Value);
        };
        self.form = form;
        if self.machine.halves(head).is_some() {
            return self.evlis(Waits::Argument, forms, NIL, a);
        }
        match self.definition(head) {
            Some((Expr | Subr, _)) => self.evlis(Waits::Argument, forms, NIL, a),
            Some((Fexpr, fexpr)) => {
                let args = self.machine.memory().list(&[forms, a])?;
                self.enter(head, args, a)?;
                Ok(Next::Apply(fexpr, args, a))
            }
            // As the manual's footnote says, QUOTE, FUNCTION, COND and PROG are among these.
            Some((Fsubr, fsubr)) => self.special_form(head, fsubr, forms, a),
            None => {
                let bound = self.bound_function(head, a, Code::A9)?;
                self.push(Frame { waits: Waits::Variable, form, rest: NIL, kept: head, a })?;
                Ok(Next::Eval(self.machine.memory().cons(bound, forms)?, a))
            }
        }
    }

    fn value_of_atom(&mut self, atom: Value, a: Value) -> Result<Value, Failure> {
        if atom == NIL || atoms::is_number(self.machine, atom) {
            Ok(atom)
        } else if let Some(constant) = self.constant(atom)? {
            Ok(constant)
        } else {
            let binding = self.sassoc(atom, a).ok_or_else(|| self.unbound(Code::A8, atom, a))?;
            self.cdr(binding)
        }
    }

    fn bound_function(&mut self, name: Value, a: Value, error: Code) -> Result<Value, Failure> {
        let binding = self.sassoc(name, a).ok_or_else(|| self.unbound(error, name, a))?;
        self.cdr(binding)
    }

    pub(super) fn quote(&mut self, forms: Value, _a: Value) -> Step {
        Ok(Next::Value(self.car(forms)))
    }

    pub(super) fn function(&mut self, forms: Value, a: Value) -> Step {
        let closure = [self.system.funarg, self.car(forms), a];
        Ok(Next::Value(self.machine.memory().list(&closure)?))
    }

    pub(super) fn label(&mut self, forms: Value, a: Value) -> Step {
        let (name, form) = (self.car(forms), self.element(forms, 1));
        Ok(Next::Eval(form, self.bind(name, form, a)?))
    }

    /// Only a COND that is a statement of a PROG may run out of clauses.
    pub(super) fn evcon(&mut self, clauses: Value, a: Value) -> Step {
        if clauses == NIL {
            return match self.is_statement(self.form) {
                true => Ok(Next::Value(NIL)),
                false => Err(Code::A3.error("no test of the conditional is true", None)),
            };
        }
        self.push(Frame { waits: Waits::Test, form: self.form, rest: clauses, kept: NIL, a })?;
        Ok(Next::Eval(self.car(self.car(clauses)), a))
    }

    pub(super) fn after_test(&mut self, Frame { rest: clauses, a, .. }: Frame, test: Value) -> Step {
        if test != NIL {
            return Ok(Next::Eval(self.element(self.car(clauses), 1), a));
        }
        let others = self.cdr(clauses)?;
        self.evcon(others, a)
    }

    /// `values` are those of the forms before these, the last first.
    pub(super) fn evlis(&mut self, waits: Waits, forms: Value, values: Value, a: Value) -> Step {
        if forms != NIL {
            self.push(Frame { waits, form: self.form, rest: forms, kept: values, a })?;
            return Ok(Next::Eval(self.car(forms), a));
        }
        let (function, args) = (self.car(self.form), self.reversed(values));
        Ok(match waits {
            Waits::Argument => Next::Apply(function, args, a),
            Waits::Operand => Next::Operate(function, args, a),
            _ => Next::Value(args),
        })
    }

    pub(super) fn after_argument(&mut self, frame: Frame, value: Value) -> Step {
        let others = self.cdr(frame.rest)?;
        let values = self.machine.holding(&[others], |machine| machine.memory().cons(value, frame.kept))?;
        self.evlis(frame.waits, others, values, frame.a)
    }

    /// AND and OR, which stop at the first form that is false, or true.
    pub(super) fn connective(&mut self, waits: Waits, forms: Value, a: Value) -> Step {
        if forms == NIL {
            return Ok(Next::Value(self.machine.truth(waits == Waits::Conjunct)));
        }
        self.push(Frame { waits, form: self.form, rest: forms, kept: NIL, a })?;
        Ok(Next::Eval(self.car(forms), a))
    }

    pub(super) fn after_operand(&mut self, frame: Frame, value: Value) -> Step {
        if (value == NIL) == (frame.waits == Waits::Conjunct) {
            return Ok(Next::Value(self.machine.truth(value != NIL)));
        }
        let others = self.cdr(frame.rest)?;
        self.connective(frame.waits, others, frame.a)
    }

    /// `cons[cons[variable; value]; a]`
    pub(super) fn bind(&mut self, variable: Value, value: Value, a: Value) -> Result<Value, Failure> {
        let memory = self.machine.memory();
        let binding = memory.holding(&[a], |memory| memory.cons(variable, value))?;
        Ok(memory.cons(binding, a)?)
    }

    /// `nconc[pair[variables; args]; a]`, but with the pairs in order, as the system has them.
    fn pair(&mut self, variables: Value, args: Value, a: Value) -> Result<Value, Failure> {
        let mut pairs = std::mem::take(&mut self.scratch);
        let memory = self.machine.memory_to_look_at();
        pairs.extend(memory.elements(variables).zip(memory.elements(args)));
        let end = |list| memory.tails(list).take(pairs.len()).last().and_then(|last| memory.pair(last));
        let [more_variables, more_args] =
            [variables, args].map(|list| end(list).map_or(list, |(_, rest)| rest));
        if more_variables != NIL || more_args != NIL {
            return Err(self.wrong_count(variables, args, more_variables == NIL));
        }
        self.machine.count_effort()?;
        let a = pairs.drain(..).try_rfold(a, |a, (variable, value)| self.bind(variable, value, a));
        self.scratch = pairs;
        a
    }
}
