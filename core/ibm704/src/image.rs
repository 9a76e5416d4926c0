//! An assembled program, and the ways of writing it out.

use std::fmt::Write;
use std::ops::Range;

use lisp704_core::inner::shorten;
use lisp704_core::inner::whole::Whole;
use lisp704_core::{Expr, Name};

use crate::assembler::{Line, Symbols};
use crate::processor::Processor;

/// Bytes of an M-expression that a line of the listing shows.
const LONGEST_REMARK: usize = 72;

pub struct Image {
    pub(crate) whole: Whole,
    pub(crate) lines: Vec<Line>,
    pub(crate) symbols: Symbols,
    /// The lines of all the routines that were compiled.
    pub(crate) compiled: Range<usize>,
    /// The lines of each routine that has a name.
    pub(crate) routines: Vec<(Name, Range<usize>)>,
}

impl Image {
    pub(crate) fn location(&self, symbol: &str) -> usize {
        self.symbols[symbol] as usize
    }

    /// Each word that the program must start with, after its location.
    pub fn words(&self) -> impl Iterator<Item = (usize, u64)> {
        self.lines.iter().filter_map(|line| Some((line.location, line.word?)))
    }

    /// A processor that has the program in its memory, as the loader would leave it.
    pub fn processor(&self) -> Processor {
        let mut processor = Processor::uncleared();
        for (location, word) in self.words() {
            processor.memory[location] = word;
        }
        processor.counter = self.location("BOOT");
        processor
    }

    /// Whether it has the routines that read cards.
    pub fn reads(&self) -> bool {
        self.symbols.contains_key("CARD")
    }

    /// Each line with its remark, which may be the M-expression that it is the first to come from.
    pub(crate) fn remarked<'a>(&self, lines: &'a [Line]) -> impl Iterator<Item = (&'a Line, String)> {
        let mut shown = None;
        lines.iter().map(move |line| {
            let source = line
                .source
                .as_ref()
                .filter(|source| shown.replace(source.identity()) != Some(source.identity()));
            let written = |source: &Expr| shorten(&self.whole.text(source), LONGEST_REMARK).into_owned();
            (line, source.map_or_else(|| line.remark.clone(), written))
        })
    }

    fn list(&self, lines: &[Line]) -> String {
        let mut text = String::new();
        for (line, remark) in self.remarked(lines) {
            let word = line.word.map_or_else(String::new, |word| format!("{word:012o}"));
            let Line { location, label, operation, fields, .. } = line;
            let whole = match operation.as_str() {
                "" => format!("{:21}* {remark}", ""),
                _ => format!("{location:05o}  {word:12}  {label:7} {operation} {fields:19} {remark}"),
            };
            text.extend([whole.trim_end(), "\n"]);
        }
        text
    }

    /// Each line's location and word in octal, its symbolic instruction, and where that comes from.
    pub fn listing(&self) -> String {
        self.list(&self.lines)
    }

    /// The listing of the routines that were compiled, which leaves out the run-time and the data.
    pub fn listing_of_compiled_code(&self) -> String {
        self.list(&self.lines[self.compiled.clone()])
    }

    /// The listing of one function's routine, or of each if it is defined several times.
    pub fn listing_of(&self, function: &Name) -> Option<String> {
        let own = self.routines.iter().filter(|(name, _)| name == function);
        Some(own.map(|(_, lines)| self.list(&self.lines[lines.clone()])).collect::<String>())
            .filter(|text| !text.is_empty())
    }

    /// The names that have routines.
    pub fn names(&self) -> impl Iterator<Item = &Name> {
        self.routines.iter().map(|(name, _)| name)
    }

    /// A script for SIMH's `i7094`. As a 7090, that has the 704's three index registers.
    pub fn simh_script(&self) -> String {
        let mut script = "set cpu 7090\n".to_owned();
        if self.symbols.contains_key("SCALE") {
            // The 704 has no trap for a float that is out of range.
            script += "d ftrap 0\n";
        }
        for (location, word) in self.words().filter(|&(_, word)| word != 0) {
            let _ = writeln!(script, "d {location:o} {word:012o}");
        }
        let [start, first, end] = ["START", "OUTPUT", "OUTEND"].map(|symbol| self.location(symbol));
        script + &format!("go {start:o}\nex {first:o}-{:o}\nexit\n", end - 1)
    }
}
