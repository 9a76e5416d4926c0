//! What an editor asks about a source. Places are those of the text as it was read; [`Places`] converts them.

mod answers;
mod colours;
mod fixes;
mod manual;
mod names;

use lisp704_core::inner::{ProgramInner, SourcesInner, SpanInner};
use lisp704_core::text::{Sources, Span};
use lisp704_core::{Diagnostic, Options, Program};
use lisp704_views::DialectName;

use crate::check::{Report, check};
use crate::format::{Signs, format};
use crate::places::Places;
pub use colours::Colour;
pub use fixes::Fix;
pub use names::{Completion, Definition};

pub struct Document {
    dialect: DialectName,
    name: String,
    pub typed: String,
    report: Report,
    /// What cannot be read, what `check` finds, and what fails when it runs.
    pub problems: Vec<Diagnostic>,
    /// Each item that has run, with its value or its verdict.
    pub answers: Vec<(Span, String)>,
}

fn mistakes(report: &Report) -> Vec<Diagnostic> {
    [report.programs[0].mistakes(), report.findings.clone()].concat()
}

impl Document {
    /// Reads, checks and runs a text.
    pub fn new(dialect: DialectName, name: &str, typed: String) -> Option<Self> {
        let report = check(dialect, &Options::default(), &[(name, &typed)]).ok()?;
        let (problems, answers) = (mistakes(&report), Vec::new());
        let mut document = Self { dialect, name: name.to_owned(), typed, report, problems, answers };
        document.run();
        Some(document)
    }

    fn program(&self) -> &Program {
        &self.report.programs[0]
    }

    fn sources(&self) -> &Sources {
        self.report.session.sources()
    }

    pub fn whole(&self) -> Span {
        self.sources().extents().next().unwrap_or(Span::NOWHERE)
    }

    fn text(&self) -> &str {
        self.sources().text(self.whole())
    }

    pub fn places(&self) -> Places<'_> {
        Places::new(self.text(), &self.typed)
    }

    /// The item around a byte, even if it cannot be read.
    fn item_at(&self, byte: usize) -> Span {
        let Program { items, errors, .. } = self.program();
        let mut spans = items.iter().map(|item| item.span).chain(errors.iter().map(|(span, _)| *span));
        spans
            .find(|span| (span.range().start..=span.range().end).contains(&byte))
            .unwrap_or(self.whole().part(byte..byte))
    }

    /// The text laid out, unless it cannot be read.
    pub fn formatted(&self, width: usize) -> Option<String> {
        let (source, manner) = ((&*self.name, &*self.typed), (Signs::AsFound, width));
        format(self.dialect.dialect(), &Options::default(), source, manner, &mut Sources::default()).ok()
    }
}
