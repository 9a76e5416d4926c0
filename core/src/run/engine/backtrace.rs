//! The calls that led to a failure.

use std::collections::VecDeque;

use crate::code::Position;
use crate::diagnostics::DiagnosticInner;
use crate::host::{Sources, Span};
use crate::{Diagnostic, Failure, Machine, Name};

/// Places shown from the inner and the outer end of a long chain of calls.
const INNERMOST: usize = 5;
const OUTERMOST: usize = 3;

struct Call {
    function: Option<Name>,
    span: Span,
    times: u64,
}

/// The calls in progress when an evaluation failed, innermost first.
#[derive(Default)]
pub(crate) struct Backtrace {
    places: VecDeque<Call>,
    omitted: u64,
    /// A tail call that has left its caller and not yet entered its callee.
    pub(super) last_tail_call: Option<Position>,
    /// The instruction that has last called a value, if that was a tail call, and else 0.
    pub(super) last_call: u32,
}

/// Adds the place of an instruction. A built-in function has none of its own, even when it runs as a routine.
pub(super) fn note_place(machine: &mut Machine, pc: usize, times: u64) {
    let is_builtin =
        machine.code.owner(pc).is_some_and(|routine| machine.functions.subr(routine.id).is_some());
    let pc = if is_builtin { machine.backtrace.last_call as usize } else { pc };
    if let Some(site) = machine.code.site(pc) {
        machine.backtrace.add(&site.position, times);
    }
}

impl Backtrace {
    pub(crate) fn add(&mut self, position: &Position, times: u64) {
        for position in std::iter::successors(Some(position), |inner| inner.called_at.as_deref()) {
            match self.places.back_mut() {
                Some(last) if last.span == position.span && last.function == position.function => {
                    last.times += times
                }
                _ => self.places.push_back(Call {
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

    pub(super) fn is_empty(&self) -> bool {
        self.places.is_empty()
    }

    /// Whether the failure came about in a function with a name, and not in the item itself.
    pub(crate) fn is_in_function(&self) -> bool {
        self.functions().next().is_some()
    }

    pub(crate) fn functions(&self) -> impl Iterator<Item = &Name> {
        self.places.iter().filter_map(|call| call.function.as_ref())
    }

    /// The function of the library's in which the failure came about, if it did in one.
    pub(crate) fn library_function(&self) -> Option<&Name> {
        self.places.front().filter(|call| !call.span.is_known())?.function.as_ref()
    }

    /// The message for a failure in the item at `item`.
    pub(crate) fn diagnose(&self, failure: Failure, item: Span, sources: &Sources) -> Diagnostic {
        let span = self.places.iter().map(|place| place.span).find(|span| span.is_known()).unwrap_or(item);
        let mut diagnostic = Diagnostic::of(failure, span);
        for (index, place) in self.places.iter().enumerate() {
            if index == INNERMOST && self.omitted > 0 {
                diagnostic.notes.push(format!("… through {} more calls", self.omitted));
            }
            let at = sources
                .place(place.span)
                .filter(|_| place.span != span || index > 0)
                .map(|at| format!("at {at}"));
            // The library's inner functions, whose names end in `_`, mean nothing to a user.
            let is_shown = |name: &&Name| place.span.is_known() || !name.symbol().ends_with('_');
            let function = place.function.as_ref().filter(is_shown).map(|name| format!("in `{name}`"));
            let times = (place.times > 1).then(|| format!("({} times)", place.times));
            if function.is_some() || at.is_some() {
                let words = [(index > 0).then(|| "called".to_owned()), function, at, times];
                diagnostic.notes.push(words.into_iter().flatten().collect::<Vec<_>>().join(" "));
            }
        }
        diagnostic
    }
}
