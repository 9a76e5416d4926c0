//! What evaluating a term may read, and whether it may change what the routine relies on.

use super::Lowering;
use crate::code::liveness::bit;
use crate::term::{Namespace, Node, Term, TermInner, Variable};

impl Lowering<'_> {
    /// Whether something may have run that can change a definition, a trace or a dynamic variable.
    /// Nothing has if the known functions that have been called call only known functions too.
    pub(super) fn has_called(&mut self) -> bool {
        let mut waiting = std::mem::take(&mut self.unexamined);
        if self.is_sealed || self.definitions.is_whole() {
            return false;
        }
        while let Some(term) = waiting.pop().filter(|_| !self.has_called) {
            let term = self.settled(&term);
            self.patience = self.patience.saturating_sub(1);
            self.has_called = match term.node() {
                _ if self.patience == 0 => true,
                Node::Call(call) if self.calls_inert(call) => false,
                Node::Call(call) => self.callee(call).is_none_or(|callee| {
                    waiting.extend(self.examined.insert(callee.id).then(|| callee.function.body.clone()));
                    false
                }),
                Node::Force(_) => self.definitions.may_change(),
                other => matches!(other, Node::AssignDynamic(..)),
            };
            waiting.extend(term.children().into_iter().cloned());
        }
        // The search was cut short, so it says nothing of the functions that it had begun.
        if self.has_called {
            self.examined.clear();
        }
        self.has_called
    }

    /// The slots that evaluating a term may read or assign, one bit each.
    pub(super) fn slots_read(&mut self, term: &Term) -> u64 {
        let mut slots = 0;
        for part in term.descendants() {
            let variables: Vec<&Variable> = match part.node() {
                Node::Local(variable) | Node::Force(variable) | Node::Assign(variable, _) => vec![variable],
                Node::Function(inner) | Node::Delay(inner) => inner.carried.iter().collect(),
                Node::Call(call)
                    if self.definitions.may_change()
                        || self.callee(call).is_none() && !self.calls_inert(call) =>
                {
                    call.pairs.visible()
                }
                Node::Named(Namespace::Dynamic, name, _) => {
                    slots |= self.dynamic.get(name).map_or(0, |&slot| bit(slot));
                    continue;
                }
                _ => continue,
            };
            for place in variables.into_iter().filter_map(|variable| self.places.get(variable)) {
                slots |= bit(place.slot);
            }
        }
        slots
    }
}
