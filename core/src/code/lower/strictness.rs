//! Strictness: which delayed arguments may be evaluated before the call.
//!
//! That an argument is sure to be used is not enough. If it has no value, the answer must be that of
//! whichever failure or endless computation comes first. So only those arguments qualify that a
//! function forces before it does anything that could fail, and they keep their order.

use super::variables::Home;
use super::{Lowered, Lowering, Procedure};
use crate::Action;
use crate::term::{Clause, Node, Term, TermInner, Variable};

/// Terms that one question may look at.
const PATIENCE: usize = 300;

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
pub(super) struct Demand {
    order: Vec<Variable>,
    outcome: Outcome,
}

/// The places in `variables` of those that are demanded before any other.
fn leading<'a>(order: impl Iterator<Item = &'a Variable>, variables: &[Variable]) -> Vec<usize> {
    order.map_while(|forced| variables.iter().position(|own| own == forced && !own.is_assigned())).collect()
}

impl Lowering<'_> {
    /// The arguments of a function that may be evaluated before it is called, in the order to do so.
    pub(super) fn order_of_demand(&mut self, callee: &Procedure) -> Vec<usize> {
        // An attempt that gives up leaves no trace, so it may evaluate anything.
        if self.give_up.is_some() {
            return (0..callee.function.parameters.len()).collect();
        }
        let mut patience = PATIENCE;
        leading(self.demand_of(callee, &mut patience).order.iter(), &callee.function.parameters)
    }

    /// The same for variables that are bound around a body.
    pub(super) fn order_in(&mut self, variables: &[Variable], arguments: &[Term], body: &Term) -> Vec<usize> {
        let (mut order, mut patience) = (Vec::new(), PATIENCE);
        if arguments.iter().any(|argument| matches!(argument.node(), Node::Delay(_) | Node::Local(_))) {
            self.demand(body, &mut order, &mut patience);
        }
        let is_evaluated = |variable| self.places.get(variable).is_some_and(|place| place.is_evaluated);
        leading(order.iter().filter(|&own| variables.contains(own) || !is_evaluated(own)), variables)
    }

    /// The arguments with those in `order` no longer delayed. If that order is not from left to
    /// right, they are evaluated now.
    pub(super) fn evaluated_early(&mut self, arguments: &[Term], order: &[usize]) -> Lowered<Vec<Term>> {
        let is_strict = |&index: &usize| {
            let is_inert = matches!(arguments[index].node(), Node::Constant(_) | Node::Function(_));
            !order.is_empty()
                && !is_inert
                && !matches!(arguments[index].node(), Node::Delay(_) | Node::Local(_))
        };
        // Arguments that were never delayed come before anything that the function does.
        let delayed = order.iter().copied().filter(|index| !is_strict(index));
        let order: Vec<usize> = (0..arguments.len()).filter(is_strict).chain(delayed).collect();
        let mut arguments = arguments.to_vec();
        for &index in &order {
            arguments[index] = arguments[index].clone().force();
            if !order.is_sorted() {
                let (value, slot) = (Variable::temporary(), self.in_slot(&arguments[index])?);
                self.places.insert(value.clone(), Home { slot, is_evaluated: true });
                arguments[index] = Term::new(Node::Local(value));
            }
        }
        Ok(arguments)
    }

    fn demand_of(&mut self, callee: &Procedure, patience: &mut usize) -> Demand {
        if !self.demands.contains_key(&callee.id) {
            // Nothing is known of a call inside itself, nor of one whose trace shows its arguments.
            self.demands.insert(callee.id, Demand::default());
            if !self.is_traced(&callee.function) {
                let mut order = Vec::new();
                let outcome = self.demand(&callee.function.body, &mut order, patience);
                self.demands.insert(callee.id, Demand { order, outcome });
            }
        }
        self.demands[&callee.id].clone()
    }

    /// Adds to `order` the variables that the term forces, for as long as that is sure.
    fn demand(&mut self, term: &Term, order: &mut Vec<Variable>, patience: &mut usize) -> Outcome {
        if *patience == 0 || self.definitions.may_change() {
            return Outcome::Unknown;
        }
        *patience -= 1;
        crate::deeper(|| match self.settled(term).node() {
            Node::Constant(constant) if self.definitions.truth().of(constant.location()).is_some() => {
                Outcome::TruthValue
            }
            Node::Constant(_) | Node::Local(_) | Node::Delay(_) | Node::Function(_) => Outcome::Value,
            Node::Named(namespace, name, _) if self.known(*namespace, name).flatten().is_some() => {
                Outcome::Value
            }
            Node::Force(variable) => {
                order.extend((!order.contains(variable)).then(|| variable.clone()));
                Outcome::Value
            }
            Node::Primitive(function, operands) if self.demand_all(operands, order, patience) => {
                let answers = function.rules.iter().all(|(_, action)| matches!(action, Action::Answer(_)));
                match function.rules.last() {
                    Some(([], _)) if answers => Outcome::TruthValue,
                    Some(([], _)) => Outcome::Value,
                    _ => Outcome::Unknown,
                }
            }
            Node::Test(clauses, otherwise) => self.demand_test(clauses, otherwise, order, patience),
            Node::Bind(variables, arguments, body) if self.demand_all(arguments, order, patience) => {
                let mut inner = Demand::default();
                inner.outcome = self.demand(body, &mut inner.order, patience);
                self.demand_through(&inner, variables, arguments, order, patience)
            }
            Node::Call(call)
                if let Some(callee) = self.callee(call)
                    && self.demand_all(&call.arguments, order, patience) =>
            {
                let inner = self.demand_of(&callee, patience);
                self.demand_through(&inner, &callee.function.parameters, &call.arguments, order, patience)
            }
            _ => Outcome::Unknown,
        })
    }

    fn demand_all(&mut self, terms: &[Term], order: &mut Vec<Variable>, patience: &mut usize) -> bool {
        terms.iter().all(|term| self.demand(term, order, patience) != Outcome::Unknown)
    }

    /// Forcing a parameter demands whatever its argument does.
    fn demand_through(
        &mut self,
        inner: &Demand,
        variables: &[Variable],
        arguments: &[Term],
        order: &mut Vec<Variable>,
        patience: &mut usize,
    ) -> Outcome {
        let argument = |forced: &Variable| match variables.iter().position(|own| own == forced) {
            Some(index) => arguments[index].clone().force(),
            None => Term::new(Node::Force(forced.clone())),
        };
        let forced: Vec<Term> = inner.order.iter().map(argument).collect();
        if self.demand_all(&forced, order, patience) { inner.outcome } else { Outcome::Unknown }
    }

    /// After a test, only what both ways demand alike is sure.
    fn demand_test(
        &mut self,
        clauses: &[Clause],
        otherwise: &Term,
        order: &mut Vec<Variable>,
        patience: &mut usize,
    ) -> Outcome {
        let [clause, others @ ..] = clauses else { return self.demand(otherwise, order, patience) };
        if self.demand(&clause.test, order, patience) != Outcome::TruthValue {
            return Outcome::Unknown;
        }
        if let Node::Constant(test) = clause.test.node()
            && self.definitions.truth().of(test.location()) == Some(clause.sense)
        {
            return self.demand(&clause.value, order, patience);
        }
        let mut taken = order.clone();
        let outcome = self.demand(&clause.value, &mut taken, patience);
        let outcome = outcome.min(self.demand_test(others, otherwise, order, patience));
        let are_alike = taken == *order;
        order.truncate(taken.iter().zip(&*order).take_while(|(one, other)| one == other).count());
        if are_alike { outcome } else { Outcome::Unknown }
    }
}
