//! The texts that have been read, and places in them.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::fmt;

use easy_ext::ext;

/// A stretch of a source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    pub(crate) source: u32,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    /// The place of what no user wrote: the library, and forms that were computed.
    pub const NOWHERE: Self = Self { source: u32::MAX, start: 0, end: 0 };

    pub(crate) fn new(source: u32, start: usize, end: usize) -> Self {
        Self { source, start: start as u32, end: end as u32 }
    }

    /// Whether it is in a user's source.
    pub fn is_known(self) -> bool {
        self.source != Self::NOWHERE.source
    }

    /// Itself if it is known, else the other.
    pub fn or(self, other: Self) -> Self {
        if self.is_known() { self } else { other }
    }

    /// From its start to the other's end.
    pub fn to(self, other: Self) -> Self {
        Self { end: other.end, ..self }
    }

    /// Its bytes in the source's text.
    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    pub(crate) fn len(self) -> usize {
        self.range().len()
    }
}

struct Source {
    name: String,
    text: String,
    line_starts: OnceCell<Vec<usize>>,
}

/// The start of a span, as people count.
#[derive(Clone, Copy, Debug)]
pub struct Place<'a> {
    /// The source's name.
    pub source: &'a str,
    /// The line, from 1.
    pub line: usize,
    /// The character in the line, from 1.
    pub column: usize,
    pub(crate) line_text: &'a str,
    pub(crate) offset_in_line: usize,
}

impl fmt::Display for Place<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}:{}", self.source, self.line, self.column)
    }
}

/// Every source read so far, with look-alike characters made plain.
#[derive(Default)]
pub struct Sources(Vec<Source>);

impl Sources {
    pub(crate) fn next_number(&self) -> u32 {
        self.0.len() as u32
    }

    pub(crate) fn add(&mut self, name: &str, text: String) {
        self.0.push(Source { name: name.to_owned(), text, line_starts: OnceCell::new() });
    }

    /// The text of a span.
    pub fn text(&self, span: Span) -> &str {
        self.whole_text(span).get(span.range()).unwrap_or_default()
    }

    /// The text of the source that a span is in.
    pub fn whole_text(&self, span: Span) -> &str {
        self.0.get(span.source as usize).map_or("", |source| &source.text)
    }

    /// Where a span starts.
    pub fn place(&self, span: Span) -> Option<Place<'_>> {
        let source = self.0.get(span.source as usize)?;
        let starts = source.line_starts.get_or_init(|| {
            std::iter::once(0).chain(source.text.match_indices('\n').map(|(at, _)| at + 1)).collect()
        });
        let line = starts.partition_point(|&start| start <= span.start as usize);
        let end = starts.get(line).map_or(source.text.len(), |next| next - 1);
        let line_text = &source.text[starts[line - 1]..end];
        let offset_in_line = line_text.floor_char_boundary(span.start as usize - starts[line - 1]);
        let column = line_text[..offset_in_line].chars().count() + 1;
        Some(Place { source: &source.name, line, column, line_text, offset_in_line })
    }
}

/// The text, cut off with an ellipsis after `most` characters.
pub fn shorten(text: &str, most: usize) -> Cow<'_, str> {
    text.char_indices()
        .nth(most)
        .map_or(Cow::Borrowed(text), |(at, _)| Cow::Owned(format!("{}…", &text[..at])))
}

/// The text with one blank for each run of blanks and line ends.
pub fn on_one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// "1 step", "2 steps".
pub fn counted(count: u64, unit: &str) -> String {
    format!("{count} {unit}{}", if count == 1 { "" } else { "s" })
}

/// Stretches of one source.
#[ext(SpanInner)]
pub impl Span {
    /// The stretch of the same source with these bytes.
    fn part(self, bytes: std::ops::Range<usize>) -> Self {
        Self::new(self.source, bytes.start, bytes.end)
    }

    /// Whether the two are in one source.
    fn shares_source_with(self, other: Self) -> bool {
        self.source == other.source
    }

    /// Whether the two have a byte of one source in common.
    fn overlaps(self, other: Self) -> bool {
        self.source == other.source && self.start < other.end && other.start < self.end
    }
}

/// The sources as wholes.
#[ext(SourcesInner)]
pub impl Sources {
    /// Keeps a text that is no program, and gives its whole extent.
    fn keep(&mut self, name: &str, text: &str) -> Span {
        let whole = Span::new(self.next_number(), 0, text.len());
        self.add(name, text.to_owned());
        whole
    }

    /// The extent of each source, in the order read.
    fn extents(&self) -> impl Iterator<Item = Span> {
        self.0.iter().zip(0..).map(|(source, number)| Span::new(number, 0, source.text.len()))
    }
}
