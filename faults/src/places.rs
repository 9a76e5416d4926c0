//! From a place in the text that was read to one in the text that was typed, and back.
//!
//! Reading makes look-alike characters plain, so the two may differ within a line. Editors count in UTF-16.

use lisp704_core::text::Span;

/// Where a line starts: in the bytes that were read, in those that were typed, and in the units of those.
#[derive(Clone, Copy, Default)]
struct Start {
    read: usize,
    typed: usize,
    units: usize,
}

pub struct Places<'a> {
    read: &'a str,
    typed: &'a str,
    /// Each line, and the end of the last.
    starts: Vec<Start>,
}

fn is_line_end(sign: char) -> bool {
    matches!(sign, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// Each line with its end, which may be a carriage return and a line feed.
fn lines(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let line = text.split_inclusive(is_line_end).next()?;
        let length = line.len() + usize::from(line.ends_with('\r') && text[line.len()..].starts_with('\n'));
        let line;
        (line, text) = text.split_at(length);
        Some(line)
    })
}

/// The byte of one line that corresponds to a byte of another.
fn counterpart(byte: usize, from: &str, to: &str) -> usize {
    let [from_text, to_text] = [from, to].map(|line| line.trim_end_matches(is_line_end));
    let (before, after) = from_text.split_at(from_text.floor_char_boundary(byte));
    if byte >= from.len() && from.len() > from_text.len() {
        to.len()
    } else if to_text.ends_with(after) && !to_text.starts_with(before) || after.is_empty() {
        to_text.len() - after.len()
    } else {
        // Between two replacements that change the length, the place is only near the mark.
        to_text.char_indices().nth(before.chars().count()).map_or(to_text.len(), |(at, _)| at)
    }
}

impl<'a> Places<'a> {
    pub fn new(read: &'a str, typed: &'a str) -> Self {
        let (mut starts, mut next) = (vec![Start::default()], Start::default());
        for (read, typed) in lines(read).zip(lines(typed)) {
            next.read += read.len();
            next.typed += typed.len();
            next.units += typed.encode_utf16().count();
            starts.push(next);
        }
        if starts.len() == 1 {
            starts.push(next);
        }
        Self { read, typed, starts }
    }

    /// The line that has this byte: where it starts, and its two texts.
    fn line(&self, byte: usize, measure: fn(&Start) -> usize) -> (Start, &str, &str) {
        let index = self.starts[..self.starts.len() - 1].partition_point(|start| measure(start) <= byte);
        let [start, end] = [self.starts[index - 1], self.starts[index]];
        (start, &self.read[start.read..end.read], &self.typed[start.typed..end.typed])
    }

    pub(crate) fn typed_byte(&self, byte: usize) -> usize {
        let (start, read, typed) = self.line(byte, |start| start.read);
        start.typed + counterpart(byte - start.read, read, typed)
    }

    pub fn read_byte(&self, byte: usize) -> usize {
        let (start, read, typed) = self.line(byte, |start| start.typed);
        start.read + counterpart(byte - start.typed, typed, read)
    }

    /// The units of UTF-16 that were typed before each end of a stretch.
    pub fn of(&self, span: Span) -> Option<[usize; 2]> {
        let units = |byte: usize| {
            let start = self.line(byte, |start| start.read).0;
            start.units + self.typed[start.typed..self.typed_byte(byte)].encode_utf16().count()
        };
        span.is_known().then(|| [span.range().start, span.range().end].map(units))
    }
}
