//! What evaluating a term may read, and whether it may change what the routine relies on.

use rustc_hash::FxHashSet;

use super::{Lowering, Origin, Procedure};
use crate::code::liveness::bit;
use crate::term::{Namespace, Node, Term, Variable};

/// Terms that are looked at before it is supposed that anything may happen.
const PATIENCE: usize = 1000;

impl Lowering<'_> {
    /// Whether the terms call only known functions that do the same. Then no built-in function
    /// runs, so no definition, trace or dynamic variable changes.
    pub(super) fn is_quiet(&mut self, terms: &[Term]) -> bool {
        let mut waiting = terms.to_vec();
        let mut entered = FxHashSet::default();
        for _ in 0..PATIENCE {
            let Some(term) = waiting.pop() else { return true };
            let term = self.settled(&term);
            match term.node() {
                Node::Call(call) => match self.callee(call) {
                    Some(callee) if entered.insert(callee.id) => waiting.push(callee.function.body.clone()),
                    Some(_) => {}
                    None => return false,
                },
                Node::Force(_) if self.definitions.may_change() => return false,
                Node::AssignDynamic(..) => return false,
                _ => {}
            }
            waiting.extend(term.children().into_iter().cloned());
        }
        false
    }

    pub(super) fn is_quiet_callee(&mut self, callee: &Procedure) -> bool {
        // What runs only once does not repay the search.
        if !self.quiet.contains_key(&callee.id) && !matches!(self.origin, Origin::Item | Origin::Form) {
            let is_quiet = self.is_quiet(std::slice::from_ref(&callee.function.body));
            self.quiet.insert(callee.id, is_quiet);
        }
        self.quiet.get(&callee.id) == Some(&true)
    }

    /// The slots that evaluating a term may read or assign, one bit each.
    pub(super) fn slots_read(&mut self, term: &Term) -> u64 {
        let mut slots = 0;
        for part in term.descendants() {
            let variables: Vec<&Variable> = match part.node() {
                Node::Local(variable) | Node::Force(variable) | Node::Assign(variable, _) => vec![variable],
                Node::Function(inner) | Node::Delay(inner) => inner.carried.iter().collect(),
                Node::Call(call) if self.definitions.may_change() || self.callee(call).is_none() => {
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
