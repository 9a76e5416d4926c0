//! Text in the 704's code of six bits.
//!
//! A character that the 704 lacks is the code 76 and then its Unicode number, as four digits in base 63.
//! So the code 77, which ends a text, is never a part of one.

use lisp704_core::inner::memory::{character_of, encode};

const ESCAPE: u8 = 0o76;
const END: u8 = 0o77;
const BASE: u32 = END as u32;

/// The full words of a text, the last filled with 77.
pub(crate) fn words(text: &str) -> Vec<u64> {
    encode(text, BASE)
}

pub(crate) fn code_at(words: &[u64], place: usize) -> u8 {
    (words[place / 6] >> (30 - 6 * (place % 6))) as u8 & END
}

/// The text of some codes, in which 77 ends a line.
pub(crate) fn text(mut codes: impl Iterator<Item = u8>) -> String {
    let mut text = String::new();
    while let Some(code) = codes.next() {
        let character = match code {
            END => Some('\n'),
            ESCAPE => char::from_u32(
                codes.by_ref().take(4).fold(0, |number, digit| number * BASE + u32::from(digit)),
            ),
            _ => character_of(code),
        };
        text.push(character.unwrap_or(char::REPLACEMENT_CHARACTER));
    }
    text
}
