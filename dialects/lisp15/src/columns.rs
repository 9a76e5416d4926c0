//! The columns of a card. LISP reads the first 72 of each as one stream, and the other eight may number it.

use std::borrow::Cow;

use crate::cards::{Control, control, is_in_column_8};

/// The columns that are read.
pub(crate) const COLUMNS: usize = 72;
const WHOLE_CARD: usize = 80;
const TAB: usize = 8;

/// A line of 73 to 80 columns, cut after column 72.
pub fn halves(line: &str) -> Option<(&str, &str)> {
    let line = line.trim_end();
    let (card, margin) = line.split_at(line.char_indices().nth(COLUMNS)?.0);
    (margin.chars().count() <= WHOLE_CARD - COLUMNS).then_some((card, margin))
}

/// The first 72 columns of a line, if the next eight hold what may be a sequence number.
fn before_number(line: &str) -> Option<&str> {
    let (card, number) = halves(line)?;
    let is_number = number.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b' ')
        && number.ends_with(|last: char| last.is_ascii_digit());
    is_number.then_some(card)
}

/// Whether the line's number is surely none of the program's: it stands apart, or is like `LISP0590` or `00000590`.
fn is_surely_numbered(line: &str) -> bool {
    let Some((card, number)) = before_number(line).and(halves(line)) else { return false };
    let digits = number.trim_start().trim_start_matches(|next: char| next.is_ascii_alphabetic());
    let is_serial = number.len() >= WHOLE_CARD - COLUMNS - 1
        && !card.contains(['[', ']'])
        && digits.len() >= 3
        && digits.bytes().all(|byte| byte.is_ascii_digit())
        && (digits.starts_with('0') || digits.len() < number.trim_start().len());
    is_serial || card.chars().rev().take(2).all(char::is_whitespace)
}

/// The lines of a source. Where tabs lead to a sequence number, they become the blanks that they stand for.
pub fn lines(text: &str) -> Vec<String> {
    let untabbed = |line: &str| {
        let (mut plain, mut column) = (String::new(), 0);
        for character in line.chars() {
            let width = if character == '\t' { TAB - column % TAB } else { 1 };
            plain.extend(std::iter::repeat_n(if character == '\t' { ' ' } else { character }, width));
            column += width;
        }
        // A tab in column 1 leads to column 9, and a direction is in column 8.
        Some(plain).filter(|plain| is_surely_numbered(plain) && control(&line.to_uppercase()).is_none())
    };
    let line =
        |line: &str| line.contains('\t').then(|| untabbed(line)).flatten().unwrap_or_else(|| line.to_owned());
    if text.contains('\n') { text.lines().map(line).collect() } else { text.split('\r').map(line).collect() }
}

fn is_in_atom(character: char) -> bool {
    !character.is_whitespace() && !"(),;#[]".contains(character)
}

/// Makes each atom whole that starts before the end of one card and goes on in column 1 of the next.
pub fn join_split_atoms(cards: &mut [String]) {
    let reads_characters = cards.iter().any(|card| card.to_uppercase().contains("ADVANCE"));
    let kind = |card: &str| control(&card.to_uppercase());
    let mut is_data = false;
    for index in 1..cards.len() {
        let (card, next) = (&cards[index - 1], &cards[index]);
        is_data = kind(card).map_or(is_data, |own| own == Control::Stop);
        let is_split = card.chars().count() == COLUMNS
            && card.ends_with(is_in_atom)
            && next.starts_with(is_in_atom)
            && !card.contains([';', '#', '[', ']'])
            && kind(card).is_none()
            && kind(next).is_none_or(|own| own == Control::Identification);
        if is_split && !(is_data && reads_characters) {
            let end = next.split(|next| !is_in_atom(next)).next().unwrap_or_default().to_owned();
            cards[index].replace_range(..end.len(), &" ".repeat(end.chars().count()));
            // With the comment it is too long for a card, so reading it again cuts nothing off.
            cards[index - 1] += &format!("{end} ; this atom ends on the next card");
        }
    }
}

/// Whether a line in small letters is a control card, and could be nothing else.
fn is_surely_control(line: &str) -> bool {
    match control(&line.to_uppercase()) {
        None | Some(Control::Identification) => false,
        Some(Control::Stop) => line.contains(')'),
        Some(_) => {
            let words: Vec<String> = line.split_whitespace().take(3).map(str::to_uppercase).collect();
            words.get(1).is_some_and(|remark| {
                remark.starts_with(char::is_alphanumeric)
                    && remark != "NIL"
                    && words[1..] != ["IS", "UNDEFINED"]
            }) && !line.contains(['[', ']', ';'])
        }
    }
}

/// The text without its sequence numbers, and with its control cards in capitals. Any long line may end
/// in digits, so there must be a sign that it is a deck: most lines have a number, or there is a control card.
pub(crate) fn without_numbers(text: &str) -> Cow<'_, str> {
    let mut cards = lines(text);
    let has_small_cards = cards.iter().any(|card| is_surely_control(card) && control(card).is_none());
    for card in cards.iter_mut().filter(|_| has_small_cards) {
        let is_bare =
            is_in_column_8(card) && card.trim().chars().all(char::is_alphabetic) || card.trim() == "fin";
        if is_surely_control(card) || is_bare && control(&card.to_uppercase()).is_some() {
            *card = card.to_uppercase();
        }
    }
    let numbered = cards.iter().filter(|card| is_surely_numbered(card)).count();
    let is_usual = numbered * 2 > cards.iter().filter(|card| !card.trim().is_empty()).count();
    let is_deck = cards.iter().any(|card| control(card).is_some_and(|own| own != Control::Identification));
    if !is_usual && !is_deck {
        return if text.contains('\n') { text.into() } else { text.replace('\r', "\n").into() };
    }
    for card in &mut cards {
        if let Some(program) = before_number(card).filter(|_| is_usual || is_surely_numbered(card)) {
            *card = program.trim_end().to_owned();
        }
    }
    join_split_atoms(&mut cards);
    (cards.join("\n") + "\n").into()
}
