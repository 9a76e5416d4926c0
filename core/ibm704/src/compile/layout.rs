//! Sharing out the 32,768 words.

use std::ops::Range;

use lisp704_core::Name;
use lisp704_core::inner::{DiagnosticInner, Hint, Proposal};

use super::lines::{Lines, size};
use super::{Compiled, Compiler};
use crate::assembler::{self, Line};
use crate::image::Image;
use crate::instruction::WORDS;

/// The labels that the program defines and the run-time routines do not mention.
pub(super) const LABELS: [&str; 3] = ["COMMON", "FULWDS", "LSTWDS"];
/// Where the run-time routines start.
const ORIGIN: usize = 64;
/// Below those, and in the small parts that are not counted one by one.
const OVERHEAD: usize = ORIGIN + 256;
/// The registers that are free unless the user says how many, and the fewest to which a large program may bring them.
const FREE_REGISTERS: usize = 15_000;
const FEWEST_FREE: usize = 4000;
/// The least that the push-down list, the output area and the free full words must have together, and what eval would like.
const LEAST_ROOM: usize = 1000;
const ROOM_FOR_EVAL: usize = 9000;
const MARKS_IN_A_WORD: usize = 32;

impl Compiler {
    /// The words that are left for those and for free storage.
    pub(super) fn room(&self) -> Compiled<usize> {
        let data = &self.data;
        let full_words = data.full_words.len() + data.full_words.len() / MARKS_IN_A_WORD;
        let registers = data.base.len() + self.shared + self.most_arguments + self.counts.len();
        let used = OVERHEAD + self.code_words + registers + data.lists.len() + full_words;
        let free = self.free.map_or(FEWEST_FREE, |free| free as usize);
        WORDS.checked_sub(used).filter(|&room| room >= free + LEAST_ROOM).ok_or_else(|| {
            let why = format!("by here it is too large for the 32,768 words, of which {free} are to be free");
            self.refusal("this program", &why)
                .with(Hint::new("", Proposal::Flag("free", "sets the number of free registers")))
        })
    }

    pub(super) fn lay_out(mut self, items: Vec<Line>) -> Compiled<Image> {
        if self.runtime.mentions("OBLIST") {
            self.make_object_list();
        }
        let (registers, runtime): (Vec<Line>, _) =
            self.runtime.lines().into_iter().partition(|line| line.operation == "BSS");
        self.code_words += size(&registers) + size(&runtime);
        let (room, mut lines) = (self.room()?, Lines::default());
        lines.add("", "ORG 0", "");
        lines.written.push(std::mem::take(&mut self.data.end));
        lines.written.extend(runtime);
        lines.written.extend(items);
        let first = lines.written.len();
        let routines = self.add_routines(&mut lines);
        let compiled = first..lines.written.len();
        lines.heading("THE CAUSES of what is undefined.");
        lines.written.append(&mut self.failures);
        self.add_constants(&mut lines);
        self.add_registers(&mut lines, registers);
        let wanted = if self.whole.evaluates { ROOM_FOR_EVAL } else { LEAST_ROOM };
        let usual = room.saturating_sub(wanted).clamp(FEWEST_FREE, FREE_REGISTERS);
        let free = self.free.map_or(usual, |free| free as usize);
        self.add_storage(&mut lines, room - free, free);
        let mut lines = lines.written;
        let symbols =
            assembler::assemble(&mut lines).map_err(|fault| self.refusal("this program", &fault))?;
        Ok(Image { whole: self.whole, lines, symbols, compiled, routines })
    }

    /// Gives the lines of each routine that has a name. Those of delayed arguments come last.
    fn add_routines(&mut self, lines: &mut Lines) -> Vec<(Name, Range<usize>)> {
        let mut routines = Vec::new();
        for is_delayed in [false, true] {
            if is_delayed {
                lines.heading(
                    "THE DELAYED ARGUMENTS. One that has been evaluated has its value in its decrement.",
                );
                lines.at("KNOWN").emit(&["CLA 0,1", "ANA DECREM", "TRA 1,4"]);
                lines.add("DELAYS", "EQU -KNOWN", "");
            }
            for code in self.code.iter_mut().filter(|code| code.is_delayed == is_delayed) {
                let first = lines.written.len();
                lines.written.append(&mut code.lines);
                routines.extend(code.name.clone().map(|name| (name, first..lines.written.len())));
            }
        }
        routines
    }

    fn add_constants(&self, lines: &mut Lines) {
        let has_strings = self.whole.has_strings;
        let is_binary = self.whole.end_of_list.is_none();
        lines.add("LINEAR", &format!("PZE {}", u8::from(has_strings)), "whether expressions are strings");
        lines.add("BINARY", &format!("PZE {}", u8::from(is_binary)), "whether every list has two elements");
        lines.add(
            "NULLS",
            &format!("PZE {}", u8::from(!self.end_is_symbol())),
            "whether what ends a list is no atom",
        );
        for count in &self.counts {
            lines.add(&format!("N{count}"), &format!("PZE 0,0,{count}"), "");
        }
    }

    /// START clears all from WORK to TEMEND.
    fn add_registers(&mut self, lines: &mut Lines, of_runtime: Vec<Line>) {
        let (base, working): (Vec<_>, Vec<_>) =
            of_runtime.into_iter().partition(|line| line.remark.starts_with("base register"));
        lines.heading("THE WORKING REGISTERS of the run-time, which keep nothing alive.");
        lines.add("WORK", "BSS 0", "");
        lines.written.extend(working);
        lines.heading("THE BASE REGISTERS, from which a reclamation starts.");
        lines.add("MOST", &format!("EQU {}", self.most_arguments), "");
        lines.add("BASE", &format!("BSS {}", self.most_arguments), "the arguments, the first one last");
        lines.add("ARGS", "BSS 0", "");
        lines.written.extend(base);
        lines.add(
            "COMMON",
            &format!("BSS {}", self.shared),
            "the block of every routine that waits for no other",
        );
        lines.add("SHARED", "BSS 0", "");
        lines.written.append(&mut self.blocks);
        lines.add("TEMEND", "BSS 0", "");
        lines.written.append(&mut self.data.base);
    }

    /// This is laid out from the end of the memory, and the push-down list has all that is left.
    fn add_storage(&mut self, lines: &mut Lines, room: usize, free: usize) {
        let (output, numbers) = (room / 5, if self.runtime.has("FULL") { room / 4 } else { 0 });
        let lists = self.data.lists.len() + free;
        let full_words = lists + self.data.full_words.len() + numbers;
        let table = full_words / MARKS_IN_A_WORD - lists / MARKS_IN_A_WORD + 1;
        let push_down = WORDS - full_words - table - output - ORIGIN - (size(&lines.written) - 1);
        lines.add("PDL", &format!("BSS {push_down}"), "the public push-down list");
        lines.add("PDLEND", "BSS 0", "");
        lines.add("OUTPUT", &format!("BSS {output}"), "the output area");
        lines.add("OUTEND", "BSS 0", "");
        lines.add("TABLE", &format!("BSS {table}"), "the marks of the full words");
        lines.add("TABEND", "BSS 0", "");
        lines.add("MARKS", &format!("EQU TABLE+{}", full_words / MARKS_IN_A_WORD), "");
        lines.heading("THE FULL WORDS");
        lines.add("FULWDS", "BSS 0", "");
        lines.add("FULLS", "EQU -FULWDS", "");
        lines.written.append(&mut self.data.full_words);
        lines.add("", &format!("BSS {numbers}"), "free, for numbers and names");
        lines.heading("THE LIST STRUCTURE");
        lines.add("LSTWDS", "BSS 0", "");
        lines.add("LISTS", "EQU -LSTWDS", "");
        lines.written.append(&mut self.data.lists);
        lines.add("FREES", &format!("BSS {free}"), "free storage");
    }
}
