//! Substituted arguments in a language that evaluates them first.
//!
//! An argument that might be undefined and might go unused is delayed. Any other is evaluated at once,
//! which gives the same value.

use lisp704_core::{Arguments, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

use super::safety::Safety;
use super::strictness::{Needs, until_steady};
use crate::flow::Flow;
use crate::target::Setting;
use crate::tree::{Code, Kit, Node, Operation, Program, Variable};

const BY_VALUE: &str = "\
# Every argument is evaluated before the call, even one that is never used. If that
# argument is undefined or never ends, an item loses the value that it has in memo8.

";

/// What a delayed argument becomes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Delays {
    /// `λ[[]; e]`, which is evaluated at each use.
    Functions,
    /// Promises, which keep their values.
    Promises,
}

struct Delayer<'a> {
    delays: Delays,
    needs: Needs<'a>,
    safety: Safety<'a>,
    delayed: FxHashSet<Variable>,
    /// The delayed variables whose values are at hand here, each with the variable that holds it.
    evaluated: FxHashMap<Variable, Variable>,
}

pub(crate) fn delay_arguments(program: &mut Program, setting: &Setting<'_>, delays: Delays) {
    if setting.source.rules.arguments != Arguments::Substituted {
        return;
    }
    if setting.choices.by_value {
        return program.heading += BY_VALUE;
    }
    let flow = Flow::of(program, setting);
    let (needs, safety) = (Needs::of(program, &flow, setting), Safety::of(program, &flow, setting));
    let mut delayer =
        Delayer { delays, needs, safety, delayed: FxHashSet::default(), evaluated: FxHashMap::default() };
    let calls = program.parts().filter(|part| matches!(*part.node, Node::Call(..) | Node::Let(..)));
    until_steady(calls.collect(), |call| delayer.choose(call));
    if !delayer.delayed.is_empty() {
        for code in program.expressions_mut() {
            delayer.rewrite(code);
        }
    }
    Kit::Lists.supply(program);
}

impl Delayer<'_> {
    /// Delays what a call needs delayed. All the functions that it may enter must agree.
    fn choose(&mut self, call: &Code) -> bool {
        let before = self.delayed.len();
        for (argument, receivers) in self.needs.receivers(call) {
            let is_delayed = |variable: &Variable| self.delayed.contains(variable);
            let may_spoil =
                || !self.needs.are_sure(&receivers) && !self.safety.is_safe(argument, &is_delayed);
            if receivers.iter().any(is_delayed) || may_spoil() {
                self.delayed.extend(receivers);
            }
        }
        self.delayed.len() > before
    }

    fn is_pending(&self, variable: &Variable) -> bool {
        self.delayed.contains(variable) && !self.evaluated.contains_key(variable)
    }

    fn forced(&self, variable: &Variable) -> Code {
        match self.delays {
            Delays::Functions => Code::call(variable, []),
            Delays::Promises => Code::apply(Operation::Force, [variable.into()]),
        }
    }

    /// The pending variables that are sure to be used, and stand at least twice in the parts.
    fn repeated<'c>(
        &self,
        parts: impl Iterator<Item = &'c Code>,
        used: impl FnOnce() -> FxHashSet<&'c Variable>,
    ) -> Vec<Variable> {
        let (mut bound, mut met, mut again) = (FxHashSet::default(), FxHashSet::default(), Vec::new());
        for part in parts.take_while(|_| self.delays == Delays::Functions) {
            bound.extend(part.bound_variables());
            let pending = part.as_local().filter(|own| self.is_pending(own) && !bound.contains(own));
            again.extend(pending.filter(|&own| !met.insert(own)).cloned());
        }
        if !again.is_empty() {
            let used = used();
            again.retain(|variable| used.contains(variable));
        }
        again.sort();
        again.dedup();
        again
    }

    /// Evaluates once, beforehand, the delayed variables that would surely be evaluated and might be twice.
    fn sharing(&mut self, code: &mut Code) {
        let repeated = self.repeated(code.parts(), || self.needs.used(code));
        let holders: Vec<Variable> = repeated.iter().map(Variable::another).collect();
        self.evaluated.extend(repeated.iter().cloned().zip(holders.clone()));
        deeper(|| self.rewrite(code));
        if !repeated.is_empty() {
            self.evaluated.retain(|variable, _| !repeated.contains(variable));
            let values = repeated.iter().map(|variable| self.forced(variable)).collect();
            code.wrap(|body| Node::Let(holders, values, body).into());
        }
    }

    fn delay(&mut self, argument: &mut Code) {
        if argument.as_local().is_some_and(|variable| self.is_pending(variable)) {
            return;
        }
        let is_computed = matches!(*argument.node, Node::Call(..) | Node::Apply(..));
        if self.delays == Delays::Promises {
            self.rewrite(argument);
            argument.wrap(|value| Code::apply(Operation::Delay, [value]));
        } else if is_computed && self.safety.is_safe(argument, &|variable| self.is_pending(variable)) {
            self.rewrite(argument);
            argument.wrap(|value| Kit::Lists.call("ready", [value]));
        } else {
            self.sharing(argument);
            argument.wrap(|value| Node::Lambda(Vec::new(), value).into());
        }
    }

    fn conditional(&mut self, clauses: &mut Vec<(Code, Code)>) {
        let needs_pending =
            |test: &Code| self.needs.used(test).into_iter().any(|variable| self.is_pending(variable));
        let shares_from = |&index: &usize| {
            let others = &clauses[index..];
            let parts = others.iter().flat_map(|(test, value)| test.parts().chain(value.parts()));
            needs_pending(&others[0].0)
                && !self.repeated(parts, || self.needs.used_by_clauses(others)).is_empty()
        };
        if let Some(index) = (1..clauses.len()).find(shares_from) {
            let others = Code::conditional(clauses.split_off(index));
            clauses.push((Code::truth(true), others));
        }
        for (test, value) in clauses {
            deeper(|| self.rewrite(test));
            self.sharing(value);
        }
    }

    fn rewrite(&mut self, code: &mut Code) {
        let is_delayed =
            |(_, receivers): (_, Vec<Variable>)| receivers.iter().any(|own| self.delayed.contains(own));
        let delayed: Vec<bool> = self.needs.receivers(code).into_iter().map(is_delayed).collect();
        let arguments = match &mut *code.node {
            Node::Local(variable) if let Some(holder) = self.evaluated.get(variable) => {
                return code.rewrite(holder);
            }
            Node::Local(variable) if self.delayed.contains(variable) => {
                let value = self.forced(variable);
                return code.rewrite(value);
            }
            Node::Conditional(clauses) => return self.conditional(clauses),
            Node::Lambda(_, body) => return self.sharing(body),
            Node::Let(_, values, body) => {
                self.sharing(body);
                values
            }
            Node::Call(function, arguments) => {
                deeper(|| self.rewrite(function));
                arguments
            }
            _ => return code.each_child(|child| self.rewrite(child)),
        };
        for (argument, is_delayed) in arguments.iter_mut().zip(delayed) {
            deeper(|| if is_delayed { self.delay(argument) } else { self.rewrite(argument) });
        }
    }
}
