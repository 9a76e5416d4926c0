//! Text in the 704's code of six bits.
//!
//! A character that the 704 lacks is the code 76 and then its Unicode number, as four digits in base 63.
//! So the code 77, which ends a text, is never a part of one.

use lisp704_core::inner::memory::{character_of, encode};

const ESCAPE: u8 = 0o76;
pub(crate) const END: u8 = 0o77;
pub(crate) const BLANK: u8 = 0o60;
/// The printer's 48th character, which no print name has. It serves as a quotation mark.
pub(crate) const MARK: u8 = 0o14;
const BASE: u32 = END as u32;

/// The full words of a text, the last filled with 77.
pub(crate) fn words(text: &str) -> Vec<u64> {
    encode(text, BASE)
}

/// The one code of a character, or the five.
pub(crate) fn codes(character: char) -> impl Iterator<Item = u8> {
    let word = words(&character.to_string())[0];
    (0..6).map(move |place| (word >> (30 - 6 * place)) as u8 & END).take_while(|&code| code != END)
}

/// The words of a message, in capitals. There is always a 77 after it.
pub(crate) fn prose(text: &str) -> Vec<u64> {
    let mut all = Vec::new();
    for character in text.to_uppercase().chars() {
        if matches!(character, '`' | '\'') { all.push(MARK) } else { all.extend(codes(character)) }
    }
    all.resize(all.len() / 6 * 6 + 6, END);
    all.chunks(6).map(|six| six.iter().fold(0, |word, &code| word << 6 | u64::from(code))).collect()
}

/// What the printer, or the top edge of a card, shows of a code.
pub(crate) fn printed(code: u8) -> char {
    if code == MARK { '\'' } else { character_of(code).unwrap_or('?') }
}

/// The text of some codes.
pub(crate) fn text(mut codes: impl Iterator<Item = u8>) -> String {
    let mut text = String::new();
    while let Some(code) = codes.next() {
        let character = match code {
            MARK => Some('`'),
            ESCAPE => char::from_u32(
                codes.by_ref().take(4).fold(0, |number, digit| number * BASE + u32::from(digit)),
            ),
            _ => character_of(code),
        };
        text.push(character.unwrap_or(char::REPLACEMENT_CHARACTER));
    }
    text
}
