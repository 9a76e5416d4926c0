//! When two dialects give the same expression, however each spells it.

use lisp704_core::inner::shorten;
use lisp704_core::text::{Notation, Style};
use lisp704_core::{Dialect, Mode, Tree};

use crate::DialectName;

/// More than any dialect prints for one character of the common spelling, so that all are cut off at one place.
const BYTES_FOR_A_CHARACTER: usize = 5;

/// Writes values in one spelling for all the dialects of a comparison.
#[derive(Clone, Copy)]
pub(super) struct Speller {
    /// In one of them falsehood is the end of lists, so nothing can tell the two apart.
    false_is_null: bool,
}

impl Speller {
    pub(super) fn new(dialects: &[DialectName]) -> Self {
        let mut rules = dialects.iter().map(|name| name.dialect().rules(Mode::default()));
        Self { false_is_null: rules.any(|rules| rules.end == Some(rules.truth.no[0])) }
    }

    /// The common spelling of a value, cut off after `most` characters.
    pub(super) fn spell(self, dialect: &dyn Dialect, value: Tree<'_>, most: usize) -> String {
        let printed = Style { notation: Notation::Commas, ascii: false }.abridged(
            dialect,
            value,
            most.saturating_mul(BYTES_FOR_A_CHARACTER),
        );
        // A string is the expression that it is the text of.
        let text = printed.strip_prefix('"').and_then(|text| text.strip_suffix('"')).unwrap_or(&printed);
        let (mut spelt, mut before) = (String::new(), None);
        for piece in text.split_inclusive(['(', ')', ',', '·']) {
            let after = piece.chars().next_back().filter(|sign| "(),·".contains(*sign));
            let word = piece[..piece.len() - after.map_or(0, char::len_utf8)].trim();
            let is_empty_slot =
                matches!((before, after), (Some('(' | ','), Some(',')) | (Some(','), Some(')')));
            spelt.push_str(if word.is_empty() && is_empty_slot { "⋀" } else { self.word(word) });
            spelt.extend(after);
            before = after;
        }
        shorten(&spelt, most).into_owned()
    }

    pub(super) fn word(self, word: &str) -> &str {
        match word {
            "NIL" => "⋀",
            "F" | "0" if self.false_is_null => "⋀",
            "0" => "F",
            "1" => "T",
            other => other,
        }
    }
}
