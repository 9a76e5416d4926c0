//! The errors of §6.3, and what becomes of an evaluation that meets one.

use lisp704_core::inner::{Attempts, Cause, Hint, MachineInner, NameInner, counted};
use lisp704_core::text::Span;
use lisp704_core::{Failure, Limit, Name, Value};

use crate::atoms::NIL;
use crate::push_down::{Frame, Waits};
use crate::run::{Next, Run, Step};
use crate::system::state;

/// Functions that the printer's back-trace names.
const LONGEST_BACK_TRACE: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
#[rustfmt::skip]
pub(crate) enum Code { A1, A2, A3, A4, A5, A6, A7, A8, A9, Ch1, Ch2, F1, F2, F3, G1, G2, I1, I2, I3, I4, P1, R1, R2, R3, R4, R5, R6 }

impl Code {
    /// Its number and its heading in the manual.
    fn entry(self) -> (&'static str, &'static str) {
        match self {
            Self::A1 => ("A 1", "APPLIED FUNCTION CALLED ERROR"),
            Self::A2 => ("A 2", "FUNCTION OBJECT HAS NO DEFINITION - APPLY"),
            Self::A3 => ("A 3", "CONDITIONAL UNSATISFIED - EVCON"),
            Self::A4 => ("A 4", "SETQ GIVEN ON NONEXISTENT PROGRAM VARIABLE - APPLY"),
            Self::A5 => ("A 5", "SET GIVEN ON NONEXISTENT PROGRAM VARIABLE - APPLY"),
            Self::A6 => ("A 6", "GO REFERS TO A POINT NOT LABELLED - INTER"),
            Self::A7 => ("A 7", "TOO MANY ARGUMENTS - SPREAD"),
            Self::A8 => ("A 8", "UNBOUND VARIABLE - EVAL"),
            Self::A9 => ("A 9", "FUNCTION OBJECT HAS NO DEFINITION - EVAL"),
            Self::Ch1 => ("CH 1", "TOO MANY CHARACTERS IN PRINT NAME - PACK"),
            Self::Ch2 => ("CH 2", "FLOATING POINT NUMBER OUT OF RANGE - NUMOB"),
            Self::F1 => ("F 1", "CONS COUNTER TRAP"),
            Self::F2 => ("F 2", "FIRST ARGUMENT LIST TOO SHORT - PAIR"),
            Self::F3 => ("F 3", "SECOND ARGUMENT LIST TOO SHORT - PAIR"),
            Self::G1 => ("G 1", "FLOATING POINT TRAP OR DIVIDE CHECK"),
            Self::G2 => ("G 2", "OUT OF PUSH-DOWN LIST"),
            Self::I1 => ("I 1", "NOT ENOUGH ROOM FOR ARRAY"),
            Self::I2 => ("I 2", "FIRST ARGUMENT NEGATIVE - EXPT"),
            Self::I3 => ("I 3", "BAD ARGUMENT - NUMVAL"),
            Self::I4 => ("I 4", "BAD ARGUMENT - FIXVAL"),
            Self::P1 => ("P 1", "PRIN1 ASKED TO PRINT NON-OBJECT"),
            Self::R1 => ("R 1", "FIRST OBJECT ON INPUT LIST IS ILLEGAL - RDA"),
            Self::R2 => ("R 2", "CONTEXT ERROR WITH DOT NOTATION - RDA"),
            Self::R3 => ("R 3", "ILLEGAL CHARACTER - RDA"),
            Self::R4 => ("R 4", "END OF FILE ON READ-IN - RDA"),
            Self::R5 => ("R 5", "PRINT NAME TOO LONG - RDA"),
            Self::R6 => ("R 6", "NUMBER TOO LARGE IN CONVERSION - RDA"),
        }
    }

    /// The error, with the text of the expression that is at fault.
    pub(crate) fn error(self, reason: impl ToString, culprit: Option<String>) -> Failure {
        let (code, heading) = self.entry();
        let lines = [heading.to_owned()].into_iter().chain(culprit).collect();
        Cause::Numbered { code, reason: reason.to_string(), lines }.into()
    }

    /// Gives this code to a failure of the library's that has none.
    pub(crate) fn of(self, failure: Failure) -> Failure {
        match &failure {
            Failure::Undefined { reason, .. } if failure == Limit::Counter.into() => {
                Self::F1.error(reason, None)
            }
            Failure::Undefined { reason, .. } if self != Self::F1 => self.error(reason, None),
            _ => failure,
        }
    }
}

pub(crate) fn with_hints(failure: Failure, more: impl IntoIterator<Item = Hint>) -> Failure {
    match failure {
        Failure::Caused(cause, hints) => Failure::Caused(cause, hints.into_iter().chain(more).collect()),
        other => other.with_hints(more.into_iter().map(|hint| hint.to_string())),
    }
}

impl Run<'_> {
    pub(crate) fn error_about(&self, code: Code, culprit: Value, reason: impl Fn(&str) -> String) -> Failure {
        let text = self.machine.brief(culprit);
        code.error(reason(&text), Some(text))
    }

    /// An atom has no value, no definition or no binding.
    pub(crate) fn unbound(&mut self, code: Code, atom: Value, a: Value) -> Failure {
        let stand_in =
            self.newest().filter(|frame| frame.waits == Waits::Variable && self.car(self.form) == atom);
        let variable = stand_in.filter(|_| code == Code::A9).map(|frame| self.machine.brief(frame.kept));
        let failure = self.error_about(code, atom, |name| match (code, &variable) {
            (_, Some(variable)) => {
                format!("{variable} has no definition, and its value, {name}, is no function")
            }
            (Code::A2 | Code::A9, _) => format!("the function {name} has no definition"),
            (Code::A8, _) => format!("the variable {name} is unbound"),
            _ => format!("{name} cannot be set, since no LAMBDA or PROG has bound it"),
        });
        with_hints(failure, self.hint_for(code, atom, a).filter(|_| variable.is_none()))
    }

    pub(crate) fn wrong_count(&self, variables: Value, args: Value, has_too_many: bool) -> Failure {
        let memory = self.machine.memory_to_look_at();
        let [wanted, given] = [variables, args].map(|list| memory.elements(list).count() as u64);
        let function = self.newest().filter(|frame| frame.waits.is_call() && frame.rest == args);
        let name = function.map_or("the LAMBDA".to_owned(), |frame| self.machine.brief(frame.kept));
        let reason = match [variables, args].into_iter().find(|&list| memory.list_elements(list).is_none()) {
            Some(list) => {
                format!("{name} cannot pair its variables: {} is no list", self.machine.brief(list))
            }
            None => format!("{name} takes {}, but is given {given}", counted(wanted, "argument")),
        };
        let failure =
            if has_too_many { Code::F2 } else { Code::F3 }.error(reason, Some(self.machine.brief(args)));
        with_hints(failure, self.hint_for_one_list(args).filter(|_| wanted == 1 && has_too_many))
    }

    /// Where a list is written, if it is a source's.
    pub(crate) fn place_of(&mut self, list: Value) -> Span {
        let halves = self.machine.halves(list);
        let place = state(self.machine).places.get(&list).filter(|&&(_, own)| Some(own) == halves);
        place.map_or(Span::NOWHERE, |&(span, _)| span)
    }

    /// Gives up frames as far as the newest ERRORSET. With none, or at a limit, the doublet is over.
    pub(crate) fn catch(&mut self, failure: Failure) -> Step {
        let mut failure = with_hints(Code::F1.of(failure), self.hint_for_mapping());
        let (mut place, mut functions) = (self.place_of(self.form), Vec::new());
        while let Some(frame) = self.pop() {
            if frame.waits == Waits::Errorset {
                // The error that has been caught matters more than the count.
                _ = self.errorsets.pop().map(|counter| counter.leave(self.machine));
                if !matches!(failure, Failure::Limit(_)) {
                    return Ok(self.caught(frame, failure));
                }
            }
            if frame.waits.is_call() {
                let name = Name::of(self.machine.tree(frame.kept));
                if functions.len() < LONGEST_BACK_TRACE {
                    functions.push(self.machine.brief(frame.kept));
                }
                // A function that fails before it has begun on its body is at fault where it is called.
                if frame.form != self.form {
                    self.machine.note_call(name, place);
                }
                (place, self.form) = (Span::NOWHERE, NIL);
            }
            place = place.or(self.place_of(frame.form));
        }
        self.machine.note_call(None, place);
        if let Failure::Caused(cause, _) = &mut failure
            && let Cause::Numbered { lines, .. } = &mut **cause
        {
            lines.push(if functions.is_empty() {
                "NIL".to_owned()
            } else {
                format!("({})", functions.join(" "))
            });
        }
        Err(failure)
    }

    /// What an ERRORSET gives when it has caught an error.
    pub(crate) fn caught(&mut self, errorset: Frame, failure: Failure) -> Next {
        self.machine.recover();
        if errorset.kept != NIL {
            self.machine.remark(&format!("error within ERRORSET: {}", Code::F1.of(failure)));
        }
        self.form = errorset.form;
        Next::Value(NIL)
    }
}
