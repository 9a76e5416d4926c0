//! Need: which delayed arguments a function must use, sooner or later, if it is to have a value.
//!
//! Evaluating those before the call changes no value. It may change the reason for having none, so
//! it is done only while the machine is [in haste](crate::run::engine).

use rustc_hash::{FxHashMap, FxHashSet};

use super::Known;
use crate::code::{Procedure, RoutineId};
use crate::deeper;
use crate::term::{Clause, Node, Term, TermInner, Variable};

/// Terms that one question may look at.
const MOST_TERMS: usize = 2000;

/// Whether the term has a value only if it forces the variable.
pub(crate) fn needs(term: &Term, variable: &Variable, known: Known<'_>) -> bool {
    let mut question = Question {
        known,
        terms_left: MOST_TERMS,
        supposed: FxHashMap::default(),
        asked: FxHashSet::default(),
        was_wrong: false,
    };
    // A recursive call is supposed to need its arguments, until that is found false.
    loop {
        question.asked.clear();
        let answer = question.term(term, variable);
        if !answer || !std::mem::take(&mut question.was_wrong) {
            return answer && question.terms_left > 0;
        }
    }
}

struct Question<'a> {
    known: Known<'a>,
    terms_left: usize,
    /// Whether a function needs the argument with this index, as far as is known.
    supposed: FxHashMap<(RoutineId, usize), bool>,
    asked: FxHashSet<(RoutineId, usize)>,
    was_wrong: bool,
}

impl Question<'_> {
    fn parameter(&mut self, callee: &Procedure, index: usize) -> bool {
        let (key, function) = ((callee.id, index), &callee.function);
        if *self.supposed.entry(key).or_insert(true)
            && self.asked.insert(key)
            && !self.term(&function.body, &function.parameters[index])
        {
            self.supposed.insert(key, false);
            self.was_wrong = true;
        }
        self.supposed[&key]
    }

    fn term(&mut self, term: &Term, variable: &Variable) -> bool {
        let Some(terms_left) = self.terms_left.checked_sub(1) else { return false };
        self.terms_left = terms_left;
        deeper(|| match self.known.settled(term).node() {
            Node::Force(own) => own == variable,
            Node::Fail(_) => true,
            Node::Primitive(_, operands) => operands.iter().any(|operand| self.term(operand, variable)),
            Node::Test(clauses, otherwise) => {
                for Clause { test, value, .. } in clauses {
                    if self.term(test, variable) {
                        return true;
                    } else if !self.term(value, variable) {
                        return false;
                    }
                }
                self.term(otherwise, variable)
            }
            Node::Bind(variables, arguments, body) => {
                self.term(body, variable)
                    || variables.iter().zip(arguments).any(|(own, argument)| {
                        self.term(&argument.clone().force(), variable) && self.term(body, own)
                    })
            }
            Node::Call(call) if let Some(callee) = self.known.callee(call) => {
                (call.arguments.iter().enumerate()).any(|(index, argument)| {
                    self.term(&argument.clone().force(), variable) && self.parameter(&callee, index)
                })
            }
            Node::Call(call) => self.term(&call.function, variable),
            _ => false,
        })
    }
}
