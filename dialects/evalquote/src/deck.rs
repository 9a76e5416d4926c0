//! Reading a deck: control cards, and the doublets of the packets between them (§6.1).

use lisp704_core::inner::{Cards, DiagnosticInner, shorten};
use lisp704_core::text::{Reading, Span};
use lisp704_core::{Datum, Diagnostic, Item, ItemKind, Tree};
use lisp704_lisp15::inner::{Control, defined_name, first_reading, is_in_column_8};

use crate::cards::{IGNORED, barriers, card_of, first_line, m_expressions};
use crate::codes::{Code, with_hints};
use crate::expressions::{self, Mistake, NEVER_CLOSED, skip_blanks};
use crate::hints;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    /// No card has been more than a remark.
    Start,
    Doublets,
    /// An error has ended the reading, and the packet's STOP has not come.
    Skipping,
    /// Past the STOP, whose data starts here.
    Data(usize),
}

struct Reader<'a, 'r> {
    text: &'a str,
    reading: &'r Reading<'a>,
    cards: Cards,
    phase: Phase,
    /// Where the packet starts.
    start: usize,
    /// Which item is its direction card, until its end has been read.
    direction: Option<usize>,
    /// The packet's doublets so far.
    doublets: Vec<(Datum, Datum)>,
    /// No list goes on past one of these places.
    barriers: Vec<usize>,
    reads_data: bool,
}

pub(crate) fn read<'a>(text: &'a str, reading: &Reading<'a>) -> Cards {
    let mut reader = Reader {
        text,
        reading,
        cards: Cards::default(),
        phase: Phase::Start,
        start: 0,
        direction: None,
        doublets: Vec::new(),
        barriers: barriers(text),
        reads_data: first_reading(text).is_some(),
    };
    let (mut at, mut taken_from) = (0, 0);
    while at < text.len() {
        let rest = &text[at..];
        let line = first_line(rest);
        at = match (reader.control_card(line), reader.phase) {
            (Some(Control::Fin), _) => break,
            (Some(card), _) => reader.obey(card, at, line),
            (_, Phase::Skipping | Phase::Data(_)) => at + line.len(),
            _ if line.trim_start().starts_with(['#', ';']) => {
                reader.cards.program.comments.push(reader.span(line.trim()));
                at + line.len()
            }
            _ if line.trim().is_empty() => at + line.len(),
            _ if let length @ 1.. = m_expressions(rest) => {
                reader.cards.taken.extend((taken_from < at).then_some(taken_from..at));
                (taken_from, reader.phase) = (at + length, Phase::Doublets);
                taken_from
            }
            _ => reader.doublets_from(at),
        };
    }
    reader.end_packet(at);
    reader.cards.taken.push(taken_from..text.len());
    (reader.cards.places.first_reading, reader.cards.places.data_comes_first) = (Some(0), true);
    reader.cards
}

impl<'a> Reader<'a, '_> {
    fn span(&self, part: &str) -> Span {
        self.reading.span(part, &part[part.len()..])
    }

    fn offset(&self, part: &str) -> usize {
        self.span(part).range().start
    }

    fn after_line_of(&self, part: &str) -> usize {
        self.offset(part) + first_line(&self.text[self.offset(part)..]).len()
    }

    /// Among doublets, `TEST NIL` is one, and so is what starts with `*LABEL` or with TEST alone out of its column.
    fn control_card(&self, line: &str) -> Option<Control> {
        let words: Vec<&str> = line.split_whitespace().collect();
        let has_nil = words.len() == 2 && words[1].eq_ignore_ascii_case("NIL");
        let is_among_doublets = matches!(self.phase, Phase::Doublets | Phase::Skipping);
        card_of(line).filter(|card| match card {
            Control::Identification => !is_among_doublets || !line[1..].starts_with(char::is_alphanumeric),
            Control::Direction(_) => {
                !has_nil && (words.len() > 1 || !is_among_doublets || is_in_column_8(line))
            }
            Control::Fin => !has_nil,
            _ => true,
        })
    }

    /// Gives the place where reading goes on.
    fn obey(&mut self, card: Control, at: usize, line: &'a str) -> usize {
        match card {
            Control::Direction(direction) => {
                self.end_packet(at);
                (self.phase, self.direction) = (Phase::Doublets, Some(self.cards.program.items.len()));
                self.add_direction(Some(direction), line.trim());
            }
            Control::Stop if !matches!(self.phase, Phase::Data(_)) => return self.stop(line.trim()),
            _ => {}
        }
        at + line.len()
    }

    fn add_direction(&mut self, direction: Option<&'static str>, card: &str) {
        self.cards.program.items.push(Item { kind: ItemKind::Direction(direction), span: self.span(card) });
    }

    fn stop(&mut self, card: &str) -> usize {
        if let Some(index) = self.direction.take() {
            // A SET with an error does not set.
            if let ItemKind::Direction(Some(direction @ "SET")) = &mut self.cards.program.items[index].kind
                && self.phase == Phase::Skipping
            {
                *direction = "TEST";
            }
            self.add_direction(None, card);
        }
        self.phase = Phase::Data(self.after_line_of(card));
        self.after_line_of(card)
    }

    fn end_packet(&mut self, end: usize) {
        let data = if let Phase::Data(data) = self.phase { data } else { end };
        if self.direction.is_some() {
            let last = self.text[..end].trim_end().len();
            self.stop(&self.text[last..last]);
        }
        let is_program =
            |line: &&str| !skip_blanks(line).is_empty() && !line.starts_with('#') && card_of(line).is_none();
        if let Some(card) = self.text[data..end].lines().find(is_program).filter(|_| !self.reads_data) {
            let warning = Diagnostic::warning(
                "this card stands after a STOP, so it is not run",
                self.span(card.trim()),
            );
            self.cards.program.warnings.push(warning.with_hint("a packet starts with a card such as TEST"));
        }
        self.cards.places.packets.push((self.start..data, data..end));
        self.cards.places.apart.push(self.start..end);
        (self.start, self.doublets) = (end, Vec::new());
    }

    /// Reads doublets until one ends its line. Gives the place where reading goes on.
    fn doublets_from(&mut self, at: usize) -> usize {
        self.phase = Phase::Doublets;
        let end = self.barriers.get(self.barriers.partition_point(|&barrier| barrier <= at));
        let mut text = &self.text[at..end.copied().unwrap_or(self.text.len())];
        let next = loop {
            let start = skip_blanks(text);
            if start.is_empty() || text[..text.len() - start.len()].contains('\n') {
                break self.after_line_of(text);
            }
            text = match self.doublet(start) {
                Ok(Some(rest)) => rest,
                Ok(None) => break self.stop(first_line(start).trim_end()),
                Err(mistake) => {
                    self.report(*mistake, start);
                    break self.after_line_of(start);
                }
            };
        };
        self.warn_of_margins(at, next);
        next
    }

    /// Gives what follows the doublet; `None` if it is the word STOP.
    fn doublet(&mut self, start: &'a str) -> Result<Option<&'a str>, Box<Mistake<'a>>> {
        let (rest, function) = self.expression(start)?;
        if function.is("STOP") {
            return Ok(None);
        }
        let word = &start[..start.len() - rest.len()];
        let following = skip_blanks(rest);
        let is_card = !following.starts_with('(') && card_of(first_line(following)) == Some(Control::Stop);
        if following.is_empty() || is_card || following.starts_with(')') && matches!(function, Datum::Pair(_))
        {
            let is_lambda = Tree::Written(&function)
                .pair()
                .is_some_and(|(head, _)| head.is("LAMBDA") || head.is("LABEL"));
            self.cards.is_unfinished = is_lambda && following.is_empty();
            let reason = format!(
                "{} is not followed by a list of arguments",
                shorten(first_line(word).trim_end(), 40)
            );
            let mut mistake =
                Mistake::new(word, if following.starts_with(')') { Code::R1 } else { Code::R4 }, reason);
            mistake.hint = Some(hints::for_a_form());
            self.doublets.push((function, Datum::Null));
            return Err(mistake);
        }
        let (rest, args) = self.expression(following).map_err(|mut mistake| {
            mistake.hint = mistake.hint.take().or_else(|| hints::for_late_end(mistake.so_far.as_ref()?));
            mistake
        })?;
        let span = self.reading.span(start, rest);
        let kind = ItemKind::Form(Datum::pair(function.clone(), args.clone()).written_at(span));
        self.cards.program.items.push(Item { kind, span });
        self.doublets.push((function, args));
        Ok(Some(rest))
    }

    /// The parentheses after STOP are there to close whatever is still open, and to leave one over.
    fn expression(&mut self, start: &'a str) -> Result<(&'a str, Datum), Box<Mistake<'a>>> {
        let (rest, datum) = expressions::read(start, self.reading).inspect_err(|mistake| {
            self.cards.is_unfinished = mistake.so_far.is_some();
        })?;
        let last_line =
            start[..start.len() - rest.len()].rfind('\n').map(|before| first_line(&start[before + 1..]));
        if skip_blanks(rest).starts_with(')') && last_line.and_then(card_of) == Some(Control::Stop) {
            let mut mistake =
                Mistake::new(&start[..1], Code::R1, format!("{NEVER_CLOSED}: the STOP card comes first"));
            mistake.so_far = Some(datum);
            return Err(mistake);
        }
        Ok((rest, datum))
    }

    fn report(&mut self, Mistake { at, code, reason, hint, .. }: Mistake<'a>, doublet: &str) {
        // Definitions that have fallen out of their list look like more arguments, or like doublets.
        let last_define = self.doublets.iter().rposition(|(function, _)| function.is("DEFINE"));
        let has_spilled = |&index: &usize| {
            self.doublets[index].1.elements().0.len() > 1
                || self.doublets.get(index + 1).is_some_and(|(function, _)| defined_name(function).is_some())
        };
        let spilled =
            last_define.filter(has_spilled).and_then(|index| hints::for_early_end(&self.doublets[index].1));
        let failure = with_hints(code.error(reason, None), spilled.filter(|_| code == Code::R1).or(hint));
        let item = self.span(&doublet[..doublet.ceil_char_boundary(1)]).to(self.span(at));
        self.cards.program.errors.push((item, Diagnostic::of(failure, self.span(at))));
        self.phase = Phase::Skipping;
    }

    fn warn_of_margins(&mut self, start: usize, end: usize) {
        let end = if self.phase == Phase::Skipping {
            self.barriers.iter().find(|&&it| it > start)
        } else {
            Some(&end)
        };
        let cards = &self.text[start..end.copied().unwrap_or(self.text.len())];
        for (_, margin) in cards
            .lines()
            .filter_map(|card| card.split_once(IGNORED))
            .filter(|(card, _)| card_of(card).is_none())
        {
            let warning = Diagnostic::warning(
                "this stands in columns 73 to 80 of its card, so it is not read",
                self.span(margin),
            );
            self.cards.program.warnings.push(warning.with_hint("move it to the next line"));
        }
    }
}
