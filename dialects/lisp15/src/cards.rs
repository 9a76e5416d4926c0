//! Decks of cards: packets of doublets between control cards, each with its data after it (§6.1).

use std::borrow::Cow;

use lisp704_core::inner::DataPlaces;
use lisp704_core::text::Card;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while};
use nom::character::complete::{char, none_of, space0, space1};
use nom::combinator::{eof, not, recognize, value};
use nom::{IResult, Parser};

/// The columns of a card that LISP reads. The other eight may number it.
pub(crate) const COLUMNS: usize = 72;
/// What stands before a direction, which starts in column 8.
const INDENT: &str = "       ";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Control {
    Identification,
    Direction,
    Stop,
    Fin,
}

/// A no-break space or the like, as a pasted deck may have.
fn is_wide_blank(character: char) -> bool {
    character.is_whitespace() && !character.is_ascii()
}

fn control(line: &str) -> Option<Control> {
    if line.contains(is_wide_blank) {
        return control(&line.replace(is_wide_blank, " "));
    }
    // A remark may follow the word; a bracket or `=` would make it a doublet or an equation.
    let remark = || recognize((space1, none_of("([= \t")));
    let ending = || alt((recognize((space0, eof)), remark()));
    let direction = alt((
        recognize((space0, alt((tag("TEST"), tag("TST"), tag("SETSET"))), ending())),
        // SET is also a function, whose arguments may be on the next line.
        recognize((tag(INDENT), alt((tag("SET"), tag("DEBUG"))), ending())),
        recognize((space0, tag("SET"), remark())),
    ));
    let stop = (space0, tag("STOP"), take_while(|next| next == ' '), not(none_of(")")));
    let card: IResult<&str, Control, ()> = alt((
        value(Control::Identification, char('*')),
        value(Control::Direction, direction),
        value(Control::Stop, stop),
        value(Control::Fin, (space0, tag("FIN"), ending())),
    ))
    .parse(line);
    card.ok().map(|(_, card)| card)
}

/// Recognises the identification card, the direction cards, `STOP)))` and `FIN`.
pub(crate) fn control_card(line: &str) -> Option<Card> {
    control(line).map(|card| if card == Control::Fin { Card::End } else { Card::Remark })
}

/// The first 72 columns of a line, if the next eight hold what may be a sequence number.
fn before_number(line: &str) -> Option<&str> {
    let (card, number) = line.trim_end().split_at(line.trim_end().char_indices().nth(COLUMNS)?.0);
    let is_number = number.len() <= 8
        && number.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b' ')
        && number.ends_with(|last: char| last.is_ascii_digit());
    is_number.then_some(card)
}

/// The text without its sequence numbers. Any long line may end in digits, so there must be a sign
/// that it is a deck: most lines have a number that stands apart, or there is a control card.
pub(crate) fn without_numbers(text: &str) -> Cow<'_, str> {
    if text.contains('\r') && !text.contains('\n') {
        return without_numbers(&text.replace('\r', "\n")).into_owned().into();
    }
    let is_apart = |card: &&str| card.chars().rev().take(2).all(char::is_whitespace);
    let lines = || text.lines().filter(|line| !line.trim().is_empty());
    let numbered = lines().filter_map(before_number).filter(is_apart).count();
    let is_usual = numbered * 2 > lines().count();
    let is_deck = || lines().any(|line| control(line).is_some_and(|card| card != Control::Identification));
    if numbered == 0 || !(is_usual || is_deck()) {
        return text.into();
    }
    let card =
        |line| before_number(line).filter(|card| is_usual || is_apart(card)).map_or(line, str::trim_end);
    text.lines().flat_map(|line| [card(line), "\n"]).collect::<String>().into()
}

/// A packet's data is on the cards between its `STOP` and the next direction (page 84).
pub(crate) fn data_places(text: &str) -> DataPlaces {
    let (mut packets, mut start, mut stop, mut at) = (Vec::new(), 0, None, 0);
    for line in text.split_inclusive('\n').chain(["FIN"]) {
        match control(line.trim_end()) {
            Some(Control::Stop) => stop = stop.or(Some(at + line.len())),
            Some(Control::Direction | Control::Fin) => {
                let stop = stop.take().filter(|&stop| !text[stop..at].trim().is_empty());
                packets.extend(stop.map(|stop| (start..stop, stop..at)));
                start = at;
            }
            _ => {}
        }
        at += line.len();
    }
    let reads =
        |word: &&str| ["READ", "STARTREAD", "ADVANCE"].iter().any(|own| own.eq_ignore_ascii_case(word));
    let first = text.split(|next: char| !next.is_alphanumeric()).find(reads);
    DataPlaces { first_reading: first.map(|word| word.as_ptr().addr() - text.as_ptr().addr()), packets }
}
