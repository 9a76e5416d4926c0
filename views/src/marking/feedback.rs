//! Messages as they are handed back to a student: plain lines, with none of the teacher's text and no flags.

use lisp704_core::inner::{Cause, DiagnosticInner, Proposal, SpanInner, counted, shorten};
use lisp704_core::text::{Sources, Span};
use lisp704_core::{Answer, Diagnostic, Failure, Item, Name, Outcome};

use super::terms::Terms;
use crate::refutation::refutation;

/// Words the messages about one submission.
pub(super) struct Feedback<'a> {
    pub(super) sources: &'a Sources,
    /// The whole of the submission.
    pub(super) own: Span,
    /// The required functions that it does not define.
    pub(super) missing: &'a [Name],
}

fn unbound(cause: &Cause) -> Option<&Name> {
    if let Cause::Unbound { name, .. } = cause { Some(name) } else { None }
}

impl Feedback<'_> {
    /// The message with its line, if that is the student's, and the hints that a student can follow.
    pub(super) fn lines(&self, diagnostic: &Diagnostic) -> Vec<String> {
        if let Some(name) = diagnostic.cause().and_then(unbound).filter(|name| self.missing.contains(name)) {
            return vec![format!("`{name}` is required, and is not defined")];
        }
        let place = self
            .sources
            .place(diagnostic.span)
            .filter(|_| self.own.overlaps(diagnostic.span.part(0..self.own.range().end)));
        let start = place.map(|place| format!("in line {}, ", place.line)).unwrap_or_default();
        let in_the_text = |proposal: &Proposal| {
            matches!(proposal, Proposal::Name(_) | Proposal::Text(_)).then(|| proposal.to_string())
        };
        let hints = diagnostic.typed_hints().iter().filter_map(|hint| hint.worded(in_the_text));
        [start + &shorten(&diagnostic.message, 400)].into_iter().chain(hints).collect()
    }

    /// Why a check has failed; nothing if it has passed.
    pub(super) fn reasons(&self, check: &Item, answer: &Answer, terms: Terms) -> Vec<String> {
        match (&answer.outcome, &answer.inner.failure) {
            // An empty submission would else pass every claim.
            (_, Some(Failure::Caused(cause, _))) if let Some(name) = unbound(cause) => {
                vec![format!("this has no value only because `{name}` is not defined")]
            }
            (Outcome::Verdict { holds: true, .. }, _) => {
                let steps = counted(answer.cost.steps, "step");
                let bound = terms.steps.filter(|&bound| answer.cost.steps > bound);
                Vec::from_iter(
                    bound.map(|bound| format!("this is right, but took {steps}, and {bound} are allowed")),
                )
            }
            (Outcome::Verdict { expected, actual, .. }, _) => {
                let Diagnostic { message, notes, .. } = refutation(check, answer, expected, actual);
                [message].into_iter().chain(notes).collect()
            }
            (other, _) => {
                let mut lines = other
                    .diagnostic()
                    .map_or_else(|| vec!["this is no check".to_owned()], |why| self.lines(why));
                if let Some(doubt) = other.diagnostic().filter(|_| answer.inner.search.is_some()) {
                    lines.splice(
                        1..1,
                        doubt.notes.iter().filter(|_| self.lines(doubt)[0] == doubt.message).cloned(),
                    );
                }
                lines
            }
        }
    }
}
