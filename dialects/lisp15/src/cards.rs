//! Decks of cards: packets of doublets between control cards, each with its data after it (§6.1).

use std::ops::Range;

use lisp704_core::inner::DataPlaces;
use lisp704_core::text::Card;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{char, none_of, satisfy, space0, space1};
use nom::combinator::{eof, not, recognize, value, verify};
use nom::sequence::preceded;
use nom::{IResult, Parser};

/// What stands before a direction, which starts in column 8.
const INDENT: &str = "       ";

/// A card that is for the monitor, whose name was Overlord (appendix E).
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Control {
    /// It has `*` in column 1.
    Identification,
    /// TAPE, SIZE or DUMP, which concern the machine room.
    Setup,
    /// The first card of a packet: TEST, SET or SETSET.
    Direction(&'static str),
    /// The last card of a packet.
    Stop,
    /// The last card of the deck.
    Fin,
}

/// A no-break space or the like, as a pasted deck may have.
fn is_wide_blank(character: char) -> bool {
    character.is_whitespace() && !character.is_ascii()
}

/// Whether the line's first word starts where a direction does.
pub fn is_in_column_8(line: &str) -> bool {
    let word = line.strip_prefix(INDENT).or_else(|| line.trim_start_matches(' ').strip_prefix('\t'));
    word.is_some_and(|word| !word.starts_with(char::is_whitespace))
}

/// The control card that a line in capitals is, if it is one.
pub fn control(line: &str) -> Option<Control> {
    if line.contains(is_wide_blank) {
        return control(&line.replace(is_wide_blank, " "));
    }
    // A remark may follow the word; a bracket or `=` would make it a doublet or an equation.
    let remark = || recognize((space1, none_of("([= \t")));
    let ending = || alt((recognize((space0, eof)), remark()));
    // SET and DEBUG may be functions, whose arguments may be on the next line.
    let is_placed = is_in_column_8(line);
    let placed = || verify(ending(), move |_: &str| is_placed);
    let settings = (space1, not((tag("NIL"), space0, eof)), satisfy(char::is_alphanumeric));
    let card = alt((
        value(Control::Direction("TEST"), (alt((tag("TEST"), tag("TST"))), ending())),
        value(Control::Direction("TEST"), (tag("DEBUG"), placed())),
        value(Control::Direction("SETSET"), (tag("SETSET"), ending())),
        value(Control::Direction("SET"), (tag("SET"), alt((placed(), remark())))),
        value(Control::Setup, (alt((tag("TAPE"), tag("SIZE"), tag("DUMP"))), settings)),
        value(Control::Stop, (tag("STOP"), space0, not(none_of(")")))),
        value(Control::Fin, (tag("FIN"), ending())),
    ));
    let card: IResult<&str, Control, ()> =
        alt((value(Control::Identification, char('*')), preceded(space0, card))).parse(line);
    card.ok().map(|(_, card)| card)
}

/// Recognises the cards that are no part of the program.
pub(crate) fn control_card(line: &str) -> Option<Card> {
    control(line).map(|card| if card == Control::Fin { Card::End } else { Card::Remark })
}

/// A packet's data is on the cards between its `STOP` and the next direction (page 84).
pub(crate) fn data_places(text: &str) -> DataPlaces {
    let (mut places, mut start, mut stop, mut at) = (DataPlaces::default(), 0, None, 0);
    for line in text.split_inclusive('\n').chain(["FIN"]) {
        match control(line.trim_end()) {
            Some(Control::Stop) => stop = stop.or(Some(at + line.len())),
            Some(Control::Direction(_) | Control::Fin) => {
                let stop = stop.take().filter(|&stop| !text[stop..at].trim().is_empty());
                places.packets.extend(stop.map(|stop| (start..stop, stop..at)));
                places.apart.push(start..at);
                start = at;
            }
            _ => {}
        }
        at += line.len();
    }
    // Unless there are two packets to run, a mistake is best reported before anything has run.
    let has_program = |packet: &&Range<usize>| {
        text[(*packet).clone()].lines().any(|line| !line.trim().is_empty() && control(line).is_none())
    };
    let is_packet =
        |packet: &&Range<usize>| text[(*packet).clone()].lines().next().and_then(control).is_some();
    if places.apart.iter().filter(has_program).filter(is_packet).count() < 2 {
        places.apart.clear();
    }
    places.first_reading = first_reading(text);
    places
}

/// Where a program first mentions a function that reads.
pub fn first_reading(text: &str) -> Option<usize> {
    let reads =
        |word: &&str| ["READ", "STARTREAD", "ADVANCE"].iter().any(|own| own.eq_ignore_ascii_case(word));
    let first = text.split(|next: char| !next.is_alphanumeric()).find(reads);
    first.map(|word| word.as_ptr().addr() - text.as_ptr().addr())
}
