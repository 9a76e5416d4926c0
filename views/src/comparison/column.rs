//! One dialect's reading and running of the text that is compared.

use std::collections::BTreeMap;

use lisp704_core::inner::SessionInner;
use lisp704_core::text::{Notation, Span};
use lisp704_core::{Diagnostic, Item, ItemKind, Options, Outcome, Session, Storage};

use super::Cell;
use super::agreement::Speller;
use super::reasons::Applications;
use crate::{DialectName, Error};

/// Every dialect has its memory at once, so each has less than a run does, unless the options say otherwise.
const WORDS: u32 = 20_000_000;

/// A source, a line in it, and which of the items that start on that line.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ItemStart {
    pub(super) source: usize,
    pub(super) line: usize,
    rank: usize,
}

/// One dialect's reading of one item.
pub(super) struct ReadItem {
    pub(super) text: String,
    pub(super) item: Result<(Item, Notation), String>,
}

pub(super) struct Column {
    pub(super) name: DialectName,
    pub(super) session: Session,
    /// Follows the differing items step by step, apart from the run whose cost is reported.
    shadow: Session,
    pub(super) entries: BTreeMap<ItemStart, ReadItem>,
    /// Each with its place.
    pub(super) warnings: Vec<(String, Diagnostic)>,
}

/// A dialect's answer, and its value in the common spelling.
pub(super) struct Reply {
    pub(super) cell: Cell,
    pub(super) spelt: Option<String>,
    pub(super) is_definition: bool,
}

impl Column {
    pub(super) fn new(name: DialectName, sources: &[(&str, &str)], options: &Options) -> Result<Self, Error> {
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
            for warning in program.warnings {
                let line = session.sources().place(warning.span).map_or(0, |place| place.line);
                warnings.push((format!("{title}:{line}"), warning));
            }
            let read = program.items.into_iter().map(|item| (item.span, Ok((item, program.notation))));
            let mut all: Vec<(Span, _)> = read
                .chain(program.errors.into_iter().map(|(span, error)| (span, Err(error.message))))
                .collect();
            all.sort_by_key(|(span, _)| span.range().start);
            all.dedup_by_key(|(span, _)| span.range().start);
            let mut last = ItemStart { source, line: 0, rank: 0 };
            for (span, item) in all {
                let line = session.sources().place(span).map_or(0, |place| place.line);
                last = ItemStart { source, line, rank: if last.line == line { last.rank + 1 } else { 0 } };
                entries.insert(last, ReadItem { text: session.sources().text(span).trim().to_owned(), item });
            }
        }
        Ok(Self { name, session, shadow, entries, warnings })
    }

    /// The item that starts at the place, if the dialect can read it.
    pub(super) fn item(&self, place: ItemStart) -> Option<&(Item, Notation)> {
        self.entries.get(&place)?.item.as_ref().ok()
    }

    /// Puts another item in the place of the one that was read.
    pub(super) fn replace(&mut self, place: ItemStart, kind: ItemKind) {
        if let Some(ReadItem { item: Ok((item, _)), .. }) = self.entries.get_mut(&place) {
            item.kind = kind;
        }
    }

    pub(super) fn reply(&mut self, place: ItemStart, speller: Speller) -> Reply {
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

    pub(super) fn applications(&mut self, place: ItemStart, speller: Speller) -> Applications {
        let mut seen = Applications::new(self.name, speller);
        if let Some(ReadItem { item: Ok((item, notation)), .. }) = self.entries.get(&place) {
            self.shadow.run_watched(item, *notation, Some(&mut seen));
        }
        seen
    }
}
