//! Messages about a program: what is wrong, where, and how to mend it.

mod failure;
mod hint;
mod spelling;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use easy_ext::ext;

use crate::host::{Sources, Span, shorten};
pub use failure::{Cause, Failure};
pub use hint::{Hint, Proposal};
pub use spelling::nearest;
pub(crate) use spelling::{Dictionary, nearness};

/// Bytes of a long line that are shown on either side of the place.
const CONTEXT: usize = 120;

/// An error or a warning.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// What is wrong.
    pub message: String,
    /// Where.
    pub span: Span,
    /// More about it, such as the calls that led there.
    pub notes: Vec<String>,
    /// Likely mends.
    pub hints: Vec<String>,
    /// Whether the program runs nonetheless.
    pub is_warning: bool,
    cause: Option<Box<Cause>>,
    /// What `hints` puts into the words of the command line.
    typed_hints: Vec<Hint>,
}

impl Diagnostic {
    /// An error.
    pub fn new(message: impl Into<String>, span: Span) -> Self {
        let (message, notes, hints) = (message.into(), Vec::new(), Vec::new());
        Self { message, span, notes, hints, is_warning: false, cause: None, typed_hints: Vec::new() }
    }

    /// The same with a hint.
    pub fn with_hint(self, hint: impl Into<String>) -> Self {
        self.with(Hint::from(hint))
    }

    /// The message as it is shown, with the line that it is about.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let level = if self.is_warning { Level::WARNING } else { Level::ERROR };
        let mut group = Group::with_title(level.primary_title(shorten(&self.message, 400).into_owned()));
        if let Some(place) = sources.place(self.span) {
            let (line, at) = (place.line_text, place.offset_in_line);
            let from = line.floor_char_boundary(at.saturating_sub(CONTEXT));
            let shown = &line[from..line.floor_char_boundary(at + CONTEXT)];
            let end = shown.floor_char_boundary(at - from + self.span.len());
            let marked = AnnotationKind::Primary.span(at - from..end);
            let snippet = Snippet::source(shown).line_start(place.line).annotation(marked);
            group = if from == 0 {
                group.element(snippet.path(place.source))
            } else {
                group
                    .element(Origin::path(place.source).line(place.line).char_column(place.column))
                    .element(snippet)
            };
        }
        for (level, texts) in [(Level::NOTE, &self.notes), (Level::HELP, &self.hints)] {
            group = group.elements(texts.iter().map(|text| level.clone().message(harmless(text))));
        }
        (if colour { Renderer::styled() } else { Renderer::plain() }).render(&[group])
    }
}

/// A user's text must not drive the terminal.
fn harmless(text: &str) -> String {
    shorten(text, 400).replace('\n', " ").replace(char::is_control, "\u{fffd}")
}

/// The kind and the parts of a diagnostic, and other ways of making one.
#[ext(DiagnosticInner)]
pub impl Diagnostic {
    /// A doubt that stops nothing.
    fn warning(message: impl Into<String>, span: Span) -> Self {
        Self { is_warning: true, ..Self::new(message, span) }
    }

    /// The message for a failure at a place.
    fn of(failure: impl Into<Failure>, span: Span) -> Self {
        let failure = failure.into();
        let mut diagnostic = Self::new(failure.to_string(), span);
        match failure {
            Failure::Undefined { hints, .. } => {
                diagnostic.set_hints(hints.into_iter().map(Hint::from).collect())
            }
            Failure::Limit(limit) => diagnostic.set_hints(hint::for_limit(limit)),
            Failure::Caused(cause, hints) => {
                diagnostic.cause = Some(cause);
                diagnostic.set_hints(hints);
            }
        }
        diagnostic
    }

    /// What kind of undefined value it is about, if that is one that every dialect has.
    fn cause(&self) -> Option<&Cause> {
        self.cause.as_deref()
    }

    /// The hints, with what they propose.
    fn typed_hints(&self) -> &[Hint] {
        &self.typed_hints
    }

    /// Replaces the hints.
    fn set_hints(&mut self, hints: Vec<Hint>) {
        self.hints = hints.iter().map(Hint::to_string).collect();
        self.typed_hints = hints;
    }

    /// The same with one more.
    fn with(mut self, hint: Hint) -> Self {
        self.hints.push(hint.to_string());
        self.typed_hints.push(hint);
        self
    }
}
