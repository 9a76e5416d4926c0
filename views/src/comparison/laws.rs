//! `for all x: e`, with no equation: the search for arguments on which the dialects disagree.

use lisp704_core::inner::law::{Counts, Fault, Judge, Ruling, Smallest, Trial, Tried, hunt};
use lisp704_core::inner::{Law, SessionInner, read_data, shorten};
use lisp704_core::text::{Notation, Style};
use lisp704_core::{Constant, Datum, Failure, ItemKind, Limit, Machine, Tree};

use super::agreement::Speller;
use super::column::{Column, ItemStart};
use crate::DialectName::{self, Binary, Evalquote, Linear, Lisp, Lisp15, Memo8};

/// The arguments are texts that every dialect can read, so the fussiest reader supplies them.
const FUSSIEST_FIRST: [DialectName; 6] = [Binary, Memo8, Lisp, Lisp15, Evalquote, Linear];
const LONGEST_VALUE: usize = 10_000;
/// Writing a byte of a case, and reading it again, takes about as long as so many steps.
const STEPS_IN_A_BYTE: u64 = 24;
/// The cases from which it is judged whether the expression is a predicate.
const SAMPLE: usize = 200;

pub(super) struct Found {
    /// The expression gives only truth values, so it is a law in earnest.
    pub(super) is_claim: bool,
    pub(super) counts: Counts,
    /// "the smallest case on which they disagree is x = A.", and for each column the expression in that case.
    pub(super) disagreement: Option<(String, Vec<Option<ItemKind>>)>,
}

/// One dialect's part in the search.
struct Participant<'a> {
    index: usize,
    column: &'a mut Column,
    law: Law,
    trial: Trial,
}

impl Participant<'_> {
    fn read(&mut self, texts: &[String]) -> Option<Vec<Datum>> {
        let dialect = self.column.name.dialect();
        let options = self.column.session.machine().options();
        let read = |text: &String| {
            let end = dialect.rules(options.mode).end_of_list().filter(|_| text == "NIL");
            end.or_else(|| {
                read_data(dialect, options, text).ok()?.0.pop().map(|datum| dialect.operand(datum))
            })
        };
        texts.iter().map(read).collect()
    }

    /// The value in the common spelling, if there is one; `None` if the case is passed over.
    fn answer(
        &mut self,
        texts: &[String],
        speller: Speller,
    ) -> Result<(Option<Option<String>>, Ruling), Limit> {
        let Some(values) = self.read(texts) else { return Ok((None, Ruling::default())) };
        let dialect = self.column.name.dialect();
        let look = |machine: &Machine, Tried { mut sides, ruling, .. }| {
            let side = sides.pop().filter(|side| !matches!(side, Err(Failure::Limit(_))));
            (
                side.map(|side| {
                    side.ok().map(|value| speller.spell(dialect, machine.tree(value), LONGEST_VALUE))
                }),
                ruling,
            )
        };
        self.trial.look_at(self.column.session.machine(), &values, look)
    }
}

/// The text of an argument, with no blanks, which would be characters to Linear LISP.
fn text(dialect: DialectName, value: &Datum) -> Option<String> {
    if matches!(value, Datum::Null) {
        return Some("NIL".to_owned());
    }
    let style = Style { notation: Notation::Commas, ascii: false };
    let text = style.print(dialect.dialect(), Tree::Written(value), LONGEST_VALUE).ok()?;
    Some(text.replace(", ", ",").replace(" · ", "·"))
}

struct Panel<'a> {
    /// The first supplies the cases.
    all: Vec<Participant<'a>>,
    speller: Speller,
    /// The values that have been given, and the arguments of the last disagreement.
    values: Vec<String>,
    disagreement: Option<Vec<String>>,
}

impl Judge for Panel<'_> {
    fn judge(&mut self, case: &[Datum], _may_wait: bool) -> Result<Ruling, Limit> {
        let texts: Option<Vec<String>> =
            case.iter().map(|value| text(self.all[0].column.name, value)).collect();
        let (Some(texts), mut ruling) = (texts, Ruling::passed_over(false)) else {
            return Ok(Ruling::passed_over(false));
        };
        let mut answers = Vec::new();
        for participant in &mut self.all {
            let (answer, own) = participant.answer(&texts, self.speller)?;
            ruling.steps +=
                own.steps + STEPS_IN_A_BYTE * texts.iter().map(|text| text.len() as u64 + 2).sum::<u64>();
            ruling.behaviour.signature ^= own.behaviour.signature.rotate_left(participant.index as u32);
            answers.push(answer);
        }
        self.values = answers.iter().flatten().flatten().cloned().collect();
        if !answers.contains(&None) {
            ruling.counts =
                Counts { tried: 1, undefined: self.values.is_empty().into(), ..Counts::default() };
            ruling.behaviour.is_tested = !self.values.is_empty();
            if answers.iter().any(|answer| *answer != answers[0]) {
                (ruling.fault, self.disagreement) = (Some(Fault::Differs), Some(texts));
            }
        }
        Ok(ruling)
    }
}

/// `None` if the item is no such search.
pub(super) fn disagreement(
    columns: &mut [Column],
    place: ItemStart,
    speller: Speller,
) -> Result<Option<Found>, Limit> {
    let (mut all, mut instances) = (Vec::new(), vec![None; columns.len()]);
    for (index, column) in columns.iter_mut().enumerate() {
        if let Some((item, notation)) = column.item(place).cloned()
            && let ItemKind::Law(law) = item.kind
            && law.sides.len() == 1
            && law.ranges.iter().all(Option::is_none)
        {
            let (trial, mentions) = column.session.trial(&law, notation)?;
            all.push((Participant { index, column, law, trial }, mentions));
        }
    }
    all.sort_by_key(|(own, _)| FUSSIEST_FIRST.iter().position(|&name| name == own.column.name));
    let (mut all, mentions): (Vec<_>, Vec<_>) = all.into_iter().unzip();
    let (Some(leader), Some(mentions)) = (all.first_mut(), mentions.first()) else { return Ok(None) };
    let (options, variables) =
        (leader.column.session.machine().options().clone(), leader.law.variables.clone());
    let mut panel = Panel { all, speller, values: Vec::new(), disagreement: None };
    let mut sample = Vec::new();
    for case in Smallest::new(mentions).take(SAMPLE) {
        panel.judge(&case, false)?;
        sample.append(&mut panel.values);
    }
    let is_claim =
        !sample.is_empty() && sample.iter().all(|value| ["T", speller.word("F")].contains(&&**value));
    panel.disagreement = None;
    let (counts, is_shrunk) = hunt(&mut panel, mentions, &options)?;
    let disagreement = panel.disagreement.map(|texts| {
        for own in &mut panel.all {
            let values: Vec<Constant> =
                own.read(&texts).into_iter().flatten().map(Constant::Written).collect();
            instances[own.index] = Some(ItemKind::Expression(own.law.instance(&own.law.sides[0], &values)));
        }
        let bindings = Vec::from_iter(
            variables.iter().zip(texts).map(|(variable, text)| format!("{variable} = {text}")),
        );
        let which = if is_shrunk { "a" } else { "the smallest" };
        (format!("{which} case on which they disagree is {}.", shorten(&bindings.join(", "), 300)), instances)
    });
    Ok(Some(Found { is_claim, counts, disagreement }))
}
