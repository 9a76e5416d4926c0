//! The protocol's positions: a line, and the units of UTF-16 before a place in it.

use lisp704_core::text::Span;
use lisp704_faults::Places;
use lisp704_faults::editor::Document;
use serde_json::{Value, json};

/// The byte of a text at a position. One past the end of its line is at that end.
fn byte_at(text: &str, position: &Value) -> usize {
    let [line, mut units] = ["line", "character"].map(|name| position[name].as_u64().unwrap_or(0) as usize);
    let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    let is_reached = |sign: char| {
        let is_here = units == 0 || matches!(sign, '\r' | '\n');
        units = units.saturating_sub(sign.len_utf16());
        is_here
    };
    text[start..].find(is_reached).map_or(text.len(), |length| start + length)
}

/// A text after a change, which is to a range or else to the whole.
pub(super) fn changed(mut text: String, change: &Value) -> String {
    let [start, end] = match &change["range"] {
        Value::Null => [0, text.len()],
        range => ["start", "end"].map(|end| byte_at(&text, &range[end])),
    };
    text.replace_range(start..end.max(start), change["text"].as_str().unwrap_or_default());
    text
}

/// A document as the editor sees it.
pub(super) struct View<'a> {
    pub(super) document: &'a Document,
    places: Places<'a>,
    /// The units before each line.
    lines: Vec<usize>,
}

impl<'a> View<'a> {
    pub(super) fn new(document: &'a Document) -> Self {
        let ends = (1..).zip(document.typed.encode_utf16()).filter(|&(_, unit)| unit == u16::from(b'\n'));
        Self {
            document,
            places: document.places(),
            lines: std::iter::once(0).chain(ends.map(|(end, _)| end)).collect(),
        }
    }

    /// The byte of the text as it was read.
    pub(super) fn byte(&self, position: &Value) -> usize {
        self.places.read_byte(byte_at(&self.document.typed, position))
    }

    /// The line and the column of each end.
    pub(super) fn ends(&self, span: Span) -> [(usize, usize); 2] {
        self.places.of(span).unwrap_or_default().map(|units| {
            let line = self.lines.partition_point(|&start| start <= units) - 1;
            (line, units - self.lines[line])
        })
    }

    pub(super) fn range(&self, span: Span) -> Value {
        let [start, end] =
            self.ends(span).map(|(line, character)| json!({ "line": line, "character": character }));
        json!({ "start": start, "end": end })
    }
}
