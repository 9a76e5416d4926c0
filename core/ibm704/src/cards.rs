//! Punched cards, and the file that holds a deck of them: SIMH's `.cbn`.

use crate::characters::{self, BLANK};

pub const COLUMNS: usize = 80;
/// The reader and the printer use only so many. The others are for numbering the cards.
pub(crate) const COLUMNS_READ: usize = 72;
pub const ROWS: usize = 12;
/// The words that the reader gives for a card: two for each row, from the bottom.
pub(crate) const WORDS_IN_A_CARD: usize = 2 * ROWS;
const BYTES_IN_A_CARD: usize = 2 * COLUMNS;
/// The bit of a file's byte that starts a card.
const FIRST: u8 = 0o200;
/// What the hole in each row adds to a code, from the bottom row, 9, to the top row, 12.
const WEIGHTS: [u8; ROWS] = [9, 8, 7, 6, 5, 4, 3, 2, 1, 0o60, 0o40, 0o20];

/// The holes of each column. The lowest bit is the bottom row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Card(pub [u16; COLUMNS]);

/// Six bits, and a seventh that makes the number of ones odd.
pub(crate) fn with_parity(bits: u8) -> u8 {
    bits | if bits.count_ones().is_multiple_of(2) { 0o100 } else { 0 }
}

fn holes(code: u8) -> u16 {
    let (zone, digit) = (code & 0o60, code & 0o17);
    let weights = match code {
        BLANK => return 0,
        0 => [0o60, 0, 0],
        _ if digit > 9 => [zone, 8, digit - 8],
        _ => [zone, digit, 0],
    };
    (0..ROWS).filter(|&row| weights.contains(&WEIGHTS[row])).map(|row| 1 << row).sum()
}

fn code(holes: u16) -> u8 {
    match (0..ROWS).filter(|row| holes >> row & 1 == 1).map(|row| WEIGHTS[row]).sum() {
        0 => BLANK,
        0o60 => 0,
        sum => sum & 0o77,
    }
}

impl Card {
    /// The card that ends the data. It has the holes 7, 8 and 9 in its first column, which no character has.
    pub fn last() -> Self {
        Self(std::array::from_fn(|column| if column == 0 { 0b111 } else { 0 }))
    }

    /// A card that has these characters from the column after so many.
    pub(crate) fn with_codes(mut self, first: usize, codes: &[u8]) -> Self {
        for (column, &code) in self.0[first..].iter_mut().zip(codes) {
            *column = holes(code);
        }
        self
    }

    pub(crate) fn of_words(words: &[u64]) -> Self {
        let mut columns = [0; COLUMNS];
        for (index, word) in words.iter().enumerate() {
            for place in 0..36 {
                columns[index % 2 * 36 + place] |= ((word >> (35 - place) & 1) as u16) << (index / 2);
            }
        }
        Self(columns)
    }

    /// What the reader makes of it.
    pub fn words(&self) -> Vec<u64> {
        let word = |index: usize| {
            let half = &self.0[index % 2 * 36..][..36];
            half.iter().fold(0, |word, column| word << 1 | u64::from(column >> (index / 2) & 1))
        };
        (0..WORDS_IN_A_CARD).map(word).collect()
    }

    /// Its columns as characters.
    pub fn text(&self) -> String {
        self.0.iter().map(|&column| characters::printed(code(column))).collect()
    }
}

/// The file of a deck. A column takes two bytes, of six rows each.
pub fn file_of(deck: &[Card]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for card in deck {
        let first = bytes.len();
        bytes.extend(
            card.0.iter().flat_map(|column| [column >> 6, column & 0o77]).map(|half| with_parity(half as u8)),
        );
        bytes[first] |= FIRST;
    }
    bytes
}

/// The deck in a file, or what is wrong with it.
pub fn in_file(bytes: &[u8]) -> Result<Vec<Card>, String> {
    let mut deck = Vec::new();
    for (number, image) in (1..).zip(bytes.chunks(BYTES_IN_A_CARD)) {
        let is_wrong = |&(index, &byte): &(usize, &u8)| {
            byte != with_parity(byte & 0o77) | if index == 0 { FIRST } else { 0 }
        };
        if let Some((index, _)) = image.iter().enumerate().find(is_wrong) {
            return Err(format!("column {} of card {number} is not in column binary", index / 2 + 1));
        } else if image.len() < BYTES_IN_A_CARD {
            return Err(format!("card {number} has {} bytes, not {BYTES_IN_A_CARD}", image.len()));
        }
        let half = |index: usize| u16::from(image[index] & 0o77);
        deck.push(Card(std::array::from_fn(|column| half(2 * column) << 6 | half(2 * column + 1))));
    }
    Ok(deck)
}
