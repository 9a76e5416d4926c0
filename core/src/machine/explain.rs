//! Saying why a value is undefined, where, and through which calls.

use std::collections::VecDeque;

use super::code::{Duty, Position};
use super::{Machine, Op};
use crate::text::{Sources, Span};
use crate::{Diagnostic, Elementary, Failure, Mishap, Name, Value};

/// Places shown from the inner and the outer end of a long chain of calls.
const INNERMOST: usize = 5;
const OUTERMOST: usize = 3;

struct Place {
    function: Option<Name>,
    span: Span,
    times: u64,
}

/// The calls in progress when an evaluation failed, innermost first.
#[derive(Default)]
pub(crate) struct Backtrace {
    places: VecDeque<Place>,
    omitted: u64,
    /// A tail call that has left its caller and not yet entered its callee.
    pub(super) last_tail_call: Option<Position>,
}

impl Backtrace {
    pub(super) fn add(&mut self, position: &Position, times: u64) {
        for position in std::iter::successors(Some(position), |inner| inner.called_at.as_deref()) {
            match self.places.back_mut() {
                Some(last) if last.span == position.span && last.function == position.function => {
                    last.times += times
                }
                _ => self.places.push_back(Place {
                    function: position.function.clone(),
                    span: position.span,
                    times,
                }),
            }
            if self.places.len() > INNERMOST + OUTERMOST {
                self.omitted += self.places.remove(INNERMOST).map_or(0, |place| place.times);
            }
        }
    }

    /// The message for a failure in the item at `item`.
    pub(crate) fn diagnose(&self, failure: Failure, item: Span, sources: &Sources) -> Diagnostic {
        let span = self.places.iter().map(|place| place.span).find(|span| span.is_known()).unwrap_or(item);
        let mut diagnostic = match failure {
            Failure::Undefined { reason, hints } => Diagnostic { hints, ..Diagnostic::new(reason, span) },
            Failure::Limit(limit) => Diagnostic {
                hints: limit.hint().map(str::to_owned).into_iter().collect(),
                ..Diagnostic::new(limit.to_string(), span)
            },
        };
        for (index, place) in self.places.iter().enumerate() {
            if index == INNERMOST && self.omitted > 0 {
                diagnostic.notes.push(format!("… through {} more calls", self.omitted));
            }
            let at = sources
                .place(place.span)
                .filter(|_| place.span != span || index > 0)
                .map(|at| format!("at {at}"));
            let function = place.function.as_ref().map(|name| format!("in `{name}`"));
            let times = (place.times > 1).then(|| format!("({} times)", place.times));
            if function.is_some() || at.is_some() {
                let words = [(index > 0).then(|| "called".to_owned()), function, at, times];
                diagnostic.notes.push(words.into_iter().flatten().collect::<Vec<_>>().join(" "));
            }
        }
        diagnostic
    }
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
        for site in std::iter::once(pc).chain(calls).filter_map(|pc| self.code.sites[pc].as_ref()) {
            self.backtrace.add(&site.position, 1);
        }
    }

    /// Why the `Fail` instruction at `pc` was reached.
    pub(super) fn explain(&self, pc: usize, operands: &[Value]) -> Failure {
        match self.code.sites[pc].as_ref().map(|site| &site.duty) {
            Some(Duty::Elementary(function)) => self.outside_domain(function, operands),
            Some(Duty::Unbound(name, variables)) => self.unbound(name, variables),
            Some(Duty::NoTruthValue) => self.no_truth_value(operands[0]),
            Some(Duty::Undefined(reason)) => Failure::undefined(reason),
            _ => Failure::undefined("this has no value"),
        }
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
        Failure::undefined(reason).with_hints(self.dialect.hint(Mishap::Elementary(function.role, &trees)))
    }

    pub(crate) fn no_truth_value(&self, value: Value) -> Failure {
        let accepted = [self.rules.truth.yes, self.rules.truth.no].concat().join(", ");
        Failure::undefined(format!(
            "a test is {}, which is no truth value ({accepted})",
            self.describe(value)
        ))
        .with_hints(self.dialect.hint(Mishap::NoTruthValue(self.tree(value))))
    }

    pub(crate) fn unbound(&self, name: &Name, variables: &[Name]) -> Failure {
        let symbol = crate::text::shorten(name.symbol(), 60);
        let owner = self
            .defined_functions()
            .filter(|function| function.parameters.contains(name))
            .filter_map(|function| function.name.as_ref())
            .min();
        let mut hints: Vec<String> = Vec::new();
        if symbol.contains(['→', '⟶']) || symbol.contains("->") {
            hints.push(
                "the paper's section 2 writes (p → e, …); here parentheses hold data, so write [p → e; …]"
                    .into(),
            );
        } else if symbol.contains(' ') {
            hints.push(format!(
                "`{symbol}` is one atom: a comma may be missing, as in `{}`",
                symbol.replacen(' ', ", ", 1)
            ));
        } else if let Some(hint) =
            self.dialect.hint(Mishap::Unbound(name)).or_else(|| self.host.hint_for_name(&name.to_string()))
        {
            hints.push(hint);
        } else if matches!(&*symbol, "T" | "F" | "NIL") {
            hints.push(format!("if you mean the atom, write it in capitals: {symbol}"));
        } else if let Some(near) = self.near_miss(name, variables) {
            hints.push(format!("did you mean `{near}`?"));
        }
        if let Some(owner) = owner.filter(|_| !self.is_dynamic()) {
            hints.push(format!(
                "`{name}` is a variable of `{owner}`, but a function sees only its own variables"
            ));
            hints.extend(self.dialect.hint(Mishap::CallersVariable));
        }
        Failure::undefined(format!("the name `{name}` is unbound")).with_hints(hints)
    }

    fn near_miss(&self, name: &Name, variables: &[Name]) -> Option<Name> {
        let length = name.symbol().chars().count();
        let similar = variables
            .iter()
            .cloned()
            .chain(self.known_names())
            .filter(|known| known.symbol().len().abs_diff(length) <= 2 && length < 64);
        let (distance, nearest) =
            similar.map(|known| (strsim::osa_distance(known.symbol(), name.symbol()), known)).min()?;
        (distance > 0 && distance <= (length + 1) / 3 && length > 1).then_some(nearest)
    }
}
