//! Sharing out the 32,768 words.

use super::{Compiled, Compiler};
use crate::assembler::{self, Line};
use crate::image::Image;
use crate::instruction::WORDS;

/// The labels that the program defines and the run-time routines do not mention.
pub(super) const LABELS: [&str; 3] = ["FIRST", "SIDE", "COMMON"];
const FREE_REGISTERS: u32 = 15_000;
/// Below the run-time routines, and in the small parts that are not counted one by one.
const OVERHEAD: usize = 64 + 256;
/// The least that the push-down list, the output area and the free full words must have together.
const LEAST_ROOM: usize = 1000;
const MARKS_IN_A_WORD: usize = 32;

fn heading(lines: &mut Vec<Line>, text: &str) {
    lines.extend(["", text, ""].map(Line::remark));
}

impl Compiler {
    fn free_registers(&self) -> usize {
        self.options.free.unwrap_or(FREE_REGISTERS) as usize
    }

    /// The words that are left beside so many of code.
    pub(super) fn room(&self, code: usize) -> Compiled<usize> {
        let data = &self.data;
        let lines = [&self.runtime, &self.blocks].into_iter().flatten().map(Line::size).sum::<usize>();
        let full_words = data.full_words.len() + data.full_words.len() / MARKS_IN_A_WORD;
        let registers = data.base.len() + self.shared + self.most_arguments + self.counts.len();
        let used =
            OVERHEAD + code + lines + registers + data.lists.len() + full_words + self.free_registers();
        WORDS.checked_sub(used).filter(|&room| room >= LEAST_ROOM).ok_or_else(|| {
            let why = format!(
                "by here it is too large for the 32,768 words, of which {} are to be free",
                self.free_registers()
            );
            self.refusal("this program", &why).with_hint("`--free` sets the number of free registers")
        })
    }

    pub(super) fn lay_out(mut self, items: Vec<Line>) -> Compiled<Image> {
        let room = self.room(
            items.iter().chain(self.code.iter().flat_map(|code| &code.lines)).map(Line::size).sum::<usize>(),
        )?;
        let (output, numbers) = (room / 5, if self.has_arithmetic { room / 4 } else { 0 });
        let lists = self.data.lists.len() + self.free_registers();
        let full_words = lists + self.data.full_words.len() + numbers;
        let table = full_words / MARKS_IN_A_WORD - lists / MARKS_IN_A_WORD + 1;

        let mut lines = vec![std::mem::take(&mut self.data.end)];
        lines.append(&mut self.runtime);
        lines.extend(items);
        let mut routines = Vec::new();
        for is_delayed in [false, true] {
            if is_delayed {
                heading(
                    &mut lines,
                    "THE DELAYED ARGUMENTS. One that has been evaluated has its value in its decrement.",
                );
                let known =
                    [("KNOWN", "CLA 0,1"), ("", "ANA DECREM"), ("", "TRA 1,4"), ("DELAYS", "EQU -KNOWN")];
                lines.extend(known.map(|(label, instruction)| Line::new(label, instruction, "")));
            }
            for code in self.code.iter_mut().filter(|code| code.is_delayed == is_delayed) {
                routines.extend(
                    code.name.clone().map(|name| (name, lines.len()..lines.len() + code.lines.len())),
                );
                lines.append(&mut code.lines);
            }
        }

        let mut add = |label: &str, instruction: String, remark: &str| {
            lines.push(Line::new(label, &instruction, remark))
        };
        let rules = self.dialect.rules(self.options.mode);
        add(
            "LINEAR",
            format!("PZE {}", u8::from(self.dialect.lexicon().strings)),
            "whether expressions are strings",
        );
        add(
            "BINARY",
            format!("PZE {}", u8::from(rules.end_of_list().is_none())),
            "whether every list has two elements",
        );
        let mut counts: Vec<usize> = self.counts.iter().copied().collect();
        counts.sort_unstable();
        counts.into_iter().for_each(|count| add(&format!("N{count}"), format!("PZE 0,0,{count}"), ""));

        heading(&mut lines, "THE BASE REGISTERS, from which a reclamation starts.");
        let mut add = |label: &str, instruction: String, remark: &str| {
            lines.push(Line::new(label, &instruction, remark))
        };
        add("MOST", format!("EQU {}", self.most_arguments), "");
        add("BASE", format!("BSS {}", self.most_arguments), "the arguments, the first one last");
        add("ARGS", "EQU *".to_owned(), "");
        for (label, remark) in [
            ("OWN", "the function being called"),
            ("FIRST", "the first side of an equation"),
            ("LIST", ""),
            ("CONSA", ""),
            ("CONSD", ""),
        ] {
            add(label, "BSS 1".to_owned(), remark);
        }
        add("COMMON", format!("BSS {}", self.shared), "the block of every routine that waits for no other");
        add("SHARED", "EQU *".to_owned(), "");
        lines.append(&mut self.blocks);
        lines.push(Line::new("TEMEND", "EQU *", ""));
        lines.push(Line::new("TUPLE", "BSS 1", "the case on which a law is being tried,"));
        lines.push(Line::new("SIDE", "BSS 1", "and the value of its first side"));
        lines.append(&mut self.data.base);

        // The rest is laid out from the end of the memory, and the push-down list has all that is left.
        let end_of_list = WORDS - full_words - table - output;
        let used: usize = 64 + lines[1..].iter().map(Line::size).sum::<usize>();
        let mut add = |label: &str, instruction: String, remark: &str| {
            lines.push(Line::new(label, &instruction, remark))
        };
        add("PDL", format!("BSS {}", end_of_list - used), "the public push-down list");
        add("PDLEND", "EQU *".to_owned(), "");
        add("OUTPUT", format!("BSS {output}"), "the output area");
        add("OUTEND", "EQU *".to_owned(), "");
        add("TABLE", format!("BSS {table}"), "the marks of the full words");
        add("TABEND", "EQU *".to_owned(), "");
        add("MARKS", format!("EQU TABLE+{}", full_words / MARKS_IN_A_WORD), "");
        heading(&mut lines, "THE FULL WORDS");
        lines.push(Line::new("FULLS", "EQU -*", ""));
        lines.append(&mut self.data.full_words);
        lines.push(Line::new("", &format!("BSS {numbers}"), "free, for numbers"));
        heading(&mut lines, "THE LIST STRUCTURE");
        lines.push(Line::new("LISTS", "EQU -*", ""));
        lines.append(&mut self.data.lists);
        lines.push(Line::new("", &format!("BSS {}", self.free_registers()), "free storage"));

        let symbols =
            assembler::assemble(&mut lines).map_err(|fault| self.refusal("this program", &fault))?;
        Ok(Image { whole: self.whole, lines, symbols, routines })
    }
}
