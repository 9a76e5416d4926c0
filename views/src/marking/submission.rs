//! One submission on its machine: loading it, and trying the checks on it.

use lisp704_core::inner::{AnswerInner, ItemKindInner, MachineInner, NameInner, SessionInner, SourcesInner};
use lisp704_core::text::Span;
use lisp704_core::{Diagnostic, Name, Program, Session};

use super::feedback::Feedback;
use super::teacher::{Teacher, TeachersItem};
use super::{Mark, Marks, Text};
use crate::items::{has_answer, is_check};

const MOST_REMARKS: usize = 10;
/// The steps that an item of a submission gets however many those before it have taken.
const LEAST_STEPS: u64 = 1000;

pub(super) struct Submission<'a> {
    session: &'a mut Session,
    teacher: &'a Teacher,
    required: &'a [Name],
    /// Steps for each item.
    limit: u64,
    /// What its writer should know beside the checks that fail.
    complaints: Vec<Diagnostic>,
}

impl<'a> Submission<'a> {
    pub(super) fn new(session: &'a mut Session, teacher: &'a Teacher, required: &'a [Name]) -> Self {
        let limit = session.machine().limits().steps.unwrap_or(u64::MAX);
        session.abridge_values(true);
        session.machine().mute(true);
        session.run_silently(&teacher.shared);
        let mut submission = Self { session, teacher, required, limit, complaints: Vec::new() };
        submission.withhold(required);
        submission
    }

    /// Leaves these names with no value, whatever the library or a helper has for them.
    fn withhold(&mut self, names: &[Name]) {
        for name in names {
            // The exercise has been inspected, so none is elementary.
            _ = self.session.machine().loader().hide_global(name);
        }
    }

    /// Carries out the definitions, and the expressions, which may be there for their effects.
    /// Together they get the steps of two items, so that many endless ones hold nobody up.
    fn load(&mut self, program: &Program) {
        self.complaints.extend_from_slice(&program.warnings);
        let mut steps_left = self.limit.saturating_mul(2);
        for item in program.items.iter().filter(|item| !is_check(item)) {
            self.session.machine().limits().steps = Some(steps_left.max(LEAST_STEPS).min(self.limit));
            let is_expression = has_answer(self.session, item);
            let answer = self.session.run(item, program.notation);
            steps_left = steps_left.saturating_sub(answer.cost.steps);
            if !is_expression {
                self.complaints.extend(answer.complaints().cloned());
            }
        }
    }

    /// The names that it defines and the checks use, though the checks would do without its definitions.
    fn unrequired(&mut self, program: &Program) -> Vec<Name> {
        let mut names = Vec::new();
        for item in &program.items {
            for (name, _) in
                self.session.meaning(item).unwrap_or_default().iter().filter_map(|kind| kind.defined())
            {
                let is_the_librarys =
                    self.session.machine().loader().library_value(name).is_ok_and(|it| it.is_some());
                let is_the_teachers = self.teacher.checked.contains(&name.private());
                if is_the_teachers {
                    let message = format!("`{name}` is defined, but the checks use their own `{name}`");
                    self.complaints.push(Diagnostic::new(message, item.span));
                }
                let is_checked = is_the_teachers || is_the_librarys && self.teacher.checked.contains(name);
                if is_checked && !self.required.contains(name) && !names.contains(name) {
                    names.push(name.clone());
                }
            }
        }
        names
    }

    pub(super) fn mark(mut self, Text { name, text }: &Text) -> Marks {
        let program = self.session.read(name, text);
        let own = self.session.sources().extents().last().unwrap_or(Span::NOWHERE);
        if !program.errors.is_empty() {
            let feedback = Feedback { own, missing: Vec::new() };
            let errors = program.errors.iter().take(MOST_REMARKS);
            let remarks = errors.map(|(_, error)| feedback.lines(error, self.session.sources())).collect();
            return Marks::of_unreadable(
                self.teacher.items.iter().filter(|own| own.terms.is_some()).count(),
                remarks,
            );
        }
        self.load(&program);
        // In LISP 1.5 a definition can be taken back, and then the library's shows again.
        let mut missing = self.required.to_vec();
        missing.retain(|name| !self.session.machine().loader().has_own_value(name));
        self.withhold(&missing);
        let feedback = Feedback { own, missing };
        let mut marks = Marks { is_read: true, unrequired: self.unrequired(&program), ..Marks::default() };
        for TeachersItem { item, notation, terms } in &self.teacher.items {
            let bound = terms.and_then(|terms| terms.steps).unwrap_or(0);
            self.session.machine().limits().steps = Some(self.limit.max(bound));
            let answer = self.session.run(item, *notation);
            let Some(terms) = *terms else {
                self.complaints
                    .extend(answer.outcome.diagnostic().filter(|_| item.kind.defined().is_some()).cloned());
                continue;
            };
            let reasons = feedback.reasons(item, &answer, terms, self.session.sources());
            if let Some(doubt) = answer.inner.search.as_ref().and_then(|search| search.doubt(item.span))
                && reasons.is_empty()
            {
                marks.remarks.push(vec![format!(
                    "check {} is passed, but {}",
                    marks.marks.len() + 1,
                    doubt.message
                )]);
            }
            marks.marks.push(Mark { reasons, steps: answer.cost.steps });
        }
        let complaints = self.complaints.iter().take(MOST_REMARKS);
        marks.remarks.extend(complaints.map(|complaint| feedback.lines(complaint, self.session.sources())));
        marks
    }
}
