//! The functions whose values only ever decide something.
//!
//! Nothing can see which truth values such a function answers with, so it may answer with the target's.

use lisp704_core::{Expr, Kind, Name, Operator, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::build::{Operation, is_marked};
use crate::flow::Flow;
use crate::listing::{Entry, Listing};

/// What becomes of an expression's value.
#[derive(Clone, Copy)]
enum Fate<'a> {
    Kept,
    Tested,
    ResultOf(&'a Name),
}

struct Uses<'a> {
    flow: &'a Flow<'a>,
    kept: Vec<&'a Name>,
    /// The functions whose results each function gives as its own.
    passed_on: FxHashMap<&'a Name, Vec<&'a Name>>,
}

pub(crate) fn only_tested(listing: &Listing, flow: &Flow<'_>) -> FxHashSet<Name> {
    let (counts, reached) = (listing.definition_counts(), listing.reached_from(Entry::is_evaluated));
    let mut uses = Uses { flow, kept: Vec::new(), passed_on: FxHashMap::default() };
    let mut predicates = FxHashSet::default();
    for entry in &listing.entries {
        match entry.defined() {
            Some((name, value))
                if let Kind::Lambda(_, body) = value.kind()
                    && counts[name] == 1
                    && (reached.contains(name) || is_marked(name)) =>
            {
                predicates.insert(name.clone());
                uses.note(body, Fate::ResultOf(name));
            }
            _ => entry.expressions().into_iter().for_each(|expr| uses.note(expr, Fate::Kept)),
        }
    }
    while let Some(name) = uses.kept.pop() {
        predicates.remove(name);
        uses.kept.extend(uses.passed_on.remove(name).unwrap_or_default());
    }
    predicates
}

impl<'a> Uses<'a> {
    fn note(&mut self, expr: &'a Expr, fate: Fate<'a>) {
        deeper(|| match expr.kind() {
            Kind::Name(_) => self.kept.extend(self.flow.global(expr)),
            Kind::Conditional(clauses) => {
                for (test, value) in clauses {
                    self.note(test, Fate::Tested);
                    self.note(value, fate);
                }
            }
            Kind::Operation(sign, operands) if sign.is_connective() => {
                for (index, operand) in operands.iter().enumerate() {
                    let is_result = index + 1 == operands.len() && *sign != Operator::Not;
                    self.note(operand, if is_result { fate } else { Fate::Tested });
                }
            }
            _ if let Some((Operation::Test, [test])) = Operation::of_call(expr) => {
                self.note(test, Fate::Tested)
            }
            Kind::Call(function, arguments) if let Some(callee) = self.flow.global(function) => {
                match fate {
                    Fate::Kept => self.kept.push(callee),
                    Fate::Tested => {}
                    Fate::ResultOf(caller) => self.passed_on.entry(caller).or_default().push(callee),
                }
                arguments.iter().for_each(|argument| self.note(argument, Fate::Kept));
            }
            _ => expr.children().into_iter().for_each(|part| self.note(part, Fate::Kept)),
        });
    }
}
