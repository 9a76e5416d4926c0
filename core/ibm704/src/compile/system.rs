//! What the run-time routines need to be told about the dialect.

use lisp704_core::Datum;
use lisp704_core::text::Notation;

use super::data::spelling_indicator;
use super::{Compiled, Compiler};
use crate::assembler::Line;
use crate::instruction::SIGN;

/// The lists that make up the object list.
const BUCKETS: u64 = 31;

impl Compiler {
    /// The atoms and texts that the run-time routines need.
    pub(super) fn system_constants(&mut self) -> Compiled {
        self.make_end()?;
        for (label, holds) in [("TRUE", true), ("FALSE", false)] {
            let pointer = self.pointer(self.whole.truth(holds))?;
            self.data.hold(label, &pointer, "");
        }
        let pointer = self.data.indicator("UNDEFINED");
        self.data.hold("NOVAL", &pointer, "");
        for (label, text) in [("FUNTXT", "<function>"), ("QUOTE", "\"")] {
            let pointer = self.data.text(text);
            self.data.hold(label, &pointer, text);
        }
        Ok(())
    }

    /// Supplies what only some parts of the run-time need, and says whether anything was lacking.
    pub(super) fn supply_runtime(&mut self) -> Compiled<bool> {
        let mut has_supplied = false;
        for label in ["PNAME", "OWNS", "LIBRY", "APOSTR", "SPELLS", "ONDATA"] {
            if !self.runtime.mentions(label) || !self.supplied.insert(label) {
                continue;
            }
            has_supplied = true;
            let pointer = match label {
                "ONDATA" => {
                    let routine = self.label(self.system_routine("on_data")?);
                    self.failures.push(Line::new(
                        label,
                        &format!("TRA {routine}"),
                        "eval takes over from APPLY",
                    ));
                    continue;
                }
                "APOSTR" => {
                    if self.whole.looks_up_names {
                        self.make_every_symbol()?;
                    }
                    self.symbol("'")?
                }
                "SPELLS" if self.whole.has_strings => self.spellings()?,
                "SPELLS" => "0".to_owned(),
                _ => self.data.indicator(label),
            };
            self.data.hold(label, &pointer, "");
        }
        Ok(has_supplied)
    }

    /// Puts every symbol where the reader will look for it.
    pub(super) fn make_object_list(&mut self) {
        for bucket in (0..BUCKETS).rev() {
            let own = self.data.symbols.iter().filter(|(word, _)| word % SIGN % BUCKETS == bucket);
            let symbols: Vec<_> = own.map(|(_, pointer)| pointer.clone()).collect();
            let list = self.data.list(&symbols);
            self.data.hold(if bucket == BUCKETS - 1 { "OBLIST" } else { "" }, &list, "");
        }
    }

    /// The instructions that tell PRINT how the dialect writes lists in a notation.
    pub(super) fn punctuation(&mut self, notation: Notation) -> Vec<String> {
        let [a, b] = ["A", "B"].map(Datum::atom);
        let between = |datum: Datum| {
            self.whole.spelt(&datum, notation).trim_start_matches("(A").trim_end_matches("B)").to_owned()
        };
        let end = self.whole.end_of_list.clone().unwrap_or(Datum::Null);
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
            if self.whole.end_of_list == Some(Datum::Null) && notation == Notation::Commas {
                "ONE"
            } else {
                "ZERO"
            }
            .to_owned(),
            "SLOTS",
        ));
        settings.into_iter().flat_map(|(from, to)| [format!("CLA {from}"), format!("STO {to}")]).collect()
    }
}
