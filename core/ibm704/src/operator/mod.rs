//! Running a program on the processor item by item, and watching it as its operator would.

mod transcript;

use lisp704_core::inner::law::{Counts, Extent, Search};
use lisp704_core::inner::whole::{Task, Trial, Work};
use lisp704_core::inner::{AnswerInner, DiagnosticInner, is_interrupted};
use lisp704_core::text::Span;
use lisp704_core::{Answer, Diagnostic, Host, Limit, Outcome, Statistics};

use crate::compile::item_label;
use crate::devices::{Devices, Stop};
use crate::image::Image;
use crate::instruction::{FIELD, MICROSECONDS_IN_A_CYCLE, WORDS};
use crate::keypunch::Keypunch;
use crate::processor::Processor;
use crate::runtime;
use transcript::{Channel, Transcript};

/// Instructions between two looks at the console.
pub(crate) const SLICE: u64 = 1 << 20;
/// The instructions after which a law's case is passed over, unless the user sets a limit: two minutes.
const PATIENCE: u64 = 5_000_000;

/// What the items have cost so far. Forming the free-storage list at the start is not counted.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    pub instructions: u64,
    pub cycles: u64,
    pub words: u64,
    pub reclamations: u64,
    pub cycles_in_reclamations: u64,
}

impl Cost {
    /// How long so many cycles would have taken on a 704.
    pub fn seconds(cycles: u64) -> f64 {
        (cycles * MICROSECONDS_IN_A_CYCLE) as f64 / 1e6
    }
}

/// What it means that the processor has come to a location.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Landmark {
    None,
    /// An instruction that comes from the user's text.
    Written,
    /// Any other that has been compiled.
    Compiled,
    TakesWord,
    StartsReclaiming,
    Reclaims,
    StartsPrinting,
    PutsCode,
    StartsCase,
}

/// What an item has come to so far.
#[derive(Default)]
struct Progress {
    /// The line that is being written is the item's own.
    is_answering: bool,
    answer: String,
    reason: String,
    /// The last instruction that came from the user's text.
    last_written: Option<usize>,
}

pub struct Operator {
    pub image: Image,
    processor: Processor,
    pub devices: Devices,
    keypunch: Keypunch,
    landmarks: Vec<Landmark>,
    pub cost: Cost,
    /// The items that have been run.
    done: usize,
}

/// Punches the host's next line for an empty reader, or tells it that there is none.
pub(crate) fn feed(devices: &mut Devices, keypunch: &mut Keypunch, host: &mut dyn Host) {
    match host.read_line() {
        Some(line) => devices.hopper.extend(keypunch.punch(&line)),
        None => devices.has_last_card = true,
    }
}

fn landmarks(image: &Image) -> Vec<Landmark> {
    let mut landmarks = vec![Landmark::None; WORDS];
    for line in image.lines[image.compiled.clone()].iter().filter(|line| line.word.is_some()) {
        let is_written = line.source.as_ref().is_some_and(|source| source.span.is_known());
        landmarks[line.location] = if is_written { Landmark::Written } else { Landmark::Compiled };
    }
    // The routines of the reclamation cycle stand together, and the constants follow them.
    landmarks[image.location("RECLAM")..image.location("ZERO")].fill(Landmark::Reclaims);
    for (label, landmark) in [
        ("CONS1", Landmark::TakesWord),
        ("RECLAM", Landmark::StartsReclaiming),
        ("PRINT", Landmark::StartsPrinting),
        ("PUTC", Landmark::PutsCode),
        ("TALLY", Landmark::StartsCase),
        ("CASE", Landmark::StartsCase),
        ("PASS", Landmark::StartsCase),
    ] {
        if let Some(&location) = image.symbols.get(label) {
            landmarks[location as usize] = landmark;
        }
    }
    landmarks
}

impl Operator {
    pub fn new(image: Image) -> Self {
        let (mut processor, mut devices, first) =
            (image.processor(), Devices::default(), image.location("ITEMS"));
        while processor.counter != first && processor.step(&mut devices).is_ok() {}
        let landmarks = landmarks(&image);
        Self {
            image,
            processor,
            devices,
            keypunch: Keypunch::default(),
            landmarks,
            cost: Cost::default(),
            done: 0,
        }
    }

    fn word(&self, symbol: &str) -> u64 {
        self.processor.memory[self.image.location(symbol)]
    }

    fn statistics(&self, since: Cost) -> Statistics {
        let mut statistics = Statistics::default();
        statistics.steps = self.cost.instructions - since.instructions;
        statistics.words = self.cost.words - since.words;
        statistics.reclamations = self.cost.reclamations - since.reclamations;
        statistics
    }

    /// Notes the code that PUTC has been given, and passes on the line if that ends it.
    fn listen(&mut self, transcript: &mut Transcript, progress: &mut Progress, host: &mut dyn Host) {
        let code = self.processor.accumulator as u8 & 0o77;
        match transcript.take(code, self.word("CHANEL") >> 18, self.word("SMALL") != 0) {
            None => return,
            Some((Channel::Value, line)) if progress.is_answering => progress.answer = line,
            Some((Channel::Value, line)) => host.print(&(line + "\n")),
            Some((Channel::Remark, line)) => host.trace(&line),
            Some((Channel::Reason, line)) => {
                line.split_once(": ").unwrap_or_default().1.clone_into(&mut progress.reason)
            }
        }
        self.devices.paper.clear();
    }

    /// Runs as far as the next item. A step is an instruction, and in a law each case has `most` of them.
    fn advance(
        &mut self,
        most: Option<u64>,
        is_law: bool,
        progress: &mut Progress,
        host: &mut dyn Host,
    ) -> Result<(), Limit> {
        let [first, end] = [self.done - 1, self.done].map(|item| self.image.location(&item_label(item)));
        let allowed = most.unwrap_or(if is_law { PATIENCE } else { u64::MAX });
        let (mut deadline, mut transcript) =
            (self.cost.instructions.saturating_add(allowed), Transcript::default());
        while self.processor.counter != end {
            let (here, before) = (self.processor.counter, self.processor.cycles);
            let landmark = self.landmarks[here];
            if self.cost.instructions >= deadline {
                if !is_law {
                    return Err(Limit::Steps(allowed));
                } else if matches!(landmark, Landmark::Written | Landmark::Compiled) {
                    self.processor.counter = self.image.location("PASS");
                    continue;
                }
            }
            match landmark {
                Landmark::Written => progress.last_written = Some(here),
                Landmark::TakesWord => self.cost.words += 1,
                Landmark::StartsReclaiming => self.cost.reclamations += 1,
                Landmark::StartsPrinting => {
                    progress.is_answering =
                        (first..end).contains(&((self.processor.index[2].wrapping_neg() & FIELD) as usize));
                }
                Landmark::PutsCode => self.listen(&mut transcript, progress, host),
                Landmark::StartsCase => deadline = self.cost.instructions.saturating_add(allowed),
                Landmark::None | Landmark::Compiled | Landmark::Reclaims => {}
            }
            match self.processor.step(&mut self.devices) {
                Ok(()) => self.cost.instructions += 1,
                Err(Stop::NoCards) => feed(&mut self.devices, &mut self.keypunch, host),
                Err(_) => {
                    return Err(Limit::Halt(
                        runtime::message(&progress.reason).unwrap_or("it met a word that is no instruction"),
                    ));
                }
            }
            let cycles = self.processor.cycles - before;
            self.cost.cycles += cycles;
            if matches!(landmark, Landmark::StartsReclaiming | Landmark::Reclaims) {
                self.cost.cycles_in_reclamations += cycles;
            }
            if self.cost.instructions.is_multiple_of(SLICE)
                && (is_interrupted() || !host.may_continue(&self.statistics(Cost::default())))
            {
                return Err(Limit::Interrupted);
            }
        }
        Ok(())
    }

    /// How the cases of the last law went. Those with no value on either side count as passed over.
    fn search(&self, trial: &Trial) -> Search {
        let [tried, tested, stuck] = ["TRIED", "TESTED", "STUCK"].map(|symbol| self.word(symbol));
        let tried = tried.max(tested + stuck);
        let counts = Counts { tried, passed_over: tried - tested, at_a_limit: stuck, ..Counts::default() };
        let extent = match trial.ranges.len() == trial.variables {
            true if tried < trial.most_cases => Extent::AllListed,
            _ => Extent::Smallest,
        };
        Search { counts, extent, counterexample: None, telling_failure: None }
    }

    /// The part of the user's text that an instruction comes from.
    fn place_of(&self, location: usize) -> Option<Span> {
        self.image
            .lines
            .iter()
            .filter(|line| line.location == location)
            .find_map(|line| Some(line.source.as_ref()?.span))
    }

    /// Runs the program's next item, for at `most` so many instructions.
    pub fn run(&mut self, most: Option<u64>, host: &mut dyn Host) -> Answer {
        let (before, Task { work, span, .. }) = (self.cost, self.image.whole.tasks[self.done].clone());
        self.done += 1;
        let (at_first, mut progress) = (self.processor.clone(), Progress::default());
        let ended = self.advance(most, matches!(work, Work::Law(_)), &mut progress, host);
        let Progress { answer: text, reason, last_written, .. } = progress;
        let no_value =
            || Diagnostic::new(&reason, last_written.and_then(|at| self.place_of(at)).unwrap_or(span));
        let holds = self.word("WHOLE") == self.word("TRUE");
        let mut answer = Answer::new(Outcome::Done, span);
        answer.cost = self.statistics(before);
        answer.outcome = match (ended, &work) {
            (Err(limit), _) => Outcome::Limit(limit, Diagnostic::of(limit, span)),
            (_, Work::Nothing | Work::Redefine(..) | Work::Define(..)) if reason.is_empty() => Outcome::Done,
            (_, Work::Define(..)) => Outcome::NotDone(no_value()),
            _ if !reason.is_empty() => Outcome::Undefined(no_value()),
            (_, Work::Print(_)) => Outcome::Value(text),
            _ => Outcome::Verdict { holds, text, expected: String::new(), actual: String::new() },
        };
        match &work {
            // The halt may have come in the midst of anything, so the next item starts as this one did.
            _ if ended.is_err() => {
                self.processor = at_first;
                self.processor.counter = self.image.location(&item_label(self.done));
            }
            Work::Law(trial) if holds || !reason.is_empty() => {
                let search = self.search(trial);
                match search.doubt(span) {
                    Some(doubt) if !holds => answer.outcome = Outcome::Undefined(doubt),
                    doubt => answer.inner.warnings.extend(doubt),
                }
                answer.inner.search = Some(Box::new(search));
            }
            _ => {}
        }
        answer
    }
}
