//! Lines of assembly, as they are being written.

use crate::assembler::Line;

#[derive(Default)]
pub(super) struct Lines {
    pub(super) written: Vec<Line>,
    /// The label that the next instruction gets.
    pub(super) label: String,
}

impl Lines {
    pub(super) fn add(&mut self, label: &str, instruction: &str, remark: &str) {
        self.written.push(Line::new(label, instruction, remark));
    }

    pub(super) fn heading(&mut self, text: &str) {
        self.written.extend(["", text, ""].map(Line::remark));
    }

    pub(super) fn emit(&mut self, instructions: &[&str]) {
        for instruction in instructions {
            let label = std::mem::take(&mut self.label);
            self.add(&label, instruction, "");
        }
    }

    /// Labels the next instruction, even if that has a label already.
    pub(super) fn at(&mut self, label: &str) -> &mut Self {
        if !self.label.is_empty() {
            self.emit(&["BSS 0"]);
        }
        label.clone_into(&mut self.label);
        self
    }
}

/// The words that the lines take.
pub(super) fn size(lines: &[Line]) -> usize {
    lines.iter().map(Line::size).sum()
}
