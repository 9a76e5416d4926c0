//! Where a reduction stands: the parts that wait for one another, and the slots of their variables.

use crate::code::Procedure;
use crate::host::Span;
use crate::term::{Term, TermInner, Variable};
use crate::{Expr, Machine, Name, Value};

/// A part that is being evaluated.
#[derive(Clone, Default)]
pub(super) struct Level {
    /// The last term with an expression of its own that the part has become.
    pub(super) term: Option<Term>,
    /// Whether that is the very term being evaluated.
    pub(super) is_current: bool,
    /// The identity of the expression that the part was at first.
    pub(super) origin: Option<usize>,
    /// The operands that have been evaluated, by the identities of their expressions.
    pub(super) operands: Vec<(usize, Value)>,
    /// The slots, frames and variables that were in use when it began.
    pub(super) base: usize,
    pub(super) frames: usize,
    pub(super) variables: usize,
    /// The first variable that it can see.
    pub(super) floor: usize,
    /// The function whose text it is in.
    pub(super) procedure: Option<Procedure>,
    /// Where it made the call that it has become, if it has become one.
    pub(super) call: Option<Span>,
}

impl Level {
    pub(super) fn source(&self) -> Option<&Expr> {
        self.term.as_ref()?.source()
    }

    pub(super) fn turn_to(&mut self, term: &Term) {
        self.is_current = term.source().is_some();
        if self.is_current {
            let is_first = self.term.is_none() && self.call.is_none();
            self.origin = self.origin.or(term.source().filter(|_| is_first).map(Expr::identity));
            self.term = Some(term.clone());
            self.operands.clear();
        }
    }

    pub(super) fn owner(&self) -> Option<Name> {
        self.procedure.as_ref()?.owner.clone()
    }
}

pub(super) struct State<'a> {
    pub(super) machine: &'a mut Machine,
    /// The innermost part, and those that wait for it, outermost first.
    pub(super) level: Level,
    pub(super) outer: Vec<Level>,
    /// Each variable with its slot, the newest last. Dynamic ones are here only to be shown.
    pub(super) variables: Vec<(Variable, usize)>,
    /// The fewest parts that have been waiting at once since the last step was shown.
    pub(super) least_depth: usize,
}

impl State<'_> {
    pub(super) fn top(&self) -> usize {
        self.machine.memory.base.push_down.top
    }

    pub(super) fn slot(&self, index: usize) -> Value {
        self.machine.memory.base.push_down.slots[index]
    }

    pub(super) fn slot_of(&self, variable: &Variable) -> Option<usize> {
        self.variables[self.level.floor..].iter().rfind(|(own, _)| own == variable).map(|&(_, slot)| slot)
    }

    pub(super) fn value_of(&self, variable: &Variable) -> Value {
        self.slot_of(variable)
            .map_or(Value::END, |slot| variable.contents(self.slot(slot), &self.machine.memory))
    }

    /// The levels from the innermost outward, each with the variables that it sees.
    pub(super) fn levels(&self) -> impl Iterator<Item = (&Level, &[(Variable, usize)])> {
        let mut end = self.variables.len();
        std::iter::once(&self.level).chain(self.outer.iter().rev()).map(move |level| {
            (level, &self.variables[level.floor..std::mem::replace(&mut end, level.variables)])
        })
    }

    /// The innermost variable that has this name.
    pub(super) fn named<'v>(visible: &'v [(Variable, usize)], name: &Name) -> Option<&'v (Variable, usize)> {
        visible.iter().rfind(|(variable, _)| variable.name() == name)
    }
}
