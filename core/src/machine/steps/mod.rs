//! Reducing an expression one step at a time, as the papers do by hand.
//!
//! The reduction uses the machine's own rules, memory, push-down list, closures and delayed
//! arguments. So at any step it can hand a call to the interpreter, and does once nobody watches.

mod calls;
mod display;
mod program_feature;
mod reduction;
mod scope;

use std::ops::Range;

use super::Machine;
use super::routine::{Function, Origin};
use crate::text::Span;
use crate::{Elementary, Expr, Failure, Name, Value};
use display::Display;
use reduction::{Focus, Reduction, Stop};

/// Someone who follows a reduction.
pub trait Watcher {
    /// Sees the state before a step. False means that no more need be shown.
    fn see(&mut self, moment: &mut Moment<'_, '_>) -> bool;

    /// Learns what an elementary function gave, if anything.
    fn applied(
        &mut self,
        _machine: &Machine,
        _function: &'static Elementary,
        _arguments: &[Value],
        _value: Option<Value>,
    ) {
    }

    /// The steps that the computation may still take once no more is shown.
    fn patience(&self) -> u64;
}

/// What is about to happen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// The reduction starts.
    Start,
    /// A defined function is applied.
    Call,
    /// An elementary function, a conditional or the like gives way to its value.
    Other,
    /// Nothing: the value has been reached.
    End,
}

/// The state of a reduction between two steps.
pub struct Moment<'a, 'b> {
    /// What is about to happen.
    pub step: Step,
    reduction: &'a mut Reduction<'b>,
    focus: &'a Focus,
}

/// What one call in progress has on the push-down list.
pub struct Activation {
    /// The function, unless it is the item itself.
    pub function: Option<String>,
    /// Its variables by name, and its temporaries.
    pub slots: Vec<(Option<Name>, Value)>,
}

impl Moment<'_, '_> {
    /// The whole expression.
    pub fn text(&self) -> String {
        Display::new(self.reduction).whole(Some(self.focus))
    }

    /// The same, but a value that has been reached is written as `run` prints it.
    pub fn value_text(&self) -> String {
        let machine = &self.reduction.machine;
        match self.focus.expr.kind() {
            crate::Kind::Constant(crate::Constant::Stored(value)) => {
                machine.print(*value).unwrap_or_else(|_| machine.brief(*value))
            }
            _ => self.text(),
        }
    }

    /// The bytes of that text which the step replaces.
    pub fn redex(&self, text: &str) -> Range<usize> {
        let hollow = Display::new(self.reduction).whole(None);
        let same = |(one, other): &(char, char)| one == other;
        let start: usize =
            text.chars().zip(hollow.chars()).take_while(same).map(|(sign, _)| sign.len_utf8()).sum();
        let after = text[start..].chars().rev().zip(hollow[start..].chars().rev());
        start..text.len() - after.take_while(same).map(|(sign, _)| sign.len_utf8()).sum::<usize>()
    }

    /// The innermost place in a source that is being evaluated.
    pub fn span(&self) -> Span {
        let outward = std::iter::once(self.focus).chain(self.reduction.context.iter().rev());
        let calls = self.reduction.calls.iter().rev().map(|call| call.site);
        outward
            .map(|focus| focus.expr.span)
            .chain(calls)
            .find(|span| span.is_known())
            .unwrap_or(Span::NOWHERE)
    }

    /// The calls in progress, outermost first.
    pub fn push_down_list(&self) -> Vec<Activation> {
        let Reduction { calls, names, machine, .. } = &*self.reduction;
        let slots = machine.memory.base.push_down.in_use();
        let ends = calls.iter().skip(1).map(|call| call.base).chain([slots.len()]);
        let slot = |index: usize| {
            let name = names.get(index).cloned().flatten();
            (name.is_some() || !machine.memory.is_function(slots[index])).then_some((name, slots[index]))
        };
        let activation = |(call, end): (&reduction::Call, usize)| Activation {
            function: match (call.function.origin, call.function.own_name()) {
                (Origin::Item, _) => None,
                (Origin::DelayedArgument, _) => Some("an argument".to_owned()),
                (_, name) => Some(name.map_or("λ".to_owned(), Name::to_string)),
            },
            slots: (call.base..end).filter_map(slot).collect(),
        };
        calls.iter().zip(ends).map(activation).collect()
    }

    /// The text of what a slot holds, and the expression that it is, if it is one yet.
    pub fn contents(&self, slot: Value) -> (String, Option<Value>) {
        let machine = &self.reduction.machine;
        let value = machine.settled(slot).filter(|&value| !machine.memory.is_function(value));
        (Display::new(self.reduction).text_of(slot), value)
    }

    /// The constants that stand in the part about to be replaced.
    pub fn constants(&self) -> Vec<Value> {
        let stored = |expr: &Expr| match expr.kind() {
            crate::Kind::Constant(crate::Constant::Stored(value)) => Some(*value),
            _ => None,
        };
        Display::new(self.reduction).focus(self.focus, None).descendants().filter_map(stored).collect()
    }

    /// The machine.
    pub fn machine(&mut self) -> &mut Machine {
        self.reduction.machine
    }
}

impl Machine {
    /// Does what `evaluate` does, and shows the watcher each step.
    pub(crate) fn reduce(&mut self, expr: &Expr, watcher: &mut dyn Watcher) -> Result<Value, Failure> {
        let (limit, top) = (self.options.limits.steps, self.memory.base.push_down.top);
        let item = self.make_function(Function::new(Origin::Item, Vec::new(), expr.clone()), None)?;
        let result = Reduction::new(self, watcher).item(item);
        self.memory.base.push_down.top = top;
        self.options.limits.steps = limit;
        result.map_err(|stop| match stop {
            Stop::Failure(failure) | Stop::Located(failure) => failure,
            Stop::Go(_) | Stop::Return(_) => Failure::undefined(super::reasons::RETURN_OUTSIDE_PROG),
        })
    }

    /// The value in a slot, unless that is an argument still to be evaluated.
    fn settled(&self, slot: Value) -> Option<Value> {
        let value = if slot.is_delayed() { self.memory.word(slot).address } else { slot };
        value.is_pointer().then_some(value)
    }
}
