//! Giving up, with a cause for the printer.

use lisp704_core::Role;
use lisp704_core::inner::code::{Fault, Operand};

use super::{Compiled, Compiler};
use crate::assembler::Line;

/// What is to be printed, with `{}` for the value at fault.
pub(super) struct Cause {
    text: String,
    pub(super) culprit: Option<Operand>,
}

impl Cause {
    /// The cause of a `Fail` instruction. In the memo's eval most are met in taking a malformed form apart.
    pub(super) fn of(fault: Fault, operands: &[Operand], is_in_memos_eval: bool) -> Self {
        let plain = |text: &str| Self { text: text.replace("{}", "{ }"), culprit: None };
        match fault {
            Fault::NoTruthValue => Self {
                text: "a test is {}, which is no truth value".to_owned(),
                culprit: operands.first().copied(),
            },
            Fault::OutsideDomain(function) if function.role == Role::Equal || !is_in_memos_eval => {
                let pattern = function.undefined;
                let named: Vec<usize> =
                    (0..operands.len()).filter(|index| pattern.contains(&format!("{{{index}}}"))).collect();
                match named[..] {
                    [index] => Self {
                        text: pattern.replace(&format!("{{{index}}}"), "{}"),
                        culprit: Some(operands[index]),
                    },
                    _ => plain(pattern.split(", not").next().unwrap_or(pattern)),
                }
            }
            Fault::Other(failure) if !is_in_memos_eval => plain(&failure.to_string()),
            _ => plain("a form does not have its proper parts"),
        }
    }
}

impl Compiler {
    /// Where to go for a cause. The value at fault is in the AC, or else `is_indexed` by register 4.
    pub(super) fn failure(&mut self, cause: &Cause, is_indexed: bool) -> Compiled<String> {
        let key = (cause.text.clone(), is_indexed);
        if let Some(label) = self.causes.get(&key) {
            return Ok(label.clone());
        }
        let label = format!("E{}", self.causes.len());
        self.causes.insert(key, label.clone());
        let call = if cause.culprit.is_some() { "TSX BLAME,4" } else { "TSX ERROR,4" };
        let mut lines: Vec<Line> = is_indexed
            .then_some("PXD 0,4")
            .into_iter()
            .chain([call])
            .map(|own| Line::new("", own, ""))
            .collect();
        lines[0].label.clone_from(&label);
        lines.extend(cause.text.split("{}").flat_map(Line::message));
        self.add_code(&lines)?;
        self.failures.append(&mut lines);
        Ok(label)
    }
}
