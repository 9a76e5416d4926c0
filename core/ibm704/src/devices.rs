//! The card reader, tape unit 1 and the printer, as RDS, WRS and CPY see them.

use std::collections::VecDeque;

use crate::cards::{Card, WORDS_IN_A_CARD};
use crate::tape::Record;

/// The addresses that select them. The last selects nothing, and only waits.
pub const READER: usize = 0o321;
pub const TAPE: usize = 0o221;
const PRINTER: usize = 0o361;
const NOTHING: usize = 0o333;

/// 250 cards a minute, 150 lines a minute, and 2,500 words a second with a gap of ¾ inch at 75 inches a second.
const MICROSECONDS_FOR_A_CARD: u64 = 240_000;
const MICROSECONDS_FOR_A_LINE: u64 = 400_000;
const MICROSECONDS_FOR_A_WORD_OF_TAPE: u64 = 400;
const MICROSECONDS_FOR_A_GAP: u64 = 10_000;

/// Why the processor cannot go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// An HTR, or a CPY with no unit selected.
    Halt,
    /// The reader is empty, and has not been told that the last card has gone through.
    NoCards,
    /// The word is no instruction of those in use, or there is no such device.
    Unknown,
}

/// What the devices have done.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    pub cards: u64,
    pub records: u64,
    pub lines: u64,
    pub microseconds: u64,
}

#[derive(Default)]
enum Transfer {
    #[default]
    None,
    Reading(std::vec::IntoIter<u64>),
    EndOfFile,
    Printing(Vec<u64>),
}

#[derive(Default)]
pub struct Devices {
    pub hopper: VecDeque<Card>,
    pub has_last_card: bool,
    pub tape: VecDeque<Record>,
    /// The lines that have been printed, and not yet torn off.
    pub paper: Vec<String>,
    pub usage: Usage,
    transfer: Transfer,
}

impl Devices {
    /// RDS
    pub(crate) fn select_to_read(&mut self, unit: usize) -> Result<(), Stop> {
        let usage = &mut self.usage;
        let record = match unit {
            READER if self.hopper.is_empty() && !self.has_last_card => return Err(Stop::NoCards),
            READER => self.hopper.pop_front().map(|card| card.words()).inspect(|_| {
                usage.cards += 1;
                usage.microseconds += MICROSECONDS_FOR_A_CARD;
            }),
            TAPE => self.tape.pop_front().inspect(|record| {
                usage.records += 1;
                usage.microseconds +=
                    MICROSECONDS_FOR_A_GAP + MICROSECONDS_FOR_A_WORD_OF_TAPE * record.len() as u64;
            }),
            _ => return Err(Stop::Unknown),
        };
        self.transfer = record.map_or(Transfer::EndOfFile, |words| Transfer::Reading(words.into_iter()));
        Ok(())
    }

    /// WRS
    pub(crate) fn select_to_write(&mut self, unit: usize) -> Result<(), Stop> {
        self.transfer = match unit {
            PRINTER => Transfer::Printing(Vec::new()),
            NOTHING => Transfer::None,
            _ => return Err(Stop::Unknown),
        };
        Ok(())
    }

    /// CPY. It gives the instructions to skip: one at the end of a file, and two at the end of a record.
    pub(crate) fn copy(&mut self, word: &mut u64) -> Result<usize, Stop> {
        match &mut self.transfer {
            Transfer::None => return Err(Stop::Halt),
            Transfer::EndOfFile => return Ok(1),
            Transfer::Reading(words) => match words.next() {
                Some(next) => *word = next,
                None => return Ok(2),
            },
            Transfer::Printing(rows) => {
                rows.push(*word);
                if rows.len() == WORDS_IN_A_CARD {
                    self.paper.push(Card::of_words(rows).text().trim_end().to_owned());
                    self.usage.lines += 1;
                    self.usage.microseconds += MICROSECONDS_FOR_A_LINE;
                    self.transfer = Transfer::None;
                }
            }
        }
        Ok(0)
    }
}
