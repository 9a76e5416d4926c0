//! Trying one file of checks on a student's definitions, on a machine of their own.

mod feedback;
mod handout;
mod submission;
mod teacher;
mod terms;

use lisp704_core::inner::{DiagnosticInner, MachineInner, SessionInner, on_one_line, read_program, shorten};
use lisp704_core::text::{Sources, Span};
use lisp704_core::{Diagnostic, Limits, Name, Options, Session, Storage};

use crate::DialectName;

use crate::sessions::{own_session, with_stack_for_compiling};
pub use handout::Handout;
use submission::Submission;
use teacher::{Teacher, TeachersItem};

/// The limits for each item, unless the options set others.
const STEPS: u64 = 10_000_000;
const WORDS: u32 = 4_000_000;
const DEPTH: u32 = 500_000;
const DIGITS: u64 = 100_000;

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
    /// It requires what its checks say that they do, and has no helpers.
    pub fn new(dialect: DialectName, options: Options, checks: Text) -> Self {
        let mut sources = Sources::default();
        let program = read_program(dialect.dialect(), &options, &checks.text, Some((&mut sources, "")));
        Self { dialect, options, checks, helpers: Vec::new(), required: terms::required(&program, &sources) }
    }

    fn session(&self) -> Result<Session, String> {
        let mut options = self.options.clone();
        options.limits.steps.get_or_insert(STEPS);
        options.inner.is_hasty = true;
        if options.storage == Storage::default() {
            options.storage = Storage::Words(WORDS);
        }
        if options.limits.depth == Limits::default().depth {
            options.limits.depth = DEPTH;
        }
        if options.limits.digits == Limits::default().digits {
            options.limits.digits = DIGITS;
        }
        if self.dialect.dialect().inner().interpreter.is_some() {
            let dialect = self.dialect;
            return Err(format!(
                "{dialect} cannot be marked, since a submission could change the checks' own functions; lisp15 can, and reads decks too"
            ));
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
            let text = on_one_line(session.sources().text(item.span));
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
                teacher.warnings.push(Diagnostic::warning(
                    format!("`{name}` is required, but no check uses it"),
                    Span::NOWHERE,
                ));
            }
        }
        match errors.is_empty() {
            true => Ok((checks, render(&teacher.warnings, &session, colour))),
            false => Err(render(&errors, &session, colour)),
        }
    }

    /// Marks one submission by an exercise that has been inspected, and has so many checks.
    pub fn mark(&self, checks: usize, submission: &Text) -> Marks {
        with_stack_for_compiling(|| {
            let mut session = self.session()?;
            let teacher = Teacher::read(&mut session, self).map_err(|errors| errors[0].message.clone())?;
            Ok(Submission::new(&mut session, &teacher, &self.required).mark(submission))
        })
        .unwrap_or_else(|cause: String| Marks::of_unreadable(checks, vec![vec![cause]]))
    }
}
