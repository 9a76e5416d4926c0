//! The main program, which takes the items in turn and prints their answers.

use lisp704_core::Datum;
use lisp704_core::text::Notation;
use lisp704_core::whole::Work;

use super::data::spelling_indicator;
use super::{Compiled, Compiler};
use crate::assembler::Line;

/// Where the item starts that has so many before it.
pub(crate) fn item_label(index: usize) -> String {
    format!("I{index}")
}

impl Compiler {
    /// The atoms and texts that the run-time routines need.
    fn system_constants(&mut self) -> Compiled {
        self.make_end();
        let has_strings = self.dialect.lexicon().strings;
        // Any string that begins with a parenthesis may represent a function.
        let heads = if has_strings { ["(", "("] } else { ["LAMBDA", "LABEL"] };
        let atoms = [
            self.whole.truth(true),
            self.whole.truth(false),
            self.whole.symbol(heads[0])?,
            self.whole.symbol(heads[1])?,
        ];
        for (label, atom) in ["TRUE", "FALSE", "LAMBDA", "LABEL"].into_iter().zip(atoms) {
            let pointer = self.pointer(atom)?;
            self.data.hold(label, &pointer, "");
        }
        for (label, name) in [("PNAME", "PNAME"), ("NAMES", "NAMES"), ("NOVAL", "UNDEFINED")] {
            let pointer = self.data.indicator(name);
            self.data.hold(label, &pointer, "");
        }
        for (label, text) in [("FUNTXT", "<function>"), ("QUOTE", "\"")] {
            let pointer = self.data.text(text);
            self.data.hold(label, &pointer, text);
        }
        Ok(())
    }

    /// The instructions that tell PRINT how the dialect writes lists in a notation.
    fn punctuation(&mut self, notation: Notation) -> Vec<String> {
        let (rules, [a, b]) = (self.dialect.rules(self.options.mode), ["A", "B"].map(Datum::atom));
        let between = |datum: Datum| {
            self.printed(&datum, notation).trim_start_matches("(A").trim_end_matches("B)").to_owned()
        };
        let end = rules.end_of_list().unwrap_or(Datum::Null);
        let texts = [
            ("COMMA", between(Datum::list([a.clone(), b.clone()], end))),
            ("DOT", between(Datum::pair(a, b))),
        ];
        let mut settings = Vec::new();
        for (word, text) in texts {
            let pointer = self.data.text(&text);
            settings.push((self.data.held(&pointer, ""), word));
        }
        for (word, is_alone) in [("ALONE", true), ("INSIDE", false)] {
            let pointer = self.data.indicator(&spelling_indicator(notation, is_alone));
            settings.push((self.data.held(&pointer, ""), word));
        }
        settings.push((
            if rules.has_null && notation == Notation::Commas { "ONE" } else { "ZERO" }.to_owned(),
            "SLOTS",
        ));
        settings.into_iter().flat_map(|(from, to)| [format!("CLA {from}"), format!("STO {to}")]).collect()
    }

    /// The instructions of an item. `TSX TRY` skips the instruction after it, which says where to go if the item is undefined.
    fn item(&mut self, work: &Work) -> Compiled<Vec<String>> {
        let mut call = |id| format!("TSX {},4", self.label(id));
        let (tried, after): (Vec<String>, &[&str]) = match work {
            Work::Nothing => return Ok(Vec::new()),
            Work::Redefine(name, function) => {
                return Ok(vec![
                    format!("CLA {}", self.constant(*function)?),
                    format!("STO {}", self.global(name)?),
                ]);
            }
            Work::Define(name, id) => (vec![call(*id), format!("STO {}", self.global(name)?)], &[]),
            Work::Print(id) => (vec![call(*id)], &["TSX PRINT,4"]),
            Work::Claim(id) => {
                (vec![call(*id), "CLA FALSE".to_owned(), "TRA *+2".to_owned()], &["CLA TRUE", "TSX PRINT,4"])
            }
            Work::Chain(sides) => {
                let mut tried = vec![call(sides[0]), "STO FIRST".to_owned()];
                for (index, &side) in sides.iter().enumerate().skip(1) {
                    let skipped = 4 * (sides.len() - 1 - index) + 3;
                    tried.extend([
                        call(side),
                        "LDQ FIRST".to_owned(),
                        "TSX SAME,4".to_owned(),
                        format!("TNZ *+{skipped}"),
                    ]);
                }
                tried.extend(["CLA TRUE", "TRA *+2", "CLA FALSE"].map(str::to_owned));
                (tried, &["TSX PRINT,4"])
            }
        };
        let attempt = ["TSX TRY,4".to_owned(), format!("TRA *+{}", tried.len() + 1)];
        Ok(attempt.into_iter().chain(tried).chain(after.iter().map(|&line| line.to_owned())).collect())
    }

    pub(super) fn items(&mut self) -> Compiled<Vec<Line>> {
        self.system_constants()?;
        let mut lines = vec![
            Line::remark(""),
            Line::remark("THE ITEMS"),
            Line::remark(""),
            Line::new("ITEMS", "EQU *", ""),
        ];
        let (tasks, mut notation) = (self.whole.tasks.clone(), None);
        for (index, task) in tasks.iter().enumerate() {
            self.place = task.span;
            let mut own = self.item(&task.work)?;
            if !own.is_empty() && notation.replace(task.notation) != Some(task.notation) {
                lines.extend(
                    self.punctuation(task.notation).iter().map(|instruction| Line::new("", instruction, "")),
                );
            }
            own.extend(own.is_empty().then(|| "EQU *".to_owned()));
            let first = lines.len();
            lines.extend(own.iter().map(|instruction| Line::new("", instruction, "")));
            (lines[first].label, lines[first].source) =
                (item_label(index), task.source.clone().filter(|_| own.len() > 1));
        }
        lines.push(Line::new(&item_label(tasks.len()), "TRA FINISH", ""));
        Ok(lines)
    }
}
