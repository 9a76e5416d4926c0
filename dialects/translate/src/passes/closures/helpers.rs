//! The definitions that recognise and call the functions that have become data.

use lisp704_core::Operator;

use super::{Call, Converter, Lifted};
use crate::flow::Function;
use crate::tree::{Code, Global, Item, Node, Operation, Variable};

/// The element of a list that has so many before it.
pub(super) fn element(list: &Code, index: usize) -> Code {
    Code::apply(
        Operation::Car,
        [(0..index).fold(list.clone(), |list, _| Code::apply(Operation::Rest, [list]))],
    )
}

impl Converter<'_> {
    pub(super) fn is_closure(&mut self, x: Code) -> Code {
        Code::call(self.is_closure.get_or_insert_with(|| Global::made("is_closure")).clone(), [x])
    }

    /// The function that does what the operation does, unless its argument stands for a function.
    pub(super) fn guarded(&mut self, operation: Operation) -> Global {
        if let Some((_, name)) = self.guards.iter().find(|(own, _)| *own == operation) {
            return name.clone();
        }
        let spelling = if operation == Operation::Data {
            "as_data".to_owned()
        } else {
            format!("{}_of", operation.spelling())
        };
        let name = Global::made(&spelling);
        self.guards.push((operation, name.clone()));
        name
    }

    /// The function that makes one kind of call.
    fn caller(&mut self, call: Call, callees: &[Function]) -> Code {
        let (function, variables) = (Variable::new("fn"), Variable::several(call.count));
        let closure = Code::from(&function);
        let clause = |callee: &Function| {
            let Lifted { tag, name, carried } = &self.lifted[callee];
            let values =
                (0..carried.len()).map(|index| element(&closure, 2 + index)).chain(Code::locals(&variables));
            let is_it = Code::apply(Operation::Eq, [element(&closure, 1), Code::atom(tag)]);
            (is_it, Code::call(name.clone(), values.collect::<Vec<_>>()))
        };
        let choice = Code::conditional(callees.iter().map(clause).collect());
        let body = Code::conditional(vec![(self.is_closure(closure), choice)]);
        Node::Lambda([vec![function], variables].concat(), body).into()
    }

    pub(super) fn helpers(mut self) -> Vec<Item> {
        let mut helpers = Vec::new();
        for (operation, name) in std::mem::take(&mut self.guards) {
            let guarded = Code::function(1, |x| {
                let value = if operation == Operation::Data {
                    x[0].clone()
                } else {
                    Code::apply(operation, x.clone())
                };
                Code::conditional(vec![(Code::negation(self.is_closure(x[0].clone())), value)])
            });
            let comment = if helpers.is_empty() { "# Such a list may not be taken apart.\n" } else { "" };
            helpers.push(Item::definition(name, guarded, comment));
        }
        for (call, (name, callees)) in std::mem::take(&mut self.callers) {
            helpers.push(Item::definition(name, self.caller(call, &Vec::from_iter(callees)), ""));
        }
        if let Some(name) = self.is_closure {
            let test = Code::function(1, |x| {
                let is_marked = Code::apply(Operation::Eq, [element(&x[0], 0), Code::atom(&self.marker)]);
                Code::joined(Operator::And, vec![Code::negation(Code::apply(Operation::Atom, x)), is_marked])
            });
            helpers.insert(0, Item::definition(name, test, ""));
        }
        helpers.append(&mut self.made);
        if let Some(first) = helpers.first_mut() {
            first.above = format!(
                "# A function held as data is a list of {}, its name, and the values it carries.\n",
                self.marker
            );
        }
        helpers
    }
}
