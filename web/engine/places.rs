//! From a place in the text that was read to one in the editor.
//!
//! Reading makes look-alike characters plain, so the two texts may differ within a line. The editor
//! also counts in UTF-16.

use lisp704_core::text::Span;

struct Line<'a> {
    read: &'a str,
    typed: &'a str,
    /// Where it starts, in the bytes that were read and in the editor.
    read_start: usize,
    typed_start: usize,
}

pub(crate) struct Places<'a>(Vec<Line<'a>>);

fn is_line_end(sign: char) -> bool {
    matches!(sign, '\n' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

fn units(signs: impl Iterator<Item = char>) -> usize {
    signs.map(char::len_utf16).sum()
}

impl Line<'_> {
    fn position(&self, byte: usize) -> usize {
        let before = &self.read[..self.read.floor_char_boundary(byte)];
        if self.typed.starts_with(before) {
            return units(before.chars());
        }
        let (read, typed): (Vec<char>, Vec<char>) =
            (self.read.chars().collect(), self.typed.chars().collect());
        let column = before.chars().count();
        let same_at_end = read.iter().rev().zip(typed.iter().rev()).take_while(|(one, other)| one == other);
        let after = read.len() - column;
        // Between two replacements that change the length, the place is only near the mark.
        let column = if after <= same_at_end.count() { typed.len() - after } else { column };
        units(typed.into_iter().take(column))
    }
}

impl<'a> Places<'a> {
    pub(crate) fn new(read: &'a str, typed: &'a str) -> Self {
        let (mut lines, mut read_start, mut typed_start) = (Vec::new(), 0, 0);
        for (read, typed) in read.split_inclusive(is_line_end).zip(typed.split_inclusive(is_line_end)) {
            lines.push(Line { read, typed, read_start, typed_start });
            read_start += read.len();
            typed_start += units(typed.chars());
        }
        Self(lines)
    }

    fn position(&self, byte: usize) -> usize {
        let before = &self.0[..self.0.partition_point(|line| line.read_start <= byte)];
        before.last().map_or(0, |line| line.typed_start + line.position(byte - line.read_start))
    }

    pub(crate) fn of(&self, span: Span) -> Option<[usize; 2]> {
        span.is_known().then(|| [span.range().start, span.range().end].map(|byte| self.position(byte)))
    }
}
