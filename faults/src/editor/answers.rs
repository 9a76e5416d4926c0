//! Running a document as it is typed, within limits that keep the editor lively.

use lisp704_core::inner::{Cause, DiagnosticInner, SessionInner, SpanInner, counted, on_one_line, shorten};
use lisp704_core::{Diagnostic, Engine, Host, Limit, Name, Options, Outcome, Statistics, Storage};
use lisp704_views::inner::{own_session, refutation};

use super::Document;
use crate::backtrace::retrace;
use crate::words::words;

const STEPS_FOR_AN_ITEM: u64 = 300_000;
const STEPS_FOR_ALL: u64 = 10_000_000;
const WORDS: u32 = 2_000_000;
const CASES: u64 = 200;
const LONGEST_ANSWER: usize = 80;
/// The failures that get their arguments.
const MOST_RETRACED: usize = 10;

/// It prints nothing and has nothing to read.
struct Budget;

impl Host for Budget {
    fn may_continue(&mut self, statistics: &Statistics) -> bool {
        statistics.steps < STEPS_FOR_ALL
    }
}

impl Document {
    /// Whether a failure only follows from a mistake that is shown already.
    fn is_explained(&self, why: &Diagnostic) -> bool {
        let is_unread = |name: &Name| {
            let mut unread =
                self.program().errors.iter().flat_map(|(span, _)| words(self.text(), span.range()).take(2));
            unread.any(|(_, word)| Name::new(word) == *name)
        };
        let unbound = why.cause().and_then(Cause::unbound);
        let is_same =
            |known: &Diagnostic| known.message == why.message || unbound.is_some() && !known.is_warning;
        unbound.is_some_and(is_unread)
            || self.problems.iter().any(|known| known.span.overlaps(why.span) && is_same(known))
    }

    pub(super) fn run(&mut self) {
        let mut options = Options::default();
        (options.engine, options.storage) = (Engine::Interpret, Storage::Words(WORDS));
        (options.limits.steps, options.limits.cases) = (Some(STEPS_FOR_AN_ITEM), Some(CASES));
        options.limits.digits = 10_000;
        let Ok(mut session) = own_session(self.dialect, options, Box::new(Budget)) else { return };
        session.abridge_values(true);
        let (program, mut failures) = (session.read(&self.name, &self.typed), 0);
        for item in &program.items {
            let mut answer = session.run(item, program.notation);
            failures += usize::from(answer.outcome.diagnostic().is_some());
            if failures <= MOST_RETRACED {
                retrace(&mut session, &mut answer);
            }
            let text = match &answer.outcome {
                Outcome::Done => continue,
                Outcome::Limit(Limit::Interrupted, _) => break,
                Outcome::Value(text) => format!("⇒ {}", shorten(&on_one_line(text), LONGEST_ANSWER)),
                Outcome::Verdict { holds: true, .. } => "✓ true".to_owned(),
                Outcome::Verdict { expected, actual, .. } => {
                    self.problems.push(refutation(item, &answer, expected, actual));
                    "✗ false".to_owned()
                }
                Outcome::Limit(Limit::Steps(_), _) => {
                    format!("… no value within {}", counted(STEPS_FOR_AN_ITEM, "step"))
                }
                Outcome::Limit(..) => "… a limit was hit".to_owned(),
                _ => "✗ undefined".to_owned(),
            };
            if let Some(mut why) = answer.outcome.diagnostic().filter(|why| !self.is_explained(why)).cloned()
            {
                // With more steps, or with its input, the item may well have a value.
                why.is_warning =
                    matches!(answer.outcome, Outcome::Limit(..)) || why.cause() == Some(&Cause::EndOfInput);
                if matches!(answer.outcome, Outcome::Limit(..)) {
                    why.span = item.span;
                    why.set_hints(vec!["`lisp704 run` goes on for longer".into()]);
                }
                self.problems.push(why);
            }
            self.answers.push((item.span, text));
        }
    }
}
