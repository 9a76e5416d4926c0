//! An assembled program, and the ways of writing it out.

use std::fmt::Write;
use std::ops::Range;

use lisp704_core::inner::shorten;
use lisp704_core::inner::whole::Whole;
use lisp704_core::{Expr, Name};

use crate::assembler::{Line, Symbols};
use crate::instruction::WORDS;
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

    /// A processor that has the program in its memory, and is ready to start it.
    pub fn processor(&self) -> Processor {
        let mut memory = vec![0; WORDS];
        for line in &self.lines {
            if let Some(word) = line.word {
                memory[line.location] = word;
            }
        }
        Processor::new(memory, self.location("START"))
    }

    fn list(&self, lines: &[Line]) -> String {
        let (mut text, mut shown) = (String::new(), None);
        for line in lines {
            let source = line
                .source
                .as_ref()
                .filter(|source| shown.replace(source.identity()) != Some(source.identity()));
            let written = |source: &Expr| shorten(&self.whole.text(source), LONGEST_REMARK).into_owned();
            let remark = source.map_or_else(|| line.remark.clone(), written);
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
        for line in &self.lines {
            if let Some(word) = line.word.filter(|&word| word != 0) {
                let _ = writeln!(script, "d {:o} {word:012o}", line.location);
            }
        }
        let [start, first, end] = ["START", "OUTPUT", "OUTEND"].map(|symbol| self.location(symbol));
        script + &format!("go {start:o}\nex {first:o}-{:o}\nexit\n", end - 1)
    }
}
