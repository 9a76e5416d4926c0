//! A program's input, the lines of its trace, and the words for its values.

mod stream;
mod wording;

use std::collections::VecDeque;

pub(crate) use stream::Cursor;
pub use wording::Wording;

use super::Language;
use crate::text::{Notation, Style};
use crate::{Datum, Diagnostic, Failure, Host, Limit};

/// Levels of a trace that are shown by indentation alone.
const DEEPEST_INDENT: usize = 30;
/// So much of the input is kept, for a run to be repeated.
const KEPT_BYTES: usize = 1 << 20;

pub(crate) struct Console {
    pub(crate) host: Box<dyn Host>,
    pub(crate) is_muted: bool,
    pub(crate) style: Style,
    input: VecDeque<Datum>,
    /// Where reading goes on when the host has no more.
    pub(crate) source: Option<Cursor>,
    pub(super) trace_depth: usize,
    /// The host's lines so far, as far as they are kept, and the bytes of all.
    lines: Vec<String>,
    bytes: usize,
}

fn unreadable(why: Diagnostic) -> Failure {
    Failure::undefined(format!("the input cannot be read: {}", why.message))
}

impl Console {
    pub(super) fn new(host: Box<dyn Host>, style: Style) -> Self {
        let (input, lines) = (VecDeque::new(), Vec::new());
        Self { host, is_muted: false, style, input, source: None, trace_depth: 0, lines, bytes: 0 }
    }

    pub(crate) fn lines_read(&self) -> Option<&[String]> {
        (self.bytes <= KEPT_BYTES).then_some(&self.lines)
    }

    pub(super) fn begin_item(&mut self, notation: Notation) {
        self.style.notation = notation;
        self.trace_depth = 0;
    }

    pub(super) fn trace(&mut self, text: &str) {
        let indent = "  ".repeat(self.trace_depth.min(DEEPEST_INDENT));
        let depth = (self.trace_depth > DEEPEST_INDENT).then(|| format!("{{{}}} ", self.trace_depth));
        self.host.trace(&format!("{indent}{}{text}", depth.unwrap_or_default()));
    }

    /// The next expression of the input, which may take `most` bytes; `None` at its end.
    pub(super) fn read(&mut self, language: &dyn Language, most: usize) -> Result<Option<Datum>, Failure> {
        let mut text = String::new();
        // Only a line that may close the last bracket is worth a look at the whole.
        let mut open = 0;
        while self.input.is_empty() {
            let line = self.hosts_line();
            if let Some(line) = &line {
                open += line.matches('(').count() as isize - line.matches(')').count() as isize;
                text.extend([line, "\n"]);
                if text.len() > most {
                    return Err(Limit::Text(most).into());
                }
                if open > 0 && (!line.contains([';', '|', '$']) || language.is_unfinished(&text)) {
                    continue;
                }
            }
            self.input.extend(language.read(&std::mem::take(&mut text)).map_err(unreadable)?);
            open = 0;
            if line.is_none() {
                break;
            }
        }
        match (self.input.pop_front(), &mut self.source) {
            (None, Some(source)) => source.read(language).map_err(unreadable),
            (next, _) => Ok(next),
        }
    }

    pub(super) fn read_line(&mut self) -> Option<String> {
        self.hosts_line().or_else(|| self.source.as_mut()?.read_line())
    }

    fn hosts_line(&mut self) -> Option<String> {
        if self.source.as_ref().is_some_and(Cursor::comes_first) {
            return None;
        }
        let line = self.host.read_line()?;
        self.bytes = self.bytes.saturating_add(line.len() + 1);
        if self.bytes <= KEPT_BYTES {
            self.lines.push(line.clone());
        }
        Some(line)
    }
}
