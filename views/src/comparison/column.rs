//! One dialect's reading and running of the text that is compared.

use std::collections::{BTreeMap, HashMap};

use lisp704_core::inner::{DiagnosticInner, ExprInner, ItemKindInner, SessionInner};
use lisp704_core::text::{Notation, Span};
use lisp704_core::{
    Answer, Diagnostic, Expr, Failure, Item, ItemKind, Name, Options, Outcome, Session, Storage,
};

use super::Cell;
use super::agreement::Speller;
use super::supply::{Lack, lacks};
use super::trail::Trail;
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
    pub(super) lacks: Vec<Lack>,
    /// It has been lent those of them that can be translated.
    pub(super) is_supplied: bool,
    /// How each global constant came by its value.
    pub(super) constants: HashMap<Name, Trail>,
}

/// A dialect's answer, and its value in the common spelling.
pub(super) struct Reply {
    pub(super) cell: Cell,
    pub(super) spelt: Option<String>,
    pub(super) is_definition: bool,
    /// The name for want of which there is no value.
    pub(super) unbound: Option<Name>,
}

impl Reply {
    pub(super) fn agrees_with(&self, other: &Self) -> bool {
        (self.cell.status, &self.spelt) == (other.cell.status, &other.spelt)
    }
}

fn unbound(answer: &Answer) -> Option<Name> {
    let cause = match &answer.inner.search {
        _ if matches!(answer.outcome, Outcome::Verdict { holds: true, .. }) => None,
        Some(search) if let Some(Failure::Caused(cause, _)) = &search.telling_failure => Some(&**cause),
        _ => answer.outcome.diagnostic()?.cause(),
    };
    cause?.unbound().cloned()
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
            let read = program.items.into_iter().map(|item| match item.kind {
                ItemKind::Unreadable(mistake) => (item.span, Err(mistake.message)),
                _ => (item.span, Ok((item, program.notation))),
            });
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
        let items = entries
            .values()
            .filter_map(|entry: &ReadItem| session.meaning(&entry.item.as_ref().ok()?.0).ok());
        let lacks = lacks(name, &Vec::from_iter(items.flatten()), options);
        Ok(Self {
            name,
            session,
            shadow,
            entries,
            warnings,
            lacks,
            is_supplied: false,
            constants: HashMap::new(),
        })
    }

    /// Defines what it lacks, and says which of those could not be translated.
    pub(super) fn supply(&mut self) -> Vec<String> {
        self.is_supplied = true;
        let mut notes = Vec::new();
        for lack in &self.lacks {
            let definitions = lack.translation(self.name).unwrap_or_else(|why| {
                notes.push(format!("`{}` cannot be supplied to {}: {why}", lack.name, self.name));
                Vec::new()
            });
            let items = Vec::from_iter(
                definitions.into_iter().map(|kind| (Item { kind, span: Span::NOWHERE }, Notation::Commas)),
            );
            self.session.run_silently(&items);
            self.shadow.run_silently(&items);
        }
        notes
    }

    /// What it lacks, if that is why the reply has no value.
    pub(super) fn lack_behind(&self, reply: &Reply) -> Option<&Lack> {
        self.lacks.iter().find(|lack| Some(&lack.name) == reply.unbound.as_ref())
    }

    /// The item that starts at the place, if the dialect can read it.
    pub(super) fn item(&self, place: ItemStart) -> Option<&(Item, Notation)> {
        self.entries.get(&place)?.item.as_ref().ok()
    }

    /// Puts another item in the place of the one that was read.
    pub(super) fn replace(&mut self, place: ItemStart, kind: Option<ItemKind>) {
        if let (Some(ReadItem { item: Ok((item, _)), .. }), Some(kind)) = (self.entries.get_mut(&place), kind)
        {
            item.kind = kind;
        }
    }

    pub(super) fn reply(&mut self, place: ItemStart, speller: Speller) -> Reply {
        let unreadable = |reason| Reply {
            cell: Cell::unreadable(reason),
            spelt: None,
            is_definition: false,
            unbound: None,
        };
        let (item, notation) = match self.entries.get(&place).map(|entry| &entry.item) {
            Some(Ok(read)) => read.clone(),
            Some(Err(reason)) => return unreadable(reason),
            None => return unreadable("no item starts here"),
        };
        let answer = self.session.run(&item, notation);
        if let Some((name, value)) = item.kind.defined().filter(|(_, value)| value.parameters().is_none()) {
            let trail = self.trail(value, notation, speller);
            self.constants.insert(name.clone(), trail);
        }
        if answer.outcome == Outcome::Done {
            self.shadow.run(&item, notation);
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
        Reply { cell: Cell::from(&answer), spelt, is_definition, unbound: unbound(&answer) }
    }

    fn trail(&mut self, expr: &Expr, notation: Notation, speller: Speller) -> Trail {
        let mut trail = Trail::new(self.name, speller, self.shadow.machine().options());
        let item = Item { kind: ItemKind::Expression(expr.clone()), span: expr.span };
        self.shadow.run_watched(&item, notation, Some(&mut trail));
        trail
    }

    /// A trail for each side of the item.
    pub(super) fn trails(&mut self, place: ItemStart, speller: Speller) -> Vec<Trail> {
        let Some((item, notation)) = self.item(place).cloned() else { return Vec::new() };
        let sides = self.shadow.meaning(&item).into_iter().flatten().flat_map(|kind| kind.expressions());
        Vec::from_iter(sides).iter().map(|side| self.trail(side, notation, speller)).collect()
    }
}
