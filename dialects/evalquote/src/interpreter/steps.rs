//! Choosing which turns of the interpreter's loop a watcher is shown as steps.

use lisp704_core::Value;
use lisp704_core::inner::MachineInner;
use lisp704_core::inner::steps::{Event, Moment, Step, Watcher};
use lisp704_core::text::Span;

use super::pause::{MOST_FRAMES, Pause, goes_on_applying};
use super::push_down::Waits;
use super::{Next, Run};
use crate::atoms::{self, NIL};
use crate::system::Indicator::Fsubr;

pub(super) struct Audience<'a> {
    watcher: &'a mut dyn Watcher,
    has_started: bool,
    /// The function of the last step is only being looked up or unwrapped, which is part of that step.
    is_applying: bool,
    /// The fewest frames since the last step was shown.
    least_depth: usize,
}

impl<'a> Audience<'a> {
    pub(super) fn new(watcher: &'a mut dyn Watcher) -> Self {
        Self { watcher, has_started: false, is_applying: false, least_depth: 0 }
    }

    /// Shows what is next, if it is worth a step. False means that no more need be shown.
    pub(super) fn show(&mut self, run: &mut Run<'_>, next: Next) -> bool {
        if let Some(rule) = run.own_rule(next) {
            self.watcher.hear(run.machine, Event::Uses(&rule));
        }
        // A value leaves the part that it is the value of.
        let depth = 2 * run.push_down.depth() + usize::from(!matches!(next, Next::Value(_)));
        self.least_depth = self.least_depth.min(depth);
        let is_start = !std::mem::replace(&mut self.has_started, true);
        let was_applying = std::mem::replace(&mut self.is_applying, goes_on_applying(run, next));
        let step = step_of(run, next).filter(|_| !(was_applying && matches!(next, Next::Apply(..))));
        is_start.then_some(Step::Start).into_iter().chain(step).all(|step| {
            let span = span_of(run, next);
            let least_depth = std::mem::replace(&mut self.least_depth, depth);
            let situation = &mut Pause { run, next, is_start: step == Step::Start, depth, least_depth, span };
            Moment { step, situation }.show(self.watcher)
        })
    }
}

fn step_of(run: &Run<'_>, next: Next) -> Option<Step> {
    let is_step = match next {
        Next::Apply(function, ..) if function != NIL && goes_on_applying(run, next) => {
            return Some(Step::Call);
        }
        Next::Eval(..) if goes_on_applying(run, next) => return Some(Step::Call),
        Next::Apply(..) | Next::Operate(..) => true,
        Next::Eval(form, _) => match run.machine.halves(form) {
            None => {
                !atoms::is_number(run.machine, form)
                    && !["T", "NIL"].iter().any(|own| run.machine.tree(form).is(own))
            }
            Some([head, _]) => match run.definition(head) {
                Some((Fsubr, _)) => {
                    ["FUNCTION", "LABEL", "PROG", "GO"].iter().any(|own| run.machine.tree(head).is(own))
                }
                Some(_) => false,
                None => run.machine.halves(head).is_none(),
            },
        },
        Next::Value(_) => match run.newest() {
            None => return Some(Step::End),
            Some(frame) => decides(frame.waits),
        },
    };
    is_step.then_some(Step::Other)
}

/// Whether a frame does more with a value than keep it or pass it on.
fn decides(waits: Waits) -> bool {
    use Waits::{Argument, Element, Function, Operand, Selector};
    !(waits.is_call()
        || waits.is_prog()
        || matches!(waits, Function | Argument | Operand | Element | Selector))
}

fn span_of(run: &mut Run<'_>, next: Next) -> Span {
    let own = match next {
        Next::Eval(form, _) => form,
        Next::Value(_) => NIL,
        _ => run.form,
    };
    let forms: Vec<Value> =
        [own].into_iter().chain(run.frames().take(MOST_FRAMES).map(|frame| frame.form)).collect();
    forms
        .into_iter()
        .chain(run.doublet)
        .map(|form| run.place_of(form))
        .find(|span| span.is_known())
        .unwrap_or(Span::NOWHERE)
}
