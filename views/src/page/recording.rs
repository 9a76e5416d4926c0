//! Watching a reduction, and keeping a frame for each step.

use lisp704_core::inner::memory::Event;
use lisp704_core::inner::steps::{Activation, Format, Moment, Step, Watcher};
use lisp704_core::inner::{Events, Inspect, MachineInner, Reclaim, SessionInner, has_room_for};
use lisp704_core::text::{Notation, Span};
use lisp704_core::{Answer, Dialect, Item, Limit, Machine, Options, Outcome, Session, Storage};
use serde_json::json;

use super::census::Census;
use super::frame::{Calls, Frame, MemoryView, Texts};
use super::reclamation::{self, listed};
use super::scene::{Interest, Scene};
use crate::pictures::{Standing, printable};

/// Reclamations are shown while there are fewer frames than so many for each step that may be recorded.
const FRAMES_FOR_A_STEP: usize = 3;
/// The values on the push-down list that are looked at for boxes to draw.
const MOST_HELD: usize = 200;
/// A recording ends while the host's stack still has room for so many levels. The interpreter, which then takes over, needs none.
const SPARE_LEVELS: usize = 40;

/// A recording ends at this size, so that its page can be mailed and opened.
const MOST_BYTES: usize = 12_000_000;

/// What is to be recorded.
#[derive(Clone, Copy)]
pub struct Plan {
    pub steps: usize,
    /// The steps that the computation may take after those.
    pub patience: u64,
    /// The free registers with which each reduction starts, if they are to be few.
    pub free: Option<u32>,
    /// Characters across an expression.
    pub text_width: usize,
    /// Characters across a picture of the memory, if there are to be any. It must then be [`pinned`].
    pub picture_width: Option<usize>,
}

/// The options for the 704 itself, whose words can be listed.
pub fn pinned(mut options: Options) -> Options {
    options.storage = match options.storage {
        Storage::Words(words @ ..=32_766) => Storage::Words(words),
        _ => Storage::Ibm704,
    };
    options.inner.hangs_numbers = true;
    options
}

pub struct Recording {
    plan: Plan,
    format: Format,
    pub(super) frames: Vec<Frame>,
    texts: Texts,
    first_register: u32,
    interest: Interest,
    /// The frames of the calls that have no value yet, each with its depth.
    open_calls: Vec<(usize, usize)>,
    steps: usize,
    /// The frames that have been measured, and their bytes.
    measured: (usize, usize),
    /// The machine's count of reclamations at the last step.
    reclamations: u64,
    /// An item is being recorded.
    is_open: bool,
    is_cut_off: bool,
    was_exhausted: bool,
}

/// The lines of a text stay lines.
fn printable_lines(text: String) -> String {
    text.split('\n').map(printable).collect::<Vec<_>>().join("\n")
}

impl Recording {
    pub fn new(dialect: &dyn Dialect, plan: Plan) -> Self {
        Self {
            plan,
            format: Format::new(dialect.lexicon(), plan.text_width),
            frames: Vec::new(),
            texts: Texts::default(),
            first_register: 0,
            interest: Interest::default(),
            open_calls: Vec::new(),
            steps: 0,
            measured: (0, 0),
            reclamations: 0,
            is_open: false,
            is_cut_off: false,
            was_exhausted: false,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.frames.is_empty()
    }

    pub fn is_cut_off(&self) -> bool {
        self.is_cut_off
    }

    pub fn steps(&self) -> usize {
        self.steps
    }

    fn is_too_large(&mut self) -> bool {
        let (frames, bytes) = self.measured;
        let new: usize =
            self.frames[frames..].iter().map(|frame| frame.to_json(None).to_string().len()).sum();
        self.measured = (self.frames.len(), bytes + new);
        bytes + new + self.texts.bytes > MOST_BYTES
    }

    pub fn was_exhausted(&self) -> bool {
        self.was_exhausted
    }

    /// What the player plays. `place` gives a span's start and end as a script counts.
    pub fn to_json(&self, place: impl Fn(Span) -> Option<[usize; 2]>) -> serde_json::Value {
        json!({
            "frames": self.frames.iter().map(|frame| frame.to_json(place(frame.span))).collect::<Vec<_>>(),
            "texts": self.texts.all,
            "firstRegister": self.first_register,
            "limit": self.is_cut_off.then_some(self.steps),
        })
    }

    /// Runs an item, and adds its reduction and what became of it.
    pub fn record(&mut self, session: &mut Session, item: &Item, notation: Notation) -> Answer {
        session.abridge_values(true);
        let mut answer = session.run_watched(item, notation, Some(self));
        if session.was_given_up(&answer) {
            answer.outcome = Outcome::Done;
        }
        self.was_exhausted |= matches!(answer.outcome, Outcome::Limit(Limit::Storage(_), _));
        if std::mem::take(&mut self.is_open) {
            self.close(session.machine(), &answer.outcome);
        }
        answer
    }

    fn close(&mut self, machine: &mut Machine, outcome: &Outcome) {
        if !self.is_cut_off {
            self.follow_memory(machine);
        }
        machine.memory().stop_events();
        if self.plan.free.is_some() {
            machine.memory().leave_free(None);
        }
        self.open_calls.clear();
        let ending = match outcome {
            Outcome::Undefined(why) => format!("The value is undefined: {}.", why.message),
            Outcome::Limit(Limit::Storage(_), _) if let Some(free) = self.plan.free => {
                format!(
                    "The run stops, because it needs more than the {free} free registers that it started with."
                )
            }
            Outcome::Limit(limit, _) => format!("The run stops: {limit}."),
            Outcome::Verdict { holds, .. } => format!("So the item as a whole is {holds}."),
            _ if !self.is_cut_off => return,
            Outcome::Value(text) => format!("The value is {text}."),
            _ => String::new(),
        };
        let cut =
            if self.is_cut_off { "The recording stops here, and the computation goes on. " } else { "" };
        add_still(&mut self.frames, "end", printable(format!("{cut}{ending}").trim_end()), None);
    }

    /// Adds the frames of the reclamations since the last step, and gives the registers taken since those.
    fn follow_memory(&mut self, machine: &mut Machine) -> Vec<u32> {
        let Some(width) = self.plan.picture_width else { return Vec::new() };
        let mut taken = Vec::new();
        for event in machine.memory().take_events() {
            match event {
                Event::Taken(location) => {
                    self.interest.taken.insert(location);
                    taken.push(location);
                }
                Event::Reclaimed(mut cycle) => {
                    taken.clear();
                    if self.frames.len() < FRAMES_FOR_A_STEP * self.plan.steps {
                        self.reclamations += 1;
                        reclamation::tell(
                            machine,
                            &mut cycle,
                            &self.interest,
                            width,
                            |phase, note, census, svg| {
                                add_still(&mut self.frames, phase, note, Some(self.texts.view(census, &svg)));
                            },
                        );
                    }
                }
            }
        }
        taken
    }

    /// The memory as it is now, and a sentence on what has happened to it.
    fn view_memory(
        &mut self,
        moment: &mut Moment<'_, '_>,
        calls: &[Activation],
    ) -> (Option<MemoryView>, String) {
        let Some(width) = self.plan.picture_width else { return Default::default() };
        let taken = self.follow_memory(moment.machine());
        let slots = calls.iter().rev().flat_map(|call| &call.slots).take(MOST_HELD);
        let held = slots.map(|(name, value)| (name.as_ref().map(ToString::to_string), *value));
        self.interest.held =
            held.chain(moment.situation.constants().into_iter().map(|value| (None, value))).collect();
        let machine = moment.machine();
        let reachable = machine.memory().reachable();
        let mut census = Census::new(machine.memory(), &reachable);
        census.change(&taken, Standing::Used, Standing::Taken);
        let svg = Scene::new(machine, &census, &self.interest).svg(&census, false, width);
        let reclamations = machine.statistics().reclamations;
        let news = match (reclamations - std::mem::replace(&mut self.reclamations, reclamations), &taken[..])
        {
            (0, []) => String::new(),
            (0, _) => format!("The last step took {} from free storage. ", listed(&taken)),
            (unseen, _) => format!("Reclamations in the last step that are not shown: {unseen}. "),
        };
        (Some(self.texts.view(&census, &svg)), news)
    }

    fn open(&mut self, machine: &mut Machine) {
        if self.plan.free.is_some() {
            machine.memory().leave_free(self.plan.free);
        }
        self.first_register = machine.memory().first_user_register();
        self.reclamations = machine.statistics().reclamations;
        self.interest = Interest::default();
        self.is_open = true;
    }
}

/// Adds a frame in which the reduction stands still.
fn add_still(frames: &mut Vec<Frame>, phase: &'static str, note: String, memory: Option<MemoryView>) {
    if let Some(last) = frames.last().cloned() {
        frames.push(Frame { phase, note, over: None, memory: memory.or(last.memory), ..last });
    }
}

impl Watcher for Recording {
    fn see(&mut self, moment: &mut Moment<'_, '_>) -> bool {
        if self.steps >= self.plan.steps
            || self.is_too_large()
            || !has_room_for(moment.situation.depth() + SPARE_LEVELS)
        {
            self.is_cut_off = true;
            moment.machine().memory().stop_events();
            return false;
        }
        self.steps += 1;
        if !self.is_open {
            self.open(moment.machine());
        }
        let calls = moment.situation.push_down_list();
        let (memory, news) = self.view_memory(moment, &calls);
        let number = self.frames.len();
        while let Some((call, _)) = self.open_calls.pop_if(|(_, depth)| moment.situation.has_left(*depth)) {
            self.frames[call].over = Some(number);
        }
        let (phase, next) = match moment.step {
            Step::Start => ("start", "This is the expression to evaluate.".to_owned()),
            Step::Call => {
                self.open_calls.push((number, moment.situation.depth()));
                ("call", format!("Next: {}.", moment.rule()))
            }
            Step::Other => ("step", format!("Next: {}.", moment.rule())),
            Step::End => ("end", "This is the value.".to_owned()),
        };
        let mut format = moment.suited(self.format);
        let text = moment.marked(format).map(printable_lines);
        let is_folded = std::mem::take(&mut format.folds);
        let unfolded =
            is_folded.then(|| moment.marked(format).map(printable_lines)).filter(|whole| *whole != text);
        self.frames.push(Frame {
            phase,
            note: printable(&(news + &next)),
            text,
            unfolded,
            span: moment.situation.span(),
            calls: Calls::new(moment, &calls),
            over: None,
            memory,
        });
        true
    }

    fn patience(&self) -> u64 {
        self.plan.patience
    }
}
