//! Whole expressions in memory: storing and comparing them, without recursion on the host.

use rustc_hash::FxHashSet;

use super::{Memory, Value};
use crate::{Datum, Limit};

/// Comparisons after which shared structure is looked for, lest it take exponential time
/// or, in a circle, for ever.
const PLAIN_COMPARISONS: usize = 1 << 22;

impl Memory {
    /// Builds the list structure for an expression. Each pair gets a register of its own.
    pub fn store(&mut self, datum: &Datum) -> Result<Value, Limit> {
        self.holding(&[], |memory| {
            // `None` joins the two newest results into a pair.
            let mut tasks = vec![Some(datum)];
            while let Some(task) = tasks.pop() {
                let value = match task {
                    Some(Datum::Pair(pair)) => {
                        tasks.extend([None, Some(&pair.rest), Some(&pair.first)]);
                        continue;
                    }
                    Some(Datum::Atom(name)) => memory.intern(name)?,
                    Some(Datum::Number(number)) => memory.store_number(number)?,
                    Some(Datum::Null) => Value::END,
                    None => {
                        let (rest, first) = (memory.pop_held(), memory.pop_held());
                        memory.cons(first, rest)?
                    }
                };
                memory.base.held.push(value);
            }
            Ok(memory.pop_held())
        })
    }

    fn pop_held(&mut self) -> Value {
        self.base.held.pop().unwrap_or(Value::END)
    }

    /// Whether the expression has more pairs than so many, with the shared ones counted at each place.
    pub(crate) fn has_more_pairs(&self, value: Value, most: usize) -> bool {
        let (mut waiting, mut count) = (vec![value], 0);
        while let Some(mut next) = waiting.pop() {
            while let Some((first, rest)) = self.pair(next).filter(|_| count <= most) {
                if first.is_pair() {
                    waiting.push(first);
                }
                (next, count) = (rest, count + 1);
            }
        }
        count > most
    }

    /// Whether two values are the same expression, however they are stored.
    pub(crate) fn same_expression(&self, left: Value, right: Value) -> bool {
        let mut waiting = vec![(left, right)];
        let mut seen = FxHashSet::default();
        let mut comparisons = 0;
        while let Some((left, right)) = waiting.pop() {
            comparisons += 1;
            self.add_effort(1);
            match (self.pair(left), self.pair(right)) {
                _ if left == right => {}
                (Some(one), Some(other)) => {
                    let branches = self.pair(one.0).is_some() || self.allows_changes();
                    if comparisons < PLAIN_COMPARISONS || !branches || seen.insert((left, right)) {
                        waiting.extend([(one.1, other.1), (one.0, other.0)]);
                    }
                }
                _ if self.equal_atoms(left, right) => {}
                _ => return false,
            }
        }
        true
    }
}
