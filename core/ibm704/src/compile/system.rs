//! What the run-time routines need to be told about the dialect.

use lisp704_core::Datum;
use lisp704_core::text::Notation;

use super::data::spelling_indicator;
use super::{Compiled, Compiler};

impl Compiler {
    /// The atoms and texts that the run-time routines need.
    pub(super) fn system_constants(&mut self) -> Compiled {
        self.make_end();
        let has_strings = self.whole.has_strings;
        // Any string that begins with a parenthesis may represent a function.
        let heads = if has_strings { ["(", "("] } else { ["LAMBDA", "LABEL"] };
        let atoms = [
            self.whole.truth(true),
            self.whole.truth(false),
            self.whole.constant(&Datum::atom(heads[0]))?,
            self.whole.constant(&Datum::atom(heads[1]))?,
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
