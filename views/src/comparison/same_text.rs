//! Each dialect reads and runs the same text by its own rules.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use lisp704_core::inner::{SessionInner, is_interrupted, shorten};
use lisp704_core::text::{Notation, Span};
use lisp704_core::{Item, ItemKind, Limit, Options, Outcome, Session, Storage};

use super::agreement::Speller;
use super::laws::{self, Found};
use super::reasons::{self, Applications};
use super::{Cell, Comparison, DEFAULT_STEPS, Row, Status, with_step_limit};
use crate::{DialectName, Error};

/// Every dialect has its memory at once, so each has less than a run does, unless the options say otherwise.
const WORDS: u32 = 20_000_000;

/// A source, a line in it, and which of the items that start on that line.
pub(super) type Place = (usize, usize, usize);

/// One dialect's reading of one item.
struct ReadItem {
    text: String,
    item: Result<(Item, Notation), String>,
}

pub(super) struct Column {
    pub(super) name: DialectName,
    pub(super) session: Session,
    /// Follows the differing items step by step, apart from the run whose cost is reported.
    shadow: Session,
    entries: BTreeMap<Place, ReadItem>,
    warnings: Vec<String>,
}

/// A dialect's answer, and its value in the common spelling.
struct Reply {
    cell: Cell,
    spelt: Option<String>,
    is_definition: bool,
}

impl Column {
    fn new(name: DialectName, sources: &[(&str, &str)], options: &Options) -> Result<Self, Error> {
        let open = |words| {
            let mut options = options.clone();
            if options.storage == Storage::default() {
                options.storage = Storage::Words(words);
            }
            crate::session(name.dialect(), options, Box::new(()))
        };
        let (mut session, mut shadow, mut entries) = (open(WORDS)?, open(WORDS / 10)?, BTreeMap::new());
        shadow.abridge_values(true);
        let mut warnings = Vec::new();
        for (source, (title, text)) in sources.iter().enumerate() {
            let program = session.read(title, text);
            for warning in &program.warnings {
                let line = session.sources().place(warning.span).map_or(0, |place| place.line);
                warnings.push(format!(
                    "at {title}:{line}, {}; {}",
                    warning.message,
                    warning.hints.join("; ")
                ));
            }
            let read = program.items.into_iter().map(|item| (item.span, Ok((item, program.notation))));
            let mut all: Vec<(Span, _)> = read
                .chain(program.errors.into_iter().map(|(span, error)| (span, Err(error.message))))
                .collect();
            all.sort_by_key(|(span, _)| span.range().start);
            all.dedup_by_key(|(span, _)| span.range().start);
            let mut last = (source, 0, 0);
            for (span, item) in all {
                let line = session.sources().place(span).map_or(0, |place| place.line);
                last = (source, line, if last.1 == line { last.2 + 1 } else { 0 });
                entries.insert(last, ReadItem { text: session.sources().text(span).trim().to_owned(), item });
            }
        }
        Ok(Self { name, session, shadow, entries, warnings })
    }

    /// The item that starts at the place, if the dialect can read it.
    pub(super) fn item(&self, place: Place) -> Option<&(Item, Notation)> {
        self.entries.get(&place)?.item.as_ref().ok()
    }

    /// Puts another item in the place of the one that was read.
    pub(super) fn replace(&mut self, place: Place, kind: ItemKind) {
        if let Some(ReadItem { item: Ok((item, _)), .. }) = self.entries.get_mut(&place) {
            item.kind = kind;
        }
    }

    fn reply(&mut self, place: Place, speller: Speller) -> Reply {
        let unreadable = |reason| Reply { cell: Cell::unreadable(reason), spelt: None, is_definition: false };
        let (item, notation) = match self.entries.get(&place).map(|entry| &entry.item) {
            Some(Ok(read)) => read,
            Some(Err(reason)) => return unreadable(reason),
            None => return unreadable("no item starts here"),
        };
        let answer = self.session.run(item, *notation);
        if answer.outcome == Outcome::Done {
            self.shadow.run(item, *notation);
        }
        let spelt = match (&answer.outcome, self.session.last_value()) {
            (Outcome::Verdict { holds, .. }, _) => {
                Some(speller.word(if *holds { "T" } else { "F" }).to_owned())
            }
            (Outcome::Value(_), Some(value)) => {
                Some(speller.spell(self.name.dialect(), self.session.machine().tree(value), usize::MAX))
            }
            _ => None,
        };
        let is_definition = matches!(answer.outcome, Outcome::Done | Outcome::NotDone(_))
            || matches!(item.kind, ItemKind::Definition(..));
        Reply { cell: Cell::from(&answer), spelt, is_definition }
    }

    fn applications(&mut self, place: Place, speller: Speller) -> Applications {
        let mut seen = Applications::new(self.name, speller);
        if let Some(ReadItem { item: Ok((item, notation)), .. }) = self.entries.get(&place) {
            self.shadow.run_watched(item, *notation, Some(&mut seen));
        }
        seen
    }
}

impl Comparison {
    /// What `lisp704::compare` does, for several sources, each a name and a text, that share their definitions.
    pub fn of_sources(
        dialects: &[DialectName],
        sources: &[(&str, &str)],
        options: &Options,
    ) -> Result<Self, Error> {
        compare_lines(dialects, sources, 1..=usize::MAX, options)
    }
}

/// A comparison with rows only for the items that start on these lines. Those before them are run for their effects.
pub fn compare_lines(
    dialects: &[DialectName],
    sources: &[(&str, &str)],
    lines: RangeInclusive<usize>,
    options: &Options,
) -> Result<Comparison, Error> {
    let mut options = with_step_limit(options, DEFAULT_STEPS);
    options.mode.synonyms = true;
    let mut columns =
        dialects.iter().map(|&name| Column::new(name, sources, &options)).collect::<Result<Vec<_>, _>>()?;
    let mut texts = BTreeMap::new();
    for (&place, entry) in columns.iter().rev().flat_map(|column| &column.entries) {
        texts.insert(place, entry.text.clone());
    }
    let (speller, mut rows, mut notes) = (Speller::new(dialects), Vec::new(), Vec::new());
    notes.extend(columns.first().iter().flat_map(|column| column.warnings.clone()));
    texts.retain(|&(_, line, _), _| line <= *lines.end());
    for (place, expression) in texts.into_iter().take_while(|_| !is_interrupted()) {
        let is_wanted = lines.contains(&place.1);
        let is_law =
            |column: &Column| matches!(column.item(place), Some((Item { kind: ItemKind::Law(_), .. }, _)));
        if !is_wanted && columns.iter().any(is_law) {
            continue;
        }
        let witness = match crate::sessions::with_stack_for_compiling(|| {
            laws::disagreement(&mut columns, place, speller)
        })? {
            Some(Found::Nothing { tried, passed_over }) => {
                notes.push(format!(
                    "{}: no disagreement found: {tried} cases tried, {passed_over} passed over",
                    shorten(&expression, 60)
                ));
                let cell = |_| Cell {
                    status: Status::Value,
                    value: Some("agrees".to_owned()),
                    reason: None,
                    ..Cell::unreadable("")
                };
                rows.push(Row { expression, cells: dialects.iter().map(cell).collect(), difference: None });
                continue;
            }
            Some(Found::Arguments(bindings)) => {
                format!("the smallest case on which they disagree is {bindings}. ")
            }
            None => String::new(),
        };
        let replies: Vec<Reply> = columns.iter_mut().map(|column| column.reply(place, speller)).collect();
        let agree = replies
            .windows(2)
            .all(|two| (two[0].cell.status, &two[0].spelt) == (two[1].cell.status, &two[1].spelt));
        let is_definition = replies.iter().any(|reply| reply.is_definition);
        let cells: Vec<Cell> = replies.into_iter().map(|reply| reply.cell).collect();
        if !is_definition && is_wanted {
            let watch =
                || columns.iter_mut().map(|column| column.applications(place, speller)).collect::<Vec<_>>();
            let difference = match cells.iter().any(|cell| cell.search.is_some()) {
                true => (!agree).then(|| reasons::counterexamples(dialects, &cells)),
                false => (!agree).then(watch).map(|seen| witness + &reasons::explain(&cells, &seen)),
            };
            rows.push(Row { expression, cells, difference });
        } else if is_definition && cells.iter().any(|cell| cell.status != Status::Value) {
            notes.push(format!(
                "the definition at {}:{} is not made in {}",
                sources[place.0].0,
                place.1,
                reasons::failures(dialects, &cells).join("; in ")
            ));
        }
    }
    if is_interrupted() {
        return Err(Limit::Interrupted.into());
    }
    Ok(Comparison { dialects: dialects.to_vec(), rows, notes })
}
