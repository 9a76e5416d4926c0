//! Saying why a value is undefined.

use super::{Machine, Mishap};
use crate::code::{Op, SlowPath};
use crate::term::{Namespace, Reason};
use crate::{Elementary, Failure, Name, Value};

pub(crate) fn unbound_reason(name: &Name) -> String {
    format!("the name `{name}` is unbound")
}

/// Whether one name could be a slip of the fingers for the other. Among short words a changed
/// letter makes another word, as `let` and `get` show, so there only a lost, added or swapped one counts.
fn nearness(typed: &str, known: &str) -> Option<usize> {
    let (length, known_length) = (typed.chars().count(), known.chars().count());
    if !(3..64).contains(&length) || length.abs_diff(known_length) > 2 {
        return None;
    }
    let is_swap = || strsim::levenshtein(typed, known) == 2;
    let distance = strsim::osa_distance(typed, known);
    let is_near = match length {
        ..5 => {
            distance == 1
                && typed.chars().next() == known.chars().next()
                && (length != known_length || is_swap())
        }
        5..8 => distance == 1,
        _ => (1..=2).contains(&distance),
    };
    is_near.then_some(distance)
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

    /// The names that the user has defined, the library's and the elementary ones.
    /// A name of the library that ends in `_` is for the library's own use.
    #[doc(hidden)]
    pub fn known_names(&self) -> Vec<Name> {
        let mut names = self.language.elementary_names();
        let public = self.definitions.library.keys().filter(|name| !name.symbol().ends_with('_'));
        names.extend(self.definitions.defined.iter().chain(public).cloned());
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

    pub(super) fn unbound(&self, name: &Name, variables: Vec<Name>) -> Failure {
        let mut known = self.hints.borrow_mut();
        let hints = known.entry(name.clone()).or_insert_with(|| self.hints_for(name, variables));
        Failure::undefined(unbound_reason(name)).with_hints(hints.clone())
    }

    fn hints_for(&self, name: &Name, variables: Vec<Name>) -> Vec<String> {
        let symbol = crate::source::shorten(name.symbol(), 60);
        let defined = |name: &Name| {
            let value = self.definitions.value(Namespace::Global, name, &self.memory)?;
            Some(&self.functions.procedure(self.memory.routine_of(value)?)?.function)
        };
        let owner = (self.definitions.defined.iter().filter_map(defined))
            .filter(|function| {
                !function.is_dynamic && function.parameters.iter().any(|own| own.name() == name)
            })
            .filter_map(|function| function.name.as_ref())
            .min();
        let mut hints: Vec<String> = Vec::new();
        if self.definitions.defined.contains(name) {
            hints.extend(self.language.hint(Mishap::Hidden));
        } else if symbol.contains(['→', '⟶']) || symbol.contains("->") {
            hints.push("these parentheses are read as data; write the conditional as [p → e; …]".into());
        } else if symbol.contains(' ') {
            hints.push(format!(
                "`{symbol}` is one atom: a comma may be missing, as in `{}`",
                symbol.replacen(' ', ", ", 1)
            ));
        } else if let Some(hint) = self
            .language
            .hint(Mishap::Unbound(name))
            .or_else(|| self.console.host.hint_for_name(&name.to_string()))
        {
            hints.push(hint);
        } else if matches!(&*symbol, "T" | "F" | "NIL") {
            hints.push(format!("if you mean the atom, write it in capitals: {symbol}"));
        } else if let Some(base) =
            symbol.strip_suffix('2').map(Name::of_symbol).filter(|base| variables.contains(base))
        {
            hints.push(format!("if a square is meant, write `{base}^2`"));
        } else if let Some(near) = self.near_miss(name, variables) {
            hints.push(format!("did you mean `{near}`?"));
        }
        if let Some(owner) = owner {
            hints.push(format!(
                "`{name}` is a variable of `{owner}`, but a function sees only its own variables"
            ));
            hints.extend(self.language.hint(Mishap::CallersVariable));
        }
        hints
    }

    fn near_miss(&self, name: &Name, variables: Vec<Name>) -> Option<Name> {
        let known = variables.into_iter().chain(self.known_names());
        known
            .filter_map(|known| Some((nearness(name.symbol(), known.symbol())?, known)))
            .min()
            .map(|(_, nearest)| nearest)
    }
}
