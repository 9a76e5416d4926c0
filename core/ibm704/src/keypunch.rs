//! Punching text on cards, for `read[]` to read.

use lisp704_core::inner::length_between_bars;

use crate::cards::{COLUMNS_READ, Card};
use crate::characters::{self, BLANK, MARK};

/// It leaves comments out and has no small letters, except between bars. A character that the 704 lacks takes five columns.
#[derive(Default)]
pub struct Keypunch {
    /// The parentheses that are open.
    depth: usize,
}

impl Keypunch {
    fn codes(&mut self, mut line: &str) -> Vec<u8> {
        let (mut codes, mut is_in_word) = (Vec::new(), false);
        while let Some(sign) = line.chars().next() {
            let length = if sign == '|' && !is_in_word { length_between_bars(line) } else { sign.len_utf8() };
            let (taken, rest) = line.split_at(length);
            let name = taken.trim_matches('|');
            let is_plain = name.starts_with(|first: char| first.is_ascii_uppercase())
                && name.bytes().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit());
            let punched = match sign {
                ';' => break,
                '#' if self.depth == 0 => break,
                '|' if !is_in_word => if is_plain { name } else { taken }.to_owned(),
                '·' | '∙' => " . ".to_owned(),
                '−' => "-".to_owned(),
                _ if sign.is_whitespace() || sign == '\u{feff}' => " ".to_owned(),
                _ => taken.to_uppercase(),
            };
            if sign == '\'' {
                codes.push(MARK)
            } else {
                codes.extend(punched.chars().flat_map(characters::codes))
            }
            self.depth = (self.depth + usize::from(sign == '(')).saturating_sub(usize::from(sign == ')'));
            is_in_word = !punched.ends_with([' ', '(', ')', ',', '\'']);
            line = rest;
        }
        codes
    }

    /// The cards of a text. Each line starts a card, and one that fills it goes on in the next.
    pub fn punch(&mut self, text: &str) -> Vec<Card> {
        let mut cards = Vec::new();
        for line in text.lines() {
            let mut codes = self.codes(line.trim_end());
            if codes.iter().any(|&code| code != BLANK) {
                codes.push(BLANK);
                cards
                    .extend(codes.chunks(COLUMNS_READ).map(|codes| Card::of_words(&[]).with_codes(0, codes)));
            }
        }
        cards
    }
}
