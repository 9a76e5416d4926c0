//! The definitions that recognise and call the functions that have become data.

use lisp704_core::{Expr, Kind, Name, Operator};
use rustc_hash::FxHashSet;

use super::{Converter, Count, Lifted};
use crate::build::{
    Operation, atom, call, conditional, lambda, mark, marked, not, own_variables, references,
};
use crate::listing::{Entry, Listing};

pub(super) fn is_closure(x: Expr) -> Expr {
    call(marked(mark::HELPER, "is_closure"), vec![x])
}

/// The element of a list that has so many before it.
pub(super) fn element(list: &Expr, index: usize) -> Expr {
    Operation::Car.on(vec![(0..index).fold(list.clone(), |list, _| Operation::Rest.on(vec![list]))])
}

pub(super) fn caller(count: Count) -> Name {
    marked(mark::HELPER, &count.map_or("call_on_list".to_owned(), |count| format!("call{count}")))
}

/// The function that does what the operation does, unless its argument stands for a function.
pub(super) fn guarded(operation: Operation) -> Name {
    let name: &str = operation.into();
    marked(
        mark::HELPER,
        &if operation == Operation::Data { "as_data".to_owned() } else { format!("{name}_of") },
    )
}

impl Converter<'_> {
    /// The definition that makes one kind of call.
    fn caller(&self, count: Count, callees: &[usize]) -> Entry {
        let (function, variables) = (marked(mark::HELPER, "fn"), own_variables(count.unwrap_or(1)));
        let closure = Expr::from(function.clone());
        let clause = |callee: &usize| {
            let Lifted { tag, name, carried } = &self.lifted[callee];
            let values =
                (0..carried.len()).map(|index| element(&closure, 2 + index)).chain(references(&variables));
            (Operation::Eq.on(vec![element(&closure, 1), atom(tag)]), call(name.clone(), values.collect()))
        };
        let body = conditional(vec![(
            is_closure(closure.clone()),
            conditional(callees.iter().map(clause).collect()),
        )]);
        Entry::definition(caller(count), lambda([vec![function], variables].concat(), body), "")
    }

    pub(super) fn helpers(mut self, listing: &Listing) -> Vec<Entry> {
        let mut calls = Vec::new();
        for (count, mut callees) in std::mem::take(&mut self.callees) {
            callees.sort_unstable();
            callees.dedup();
            calls.push(self.caller(count, &callees));
        }
        calls.append(&mut self.made);
        let all = listing.entries.iter().chain(&calls).flat_map(Entry::expressions);
        let used: FxHashSet<Name> = all.flat_map(Expr::free_names).collect();
        let x = Expr::from(Name::new("x"));
        let of_x = |name: Name, body: Expr| Entry::definition(name, lambda(vec![Name::new("x")], body), "");
        let mut helpers = Vec::new();
        for operation in [Operation::Car, Operation::Cdr, Operation::Rest, Operation::Data] {
            if used.contains(&guarded(operation)) {
                let value =
                    if operation == Operation::Data { x.clone() } else { operation.on(vec![x.clone()]) };
                helpers
                    .push(of_x(guarded(operation), conditional(vec![(not(is_closure(x.clone())), value)])));
            }
        }
        if let Some(first) = helpers.first_mut() {
            first.above += "# Such a list may not be taken apart.\n";
        }
        let test = marked(mark::HELPER, "is_closure");
        if !helpers.is_empty() || used.contains(&test) {
            let is_marked = Operation::Eq.on(vec![element(&x, 0), atom(&self.marker)]);
            let body =
                Kind::Operation(Operator::And, vec![not(Operation::Atom.on(vec![x.clone()])), is_marked]);
            helpers.insert(0, of_x(test, body.into()));
        }
        helpers.append(&mut calls);
        if let Some(first) = helpers.first_mut() {
            first.above = format!(
                "# A function held as data is a list of {}, its name, and the values it carries.\n",
                self.marker
            );
        }
        helpers
    }
}
