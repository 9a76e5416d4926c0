//! The record of one dialect's evaluation of one item: each part that was evaluated, and what it gave.

use std::rc::Rc;

use lisp704_core::inner::MachineInner;
use lisp704_core::inner::steps::{Event, Moment, Watcher};
use lisp704_core::{Expr, Failure, Kind, Machine, Mode, Name, Options, Shape, Value};

use super::agreement::Speller;
use crate::DialectName;

/// How many steps are recorded, and how much of each value.
const MOST_STEPS: usize = 20_000;
const LONGEST_VALUE: usize = 400;
const MOST_RULES: usize = 2;

/// What the elementary functions ask about a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Sort {
    pub(super) is_pair: bool,
    pub(super) is_atom: bool,
    pub(super) is_end: bool,
}

#[derive(PartialEq, Eq)]
pub(super) enum Gave {
    Value {
        /// In the spelling that all the dialects share, and in the dialect's own.
        spelt: String,
        text: String,
        /// "the atom A"
        described: String,
        sort: Sort,
    },
    /// Why there is none.
    Failure(String),
    /// An argument that is passed unevaluated, or a part that is left by `go` or `return`.
    Neither,
}

/// One evaluation of a part of the user's text. The library's parts are not recorded.
pub(super) struct Part {
    pub(super) expr: Expr,
    /// The parts whose values it asked for, in order.
    pub(super) operands: Vec<usize>,
    /// The part that it gave way to: a function's body, or the branch that was chosen.
    pub(super) next: Option<usize>,
    /// Of a variable, the argument or the assignment that it has its value from.
    pub(super) binding: Option<usize>,
    /// Of an argument that was passed unevaluated, its evaluation, if that ever came.
    pub(super) forced: Option<usize>,
    pub(super) gave: Rc<Gave>,
    /// The record was full before the part ended.
    pub(super) is_cut: bool,
    has_ended: bool,
    word: Option<Value>,
}

impl Part {
    pub(super) fn is_abridged(&self) -> bool {
        matches!(&*self.gave, Gave::Value { spelt, .. } if spelt.ends_with('…'))
    }
}

struct Binding {
    name: Name,
    word: Value,
    /// The call or the assignment, and the part that gave the value.
    binder: usize,
    argument: Option<usize>,
}

pub(super) struct Trail {
    pub(super) dialect: DialectName,
    pub(super) mode: Mode,
    speller: Speller,
    steps: usize,
    /// The steps that the computation may take once the record is full.
    patience: u64,
    /// The first is the whole item.
    pub(super) parts: Vec<Part>,
    /// The parts that have not ended, and how many of them there were when each wait began.
    open: Vec<usize>,
    waits: Vec<usize>,
    bindings: Vec<Binding>,
    /// The first few rules of its own that the dialect has said that it follows.
    pub(super) own_rules: Vec<String>,
}

impl Trail {
    pub(super) fn new(dialect: DialectName, speller: Speller, options: &Options) -> Self {
        let (mode, patience) = (options.mode, options.limits.steps.unwrap_or(0));
        let (parts, open, waits, bindings, own_rules) = Default::default();
        Self { dialect, mode, speller, steps: 0, patience, parts, open, waits, bindings, own_rules }
    }

    pub(super) fn is_full(&self) -> bool {
        self.steps >= MOST_STEPS
    }

    /// The argument that a variable was first given, through however many others it has been passed.
    fn first_argument(&self, variable: usize) -> usize {
        let binding = |&part: &usize| self.parts[part].binding;
        std::iter::successors(Some(variable), binding).last().unwrap_or(variable)
    }

    fn turn_to(&mut self, expr: &Expr) {
        let index = self.parts.len();
        let is_first = self.waits.last() == Some(&self.open.len());
        match self.open.last().copied() {
            Some(last) if !is_first => self.parts[last].next = Some(index),
            Some(variable) if self.parts[variable].binding.is_some() => {
                let argument = self.first_argument(variable);
                self.parts[argument].forced = Some(index);
            }
            Some(last) => self.parts[last].operands.push(index),
            None => {}
        }
        self.open.push(index);
        self.parts.push(Part {
            expr: expr.clone(),
            operands: Vec::new(),
            next: None,
            binding: None,
            forced: None,
            gave: Rc::new(Gave::Neither),
            is_cut: false,
            has_ended: false,
            word: None,
        });
    }

    fn bind(&mut self, index: usize, name: &Name, word: Value) {
        let Some(&binder) = self.open.last() else { return };
        let call = &self.parts[binder];
        let written =
            if let Kind::Call(_, arguments) = call.expr.kind() { arguments.get(index) } else { None };
        let is_it = |&own: &usize| {
            Some(self.parts[own].expr.identity()) == written.map(Expr::identity)
                && self.parts[own].word == Some(word)
        };
        let argument = call.operands.iter().copied().find(is_it);
        self.bindings.push(Binding { name: name.clone(), word, binder, argument });
    }

    /// The binding is known by its name and its value. One whose call has ended can only be a closure's.
    fn read(&mut self, name: &Name, word: Value) {
        let Some(&variable) = self.open.last().filter(|&&last| self.parts[last].expr.as_name() == Some(name))
        else {
            return;
        };
        let alike = || self.bindings.iter().rev().filter(|own| own.word == word && own.name == *name);
        let is_assignment = |own: &Part| matches!(own.expr.kind(), Kind::Assign(..));
        let is_in_force =
            |own: &&Binding| !self.parts[own.binder].has_ended || is_assignment(&self.parts[own.binder]);
        let binding = alike().find(is_in_force).or_else(|| alike().next());
        self.parts[variable].binding = binding.and_then(|binding| binding.argument);
    }

    fn end(&mut self, machine: &Machine, ending: Option<Result<Value, &Failure>>) {
        let ended = self.open.split_off(self.waits.pop().unwrap_or(0));
        if ended.is_empty() {
            return;
        }
        let word = ending.and_then(Result::ok);
        let gave = Rc::new(match (ending, word.and_then(|word| machine.evaluated(word))) {
            (Some(Err(failure)), _) => Gave::Failure(failure.to_string()),
            (_, Some(value)) => {
                let (tree, is_end) = (machine.tree(value), value == Value::END);
                let is_atom = matches!(tree.shape(), Shape::Atom(_) | Shape::Number(_));
                let spelt = self.speller.spell(self.dialect.dialect(), tree, LONGEST_VALUE);
                Gave::Value {
                    spelt,
                    text: machine.brief(value),
                    described: machine.describe(value),
                    sort: Sort { is_pair: tree.pair().is_some(), is_atom, is_end },
                }
            }
            _ => Gave::Neither,
        });
        let is_cut = self.is_full();
        for index in ended {
            let part = &mut self.parts[index];
            (part.gave, part.word, part.has_ended, part.is_cut) = (gave.clone(), word, true, is_cut);
            if let (Kind::Assign(name, _), Some(word)) = (part.expr.kind(), word) {
                let argument = part.operands.first().copied();
                self.bindings.push(Binding { name: name.clone(), word, binder: index, argument });
            }
        }
    }
}

impl Watcher for Trail {
    fn see(&mut self, _moment: &mut Moment<'_, '_>) -> bool {
        self.steps += 1;
        !self.is_full()
    }

    fn hear(&mut self, machine: &Machine, event: Event<'_>) {
        match event {
            Event::Waits => self.waits.push(self.open.len()),
            Event::Ends(ending) => self.end(machine, ending),
            _ if self.is_full() => {}
            Event::TurnsTo(expr) if expr.span.is_known() => self.turn_to(expr),
            Event::TurnsTo(_) => {}
            Event::Binds(index, name, word) => self.bind(index, name, word),
            Event::Uses(rule)
                if self.own_rules.len() < MOST_RULES && !self.own_rules.iter().any(|own| own == rule) =>
            {
                self.own_rules.push(rule.to_owned());
            }
            Event::Uses(_) => {}
            Event::Reads(name, word) => self.read(name, word),
        }
    }

    fn patience(&self) -> u64 {
        self.patience
    }
}
