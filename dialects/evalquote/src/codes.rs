//! The errors of §6.3, by their codes.

use lisp704_core::inner::{Cause, Hint};
use lisp704_core::{Failure, Limit};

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
