//! Strictness: which delayed arguments may be evaluated before the call.
//!
//! That an argument is sure to be used is not enough. If it has no value, the answer must be that of
//! whichever failure or endless computation comes first. So only those arguments qualify that a
//! function forces before it does anything that could fail, and they keep their order.

use rustc_hash::FxHashMap;

use super::Known;
use crate::code::{Procedure, RoutineId};
use crate::term::{Clause, Node, Term, TermInner, Variable};
use crate::{Action, deeper};

/// Terms that one question may look at.
const MOST_TERMS: usize = 300;

/// What is sure of a term, if the variables that it is known to force all have values.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    /// Nothing: it may go on to fail, to run for ever, or to force others.
    #[default]
    Unknown,
    Value,
    TruthValue,
}

/// The variables that a term forces first, in that order, and what comes of it then.
#[derive(Clone, Default)]
struct Demand {
    order: Vec<Variable>,
    outcome: Outcome,
}

/// The places in `variables` of those that are demanded before any other.
fn leading<'a>(order: impl Iterator<Item = &'a Variable>, variables: &[Variable]) -> Vec<usize> {
    order.map_while(|forced| variables.iter().position(|own| own == forced && !own.is_assigned())).collect()
}

/// The arguments of a function that may be evaluated before it is called, in the order to do so.
pub(crate) fn forced_first(callee: &Procedure, known: Known<'_>) -> Vec<usize> {
    leading(Question::new(known).demand_of(callee).order.iter(), &callee.function.parameters)
}

/// The same for variables that are bound around a body. Others that are already evaluated do not count.
pub(crate) fn forced_first_in(
    body: &Term,
    variables: &[Variable],
    is_evaluated: impl Fn(&Variable) -> bool,
    known: Known<'_>,
) -> Vec<usize> {
    let mut order = Vec::new();
    Question::new(known).demand(body, &mut order);
    leading(order.iter().filter(|&own| variables.contains(own) || !is_evaluated(own)), variables)
}

struct Question<'a> {
    known: Known<'a>,
    terms_left: usize,
    demands: FxHashMap<RoutineId, Demand>,
}

impl<'a> Question<'a> {
    fn new(known: Known<'a>) -> Self {
        Self { known: known.lasting(), terms_left: MOST_TERMS, demands: FxHashMap::default() }
    }

    fn demand_of(&mut self, callee: &Procedure) -> Demand {
        if !self.demands.contains_key(&callee.id) {
            // Nothing is known of a call inside itself, nor of one whose trace shows its arguments.
            self.demands.insert(callee.id, Demand::default());
            let mut order = Vec::new();
            let outcome = self.demand(&callee.function.body, &mut order);
            // Asking about the trace makes an assumption, so it is left until it matters.
            if (outcome != Outcome::Unknown || !order.is_empty()) && !self.known.is_traced(&callee.function) {
                self.demands.insert(callee.id, Demand { order, outcome });
            }
        }
        self.demands[&callee.id].clone()
    }

    /// Adds to `order` the variables that the term forces, for as long as that is sure.
    fn demand(&mut self, term: &Term, order: &mut Vec<Variable>) -> Outcome {
        if self.terms_left == 0 || self.known.world.may_change() {
            return Outcome::Unknown;
        }
        self.terms_left -= 1;
        deeper(|| match self.known.settled(term).node() {
            Node::Constant(constant) if self.known.world.truth().of(constant.location()).is_some() => {
                Outcome::TruthValue
            }
            Node::Constant(_) | Node::Local(_) | Node::Delay(_) | Node::Function(_) => Outcome::Value,
            Node::Named(namespace, name, _) if self.known.value(*namespace, name).flatten().is_some() => {
                Outcome::Value
            }
            Node::Force(variable) => {
                if !order.contains(variable) {
                    order.push(variable.clone());
                }
                Outcome::Value
            }
            Node::Primitive(function, operands) if self.demand_all(operands, order) => {
                let answers = function.rules.iter().all(|(_, action)| matches!(action, Action::Answer(_)));
                match function.rules.last() {
                    Some(([], _)) if answers => Outcome::TruthValue,
                    Some(([], _)) => Outcome::Value,
                    _ => Outcome::Unknown,
                }
            }
            Node::Test(clauses, otherwise) => self.demand_test(clauses, otherwise, order),
            Node::Bind(variables, arguments, body) if self.demand_all(arguments, order) => {
                let mut inner = Demand::default();
                inner.outcome = self.demand(body, &mut inner.order);
                self.demand_through(&inner, variables, arguments, order)
            }
            Node::Call(call)
                if let Some(callee) = self.known.callee(call)
                    && self.demand_all(&call.arguments, order) =>
            {
                let inner = self.demand_of(&callee);
                self.demand_through(&inner, &callee.function.parameters, &call.arguments, order)
            }
            _ => Outcome::Unknown,
        })
    }

    fn demand_all(&mut self, terms: &[Term], order: &mut Vec<Variable>) -> bool {
        terms.iter().all(|term| self.demand(term, order) != Outcome::Unknown)
    }

    /// Forcing a parameter demands whatever its argument does.
    fn demand_through(
        &mut self,
        inner: &Demand,
        variables: &[Variable],
        arguments: &[Term],
        order: &mut Vec<Variable>,
    ) -> Outcome {
        let argument = |forced: &Variable| match variables.iter().position(|own| own == forced) {
            Some(index) => arguments[index].clone().force(),
            None => Term::new(Node::Force(forced.clone())),
        };
        let forced: Vec<Term> = inner.order.iter().map(argument).collect();
        if self.demand_all(&forced, order) { inner.outcome } else { Outcome::Unknown }
    }

    /// After a test, only what both ways demand alike is sure.
    fn demand_test(&mut self, clauses: &[Clause], otherwise: &Term, order: &mut Vec<Variable>) -> Outcome {
        let [clause, others @ ..] = clauses else { return self.demand(otherwise, order) };
        if self.demand(&clause.test, order) != Outcome::TruthValue {
            return Outcome::Unknown;
        }
        if let Node::Constant(test) = clause.test.node()
            && self.known.world.truth().of(test.location()) == Some(clause.sense)
        {
            return self.demand(&clause.value, order);
        }
        let mut taken = order.clone();
        let outcome = self.demand(&clause.value, &mut taken);
        let outcome = outcome.min(self.demand_test(others, otherwise, order));
        let are_alike = taken == *order;
        order.truncate(taken.iter().zip(&*order).take_while(|(one, other)| one == other).count());
        if are_alike { outcome } else { Outcome::Unknown }
    }
}
