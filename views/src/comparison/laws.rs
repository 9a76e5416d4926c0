//! `for all x: e`, with no equation: the search for arguments on which the dialects disagree.

use lisp704_core::inner::law::{Effort, Trial};
use lisp704_core::inner::{Law, SessionInner, read_data};
use lisp704_core::text::{Notation, Style};
use lisp704_core::{Datum, ItemKind, Limit, Tree};

use super::agreement::Speller;
use super::column::{Column, ItemStart};
use crate::DialectName::{self, Binary, Linear, Lisp, Lisp15, Memo8};

/// The arguments are texts that every dialect can read, so the fussiest reader supplies them.
const FUSSIEST_FIRST: [DialectName; 5] = [Binary, Memo8, Lisp, Lisp15, Linear];
/// Each case is written and read again for each dialect, so fewer fit into a second.
const CASES: u64 = 10_000;
const LONGEST_VALUE: usize = 10_000;

pub(super) enum Found {
    Nothing {
        tried: u64,
        passed_over: u64,
    },
    /// `x = A, y = B`
    Arguments(String),
}

/// One dialect's part in the search.
struct Participant<'a> {
    column: &'a mut Column,
    law: Law,
    trial: Trial,
    effort: Effort,
}

impl Participant<'_> {
    fn read(&mut self, text: &str) -> Option<Datum> {
        let dialect = self.column.name.dialect();
        let options = self.column.session.machine().options();
        let end = dialect.rules(options.mode).end_of_list().filter(|_| text == "NIL");
        end.or_else(|| read_data(dialect, options, text).ok()?.0.pop().map(|datum| dialect.operand(datum)))
    }

    /// The value in the common spelling, or `undefined`; `None` if the case is passed over.
    fn answer(&mut self, values: &[Datum], speller: Speller) -> Result<Option<String>, Limit> {
        let machine = self.column.session.machine();
        let spell = |value| speller.spell(self.column.name.dialect(), value, LONGEST_VALUE);
        let side = self.trial.case(machine, values)?.and_then(|mut sides| sides.pop());
        Ok(side.map(|side| side.map_or("undefined".to_owned(), |value| spell(machine.tree(value)))))
    }
}

/// The text of an argument, with no blanks, which would be characters to Linear LISP.
fn text(dialect: DialectName, value: &Datum) -> String {
    if matches!(value, Datum::Null) {
        return "NIL".to_owned();
    }
    let style = Style { notation: Notation::Commas, ascii: false };
    style
        .abridged(dialect.dialect(), Tree::Written(value), LONGEST_VALUE)
        .replace(", ", ",")
        .replace(" · ", "·")
}

/// `None` if the item is no such search. If arguments are found, each column's item becomes the
/// expression with those arguments, so that it is run and explained as any other.
pub(super) fn disagreement(
    columns: &mut [Column],
    place: ItemStart,
    speller: Speller,
) -> Result<Option<Found>, Limit> {
    let mut all = Vec::new();
    for column in columns {
        if let Some((item, notation)) = column.item(place).cloned()
            && let ItemKind::Law(law) = item.kind
            && law.sides.len() == 1
        {
            let trial = column.session.trial(&law, notation)?;
            let effort = Effort::new(column.session.machine());
            all.push(Participant { column, law, trial, effort });
        }
    }
    let rank = |own: &Participant<'_>| FUSSIEST_FIRST.iter().position(|&name| name == own.column.name);
    let Some(leader) = (0..all.len()).min_by_key(|&index| rank(&all[index])) else { return Ok(None) };
    let dialect = all[leader].column.name;
    let most = all[leader].column.session.machine().options().limits.cases.unwrap_or(CASES);
    let (mut tried, mut passed_over) = (0, 0);
    for case in all[leader].column.session.cases(&all[leader].law) {
        if tried == most || all.iter_mut().any(|own| own.effort.is_spent(own.column.session.machine(), tried))
        {
            break;
        }
        tried += 1;
        let texts: Vec<String> = case.iter().map(|value| text(dialect, value)).collect();
        let read = |own: &mut Participant<'_>| texts.iter().map(|text| own.read(text)).collect();
        let arguments: Vec<Vec<Datum>> = all.iter_mut().map(read).collect::<Option<_>>().unwrap_or_default();
        let answers: Vec<_> = all
            .iter_mut()
            .zip(&arguments)
            .map(|(own, values)| own.answer(values, speller))
            .collect::<Result<_, _>>()?;
        if answers.is_empty() || answers.contains(&None) {
            passed_over += 1;
        } else if answers.iter().any(|answer| *answer != answers[0]) {
            for (own, values) in all.iter_mut().zip(&arguments) {
                own.column.replace(place, ItemKind::Expression(own.law.instance(&own.law.sides[0], values)));
            }
            let named = all[leader]
                .law
                .variables
                .iter()
                .zip(texts)
                .map(|(variable, text)| format!("{variable} = {text}"));
            return Ok(Some(Found::Arguments(named.collect::<Vec<_>>().join(", "))));
        }
    }
    Ok(Some(Found::Nothing { tried, passed_over }))
}
