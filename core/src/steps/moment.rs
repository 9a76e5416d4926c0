//! What a watcher sees.

use std::ops::Range;

use super::display::Display;
use super::state::State;
use crate::code::Origin;
use crate::source::Span;
use crate::term::Node;
use crate::{Constant, Elementary, Expr, Kind, Machine, Name, Value};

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
    pub(super) state: &'a mut State<'b>,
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
        Display::new(self.state).whole(false, |layout, whole| layout.expression(whole))
    }

    /// The same as a side of a chain, so in square brackets if it would not be read as one side.
    pub fn side(&self) -> String {
        Display::new(self.state).whole(false, |layout, whole| layout.side(whole, self.step == Step::Start))
    }

    /// The same, but a value that has been reached is written as `run` prints it.
    pub fn value_text(&self) -> String {
        let machine = &self.state.machine;
        match self.state.level.source().map(Expr::kind) {
            Some(&Kind::Constant(Constant::Stored(value))) => {
                machine.print(value).unwrap_or_else(|_| machine.brief(value))
            }
            _ => self.text(),
        }
    }

    /// The bytes of that text which the step replaces.
    pub fn redex(&self, text: &str) -> Range<usize> {
        let hollow = Display::new(self.state).whole(true, |layout, whole| layout.expression(whole));
        let same = |(one, other): &(char, char)| one == other;
        let start: usize =
            text.chars().zip(hollow.chars()).take_while(same).map(|(sign, _)| sign.len_utf8()).sum();
        let after = text[start..].chars().rev().zip(hollow[start..].chars().rev());
        start..text.len() - after.take_while(same).map(|(sign, _)| sign.len_utf8()).sum::<usize>()
    }

    /// The innermost place in a source that is being evaluated.
    pub fn span(&self) -> Span {
        let parts = self.state.levels().filter_map(|(level, _)| Some(level.source()?.span));
        let calls = self.state.levels().filter_map(|(level, _)| level.call);
        parts.chain(calls).find(|span| span.is_known()).unwrap_or(Span::NOWHERE)
    }

    /// The calls in progress, outermost first.
    pub fn push_down_list(&self) -> Vec<Activation> {
        let state = &*self.state;
        let mut names = vec![None; state.top()];
        for (variable, slot) in state.variables.iter().filter(|(own, _)| !own.name().symbol().is_empty()) {
            names[*slot] = Some(variable.name().clone());
        }
        let mut calls = Vec::new();
        for (level, _) in state.levels().filter(|(level, _)| level.call.is_some()) {
            let slots =
                names.split_off(level.base).into_iter().zip((level.base..).map(|slot| state.slot(slot)));
            let function =
                level.procedure.as_ref().filter(|it| it.origin != Origin::Item).map(|it| &it.function);
            calls.push(Activation {
                function: function.map(|function| match &function.name {
                    _ if function.is_delayed => "an argument".to_owned(),
                    name => name.as_ref().map_or("λ".to_owned(), Name::to_string),
                }),
                slots: slots
                    .filter(|(name, it)| name.is_some() || !state.machine.memory.is_function(*it))
                    .collect(),
            });
        }
        calls.reverse();
        calls
    }

    /// The text of what a slot holds, and the expression that it is, if it is one yet.
    pub fn contents(&self, slot: Value) -> (String, Option<Value>) {
        let memory = &self.state.machine.memory;
        (
            Display::new(self.state).text_of(slot),
            memory.remembered(slot).filter(|&it| !memory.is_function(it)),
        )
    }

    /// The constants that stand in the part about to be replaced.
    pub fn constants(&self) -> Vec<Value> {
        let shown = Display::new(self.state).parts(false).next().unwrap_or_else(|| Name::new("").into());
        let term = self.state.levels().find_map(|(level, _)| level.term.as_ref());
        let locations: rustc_hash::FxHashMap<usize, Value> =
            (term.iter().flat_map(|term| term.descendants()))
                .filter_map(|part| match part.node() {
                    Node::Constant(constant) => Some((part.source()?.identity(), constant.location())),
                    _ => None,
                })
                .collect();
        let stored = |expr: &Expr| match expr.kind() {
            Kind::Constant(Constant::Stored(value)) => Some(*value),
            _ => locations.get(&expr.identity()).copied(),
        };
        shown.descendants().filter_map(stored).collect()
    }

    /// The machine.
    pub fn machine(&mut self) -> &mut Machine {
        self.state.machine
    }
}
