//! Messages as they are handed back to a student: plain lines, with none of the teacher's text and no flags.

use lisp704_core::inner::{Cause, DiagnosticInner, ItemKindInner, Proposal, SpanInner, counted, shorten};
use lisp704_core::text::{Sources, Span};
use lisp704_core::{Answer, Diagnostic, Expr, Failure, Item, Name, Outcome};

use super::terms::Terms;
use crate::refutation::refutation;

/// Words the messages about one submission.
pub(super) struct Feedback {
    /// The whole of the submission.
    pub(super) own: Span,
    /// The required functions that it does not define.
    pub(super) missing: Vec<Name>,
}

fn still_to_define(name: &Name) -> Vec<String> {
    vec![format!("`{name}` is required, and is not defined")]
}

impl Feedback {
    /// The message with its line, if that is the student's, and the hints that a student can follow.
    pub(super) fn lines(&self, diagnostic: &Diagnostic, sources: &Sources) -> Vec<String> {
        let message = shorten(&diagnostic.message, 400);
        let first = match (diagnostic.cause().and_then(Cause::unbound), sources.place(diagnostic.span)) {
            (Some(name), _) if self.missing.contains(name) => return still_to_define(name),
            (_, Some(place)) if self.own.shares_source_with(diagnostic.span) => {
                format!("in line {}, {message}", place.line)
            }
            _ => message.into_owned(),
        };
        let in_the_text = |proposal: &Proposal| {
            matches!(proposal, Proposal::Name(_) | Proposal::Text(_)).then(|| proposal.to_string())
        };
        [first]
            .into_iter()
            .chain(diagnostic.typed_hints().iter().filter_map(|hint| hint.worded(in_the_text)))
            .collect()
    }

    fn missing_from(&self, check: &Item) -> Option<Name> {
        check.kind.expressions().iter().flat_map(Expr::free_names).find(|name| self.missing.contains(name))
    }

    /// Why a check has failed; nothing if it has passed.
    pub(super) fn reasons(
        &self,
        check: &Item,
        answer: &Answer,
        terms: Terms,
        sources: &Sources,
    ) -> Vec<String> {
        let Answer { outcome, cost, inner, .. } = answer;
        match outcome {
            // An empty submission would else pass every claim.
            _ if let Some(Failure::Caused(cause, _)) = &inner.failure
                && let Some(name) = cause.unbound() =>
            {
                vec![format!("this has no value only because `{name}` is not defined")]
            }
            Outcome::Verdict { holds: true, .. } => match terms.steps {
                Some(bound) if cost.steps > bound => {
                    vec![format!(
                        "this is right, but took {}, and {bound} are allowed",
                        counted(cost.steps, "step")
                    )]
                }
                _ => Vec::new(),
            },
            // A counterexample would only distract from that.
            Outcome::Verdict { .. } if let Some(name) = self.missing_from(check) => still_to_define(&name),
            Outcome::Verdict { expected, actual, .. } => {
                let Diagnostic { message, notes, .. } = refutation(check, answer, expected, actual);
                [message].into_iter().chain(notes).collect()
            }
            // The notes on an untested law say why. Any others are calls, which may be the teacher's.
            Outcome::Undefined(doubt) if inner.search.is_some() => {
                [self.lines(doubt, sources), doubt.notes.clone()].concat()
            }
            other => other
                .diagnostic()
                .map_or_else(|| vec!["this is no check".to_owned()], |why| self.lines(why, sources)),
        }
    }
}
