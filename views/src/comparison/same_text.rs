//! Each dialect reads and runs the same text by its own rules.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use lisp704_core::inner::{DiagnosticInner, is_interrupted, shorten};
use lisp704_core::{Item, ItemKind, Limit, Options};

use super::agreement::Speller;
use super::column::{Column, ItemStart, Reply};
use super::laws::{self, Found};
use super::reasons::{self, Witness, Wording};
use super::{Cell, Comparison, DEFAULT_STEPS, Row, Status, with_step_limit};
use crate::{DialectName, Error};

/// How a text is to be compared.
pub struct Manner {
    /// Only the items that start on these lines have rows. Those before them are run for their effects.
    pub lines: RangeInclusive<usize>,
    /// A dialect is lent the translations of the library functions that it lacks.
    pub supplies: bool,
    pub word: Wording,
}

impl Default for Manner {
    fn default() -> Self {
        Self { lines: 1..=usize::MAX, supplies: false, word: |hint| Some(hint.to_string()) }
    }
}

impl Comparison {
    /// What `lisp704::compare` does, for several sources, each a name and a text, that share their definitions.
    pub fn of_sources(
        dialects: &[DialectName],
        sources: &[(&str, &str)],
        options: &Options,
    ) -> Result<Self, Error> {
        Manner::default().compare(dialects, sources, options)
    }
}

struct Table {
    columns: Vec<Column>,
    speller: Speller,
    word: Wording,
    notes: Vec<String>,
}

impl Table {
    fn replies(&mut self, place: ItemStart) -> Vec<Reply> {
        self.columns.iter_mut().map(|column| column.reply(place, self.speller)).collect()
    }

    /// Why the replies differ, if they do. A law that some dialect has not tested is no agreement.
    fn difference(&mut self, place: ItemStart, replies: &[Reply]) -> Option<String> {
        let searches = || replies.iter().filter_map(|reply| reply.cell.search.as_ref());
        if replies.iter().all(|reply| reply.agrees_with(&replies[0]))
            && !searches().any(|it| it.is_untested())
        {
            return None;
        }
        if searches().next().is_some() {
            return Some(reasons::verdicts(&self.columns, replies, self.word));
        }
        let trails: Vec<_> =
            self.columns.iter_mut().map(|column| column.trails(place, self.speller)).collect();
        let witness = |((column, reply), trails)| Witness { column, reply, trails };
        let witnesses: Vec<Witness<'_>> = self.columns.iter().zip(replies).zip(trails).map(witness).collect();
        Some(reasons::explain(&witnesses, self.word))
    }

    fn plain_row(&mut self, place: ItemStart, expression: String, replies: Vec<Reply>) -> Row {
        let difference = self.difference(place, &replies);
        Row { expression, cells: replies.into_iter().map(|reply| reply.cell).collect(), difference }
    }

    /// The row of `for all x: e`. If e is a predicate, its cells say where that law fails.
    fn search_row(&mut self, place: ItemStart, expression: String, found: Found) -> Row {
        let Found { is_claim, counts, disagreement } = found;
        let as_law = (is_claim || counts.tested() == 0).then(|| self.replies(place));
        let Some((case, instances)) = disagreement else {
            if let Some(replies) = as_law {
                return self.plain_row(place, expression, replies);
            }
            self.notes.push(format!("{}: no disagreement found: {counts}", shorten(&expression, 60)));
            let agrees = Cell {
                status: Status::Value,
                value: Some("agrees".to_owned()),
                reason: None,
                ..Cell::unreadable("")
            };
            return Row { expression, cells: vec![agrees; self.columns.len()], difference: None };
        };
        for (column, instance) in self.columns.iter_mut().zip(instances) {
            column.replace(place, instance);
        }
        let replies = self.replies(place);
        let difference =
            [case].into_iter().chain(self.difference(place, &replies)).collect::<Vec<_>>().join("\n");
        let cells = as_law.unwrap_or(replies).into_iter().map(|reply| reply.cell).collect();
        Row { expression, cells, difference: Some(difference) }
    }
}

impl Manner {
    pub fn compare(
        &self,
        dialects: &[DialectName],
        sources: &[(&str, &str)],
        options: &Options,
    ) -> Result<Comparison, Error> {
        let mut options = with_step_limit(options, DEFAULT_STEPS);
        options.mode.synonyms = true;
        let columns = dialects
            .iter()
            .map(|&name| Column::new(name, sources, &options))
            .collect::<Result<Vec<_>, _>>()?;
        let mut table =
            Table { columns, speller: Speller::new(dialects), word: self.word, notes: Vec::new() };
        let (mut texts, mut rows) = (BTreeMap::new(), Vec::new());
        for (&place, entry) in table.columns.iter().rev().flat_map(|column| &column.entries) {
            texts.insert(place, entry.text.clone());
        }
        for (place, warning) in table.columns.iter().take(1).flat_map(|column| &column.warnings) {
            let hints: String =
                warning.typed_hints().iter().filter_map(self.word).map(|hint| format!("; {hint}")).collect();
            table.notes.push(format!("at {place}, {}{hints}", warning.message));
        }
        if self.supplies {
            table.notes.extend(table.columns.iter_mut().flat_map(Column::supply));
        }
        texts.retain(|start, _| start.line <= *self.lines.end());
        for (place, expression) in texts.into_iter().take_while(|_| !is_interrupted()) {
            let is_wanted = self.lines.contains(&place.line);
            let is_law = |column: &Column| {
                matches!(column.item(place), Some((Item { kind: ItemKind::Law(_), .. }, _)))
            };
            if !is_wanted && table.columns.iter().any(is_law) {
                continue;
            }
            let search = || laws::disagreement(&mut table.columns, place, table.speller);
            if let Some(found) = crate::sessions::with_stack_for_compiling(search)? {
                rows.push(table.search_row(place, expression, found));
                continue;
            }
            let replies = table.replies(place);
            let is_direction = |column: &Column| {
                matches!(column.item(place), Some((Item { kind: ItemKind::Direction(_), .. }, _)))
            };
            if table.columns.iter().any(is_direction) {
                continue;
            }
            let is_definition = replies.iter().any(|reply| reply.is_definition);
            if !is_definition && is_wanted {
                rows.push(table.plain_row(place, expression, replies));
            } else if is_definition && replies.iter().any(|reply| reply.cell.status != Status::Value) {
                let cells: Vec<Cell> = replies.into_iter().map(|reply| reply.cell).collect();
                let failures = reasons::failures(dialects, &cells).join("; in ");
                let (source, line) = (sources[place.source].0, place.line);
                table.notes.push(format!("the definition at {source}:{line} is not made in {failures}"));
            }
        }
        if is_interrupted() {
            return Err(Limit::Interrupted.into());
        }
        Ok(Comparison { dialects: dialects.to_vec(), rows, notes: table.notes })
    }
}
