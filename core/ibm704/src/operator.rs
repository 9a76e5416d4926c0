//! Running a program on the processor, and watching it as its operator would.

use lisp704_core::inner::law::{Counts, Extent, Search, Sets};
use lisp704_core::inner::whole::{Task, Work};
use lisp704_core::inner::{AnswerInner, DiagnosticInner, is_interrupted};
use lisp704_core::{Answer, Diagnostic, Host, Limit, Outcome, Statistics};

use crate::characters;
use crate::image::Image;
use crate::instruction::{FIELD, MICROSECONDS_IN_A_CYCLE};
use crate::processor::Processor;

/// Instructions between two looks at the console.
const SLICE: u64 = 1 << 20;

/// Each halt of the run-time routines, and its cause.
const HALTS: [(&str, &str); 7] = [
    ("NOROOM", "free storage exhausted: a reclamation found every register in use"),
    ("NOFULL", "free storage exhausted: every full word holds a number that is in use"),
    ("NOPUSH", "the push-down list is full"),
    ("NOPAGE", "the output area is full"),
    ("TOOBIG", "overflow: an integer passed 35 bits"),
    ("FLOAT", "a negative power is a float, and the compiled program has none"),
    ("NOEVAL", "an expression is used as a function, and the compiled program has no eval"),
];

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

pub struct Operator {
    image: Image,
    processor: Processor,
    pub cost: Cost,
    /// The items that have been run.
    done: usize,
    /// The codes of the output area that have been read.
    read: usize,
}

impl Operator {
    pub fn new(image: Image) -> Self {
        let mut processor = image.processor();
        while processor.counter != image.location("ITEMS") && processor.step() {}
        Self { image, processor, cost: Cost::default(), done: 0, read: 0 }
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

    /// Runs as far as the next item. A step is an instruction.
    fn advance(&mut self, most: Option<u64>, host: &mut dyn Host) -> Result<(), Limit> {
        let next = crate::compile::item_label(self.done);
        // The routines of the reclamation cycle stand together, and APPLY follows them.
        let [end, take, reclaim, after] =
            [&*next, "CONS1", "RECLAM", "APPLY"].map(|symbol| self.image.location(symbol));
        let first = self.cost.instructions;
        while self.processor.counter != end {
            let (here, before) = (self.processor.counter, self.processor.cycles);
            if let Some(most) = most.filter(|&most| self.cost.instructions - first == most) {
                return Err(Limit::Steps(most));
            }
            if !self.processor.step() {
                let halt = HALTS.iter().find(|(symbol, _)| self.image.location(symbol) == here);
                return Err(Limit::Halt(
                    halt.map_or("it met a word that is no instruction", |(_, cause)| cause),
                ));
            }
            let cycles = self.processor.cycles - before;
            self.cost.instructions += 1;
            self.cost.cycles += cycles;
            self.cost.words += u64::from(here == take);
            self.cost.reclamations += u64::from(here == reclaim);
            self.cost.cycles_in_reclamations += if (reclaim..after).contains(&here) { cycles } else { 0 };
            if self.cost.instructions.is_multiple_of(SLICE)
                && (is_interrupted() || !host.may_continue(&self.statistics(Cost::default())))
            {
                return Err(Limit::Interrupted);
            }
        }
        Ok(())
    }

    /// The whole lines that have been written since the last time.
    fn output(&mut self) -> Vec<String> {
        let area = &self.processor.memory[self.image.location("OUTPUT")..self.image.location("OUTEND")];
        let [left, bits] = ["OUTN", "PLACE"].map(|symbol| (self.word(symbol) >> 18 & FIELD) as usize);
        let written = 6 * (area.len() - left) + bits / 6;
        let text = characters::text((self.read..written).map(|place| characters::code_at(area, place)));
        self.read = written;
        text.split_inclusive('\n').filter_map(|line| line.strip_suffix('\n')).map(str::to_owned).collect()
    }

    /// How the cases of the last law went. Those with no value on either side count as passed over.
    fn search(&self, sets: &Sets) -> Search {
        let (tried, tested) = (self.word("TRIED"), self.word("TESTED"));
        let counts = Counts { tried, passed_over: tried - tested, ..Counts::default() };
        let extent = if sets.are_all_listed { Extent::AllListed } else { Extent::Smallest };
        Search { counts, extent, counterexample: None, telling_failure: None }
    }

    /// Runs the program's next item for at `most` so many instructions. It says whether there is a value, but not why.
    pub fn run(&mut self, most: Option<u64>, host: &mut dyn Host) -> Answer {
        let (before, Task { work, span, .. }) = (self.cost, self.image.whole.tasks[self.done].clone());
        let read_before = self.read;
        self.done += 1;
        let at_first = self.processor.clone();
        let (ended, mut lines) = (self.advance(most, host), self.output());
        let is_definition = matches!(work, Work::Nothing | Work::Define(..) | Work::Redefine(..));
        let text = lines.pop_if(|_| ended.is_ok() && !is_definition).unwrap_or_default();
        lines.iter().for_each(|line| host.print(&format!("{line}\n")));
        let no_value = || Diagnostic::new("the 704 found no value", span);
        let (holds, has_failed) = (self.word("ANSWER") == self.word("TRUE"), self.word("FAILED") != 0);
        let verdict =
            Outcome::Verdict { holds, text: text.clone(), expected: String::new(), actual: String::new() };
        let search = match &work {
            Work::Law(_, sets) if ended.is_ok() => Some(self.search(sets)),
            _ => None,
        };
        let is_untested = self.word("ANSWER") == self.word("NOVAL");
        if ended.is_err() {
            // The halt may have come in the midst of anything, so the next item starts as this one did.
            (self.processor, self.read) = (at_first, read_before);
            self.processor.counter = self.image.location(&crate::compile::item_label(self.done));
        }
        let outcome = match (ended, work) {
            (Err(limit), _) => Outcome::Limit(limit, Diagnostic::of(limit, span)),
            (_, Work::Nothing | Work::Redefine(..)) => Outcome::Done,
            (_, Work::Define(..)) if has_failed => Outcome::NotDone(no_value()),
            (_, Work::Define(..)) => Outcome::Done,

            (_, Work::Claim(_) | Work::Law(..)) => verdict,
            _ if has_failed => Outcome::Undefined(no_value()),
            (_, Work::Chain(_)) => verdict,
            (_, Work::Print(_)) => Outcome::Value(text),
        };
        let mut answer = Answer::new(outcome, span);
        answer.cost = self.statistics(before);
        if let Some(search) = search.filter(|_| holds || is_untested) {
            match search.doubt(span) {
                Some(doubt) if is_untested => answer.outcome = Outcome::Undefined(doubt),
                doubt => answer.inner.warnings.extend(doubt),
            }
            answer.inner.search = Some(Box::new(search));
        }
        answer
    }
}
