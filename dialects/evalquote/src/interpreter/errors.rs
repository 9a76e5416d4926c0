//! What becomes of an evaluation that meets an error.

use lisp704_core::inner::{Attempts, Cause, MachineInner, NameInner, counted};
use lisp704_core::text::Span;
use lisp704_core::{Failure, Name, Value};

use super::push_down::{Frame, Waits};
use super::{Next, Run, Step};
use crate::atoms::NIL;
use crate::codes::{Code, with_hints};
use crate::system::state;

/// Functions that the printer's back-trace names.
const LONGEST_BACK_TRACE: usize = 40;

impl Run<'_> {
    pub(super) fn error_about(&self, code: Code, culprit: Value, reason: impl Fn(&str) -> String) -> Failure {
        let text = self.machine.brief(culprit);
        code.error(reason(&text), Some(text))
    }

    /// An atom has no value, no definition or no binding.
    pub(super) fn unbound(&mut self, code: Code, atom: Value, a: Value) -> Failure {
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
        if variable.is_some() { failure } else { with_hints(failure, self.hint_for(code, atom, a)) }
    }

    pub(super) fn wrong_count(&self, variables: Value, args: Value, has_too_many: bool) -> Failure {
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
    pub(super) fn place_of(&mut self, list: Value) -> Span {
        let halves = self.machine.halves(list);
        let place = state(self.machine).places.get(&list).filter(|&&(_, own)| Some(own) == halves);
        place.map_or(Span::NOWHERE, |&(span, _)| span)
    }

    /// Gives up frames as far as the newest ERRORSET. With none, or at a limit, the doublet is over.
    pub(super) fn catch(&mut self, failure: Failure) -> Step {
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
    pub(super) fn caught(&mut self, errorset: Frame, failure: Failure) -> Next {
        self.machine.recover();
        if errorset.kept != NIL {
            self.machine.remark(&format!("error within ERRORSET: {}", Code::F1.of(failure)));
        }
        self.form = errorset.form;
        Next::Value(NIL)
    }
}
