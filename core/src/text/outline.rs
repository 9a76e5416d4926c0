//! The first pass over a source. It finds the items, the comments and the notation, checks that
//! brackets match, and makes look-alike characters plain. Each item is then parsed by itself,
//! so one mistake hides no other.

use std::ops::Range;

use super::look_alikes::plain;
use super::mistakes::closes_nothing;
use super::sexpr_read::delimited_name;
use super::signs::{awaits_more, continues_item};
use super::{Card, Lexicon, Notation, Span, tex};
use crate::Diagnostic;
use crate::diagnostics::DiagnosticInner;

/// More mistakes in brackets than this are not looked for.
const MOST_ERRORS: usize = 20;

/// A pair of parentheses, by its places in the text.
#[derive(Clone, Copy)]
pub(crate) struct Parentheses {
    pub(super) open: u32,
    /// Zero if they are never closed.
    pub(super) close: u32,
    /// What separates the elements, if they are a list's and there are two or more.
    pub(super) notation: Option<Notation>,
    /// An arrow stands directly inside them.
    pub(super) has_arrow: bool,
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
    /// In the order in which they open.
    pub(crate) parentheses: Vec<Parentheses>,
    /// Each character that was read as an arrow, with its first place.
    pub(super) arrows: Vec<(char, Span)>,
    /// More lines could complete the last item.
    pub(crate) unfinished: bool,
}

struct Open {
    bracket: char,
    at: usize,
    raw_at: usize,
    /// How many parentheses opened before it.
    index: usize,
    has_comma: bool,
    has_dot: bool,
    has_neighbours: bool,
    after_element: bool,
}

struct Scanner<'a> {
    raw: &'a str,
    /// Lines that are no program, though their brackets may not match.
    set_aside: &'a [Range<usize>],
    at: usize,
    lexicon: Lexicon,
    source: u32,
    out: Outline,
    open: Vec<Open>,
    parentheses: usize,
    item_start: Option<usize>,
    in_atom: bool,
    /// Where the item's first arrow that stands directly among a call's arguments ends, in the
    /// code and in the raw text.
    stray_arrow: Option<(usize, usize)>,
    left_to_grammar: usize,
    /// The last item has a mistake, so no line continues it.
    is_sealed: bool,
}

pub(crate) fn outline(raw: &str, lexicon: Lexicon, source: u32) -> Outline {
    outline_around(raw, &[], lexicon, source)
}

/// The same, but some stretches of lines are taken as they stand, and hold no items.
pub(crate) fn outline_around(
    raw: &str,
    set_aside: &[Range<usize>],
    lexicon: Lexicon,
    source: u32,
) -> Outline {
    let (out, open) = (Outline::default(), Vec::new());
    let mut scanner = Scanner {
        raw,
        set_aside,
        at: 0,
        lexicon,
        source,
        out,
        open,
        parentheses: 0,
        item_start: None,
        in_atom: false,
        stray_arrow: None,
        left_to_grammar: 0,
        is_sealed: false,
    };
    scanner.start_line();
    while scanner.out.errors.len() + scanner.left_to_grammar < MOST_ERRORS {
        match (scanner.next_raw(), scanner.open.last()) {
            (Some(character), _) => scanner.scan(character),
            (None, Some(_)) => scanner.unclosed(),
            (None, None) => break,
        }
    }
    scanner.end_line();
    let last = scanner.out.items.last().map(|last| &scanner.out.code[last.clone()]);
    scanner.out.unfinished |= !scanner.is_sealed && last.is_some_and(awaits_more);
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

    fn scan(&mut self, mut character: char) {
        let from_here = &self.raw[self.at - character.len_utf8()..];
        if let Some((rest, _)) =
            delimited_name(self.lexicon.inner.delimited_names, from_here).filter(|_| !self.in_atom)
        {
            self.item_start.get_or_insert(self.out.code.len());
            self.note_element(true);
            self.at = self.raw.len() - rest.len();
            return from_here[..from_here.len() - rest.len()].chars().for_each(|own| self.emit(own));
        }
        // The backslash of `/\` starts no name.
        if character == '\\'
            && !self.out.code.ends_with('/')
            && let Some((sign, length)) = tex::sign(self.rest())
        {
            self.at += length;
            character = sign;
            if sign == '|' {
                self.item_start.get_or_insert(self.out.code.len());
                return self.emit(sign);
            }
        }
        self.note_arrow(character);
        match (character, plain(character)) {
            ('“' | '„', _) if self.lexicon.strings => self.scan_plain('“'),
            (_, Some(replacement)) => replacement.chars().for_each(|plain| self.scan_plain(plain)),
            _ => self.scan_plain(character),
        }
    }

    fn note_arrow(&mut self, character: char) {
        let is_ascii_arrow = character == '>' && self.out.code.ends_with('-');
        if !(is_ascii_arrow || matches!(character, '→' | '⟶') || plain(character) == Some("→")) {
            return;
        }
        if let Some(open) = self.open.last().filter(|open| open.bracket == '(') {
            self.out.parentheses[open.index].has_arrow = true;
        }
        let follows_name = |open: &Open| {
            open.bracket == '['
                && self.out.code[..open.at].trim_end_matches(' ').ends_with(char::is_lowercase)
        };
        if self.stray_arrow.is_none() && self.open.last().is_some_and(follows_name) {
            let length = if is_ascii_arrow { 1 } else { '→'.len_utf8() };
            self.stray_arrow = Some((self.out.code.len() + length, self.at));
        }
        if self.out.arrows.iter().all(|&(known, _)| known != character) {
            let at = self.out.code.len() - usize::from(is_ascii_arrow);
            self.out
                .arrows
                .push((character, self.span(at, at + if is_ascii_arrow { 2 } else { '→'.len_utf8() })));
        }
    }

    /// Whether a bar here ends an absolute value, as in `(1+|f(x)|)`.
    fn closes_bars(&self) -> bool {
        let opened_here = |open: &Open| self.out.code[open.at..].matches('|').count() % 2 == 1;
        self.lexicon.inner.formulas
            && self.out.code.ends_with(')')
            && self.open.last().is_some_and(opened_here)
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
            '|' if !strings && !was_in_atom && !self.closes_bars() => {
                self.note_element(true);
                self.verbatim('|', "|");
            }
            '(' | '[' => {
                self.note_element(true);
                let index = self.out.parentheses.len();
                if character == '(' {
                    let open = self.out.code.len() as u32;
                    self.parentheses += 1;
                    self.out.parentheses.push(Parentheses {
                        open,
                        close: 0,
                        notation: None,
                        has_arrow: false,
                    });
                }
                self.open.push(Open {
                    bracket: character,
                    at: self.out.code.len(),
                    raw_at: self.at,
                    index,
                    has_comma: false,
                    has_dot: false,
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
                        open.has_dot |= is_dot;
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
            // One expression follows a dot, so two words there are one atom: `(A · N IL)`.
            open.has_neighbours |= open.after_element && !open.has_dot;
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
                )
                .with_hint(format!("either its own closer is missing, or a `{opener}` is missing after it")),
                None if closer == ']' => return self.leave_to_grammar(),
                None if let Some(first) = self.closed_by_card() => Diagnostic::new(
                    "this `(` is never closed: the STOP card comes first",
                    self.span(first, first + 1),
                ),
                None => {
                    let error = closes_nothing(closer, "");
                    Diagnostic::new(error.message, self.span(here, here + 1))
                        .with(*error.hint.unwrap_or_default())
                }
            };
            return self.give_up_item(error);
        };
        if opener == '(' {
            self.parentheses -= 1;
            let pair = &mut self.out.parentheses[open.index];
            pair.close = here as u32;
            pair.notation = open
                .has_comma
                .then_some(Notation::Commas)
                .or(open.has_neighbours.then_some(Notation::Blanks));
        }
    }

    /// The item's outermost parenthesis, if only those of a control card have closed it.
    fn closed_by_card(&self) -> Option<usize> {
        let line = self.out.code.rfind('\n')? + 1;
        (self.lexicon.card)(&self.out.code[line..])?;
        let outermost = self.out.parentheses.iter().find(|pair| pair.close as usize >= line)?;
        Some(outermost.open as usize)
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
        self.out.unfinished = true;
        if let Some((end, raw_at)) = self.stray_arrow {
            self.rewind(end, raw_at);
            self.leave_to_grammar();
        } else if let Some(&Open { bracket, at, raw_at, .. }) = self.open.last() {
            self.never_closed(bracket, at, raw_at);
        }
    }

    /// Forgets all that was scanned after a place.
    fn rewind(&mut self, end: usize, raw_at: usize) {
        self.out.text.truncate(end);
        self.out.code.truncate(end);
        self.out.comments.retain(|comment| comment.range().start < end);
        self.out.parentheses.retain(|pair| (pair.open as usize) < end);
        self.out.arrows.retain(|(_, place)| place.range().start < end);
        self.at = raw_at;
    }

    /// Reports an opener, and scans again from just after it.
    fn never_closed(&mut self, opener: char, at: usize, raw_at: usize) {
        self.rewind(at + 1, raw_at);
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

    /// Ends the item here. It cannot be read, and the grammar can best say why.
    fn leave_to_grammar(&mut self) {
        self.left_to_grammar += 1;
        self.end_line();
        self.is_sealed = true;
        self.skip_item();
    }

    fn give_up_item(&mut self, error: Diagnostic) {
        let start = self.item_start.take().unwrap_or(error.span.range().start);
        let end = self.skip_item();
        self.out.errors.push((self.span(start, end), error));
    }

    /// Goes on at the next line that starts at the margin and continues nothing. Gives the item's end.
    fn skip_item(&mut self) -> usize {
        self.blank_out(self.line().len());
        let mut end = self.out.text.len();
        while self.next_raw().is_some() {
            self.emit('\n');
            let goes_on = self.out.text[..end].trim_end().ends_with([';', '[', '→', '⟶']);
            if (self.lexicon.card)(self.line()).is_some()
                || !goes_on
                    && self
                        .rest()
                        .starts_with(|first: char| !first.is_whitespace() && !"])→⟶∧∨=".contains(first))
            {
                break;
            }
            let is_blank = self.line().trim().is_empty();
            self.blank_out(self.line().len());
            end = if is_blank { end } else { self.out.text.len() };
        }
        self.open.clear();
        self.parentheses = 0;
        self.stray_arrow = None;
        self.start_line();
        end
    }

    fn start_line(&mut self) {
        if self.open.is_empty() {
            if let Ok(index) = self.set_aside.binary_search_by_key(&self.at, |lines| lines.start) {
                while self.at < self.set_aside[index].end
                    && let Some(character) = self.next_raw()
                {
                    self.emit(character);
                }
            }
            match (self.lexicon.card)(self.line().trim_start_matches(['\u{feff}', '\x0c'])) {
                Some(Card::Remark) => self.blank_out(self.line().len()),
                Some(Card::End) => self.blank_out(self.rest().len()),
                None => {}
            }
        }
    }

    /// Brackets balance here, so the item ends, unless an operator joins it to the one before.
    fn end_line(&mut self) {
        self.stray_arrow = None;
        let Some(start) = self.item_start.take() else { return };
        let is_sealed = std::mem::take(&mut self.is_sealed);
        let code = &self.out.code;
        let end = start + code[start..].trim_end().len();
        match self.out.items.last_mut() {
            Some(last) if !is_sealed && continues_item(&code[last.clone()], &code[start..]) => last.end = end,
            _ => self.out.items.push(start..end),
        }
    }
}
