//! A program on cards or tape, which loads itself; and pressing the button that loads it.

use lisp704_core::inner::is_interrupted;
use lisp704_core::{Host, Limit, Statistics};

use crate::assembler;
use crate::cards::{COLUMNS_READ, Card, WORDS_IN_A_CARD};
use crate::characters;
use crate::devices::{Devices, READER, Stop, TAPE};
use crate::image::Image;
use crate::instruction::{FIELD, Operation};
use crate::keypunch::Keypunch;
use crate::operator::{SLICE, feed};
use crate::processor::{Processor, add_and_carry};
use crate::runtime::LOADER;
use crate::tape::Record;

/// The words of a record after its count and its check sum.
const WORDS_LOADED: usize = WORDS_IN_A_CARD - 2;

/// The same word, but that if it selects the card reader it selects this unit.
fn reading_from(unit: usize, word: u64) -> u64 {
    let select = |unit: usize| Operation::Rds.word() | unit as u64;
    if word == select(READER) { select(unit) } else { word }
}

fn record(location: usize, words: &[u64]) -> Record {
    let control = (words.len() << 18 | location) as u64;
    let mut record = vec![control, words.iter().fold(control, |sum, &word| add_and_carry(sum, word))];
    record.extend(words);
    record.resize(WORDS_IN_A_CARD, 0);
    record
}

impl Image {
    /// The loader, the words, and the record that starts them. They come from one unit, and the data from another.
    fn records(&self, unit: usize, data_unit: usize) -> Vec<Record> {
        let mut loader = assembler::parse(LOADER);
        assembler::assemble(&mut loader).expect("the loader is a correct program");
        let mut records =
            vec![loader.iter().filter_map(|line| line.word).map(|word| reading_from(unit, word)).collect()];
        let select = self.reads().then(|| self.location("SELECT"));
        let words: Vec<_> = self
            .words()
            .map(|(at, word)| (at, if Some(at) == select { reading_from(data_unit, word) } else { word }))
            .collect();
        for run in words
            .chunk_by(|(before, _), (after, _)| before + 1 == *after)
            .flat_map(|run| run.chunks(WORDS_LOADED))
        {
            records.push(record(run[0].0, &run.iter().map(|&(_, word)| word).collect::<Vec<_>>()));
        }
        records.push(record(self.location("LOADED"), &[]));
        records
    }

    /// The deck, whose cards are numbered in their last columns.
    pub fn cards(&self) -> Vec<Card> {
        let numbered = |(number, words): (usize, Record)| {
            let codes: Vec<u8> = format!("LISP{number:04}").chars().flat_map(characters::codes).collect();
            Card::of_words(&words).with_codes(COLUMNS_READ, &codes)
        };
        self.records(READER, READER).into_iter().enumerate().map(numbered).collect()
    }

    /// The tape. If data is copied to it after the program, that reads it in place of the cards.
    pub fn tape(&self, data: Option<&[Card]>) -> Vec<Record> {
        let mut records = self.records(TAPE, if data.is_some() { TAPE } else { READER });
        records.extend(data.into_iter().flatten().map(Card::words));
        records
    }
}

/// Whether any card follows the one that starts the program.
pub fn has_data(deck: &[Card]) -> bool {
    deck.iter().skip(1).skip_while(|card| card.words()[0] >> 18 & FIELD != 0).nth(1).is_some()
}

/// How a run from cards or tape has ended.
#[derive(Debug, PartialEq, Eq)]
pub enum Ending {
    /// The program has halted, with this in the accumulator.
    Halted(u64),
    /// The loader has halted, or there was nothing to load.
    NotLoaded,
    /// The word at this location could not be carried out.
    Unknown(usize),
    Limit(Limit),
}

/// Loads from the tape if there is one, and else from the cards. What is printed goes to the host, and what
/// the host gives is punched when the reader is empty. It also gives the instructions that were carried out.
pub fn load_and_run(
    processor: &mut Processor,
    devices: &mut Devices,
    most: Option<u64>,
    host: &mut dyn Host,
) -> (Ending, u64) {
    let unit = if devices.tape.is_empty() { READER } else { TAPE };
    let has_loader = devices.select_to_read(unit).is_ok()
        && (0..2).all(|at| devices.copy(&mut processor.memory[at]) == Ok(0));
    if !has_loader {
        return (Ending::NotLoaded, 0);
    }
    processor.counter = 0;
    let (mut keypunch, mut statistics) = (Keypunch::default(), Statistics::default());
    let ending = loop {
        if most == Some(statistics.steps) {
            break Ending::Limit(Limit::Steps(statistics.steps));
        }
        let is_loading = processor.counter < WORDS_IN_A_CARD;
        match processor.step(devices) {
            Ok(()) => statistics.steps += 1,
            Err(_) if is_loading => break Ending::NotLoaded,
            Err(Stop::NoCards) => feed(devices, &mut keypunch, host),
            Err(Stop::Halt) => break Ending::Halted(processor.accumulator),
            Err(Stop::Unknown) => break Ending::Unknown(processor.counter),
        }
        if let Some(line) = devices.paper.pop() {
            host.print(&(line + "\n"));
        }
        if statistics.steps.is_multiple_of(SLICE) && (is_interrupted() || !host.may_continue(&statistics)) {
            break Ending::Limit(Limit::Interrupted);
        }
    };
    (ending, statistics.steps)
}
