//! The views of one item. Where there is none, the reason is given as a sentence.

use lisp704_core::inner::steps::{Moment, Watcher};
use lisp704_core::inner::whole::Whole;
use lisp704_core::inner::{ItemKindInner, MachineInner, Reclaim, SessionInner, read_data};
use lisp704_core::text::{Sources, Style};
use lisp704_core::{Expr, ItemKind, Limit, Name, Outcome};
use lisp704_faults::Places;
use lisp704_ibm704::{Image, cards};
use lisp704_translate::{Language, Request};
use lisp704_views::DialectName;
use lisp704_views::inner::{
    CellInner, Flowchart, Manner, Plan, Recording, Structure, as_data_unless_form, has_answer,
    language_named, pinned, punched_card,
};
use serde_json::{Value, json};

use crate::excerpt::excerpt;
use crate::problems::{for_the_page, refusal};
use crate::subject::{Subject, text_read};
use crate::work::Work;

const STEPS: usize = 1000;
/// The item's answer is known from the run, so a recording need not go on to find it.
const STEPS_AFTER_RECORDING: u64 = 0;
const MOST_BOXES: usize = 400;
/// The numbers of free registers that are tried, for the fewest that will do.
const FEW: [u32; 14] = [6, 8, 10, 12, 16, 20, 30, 40, 60, 100, 200, 400, 1000, 4000];
const NO_VALUE: &str =
    "This item is a definition or a command, so it has no value. Choose an item that uses it.";

type View = Result<Value, String>;

/// What a view is asked to show.
struct Question<'a> {
    work: &'a Work<'a>,
    index: usize,
    /// Characters across a text, and across a picture.
    width: usize,
    picture_width: usize,
}

pub(crate) fn view(work: &Work<'_>, request: &Value) -> View {
    let number = |name: &str| request[name].as_u64().and_then(|number| u32::try_from(number).ok());
    let columns = |name: &str| number(name).unwrap_or(80).clamp(24, 200) as usize;
    let index = number("item").unwrap_or(0) as usize;
    let question = Question { work, index, width: columns("width"), picture_width: columns("pictureWidth") };
    match request["kind"].as_str().unwrap_or_default() {
        "reduction" => question.reduction(),
        "memory" => question.memory(number("free")),
        "boxes" => question.boxes(),
        "comparison" => question.comparison(),
        "translation" => question.translation(request),
        "listing" => question.listing(number("card").unwrap_or(1) as usize),
        other => Err(format!("There is no view called {other}.")),
    }
}

/// Follows a reduction as far as a recording would, and keeps nothing.
struct Rehearsal {
    free: u32,
    steps: usize,
}

impl Watcher for Rehearsal {
    fn see(&mut self, moment: &mut Moment<'_, '_>) -> bool {
        if self.steps == 0 {
            moment.machine().memory().leave_free(Some(self.free));
        }
        self.steps += 1;
        self.steps <= STEPS
    }

    fn patience(&self) -> u64 {
        STEPS_AFTER_RECORDING
    }
}

impl Question<'_> {
    fn subject(&self) -> Result<Subject, String> {
        Subject::read(self.work, self.work.source, self.index, self.work.options.clone())
    }

    fn subject_on_the_704(&self) -> Result<Subject, String> {
        Ok(Subject::read(self.work, self.work.source, self.index, pinned(self.work.options.clone()))?
            .after_its_forerunners())
    }

    fn recording(&self, mut subject: Subject, free: Option<u32>, picture_width: Option<usize>) -> View {
        let plan = Plan {
            steps: STEPS,
            patience: STEPS_AFTER_RECORDING,
            free,
            text_width: self.width,
            picture_width,
        };
        let (mut recording, item) = (Recording::new(self.work.dialect.dialect(), plan), subject.item());
        let answer = recording.record(&mut subject.session, &item, subject.program.notation);
        if recording.is_empty() {
            return Err(match answer.outcome.diagnostic() {
                Some(why) => refusal(std::slice::from_ref(why), subject.session.sources()),
                None if matches!(item.kind, ItemKind::Law(_)) => {
                    "A law is reduced only on its counterexample, and none was found.".to_owned()
                }
                None => NO_VALUE.to_owned(),
            });
        }
        let places = Places::new(text_read(&subject.session), self.work.source);
        Ok(
            json!({ "kind": "recording", "recording": recording.to_json(|span| places.of(span)), "free": free }),
        )
    }

    fn reduction(&self) -> View {
        self.recording(self.subject()?.after_its_forerunners(), None, None)
    }

    /// With no number of free registers, it takes few, so that there is a reclamation to be seen.
    fn memory(&self, free: Option<u32>) -> View {
        let free = if free.is_some() { free } else { self.fewest_free()? };
        self.recording(self.subject_on_the_704()?, free, Some(self.picture_width))
    }

    fn fewest_free(&self) -> Result<Option<u32>, String> {
        let mut subject = self.subject_on_the_704()?;
        let item = subject.item();
        Ok(FEW.into_iter().find(|&free| {
            let mut rehearsal = Rehearsal { free, steps: 0 };
            let answer = subject.session.run_watched(&item, subject.program.notation, Some(&mut rehearsal));
            subject.session.machine().memory().leave_free(None);
            !matches!(answer.outcome, Outcome::Limit(Limit::Storage(_), _))
        }))
    }

    /// The flowchart of each function in the item that has a prog, or else of its expression.
    fn flowcharts(subject: &mut Subject) -> Vec<Value> {
        let item = subject.item();
        let mut progs = subject.session.definitions(&item);
        if progs.is_empty() {
            let expressions =
                subject.session.meaning(&item).into_iter().flatten().flat_map(|kind| kind.expressions());
            progs.extend(expressions.map(|expr| (Name::new("prog"), expr)));
        }
        let machine = subject.session.machine();
        let picture = |(name, value): (Name, Expr)| {
            let chart = Flowchart::new(&name, &value, &|expr| machine.wording().expression_text(expr))?;
            let (svg, caption) = match chart.size() {
                ..=MOST_BOXES => (chart.drawing().to_inline_svg(), format!("The flowchart of `{name}`.")),
                size => (
                    String::new(),
                    format!("The flowchart of `{name}` has {size} boxes, which is too many to draw."),
                ),
            };
            Some(json!({ "svg": svg, "caption": caption, "name": format!("flowchart of {name}") }))
        };
        progs.into_iter().filter_map(picture).collect()
    }

    fn structure(&self, subject: &mut Subject) -> Option<Value> {
        let item = subject.item();
        let item = as_data_unless_form(&mut subject.session, &item);
        let answer = subject.session.run(&item, subject.program.notation);
        let value = subject.session.last_value()?;
        let structure = Structure::new(subject.session.machine(), value, MOST_BOXES);
        let side = if matches!(answer.outcome, Outcome::Value(_)) { "" } else { " of the left side" };
        let cut = if structure.is_cut_off {
            format!(" Only the first {MOST_BOXES} boxes are drawn.")
        } else {
            String::new()
        };
        let text = subject.session.machine().brief(value);
        Some(json!({
            "svg": structure.drawing(self.picture_width).to_inline_svg(),
            "caption": format!("The value{side} is {text}. Each box is a register, with its address on the left and its decrement on the right.{cut}"),
            "name": format!("boxes of {text}"),
        }))
    }

    fn boxes(&self) -> View {
        let mut subject = self.subject()?.after_its_forerunners();
        let (mut pictures, is_definition) = (Self::flowcharts(&mut subject), subject.definition().is_some());
        if !is_definition {
            pictures.extend(self.structure(&mut subject));
        }
        if pictures.is_empty() {
            return Err(if is_definition { NO_VALUE } else { "This item has no value to draw." }.to_owned());
        }
        Ok(json!({ "kind": "pictures", "pictures": pictures }))
    }

    fn comparison(&self) -> View {
        let subject = self.subject()?;
        if !has_answer(&subject.session, &subject.item()) {
            return Err(NO_VALUE.to_owned());
        }
        let line = subject.session.sources().place(subject.item().span).map_or(1, |place| place.line);
        let mut dialects = DialectName::ORIGINAL.to_vec();
        if !dialects.contains(&self.work.dialect) {
            dialects.push(self.work.dialect);
        }
        let comparison = Manner { lines: line..=line, supplies: false, word: for_the_page }
            .compare(&dialects, &[("line", self.work.source)], &self.work.options)
            .map_err(|error| error.to_string())?;
        let row = |row: &lisp704_views::Row| {
            let cells = dialects.iter().zip(&row.cells).map(|(dialect, cell)| {
                json!({ "dialect": dialect.to_string(), "text": cell.summary(str::to_owned), "reason": cell.reason })
            });
            json!({ "expression": row.expression, "cells": cells.collect::<Vec<_>>(), "difference": row.difference })
        };
        let notes: Vec<String> =
            comparison.notes.iter().map(|note| note.replace("at line:", "at line ")).collect();
        Ok(
            json!({ "kind": "comparison", "rows": comparison.rows.iter().map(row).collect::<Vec<_>>(), "notes": notes }),
        )
    }

    fn translation(&self, asked: &Value) -> View {
        let (subject, mut sources) = (self.subject()?, Sources::default());
        let to = asked["to"].as_str().and_then(language_named).unwrap_or(self.work.dialect.dialect().into());
        let mut request = Request::new(self.work.dialect.dialect(), to);
        request.choices.as_data = asked["asData"] == true && matches!(to, Language::Dialect(_));
        request.choices.lists = asked["lists"] == true;
        (request.choices.width, request.choices.options) = (self.width.max(40), self.work.options.clone());
        request.choices.options.notation = Some(subject.program.notation);
        let input = read_data(self.work.dialect.dialect(), &self.work.options, self.work.input).ok();
        request.input = input.filter(|_| !self.work.input.is_empty()).map(|(data, _)| data);
        match request.program(&mut sources, "program", &excerpt(&subject)) {
            Ok(translation) => Ok(json!({ "kind": "text", "text": translation.text.trim_start() })),
            Err(refusals) => Err(refusal(&refusals, &sources)),
        }
    }

    fn compiled(&self, source: &str, Style { notation, ascii }: Style) -> Result<Image, String> {
        let mut options = self.work.options.clone();
        (options.notation, options.ascii) = (Some(notation), ascii);
        let Subject { session, program, .. } = Subject::read(self.work, source, 0, options.clone())?;
        Whole::of(self.work.dialect.dialect(), &options, &[program])
            .and_then(|whole| lisp704_ibm704::compile(whole, options.free, &[]))
            .map_err(|why| refusal(&[why], session.sources()))
    }

    /// The item's instructions, and the whole program's deck with a picture of one `card`.
    fn listing(&self, card: usize) -> View {
        let subject = self.subject()?;
        let notation = subject.program.notation;
        let image = self.compiled(&excerpt(&subject), Style { notation, ascii: false })?;
        let own = subject.definition().and_then(|(name, _)| image.listing_of(&name));
        let deck = self.compiled(self.work.source, Style { notation, ascii: true }).ok().map(|whole| {
            let deck = whole.cards();
            let card = card.clamp(1, deck.len());
            let svg = punched_card(&deck[card - 1].0, &format!("card {card} of the deck"));
            json!({ "bytes": cards::file_of(&deck), "cards": deck.len(), "card": card, "svg": svg })
        });
        let text = own.unwrap_or_else(|| image.listing_of_compiled_code());
        Ok(json!({ "kind": "text", "text": text, "deck": deck }))
    }
}
