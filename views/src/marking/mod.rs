//! Trying one file of checks on a student's definitions, on a machine of their own.

mod feedback;
mod teacher;
mod terms;

use lisp704_core::inner::{
    AnswerInner, ItemKindInner, MachineInner, NameInner, SessionInner, SourcesInner, shorten,
};
use lisp704_core::text::Span;
use lisp704_core::{Diagnostic, Name, Options, Program, Session, Storage};

use crate::DialectName;
use crate::items::{has_answer, is_check};
use crate::sessions::{own_session, with_stack_for_compiling};
use feedback::Feedback;
use teacher::{Teacher, TeachersItem};

/// The limits for each item, unless the options set others.
const STEPS: u64 = 10_000_000;
const WORDS: u32 = 10_000_000;
/// Remarks on one submission.
const MOST_REMARKS: usize = 10;

/// A source and its name.
pub struct Text {
    pub name: String,
    pub text: String,
}

/// What every submission is marked by.
pub struct Exercise {
    pub dialect: DialectName,
    pub options: Options,
    pub checks: Text,
    /// Definitions that both the checks and the submissions may use.
    pub helpers: Vec<Text>,
    /// The functions that a submission must define itself.
    pub required: Vec<Name>,
}

/// One check, as the teacher has written it.
pub struct Check {
    pub text: String,
    pub line: usize,
    pub weight: u64,
}

/// How a submission fared in one check.
#[derive(Clone)]
pub struct Mark {
    /// Why it failed; nothing if it passed.
    pub reasons: Vec<String>,
    pub steps: u64,
}

/// How a submission fared.
#[derive(Default)]
pub struct Marks {
    /// The submission could be read. If not, the remarks say why.
    pub is_read: bool,
    /// One for each check.
    pub marks: Vec<Mark>,
    /// What else its writer should know, each in some lines.
    pub remarks: Vec<Vec<String>>,
    /// The names that the checks use and it defines, though they are not required. Either they are the
    /// teacher's, and its definition was not tried, or the library would have stood in for it.
    pub unrequired: Vec<Name>,
}

impl Marks {
    /// Those of a submission that cannot be read, for this reason.
    pub fn of_unreadable(checks: usize, remarks: Vec<Vec<String>>) -> Self {
        let first = remarks.iter().flatten().next().map(|cause| format!(": {cause}")).unwrap_or_default();
        let mark = Mark { reasons: vec![format!("the submission cannot be read{first}")], steps: 0 };
        Self { is_read: false, marks: vec![mark; checks], remarks, unrequired: Vec::new() }
    }
}

fn render(diagnostics: &[Diagnostic], session: &Session, colour: bool) -> Vec<String> {
    diagnostics.iter().map(|diagnostic| diagnostic.render(session.sources(), colour)).collect()
}

impl Exercise {
    fn session(&self) -> Result<Session, String> {
        let mut options = self.options.clone();
        options.limits.steps.get_or_insert(STEPS);
        options.inner.is_hasty = true;
        if options.storage == Storage::default() {
            options.storage = Storage::Words(WORDS);
        }
        own_session(self.dialect, options, Box::new(())).map_err(|limit| limit.to_string())
    }

    /// The checks and the warnings about them, or else the errors that keep them from being used.
    pub fn inspect(&self, colour: bool) -> Result<(Vec<Check>, Vec<String>), Vec<String>> {
        let error = |message: String| Diagnostic::new(message, Span::NOWHERE);
        let mut session = self.session().map_err(|cause| vec![format!("error: {cause}")])?;
        let mut teacher =
            Teacher::read(&mut session, self).map_err(|errors| render(&errors, &session, colour))?;
        let (mut checks, mut errors) = (Vec::new(), Vec::new());
        for TeachersItem { item, terms, .. } in &teacher.items {
            teacher.warnings.extend(session.warnings_about(item));
            let text = session.sources().text(item.span).split_whitespace().collect::<Vec<_>>().join(" ");
            let line = session.sources().place(item.span).map_or(0, |place| place.line);
            checks.extend(terms.map(|terms| Check {
                text: shorten(&text, 300).into_owned(),
                line,
                weight: terms.weight,
            }));
        }
        if checks.is_empty() {
            errors.push(
                error(format!("there is nothing to check in {}", self.checks.name))
                    .with_hint("the file of checks comes first, and then the submissions"),
            );
        }
        for name in &self.required {
            if let Err(elementary) = session.machine().loader().check_definable(name) {
                errors.push(error(elementary.to_string()));
            } else if !teacher.asked.contains(name) {
                let mut warning = error(format!("`{name}` is required, but no check uses it"));
                warning.is_warning = true;
                teacher.warnings.push(warning);
            }
        }
        match errors.is_empty() {
            true => Ok((checks, render(&teacher.warnings, &session, colour))),
            false => Err(render(&errors, &session, colour)),
        }
    }

    /// Leaves each required name with no value if it has the library's, and gives those that have none.
    fn withhold(&self, session: &mut Session, is_all: bool) -> Vec<Name> {
        let mut loader = session.machine().loader();
        let mut missing = self.required.clone();
        missing.retain(|name| (is_all || !loader.has_own_value(name)) && loader.hide_global(name).is_ok());
        missing
    }

    /// Carries out a submission's definitions, and the expressions that may be there for their effects.
    fn load(session: &mut Session, program: &Program) -> Vec<Diagnostic> {
        let mut complaints = program.warnings.clone();
        let limit = session.machine().limits().steps.unwrap_or(STEPS);
        let mut steps = 0;
        for item in program.items.iter().filter(|item| !is_check(item)) {
            // All its items together get what two would, so that many endless ones hold nobody up.
            session.machine().limits().steps =
                Some(limit.saturating_mul(2).saturating_sub(steps).clamp(limit.min(1000), limit));
            let is_expression = has_answer(session, item);
            let answer = session.run(item, program.notation);
            steps += answer.cost.steps;
            complaints.extend(answer.complaints().filter(|_| !is_expression).cloned());
        }
        session.machine().limits().steps = Some(limit);
        complaints
    }

    fn mark_on(&self, session: &mut Session, teacher: &Teacher, submission: &Text) -> Marks {
        session.abridge_values(true);
        session.run_silently(&teacher.shared);
        self.withhold(session, true);
        let program = session.read(&submission.name, &submission.text);
        let own = session.sources().extents().last().unwrap_or(Span::NOWHERE);
        if !program.errors.is_empty() {
            let feedback = Feedback { sources: session.sources(), own, missing: &[] };
            let remarks = program.errors.iter().take(MOST_REMARKS).map(|(_, error)| feedback.lines(error));
            return Marks::of_unreadable(
                teacher.items.iter().filter(|own| own.terms.is_some()).count(),
                remarks.collect(),
            );
        }
        let mut complaints = Self::load(session, &program);
        let (missing, mut marks) =
            (self.withhold(session, false), Marks { is_read: true, ..Marks::default() });
        for item in &program.items {
            for (name, _) in
                session.meaning(item).unwrap_or_default().iter().filter_map(|kind| kind.defined())
            {
                let is_the_librarys =
                    session.machine().loader().library_value(name).is_ok_and(|it| it.is_some());
                let is_the_teachers = teacher.checked.contains(&name.private());
                if is_the_teachers {
                    complaints.push(Diagnostic::new(
                        format!("`{name}` is defined, but the checks use their own `{name}`"),
                        item.span,
                    ));
                }
                let is_checked = is_the_teachers || is_the_librarys && teacher.checked.contains(name);
                if is_checked && !self.required.contains(name) && !marks.unrequired.contains(name) {
                    marks.unrequired.push(name.clone());
                }
            }
        }
        let limit = session.machine().limits().steps;
        for TeachersItem { item, notation, terms } in &teacher.items {
            session.machine().limits().steps = limit.max(terms.and_then(|terms| terms.steps));
            let answer = session.run(item, *notation);
            let feedback = Feedback { sources: session.sources(), own, missing: &missing };
            let Some(terms) = *terms else {
                complaints
                    .extend(answer.outcome.diagnostic().filter(|_| item.kind.defined().is_some()).cloned());
                continue;
            };
            let reasons = feedback.reasons(item, &answer, terms);
            for warning in answer
                .inner
                .search
                .iter()
                .filter(|_| reasons.is_empty())
                .filter_map(|search| search.doubt(item.span))
            {
                marks.remarks.push(vec![format!(
                    "check {} is passed, but {}",
                    marks.marks.len() + 1,
                    warning.message
                )]);
            }
            marks.marks.push(Mark { reasons, steps: answer.cost.steps });
        }
        let feedback = Feedback { sources: session.sources(), own, missing: &missing };
        marks.remarks.extend(complaints.iter().take(MOST_REMARKS).map(|complaint| feedback.lines(complaint)));
        marks
    }

    /// Marks one submission by an exercise that has been inspected, and has so many checks.
    pub fn mark(&self, checks: usize, submission: &Text) -> Marks {
        with_stack_for_compiling(|| {
            let mut session = self.session()?;
            let teacher = Teacher::read(&mut session, self).map_err(|errors| errors[0].message.clone())?;
            Ok(self.mark_on(&mut session, &teacher, submission))
        })
        .unwrap_or_else(|cause: String| Marks::of_unreadable(checks, vec![vec![cause]]))
    }
}
