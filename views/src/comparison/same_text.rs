//! Each dialect reads and runs the same text by its own rules.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use lisp704_core::inner::{DiagnosticInner, Hint, is_interrupted, shorten};
use lisp704_core::{Item, ItemKind, Limit, Options};

use super::agreement::Speller;
use super::column::{Column, Reply};
use super::laws::{self, Found};
use super::{Cell, Comparison, DEFAULT_STEPS, Row, Status, reasons, with_step_limit};
use crate::{DialectName, Error};

impl Comparison {
    /// What `lisp704::compare` does, for several sources, each a name and a text, that share their definitions.
    pub fn of_sources(
        dialects: &[DialectName],
        sources: &[(&str, &str)],
        options: &Options,
    ) -> Result<Self, Error> {
        compare_lines(dialects, sources, 1..=usize::MAX, options, |hint| Some(hint.to_string()))
    }
}

/// A comparison with rows only for the items that start on these lines. Those before them are run for their effects.
pub fn compare_lines(
    dialects: &[DialectName],
    sources: &[(&str, &str)],
    lines: RangeInclusive<usize>,
    options: &Options,
    word: fn(&Hint) -> Option<String>,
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
    for (place, warning) in columns.iter().take(1).flat_map(|column| &column.warnings) {
        let hints: String =
            warning.typed_hints().iter().filter_map(word).map(|hint| format!("; {hint}")).collect();
        notes.push(format!("at {place}, {}{hints}", warning.message));
    }
    texts.retain(|start, _| start.line <= *lines.end());
    for (place, expression) in texts.into_iter().take_while(|_| !is_interrupted()) {
        let is_wanted = lines.contains(&place.line);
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
                sources[place.source].0,
                place.line,
                reasons::failures(dialects, &cells).join("; in ")
            ));
        }
    }
    if is_interrupted() {
        return Err(Limit::Interrupted.into());
    }
    Ok(Comparison { dialects: dialects.to_vec(), rows, notes })
}
