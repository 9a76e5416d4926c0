//! What a translation is into, and all else that stays the same throughout it.

use lisp704_core::text::Span;
use lisp704_core::{Datum, Diagnostic, Name, Options};

use crate::encoding::Encoding;
use crate::source::Vocabulary;
use crate::tree::{Code, Node, Program};

/// A result, or the reason why there is no translation.
pub(crate) type Carried<T> = Result<T, Diagnostic>;

/// A language that programs are translated into. Each has a file in `targets/`.
pub(crate) trait Target {
    fn name(&self) -> &'static str;

    /// Whether it has numbers, property lists, reading and printing of its own.
    fn has_numbers_and_effects(&self) -> bool;

    /// Whether this name means something there before any program is read.
    fn knows(&self, name: &Name) -> bool;

    /// Takes out of a resolved program whatever the language lacks, and writes it.
    fn write(&self, program: Program, setting: &Setting<'_>) -> Carried<Translation>;
}

/// The text of a translation, and the doubts about its source.
pub struct Translation {
    pub text: String,
    pub warnings: Vec<Diagnostic>,
    /// How its answers are to be read, if it is in a dialect.
    pub encoding: Encoding,
}

/// What the user may choose about a translation.
#[derive(Clone)]
#[non_exhaustive]
pub struct Choices {
    /// Write the program as data.
    pub as_data: bool,
    /// Turn each `prog` into recursive functions, even if the target has `prog`.
    pub recursive: bool,
    /// Delay no argument, even if the source substitutes them.
    pub by_value: bool,
    /// The user promises that every list is a proper one.
    pub lists: bool,
    /// Show what is printed among the answers, where the target cannot print.
    pub shows_printing: bool,
    /// Columns in a line.
    pub width: usize,
    /// How the source is read, and which signs are written.
    pub options: Options,
}

impl Default for Choices {
    fn default() -> Self {
        Self {
            as_data: false,
            recursive: false,
            by_value: false,
            lists: false,
            shows_printing: true,
            width: 80,
            options: Options::default(),
        }
    }
}

pub(crate) struct Setting<'a> {
    pub(crate) source: &'a Vocabulary,
    pub(crate) target: &'a dyn Target,
    pub(crate) choices: &'a Choices,
    pub(crate) encoding: Encoding,
    /// What `read` is to give, where the target cannot read.
    pub(crate) input: Option<&'a [Datum]>,
}

/// The words as comment lines.
pub(crate) fn comment(words: &str, width: usize) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in words.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < width => line.extend([" ", word]),
            _ => lines.push(format!("# {word}")),
        }
    }
    lines.into_iter().map(|line| line + "\n").collect()
}

impl Setting<'_> {
    /// What a test makes of the expression, if it is a truth value written out.
    pub(crate) fn truth_of(&self, code: &Code) -> Option<bool> {
        match &*code.node {
            Node::Truth(holds) => Some(*holds),
            _ => self.source.truth_of(code.as_constant()?),
        }
    }

    pub(crate) fn refusal(&self, what: &str, why: &str, span: Span) -> Diagnostic {
        let mut refusal =
            Diagnostic::new(format!("{what} cannot be translated to {}", self.target.name()), span);
        refusal.notes.push(why.to_owned());
        refusal
    }
}
