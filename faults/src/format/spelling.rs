//! Constants keep their spelling: `(A · (B · NIL))` does not become `(A, B)`. Only their blanks and signs change.

use std::ops::Range;

use lisp704_core::inner::length_between_bars;
use lisp704_core::text::{Notation, Span, Style};
use lisp704_core::{Datum, Dialect, Tree};

/// Each of the paper's signs, with its ASCII spelling.
pub(crate) const SIGNS: [(&str, &str); 8] = [
    ("→", "->"),
    ("∧", "/\\"),
    ("∨", "\\/"),
    ("≠", "!="),
    ("≤", "<="),
    ("≥", ">="),
    ("¬", "~"),
    ("λ", "lambda"),
];

pub(super) fn has_papers_signs(text: &str, comments: &[Span]) -> bool {
    let is_in_comment = |place: usize| {
        let next = comments.partition_point(|comment| comment.range().end <= place);
        comments.get(next).is_some_and(|comment| comment.range().contains(&place))
    };
    text.match_indices(|sign| "→⟶∧∨≠≤≥¬λ·∈∀".contains(sign)).any(|(place, _)| !is_in_comment(place))
}

/// The text with its signs replaced, wherever they stand.
pub(super) fn with_signs(text: &str, ascii: bool) -> String {
    let replace = |text: String, (paper, plain): (&str, &str)| {
        if ascii { text.replace(paper, plain) } else { text.replace(plain, paper) }
    };
    SIGNS.into_iter().chain([("·", "*")]).fold(text.replace('⟶', "→"), replace)
}

pub(super) struct Spelling {
    /// Blanks and parentheses are characters like any other.
    is_verbatim: bool,
    has_blank_after_comma: bool,
    /// What the dot of a pair, and a number's minus sign, become.
    dot: Option<char>,
    minus: char,
}

impl Spelling {
    pub(super) fn new(dialect: &dyn Dialect, style: Style, is_form: bool) -> Self {
        let sample = Datum::pair(Datum::atom("A"), Datum::pair(Datum::atom("B"), Datum::atom("C")));
        let dot = match style {
            Style { ascii: true, .. } => Some('.'),
            Style { notation: Notation::Commas, .. } => Some('·'),
            _ => None,
        };
        Self {
            is_verbatim: dialect.lexicon().strings,
            has_blank_after_comma: Style::default().brief(dialect, Tree::Written(&sample)).contains(", "),
            dot,
            minus: if style.ascii || is_form { '-' } else { '−' },
        }
    }

    /// These bytes of a text on one line, but for the comments, which are marked as the layout of lists wants them.
    pub(super) fn of(&self, text: &str, bytes: Range<usize>, mut comments: &[Span]) -> String {
        if self.is_verbatim {
            return text[bytes].to_owned();
        }
        let (mut new, mut at, mut wants_blank) = (String::new(), bytes.start, false);
        while let Some(sign) = text[at.min(bytes.end)..bytes.end].chars().next() {
            let rest = &text[at + sign.len_utf8()..bytes.end];
            let starts_word = wants_blank || new.is_empty() || new.ends_with(['(', ',', '\n']);
            let is_dot = sign == '·' && !new.is_empty()
                || sign == '.' && starts_word && rest.starts_with(char::is_whitespace);
            if sign.is_whitespace() {
                wants_blank |= !new.ends_with(',');
                at += sign.len_utf8();
                continue;
            }
            if (wants_blank || is_dot) && !matches!(sign, ')' | ',') && !new.ends_with(['(', '\n']) {
                new.push(' ');
            }
            wants_blank = is_dot || sign == ',' && self.has_blank_after_comma;
            if let [comment, later @ ..] = comments
                && comment.range().start == at
            {
                comments = later;
                let has_own_line = text[..at].trim_end_matches([' ', '\t']).ends_with('\n');
                new.extend([if has_own_line { "\n" } else { "\n " }, text[comment.range()].trim_end(), "\n"]);
                at = comment.range().end;
                continue;
            }
            let length = if sign == '|' && starts_word {
                length_between_bars(&text[at..bytes.end])
            } else {
                sign.len_utf8()
            };
            match sign {
                _ if is_dot => new.push(self.dot.unwrap_or(sign)),
                '-' if starts_word && rest.starts_with(|next: char| next.is_ascii_digit()) => {
                    new.push(self.minus)
                }
                _ => new += &text[at..at + length],
            }
            at += length;
        }
        new
    }
}
