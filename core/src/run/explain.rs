//! Saying why a value is undefined.

use super::{Machine, Mishap};
use crate::code::{Op, SlowPath};
use crate::term::Reason;
use crate::{Elementary, Failure, Name, Value};

pub(crate) fn unbound_reason(name: &Name) -> String {
    format!("the name `{name}` is unbound")
}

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
            Some(SlowPath::Fail(reason)) => self.failure(reason),
            _ => Failure::undefined("this has no value"),
        }
    }

    pub(crate) fn failure(&self, reason: &Reason) -> Failure {
        match reason {
            Reason::Unbound(name, in_sight) => {
                self.unbound(name, in_sight.visible().into_iter().map(|it| it.name().clone()).collect())
            }
            Reason::Other(reason) => Failure::undefined(&**reason),
        }
    }

    /// The library's names and the elementary ones. One that ends in `_` is for the library's own use.
    pub(super) fn system_names(&self) -> impl Iterator<Item = Name> {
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

    pub(crate) fn outside_domain(&self, function: &Elementary, arguments: &[Value]) -> Failure {
        let parts = function.undefined.split(['{', '}']).enumerate();
        let argument = |part: &str| part.parse().ok().and_then(|index: usize| arguments.get(index));
        let reason: String = parts
            .map(|(index, part)| {
                argument(part)
                    .filter(|_| index % 2 == 1)
                    .map_or(part.to_owned(), |&value| self.describe(value))
            })
            .collect();
        let trees: Vec<_> = arguments.iter().map(|&argument| self.tree(argument)).collect();
        Failure::undefined(reason).with_hints(self.language.hint(Mishap::Elementary(function.role, &trees)))
    }

    pub(crate) fn no_truth_value(&self, value: Value) -> Failure {
        let accepted = &self.truth.spelt;
        Failure::undefined(format!(
            "a test is {}, which is no truth value ({accepted})",
            self.describe(value)
        ))
        .with_hints(self.language.hint(Mishap::NoTruthValue(self.tree(value))))
    }
}
