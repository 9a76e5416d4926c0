//! Watching a reduction, and keeping what the page shows of each step.

use lisp704_core::memory::Event;
use lisp704_core::steps::{Activation, Moment, Step, Watcher};
use lisp704_core::text::{Span, shorten};
use lisp704_core::{Answer, Limit, Machine, Outcome, Session, Value};
use serde_json::json;

use super::map::Map;
use crate::pictures::{Structure, printable};

const MOST_BOXES: usize = 40;
const DIAGRAM_WIDTH: usize = 72;
/// The newest calls on the push-down list that are shown, and the slots of each.
const MOST_CALLS: usize = 12;
const MOST_SLOTS: usize = 12;
const LONGEST_SLOT: usize = 80;

#[derive(Clone)]
pub(super) struct Frame {
    /// `start`, `step`, `end`, or a reclamation's `empty`, `mark` or `sweep`.
    phase: &'static str,
    /// The expression: before, in and after the part that is next to be replaced.
    pub(super) text: [String; 3],
    pub(super) span: Span,
    note: String,
    calls: serde_json::Value,
    older_calls: usize,
    diagram: usize,
    map: (String, usize),
    free: usize,
}

impl Frame {
    pub(super) fn to_json(&self, place: Option<[usize; 2]>) -> serde_json::Value {
        json!({
            "phase": self.phase, "text": self.text, "place": place, "note": self.note,
            "calls": self.calls, "olderCalls": self.older_calls, "diagram": self.diagram,
            "map": self.map.0, "unmapped": self.map.1, "free": self.free,
        })
    }
}

#[derive(Default)]
pub struct Recording {
    pub(super) frames: Vec<Frame>,
    pub(super) diagrams: Vec<String>,
    pub(super) map: Map,
    pub(super) most: usize,
    free: Option<u32>,
    patience: u64,
    /// An item is being recorded.
    is_open: bool,
    is_cut_off: bool,
    was_exhausted: bool,
}

fn calls_json(moment: &Moment<'_, '_>, calls: &[Activation]) -> serde_json::Value {
    let slot = |(name, value): &(Option<lisp704_core::Name>, Value)| {
        json!([
            name.as_ref().map(ToString::to_string),
            printable(&shorten(&moment.contents(*value).0, LONGEST_SLOT))
        ])
    };
    let call = |call: &Activation| json!({ "name": call.function, "slots": call.slots.iter().take(MOST_SLOTS).map(slot).collect::<Vec<_>>() });
    calls.iter().rev().take(MOST_CALLS).map(call).collect()
}

impl Recording {
    /// A recording of up to `most` steps, whose reductions start with `free` registers.
    pub fn new(most: usize, free: Option<u32>, patience: u64) -> Self {
        Self { most, free, patience, ..Self::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.frames.is_empty()
    }

    pub fn is_cut_off(&self) -> bool {
        self.is_cut_off
    }

    pub fn was_exhausted(&self) -> bool {
        self.was_exhausted
    }

    /// Adds a frame in which the reduction stands still.
    fn pause(&mut self, phase: &'static str, note: String) {
        if let Some(last) = self.frames.last() {
            self.frames.push(Frame {
                phase,
                note,
                map: self.map.letters(),
                free: self.map.free(),
                ..last.clone()
            });
        }
    }

    /// Follows the memory since the last step, and gives the registers that were taken.
    fn follow_memory(&mut self, machine: &mut Machine) -> Vec<u32> {
        let mut taken = Vec::new();
        self.map.settle();
        for event in machine.memory().take_events() {
            match event {
                Event::Taken(location) => {
                    self.map.take(location);
                    taken.push(location);
                }
                Event::Reclaimed(_) if self.frames.len() >= self.most => {}
                Event::Reclaimed(marked) => {
                    let why = if self.map.free() == 0 {
                        "A register is needed and none is free"
                    } else {
                        "A register is needed, and every allocation is to reclaim"
                    };
                    self.pause("empty", format!("{why}, so a reclamation cycle starts."));
                    let count = self.map.mark(&marked);
                    self.pause("mark", format!("Mark: every register that the base registers reach is made negative. On this map there are {count}."));
                    let count = self.map.sweep();
                    self.pause("sweep", format!("Sweep: the registers that are still positive, {count} of them, join the free-storage list. The others turn positive again."));
                    self.map.settle();
                    taken.clear();
                }
            }
        }
        taken
    }

    /// Draws the newest call's values and those in the part to be replaced, and gives the picture's number.
    fn diagram(&mut self, moment: &mut Moment<'_, '_>, calls: &[Activation]) -> usize {
        let slots = calls.last().into_iter().flat_map(|call| &call.slots);
        let held: Vec<_> = slots.filter_map(|(name, slot)| Some((name, moment.contents(*slot).1?))).collect();
        let mut values: Vec<Value> = held.iter().map(|(_, value)| *value).chain(moment.constants()).collect();
        let machine = moment.machine();
        values.retain(|&value| machine.halves(value).is_some());
        let mut structure = Structure::new(machine, &values, MOST_BOXES);
        let label = |location: u32| {
            let names = held
                .iter()
                .filter(|(_, value)| value.location() == location)
                .filter_map(|(name, _)| name.as_ref());
            names
                .map(|name| format!("{} ", shorten(&name.to_string(), 12)))
                .take(3)
                .chain([format!("{location:o}")])
                .collect()
        };
        structure.annotate(label, |location| self.map.was_taken(location));
        let svg =
            if values.is_empty() { String::new() } else { structure.drawing(DIAGRAM_WIDTH).to_inline_svg() };
        self.diagrams.iter().rposition(|known| *known == svg).unwrap_or_else(|| {
            self.diagrams.push(svg);
            self.diagrams.len() - 1
        })
    }

    /// Closes the recording of an item with what became of it.
    pub fn end_item(&mut self, session: &mut Session, answer: &Answer) {
        self.was_exhausted |= matches!(answer.outcome, Outcome::Limit(Limit::Storage(_), _));
        if !std::mem::take(&mut self.is_open) {
            return;
        }
        if !self.is_cut_off {
            self.follow_memory(session.machine());
        }
        session.machine().memory().stop_events();
        if self.free.is_some() {
            session.machine().memory().leave_free(None);
        }
        let note = match &answer.outcome {
            Outcome::Undefined(why) => format!("The value is undefined: {}.", why.message),
            Outcome::Limit(limit, _) => format!("The run stops: {limit}."),
            Outcome::Verdict { holds, .. } => format!("So the item as a whole is {holds}."),
            Outcome::Value(text) if self.is_cut_off => {
                format!("The recording stops here. The value is {text}.")
            }
            _ if self.is_cut_off => "The recording stops here, with no value in sight.".to_owned(),
            _ => return,
        };
        self.pause("end", printable(&note));
    }
}

impl Watcher for Recording {
    fn see(&mut self, moment: &mut Moment<'_, '_>) -> bool {
        if self.frames.len() >= self.most {
            self.is_cut_off = true;
            moment.machine().memory().stop_events();
            return false;
        }
        if moment.step == Step::Start && !std::mem::replace(&mut self.is_open, true) {
            let memory = moment.machine().memory();
            if self.free.is_some() {
                memory.leave_free(self.free);
            }
            memory.take_events();
            self.map = Map::new(memory);
        }
        let taken: Vec<String> =
            self.follow_memory(moment.machine()).iter().map(|location| format!("{location:05o}")).collect();
        let (text, calls) = (moment.text(), moment.push_down_list());
        let (phase, redex, next) = match moment.step {
            Step::Start => ("start", 0..0, "The expression to evaluate."),
            Step::Call => {
                ("step", moment.redex(&text), "Next, the marked call gives way to the function's body.")
            }
            Step::Other => ("step", moment.redex(&text), "Next, the marked part is replaced."),
            Step::End => ("end", 0..0, "This is the value."),
        };
        let note = match &taken[..] {
            [] => next.to_owned(),
            [location] => format!("Register {location} was taken from free storage. {next}"),
            _ => format!("{} registers were taken from free storage. {next}", taken.len()),
        };
        let frame = Frame {
            phase,
            text: [&text[..redex.start], &text[redex.clone()], &text[redex.end..]].map(printable),
            span: moment.span(),
            note,
            calls: calls_json(moment, &calls),
            older_calls: calls.len().saturating_sub(MOST_CALLS),
            diagram: self.diagram(moment, &calls),
            map: self.map.letters(),
            free: self.map.free(),
        };
        self.frames.push(frame);
        true
    }

    fn patience(&self) -> u64 {
        self.patience
    }
}
