//! The first pass over a source. It finds the items, the comments and the notation, checks that
//! brackets match, and makes look-alike characters plain. Each item is then parsed by itself,
//! so one mistake hides no other.

use std::ops::Range;

use super::look_alikes::plain;
use super::signs::{continues_line, ends_in_operator};
use super::{Card, Lexicon, Span};
use crate::Diagnostic;

/// More mistakes in brackets than this are not looked for.
const MOST_ERRORS: usize = 20;

/// The lists of one notation.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    pub(crate) count: usize,
    pub(crate) first: usize,
}

#[derive(Default)]
pub(crate) struct Outline {
    /// The text with look-alikes made plain.
    pub(crate) text: String,
    /// The same with comments blanked out.
    pub(crate) code: String,
    pub(crate) items: Vec<Range<usize>>,
    pub(crate) comments: Vec<Span>,
    pub(crate) errors: Vec<(Span, Diagnostic)>,
    pub(crate) commas: Tally,
    pub(crate) blanks: Tally,
    /// More lines could complete the last item.
    pub(crate) unfinished: bool,
}

struct Open {
    bracket: char,
    at: usize,
    raw_at: usize,
    has_comma: bool,
    has_neighbours: bool,
    after_element: bool,
}

struct Scanner<'a> {
    raw: &'a str,
    at: usize,
    lexicon: Lexicon,
    source: u32,
    out: Outline,
    open: Vec<Open>,
    parentheses: usize,
    item_start: Option<usize>,
    in_atom: bool,
}

pub(crate) fn outline(raw: &str, lexicon: Lexicon, source: u32) -> Outline {
    let (out, open) = (Outline::default(), Vec::new());
    let mut scanner =
        Scanner { raw, at: 0, lexicon, source, out, open, parentheses: 0, item_start: None, in_atom: false };
    scanner.start_line();
    while scanner.out.errors.len() < MOST_ERRORS {
        match (scanner.next_raw(), scanner.open.last()) {
            (Some(character), _) => scanner.scan(character),
            (None, Some(_)) => scanner.unclosed(),
            (None, None) => break,
        }
    }
    scanner.end_line();
    let last = scanner.out.items.last().map(|last| &scanner.out.code[last.clone()]);
    scanner.out.unfinished |= last.is_some_and(ends_in_operator);
    scanner.out
}

impl Scanner<'_> {
    fn rest(&self) -> &str {
        &self.raw[self.at..]
    }

    fn line(&self) -> &str {
        self.rest().split(['\n', '\r']).next().unwrap_or_default()
    }

    /// The next character; CRLF counts as one line end.
    fn next_raw(&mut self) -> Option<char> {
        self.at += usize::from(self.rest().starts_with("\r\n"));
        self.rest().chars().next().inspect(|character| self.at += character.len_utf8())
    }

    fn emit(&mut self, character: char) {
        self.out.text.push(character);
        self.out.code.push(character);
    }

    fn span(&self, start: usize, end: usize) -> Span {
        Span::new(self.source, start, end)
    }

    /// Passes over `length` bytes that are no part of the program.
    fn blank_out(&mut self, length: usize) {
        self.out.text.push_str(&self.raw[self.at..self.at + length]);
        self.out.code.extend(std::iter::repeat_n(' ', length));
        self.at += length;
    }

    fn scan(&mut self, character: char) {
        match (character, plain(character)) {
            ('“' | '„', _) if self.lexicon.strings => self.scan_plain('“'),
            (_, Some(replacement)) => replacement.chars().for_each(|plain| self.scan_plain(plain)),
            _ => self.scan_plain(character),
        }
    }

    fn scan_plain(&mut self, character: char) {
        let in_square = self.open.last().is_some_and(|open| open.bracket == '[');
        let is_comment = match character {
            '#' => self.parentheses == 0,
            ';' => !in_square || self.rest().starts_with(';'),
            _ => false,
        };
        let was_in_atom = std::mem::take(&mut self.in_atom);
        if is_comment {
            let start = self.out.text.len();
            self.out.text.push(character);
            self.out.code.push(' ');
            self.blank_out(self.line().len());
            self.out.comments.push(self.span(start, self.out.text.len()));
        } else if matches!(character, '\n' | '\r') {
            if self.open.is_empty() {
                self.end_line();
            }
            self.emit('\n');
            self.start_line();
        } else if character.is_whitespace() {
            self.emit(character);
        } else {
            self.item_start.get_or_insert(self.out.code.len());
            self.scan_sign(character, was_in_atom);
        }
    }

    fn scan_sign(&mut self, character: char, was_in_atom: bool) {
        let strings = self.lexicon.strings;
        match character {
            '"' | '“' if strings => self.verbatim('"', if character == '"' { "\"" } else { "”“\"" }),
            '(' if strings => self.parenthesised_text(),
            '|' if !strings && !was_in_atom => {
                self.note_element(true);
                self.verbatim('|', "|");
            }
            '(' | '[' => {
                self.note_element(true);
                self.parentheses += usize::from(character == '(');
                self.open.push(Open {
                    bracket: character,
                    at: self.out.code.len(),
                    raw_at: self.at,
                    has_comma: false,
                    has_neighbours: false,
                    after_element: false,
                });
                self.emit(character);
            }
            ')' | ']' => self.close(character),
            _ => {
                let is_dot = match character {
                    '.' => !was_in_atom || self.rest().starts_with(['(', '|']),
                    other => matches!(other, '·' | '∙'),
                };
                if is_dot || character == ',' {
                    if let Some(open) = self.open.last_mut() {
                        open.has_comma |= !is_dot;
                        open.after_element = false;
                    }
                } else if !was_in_atom {
                    self.note_element(character != '\'');
                }
                let in_list = self.open.last().is_some_and(|open| open.bracket == '(');
                self.in_atom = in_list && !is_dot && character != ',' && (was_in_atom || character != '\'');
                self.emit(character);
            }
        }
    }

    /// An element starts. A quotation mark leaves it to what follows to complete it.
    fn note_element(&mut self, complete: bool) {
        if let Some(open) = self.open.last_mut() {
            open.has_neighbours |= open.after_element;
            open.after_element = complete;
        }
    }

    fn close(&mut self, closer: char) {
        let (here, opener) = (self.out.code.len(), if closer == ')' { '(' } else { '[' });
        self.emit(closer);
        let Some(open) = self.open.pop_if(|open| open.bracket == opener) else {
            let error = match self.open.last() {
                Some(open) => Diagnostic::new(
                    format!("this `{}` is never closed: a `{closer}` comes first", open.bracket),
                    self.span(open.at, open.at + 1),
                ),
                None => Diagnostic::new(format!("this `{closer}` closes nothing"), self.span(here, here + 1))
                    .with_hint(format!("take it out, or look for a missing `{opener}` before it")),
            };
            return self.give_up_item(error);
        };
        if opener == '(' {
            self.parentheses -= 1;
            let tally = if open.has_comma { &mut self.out.commas } else { &mut self.out.blanks };
            if open.has_comma || open.has_neighbours {
                tally.first = if tally.count == 0 { open.at } else { tally.first };
                tally.count += 1;
            }
        }
    }

    fn verbatim(&mut self, mark: char, closers: &str) {
        let (at, raw_at) = (self.out.code.len(), self.at);
        self.emit(mark);
        let mut escaped = false;
        while let Some(character) = self.next_raw().filter(|&next| next != '\n' || mark == '"') {
            if !escaped && closers.contains(character) {
                return self.emit(mark);
            }
            escaped = !escaped && character == '\\';
            self.emit(character);
        }
        self.out.unfinished |= mark == '"';
        self.never_closed(mark, at, raw_at);
    }

    fn parenthesised_text(&mut self) {
        let (at, raw_at) = (self.out.code.len(), self.at);
        self.emit('(');
        let mut depth = 1_usize;
        while let Some(character) = self.next_raw() {
            self.emit(character);
            depth = depth + usize::from(character == '(') - usize::from(character == ')');
            if depth == 0 {
                return;
            }
        }
        self.out.unfinished = true;
        self.never_closed('(', at, raw_at);
    }

    fn unclosed(&mut self) {
        if let Some(&Open { bracket, at, raw_at, .. }) = self.open.last() {
            self.out.unfinished = true;
            self.never_closed(bracket, at, raw_at);
        }
    }

    /// Reports an opener, and scans again from just after it.
    fn never_closed(&mut self, opener: char, at: usize, raw_at: usize) {
        self.out.text.truncate(at + 1);
        self.out.code.truncate(at + 1);
        self.out.comments.retain(|comment| comment.range().start < at);
        self.at = raw_at;
        let closer = match opener {
            '(' => ')',
            '[' => ']',
            same => same,
        };
        let error = Diagnostic::new(format!("this `{opener}` is never closed"), self.span(at, at + 1));
        self.give_up_item(
            error.with_hint(format!("it is unclosed at the end of the text: a `{closer}` is missing")),
        );
    }

    /// Reports the item, and goes on at the next line that starts at the margin with no closer.
    fn give_up_item(&mut self, error: Diagnostic) {
        self.blank_out(self.line().len());
        let start = self.item_start.take().unwrap_or(error.span.range().start);
        let mut end = self.out.text.len();
        while self.next_raw().is_some() {
            self.emit('\n');
            if self.rest().starts_with(|first: char| !first.is_whitespace() && !matches!(first, ']' | ')')) {
                break;
            }
            let is_blank = self.line().trim().is_empty();
            self.blank_out(self.line().len());
            end = if is_blank { end } else { self.out.text.len() };
        }
        self.out.errors.push((self.span(start, end), error));
        self.open.clear();
        self.parentheses = 0;
        self.start_line();
    }

    fn start_line(&mut self) {
        if self.open.is_empty() {
            match (self.lexicon.card)(self.line().trim_start_matches(['\u{feff}', '\x0c'])) {
                Some(Card::Remark) => self.blank_out(self.line().len()),
                Some(Card::End) => self.blank_out(self.rest().len()),
                None => {}
            }
        }
    }

    /// Brackets balance here, so the item ends, unless an operator joins it to the one before.
    fn end_line(&mut self) {
        let Some(start) = self.item_start.take() else { return };
        let code = &self.out.code;
        let end = start + code[start..].trim_end().len();
        match self.out.items.last_mut() {
            Some(last) if ends_in_operator(&code[last.clone()]) || continues_line(&code[start..]) => {
                last.end = end
            }
            _ => self.out.items.push(start..end),
        }
    }
}
