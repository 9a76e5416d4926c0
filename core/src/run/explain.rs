//! Saying why a value is undefined.

use super::{Machine, Mishap, Occasion};
use crate::code::{Op, SlowPath};
use crate::diagnostics::Cause;
use crate::{Elementary, Failure, Name, Value};

impl Machine {
    /// Adds the failed instruction and the interpreter's frames above `floor` to the backtrace.
    pub(super) fn note_frames(&mut self, pc: usize, floor: usize) {
        if let Some(position) = self.backtrace.last_tail_call.take() {
            self.backtrace.add(&position, 1);
        }
        let callers =
            self.memory.base.push_down.frames[floor..].iter().rev().map(|frame| frame.resume as usize);
        // A frame resumes after its call, or at the instruction that needs a delayed argument.
        let is_call = |pc: usize| matches!(self.code.ops[pc], Op::Call { .. } | Op::CallValue { .. });
        let calls =
            callers.filter(|&resume| resume > 0).map(|resume| resume - usize::from(is_call(resume - 1)));
        for site in std::iter::once(pc).chain(calls).filter_map(|pc| self.code.site(pc)) {
            self.backtrace.add(&site.position, 1);
        }
    }

    /// Why the `Fail` instruction at `pc` was reached.
    pub(super) fn explain(&self, pc: usize, operands: &[Value]) -> Failure {
        match self.code.site(pc).map(|site| &site.slow_path) {
            Some(SlowPath::OutsideDomain(function)) => self.outside_domain(function, operands),
            Some(SlowPath::NoTruthValue) => self.no_truth_value(operands[0]),
            Some(SlowPath::Fail(reason)) => reason.failure(),
            _ => Failure::undefined("this has no value"),
        }
    }

    /// The library's names and the elementary ones. One that ends in `_` is for the library's own use.
    pub(crate) fn system_names(&self) -> impl Iterator<Item = Name> {
        let public = self.definitions.library.keys().filter(|name| !name.symbol().ends_with('_'));
        public.cloned().chain(self.language.elementary_names())
    }

    /// Those, and the names that the user has defined.
    #[doc(hidden)]
    pub fn known_names(&self) -> Vec<Name> {
        let mut names: Vec<Name> =
            self.system_names().chain(self.definitions.defined.iter().cloned()).collect();
        names.retain(crate::text::is_name);
        names.sort();
        names.dedup();
        names
    }

    pub(crate) fn outside_domain(&self, function: &Elementary, values: &[Value]) -> Failure {
        let trees: Vec<_> = values.iter().map(|&value| self.tree(value)).collect();
        let arguments = values.iter().map(|&value| self.describe(value)).collect();
        let cause = Cause::OutsideDomain { function: function.name, pattern: function.undefined, arguments };
        self.hinted(cause, Mishap::Elementary(function.role, &trees))
    }

    pub(crate) fn no_truth_value(&self, test: Value) -> Failure {
        let cause = Cause::NoTruthValue { value: self.describe(test), accepted: self.truth.spelt.clone() };
        self.hinted(cause, Mishap::NoTruthValue(self.tree(test)))
    }

    /// The values may be gone by the time that the failure is shown, so the dialect is asked now.
    fn hinted(&self, cause: Cause, mishap: Mishap<'_>) -> Failure {
        Failure::Caused(Box::new(cause), self.language.hint(Occasion::Mishap(mishap)).into_iter().collect())
    }
}
