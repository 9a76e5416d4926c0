//! Reading S-expressions (paper §3a, memo §2.1), with no recursion on the host.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{take_while, take_while1};
use nom::character::complete::{char, one_of, satisfy, space1};
use nom::combinator::{eof, not, opt, peek, recognize, verify};
use nom::multi::many0_count;
use nom::sequence::terminated;

use super::{Lists, Notation, Parsed, Reading, Syntax, SyntaxError};
use crate::data::numeral;
use crate::diagnostics::Proposal;
use crate::{Datum, Number};

pub(super) fn is_atom_character(character: char) -> bool {
    !character.is_whitespace() && !"()[],;·∙".contains(character)
}

fn is_capital(character: char) -> bool {
    character.is_alphanumeric() && !character.is_lowercase() && character != 'Λ'
}

/// An atom such as `+` or `*T*`, where nothing but an operand can stand.
pub(super) fn sign_atom(text: &str) -> Parsed<'_, &str> {
    let is_sign = |character: char| "+-*/<>=$%&?!@^_".contains(character);
    let run = recognize((satisfy(is_sign), take_while(move |next| is_sign(next) || is_capital(next))));
    let is_no_negation =
        |run: &str| !(run.starts_with('-') && run.contains(is_capital) || run.starts_with("->"));
    let end = (take_while(char::is_whitespace), alt((eof, recognize(one_of("];,=")))));
    terminated(verify(run, is_no_negation), peek(end)).parse(text)
}

/// A run of capitals and digits, as an atom is written outside parentheses.
fn word(text: &str) -> Parsed<'_, &str> {
    let capitals = || take_while1(|next| is_capital(next) || next == '_');
    let joined = (char('-'), satisfy(|next| is_capital(next) && !next.is_numeric()), opt(capitals()));
    let ending = terminated(one_of(".?"), not(satisfy(char::is_alphanumeric)));
    recognize((peek(satisfy(is_capital)), capitals(), many0_count(joined), opt(ending))).parse(text)
}

/// `|…|`, in which `\|`, `\\` and `\n` are escapes.
fn exact_atom(text: &str) -> Parsed<'_, Datum> {
    let (mut rest, _) = char('|')(text)?;
    let mut name = String::new();
    loop {
        let (after, run) = take_while(|next| next != '|' && next != '\\')(rest)?;
        name.push_str(run);
        if let (after, Some(_)) = opt(char('|')).parse(after)? {
            return Ok((after, Datum::atom(&name)));
        }
        let Ok((after, (_, escaped))) = (char::<_, ()>('\\'), opt(one_of("|\\nr"))).parse(after) else {
            return SyntaxError::before(text, "this `|` is never closed").fail();
        };
        name.push(match escaped {
            Some('n') => '\n',
            Some('r') => '\r',
            other => other.unwrap_or('\\'),
        });
        rest = after;
    }
}

/// `$$/…/`, with any delimiter in the place of `/`. Gives the rest of the text, and the name.
pub(super) fn delimited_name<'a>(mark: Option<&str>, text: &'a str) -> Option<(&'a str, &'a str)> {
    let mut inside = text.strip_prefix(mark?)?.chars();
    let delimiter = inside.next().filter(|&next| !next.is_whitespace() && next != ')')?;
    let (name, rest) = inside.as_str().split_at(inside.as_str().find([delimiter, '\n', '\r'])?);
    let rest = rest.strip_prefix(delimiter)?;
    (!name.is_empty() && !rest.starts_with(|next| is_atom_character(next) && next != '.'))
        .then_some((rest, name))
}

/// A list whose `)` has not come yet, or a quotation mark that waits for its expression.
struct Unfinished<'a> {
    start: &'a str,
    elements: Vec<Datum>,
    /// How many elements came before the dot.
    dot: Option<usize>,
    after_element: bool,
    /// The places of the dots that have been taken for elements, until the list is seen whole.
    stray_dots: Vec<usize>,
}

impl Unfinished<'_> {
    fn is_after_stray_dot(&self) -> bool {
        self.stray_dots.last().is_some_and(|place| place + 1 == self.elements.len())
    }

    /// A dot is a pair's if it is the only one, and stands before the last of several elements.
    fn settle_stray_dots(&mut self) {
        if let [place] = self.stray_dots[..]
            && place > 0
            && place + 2 == self.elements.len()
        {
            self.elements.remove(place);
            self.dot = Some(place);
        }
    }
}

impl Syntax {
    fn joins_blanks(&self, notation: Notation) -> bool {
        self.blanks_in_atoms && notation == Notation::Commas
    }

    /// The longest numeral at the start of the text. One like `6.E1` counts only if it is the dialect's own.
    fn numeral<'a>(&self, text: &'a str) -> nom::IResult<&'a str, &'a str, ()> {
        let scaled = recognize((numeral, char('.'), one_of("eE"), numeral));
        let is_own = |word: &str| (self.inner.own_numeral)(&word.to_uppercase()).is_some();
        alt((verify(scaled, is_own), numeral)).parse(text)
    }

    /// The text of an atom written outside parentheses.
    pub(super) fn bare_text<'a>(&self, text: &'a str, notation: Notation) -> Parsed<'a, &'a str> {
        let goes_on =
            |rest: &str| self.joins_blanks(notation) && rest.trim_start_matches(' ').starts_with(is_capital);
        if self.numbers
            && let Ok((rest, number)) = self.numeral(text)
            && !rest.starts_with(|next| is_capital(next) || next == '_')
            && (number.contains('.') || !goes_on(rest))
        {
            return Ok((rest, number));
        }
        let more = verify((space1, word), |_| self.joins_blanks(notation));
        alt((recognize((word, many0_count(more))), sign_atom)).parse(text)
    }

    /// The text of an atom, or one word of it, written inside parentheses.
    pub(super) fn inner_text<'a>(&self, text: &'a str) -> Parsed<'a, &'a str> {
        let ends = |rest: &str| !rest.starts_with(|next| is_atom_character(next) && next != '.');
        if self.numbers
            && let Ok((rest, number)) = self.numeral(text)
            && ends(rest)
            && number.contains('.')
        {
            return Ok((rest, number));
        }
        let last_dot = terminated(char('.'), not(satisfy(|next| is_atom_character(next) || next == '(')));
        recognize((take_while1(|next| is_atom_character(next) && next != '.'), opt(last_dot))).parse(text)
    }

    fn atom<'a>(&self, text: &'a str, reading: &Reading<'a>) -> Result<Datum, nom::Err<SyntaxError<'a>>> {
        if matches!(text, "⋀" | "Λ") {
            return self.null(text, reading);
        }
        if self.numbers && Number::is_numeral(text) {
            if text.len() as u64 > reading.limits.digits + 1 && !text.contains(['.', 'e', 'E']) {
                let message = format!("this integer passes the limit of {} digits", reading.limits.digits);
                return SyntaxError::new(text, message).proposing("", Proposal::limit("max-digits")).fail();
            }
            let too_large =
                || nom::Err::Failure(SyntaxError::new(text, "this number is too large for a float"));
            return Number::parse(text).map(Datum::Number).ok_or_else(too_large);
        }
        if let Some(at) = text.find(|character: char| character.is_control() && character != '\t') {
            return SyntaxError::before(&text[at..], "a control character cannot be part of an atom")
                .hint("delete it")
                .fail();
        }
        let mut name = text.to_uppercase();
        if name.contains(char::is_whitespace) {
            name = name.split_whitespace().collect::<Vec<_>>().join(" ");
            name = self.whole_word(&name).map_or(name, str::to_owned);
        }
        Ok((self.inner.own_numeral)(&name).map_or_else(|| Datum::atom(&name), Datum::Number))
    }

    fn null<'a>(&self, sign: &'a str, reading: &Reading<'a>) -> Result<Datum, nom::Err<SyntaxError<'a>>> {
        match self.punctuation().null {
            Ok(()) => Ok(Datum::Null),
            Err(_) if reading.mode.synonyms && self.lists == Lists::Dotted => Ok(Datum::atom("NIL")),
            Err(hint) => {
                SyntaxError::new(sign, "there is no null expression in this dialect").hint(hint).fail()
            }
        }
    }

    /// Reads a constant as it stands in an M-expression.
    pub fn read<'a>(&self, text: &'a str, reading: &Reading<'a>) -> Parsed<'a, Datum> {
        if text.starts_with(['(', '\'', '|']) || delimited_name(self.inner.delimited_names, text).is_some() {
            return self.read_inner(text, reading);
        }
        let (rest, spelling) =
            alt((recognize(one_of("⋀Λ")), |text| self.bare_text(text, reading.notation))).parse(text)?;
        Ok((rest, self.atom(spelling, reading)?))
    }

    /// Reads an expression by the rules that hold inside parentheses.
    pub fn read_inner<'a>(&self, mut text: &'a str, reading: &Reading<'a>) -> Parsed<'a, Datum> {
        let mut open: Vec<Unfinished<'a>> = Vec::new();
        loop {
            text = text.trim_start();
            let list = open.last_mut().filter(|list| list.start.starts_with('('));
            let (rest, sign) = opt(one_of("(),'.·∙")).parse(text)?;
            let (rest, mut datum) = match (sign, list) {
                (Some('.'), list) if self.inner.stray_dots && reading.mode.lenient => {
                    let rest = text.trim_start_matches('.');
                    let dots = &text[..text.len() - rest.len()];
                    if let Some(list) = list.filter(|list| dots == "." && list.dot.is_none()) {
                        list.stray_dots.push(list.elements.len());
                    }
                    (rest, Datum::atom(dots))
                }
                (Some(sign @ (',' | '.' | '·' | '∙')), Some(list)) => {
                    self.separate(list, sign, text, reading)?;
                    text = rest;
                    continue;
                }
                (Some(')'), Some(list)) => {
                    let datum = self.finish(list, rest)?.written_at(reading.span(list.start, rest));
                    open.pop();
                    (rest, datum)
                }
                (Some('(' | '\''), list) => {
                    list.map_or(Ok(()), |list| self.admit(list, text, reading))?;
                    open.push(Unfinished {
                        start: text,
                        elements: Vec::new(),
                        dot: None,
                        after_element: false,
                        stray_dots: Vec::new(),
                    });
                    text = rest;
                    continue;
                }
                (_, list) => {
                    let in_list = list.is_some();
                    list.map_or(Ok(()), |list| self.admit(list, text, reading))?;
                    self.inner_atom(text, in_list, reading)?
                }
            };
            while let Some(quote) = open.pop_if(|quote| quote.start.starts_with('\'')) {
                datum =
                    self.list(vec![Datum::atom("QUOTE"), datum]).written_at(reading.span(quote.start, rest));
            }
            let Some(list) = open.last_mut() else { return Ok((rest, datum)) };
            list.elements.push(datum);
            list.after_element = true;
            text = rest;
        }
    }

    fn inner_atom<'a>(&self, text: &'a str, in_list: bool, reading: &Reading<'a>) -> Parsed<'a, Datum> {
        if text.starts_with('|') {
            return exact_atom(text);
        }
        if let Some((rest, name)) = delimited_name(self.inner.delimited_names, text) {
            return Ok((rest, Datum::atom(name)));
        }
        let part = |text| self.inner_text(text);
        let joins = self.joins_blanks(reading.notation) && in_list;
        let more = verify((space1, not(one_of("'|")), part), |_| joins);
        match recognize((part, many0_count(more))).parse(text) {
            Ok((rest, spelling)) => Ok((rest, self.atom(spelling, reading)?)),
            Err(_) if text.starts_with('[') => SyntaxError::before(text, "a `[` cannot stand inside parentheses")
                .hint("these parentheses hold data; write an inner list as `(B, C)`, a conditional as `[p → e; …]`, and a computed list as `list[a; b]`")
                .fail(),
            Err(_) => SyntaxError::before(text, "an atom or a list is needed here").fail(),
        }
    }

    /// Checks that an element may start here.
    fn admit<'a>(
        &self,
        list: &Unfinished<'a>,
        text: &'a str,
        reading: &Reading<'a>,
    ) -> Result<(), nom::Err<SyntaxError<'a>>> {
        if list.dot.is_some_and(|before| list.elements.len() > before) {
            more_after_dot(&text[..text.ceil_char_boundary(1)]).fail()
        } else if list.after_element
            && !list.is_after_stray_dot()
            && reading.notation == Notation::Commas
            && !text.starts_with(['[', ']'])
        {
            SyntaxError::before(text, "a comma is missing before this")
                .proposing(
                    "this source is read in comma notation",
                    Proposal::Flag("notation blanks", "lets blanks separate"),
                )
                .fail()
        } else {
            Ok(())
        }
    }

    fn separate<'a>(
        &self,
        list: &mut Unfinished<'a>,
        sign: char,
        text: &'a str,
        reading: &Reading<'a>,
    ) -> Result<(), nom::Err<SyntaxError<'a>>> {
        let allowed = self.punctuation();
        let complaint = match sign {
            ',' if list.dot.is_some() => return more_after_dot(&text[..1]).fail(),
            ',' if list.after_element => None,
            ',' if allowed.empty_slot.is_ok() => {
                list.elements.push(Datum::Null);
                None
            }
            // Where blanks separate, a comma is one more blank, unless elements are counted.
            ',' => allowed
                .empty_slot
                .err()
                .filter(|_| reading.notation == Notation::Commas || allowed.pairs_only.is_some()),
            _ if allowed.dot.is_err() => allowed.dot.err(),
            _ if list.dot.is_some() || !list.after_element => {
                Some("a dot stands once, between two expressions")
            }
            _ => {
                list.dot = Some(list.elements.len());
                None
            }
        };
        list.after_element = false;
        complaint.map_or(Ok(()), |message| SyntaxError::before(text, message).fail())
    }

    fn finish<'a>(
        &self,
        list: &mut Unfinished<'a>,
        rest: &'a str,
    ) -> Result<Datum, nom::Err<SyntaxError<'a>>> {
        let whole = &list.start[..list.start.len() - rest.len()];
        list.settle_stray_dots();
        let mut elements = std::mem::take(&mut list.elements);
        let ends_early = !list.after_element && !elements.is_empty();
        let allowed = self.punctuation();
        match (allowed.pairs_only, list.dot) {
            (Some(hint), _) if elements.len() != 2 || ends_early => {
                let count = elements.len() + usize::from(ends_early);
                let message =
                    format!("a list has exactly two elements in this dialect, and this has {count}");
                return SyntaxError::new(whole, message).hint(hint).fail();
            }
            (_, None) if ends_early && allowed.empty_slot.is_ok() => elements.push(Datum::Null),
            _ if ends_early => {
                return SyntaxError::new(
                    &whole[whole.len() - 1..],
                    "an expression is missing before this `)`",
                )
                .fail();
            }
            (_, Some(before)) if elements.len() > before + 1 => {
                return more_after_dot(whole).fail();
            }
            (_, Some(before)) => {
                let end = elements.split_off(before).pop().unwrap_or(Datum::Null);
                return Ok(Datum::list(elements, end));
            }
            _ => {}
        }
        Ok(self.list(elements))
    }

    /// What the elements make when written in parentheses.
    pub fn list(&self, mut elements: Vec<Datum>) -> Datum {
        let end = match self.lists {
            Lists::Dotted => Datum::atom("NIL"),
            Lists::NullEnded => Datum::Null,
            Lists::TwoElements => elements.pop().unwrap_or(Datum::Null),
        };
        Datum::list(elements, end)
    }
}

fn more_after_dot(at: &str) -> SyntaxError<'_> {
    SyntaxError { follows_dot: true, ..SyntaxError::new(at, "only one expression may follow a dot") }
}
