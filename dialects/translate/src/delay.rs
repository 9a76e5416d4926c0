//! Substituted arguments in a dialect that evaluates them first.
//!
//! An argument that might be undefined and might go unused is passed as `λ[[]; e]`. Any other
//! is evaluated at once, which gives the same value.

use lisp704_core::{Expr, Kind, Name, Rules, deeper};
use rustc_hash::FxHashSet;

use crate::build::{
    Operation, call, constant, constant_truth, is_function, lambda, mark, marked, references, truth,
};
use crate::flow::{Flow, NO_LIST, Place};
use crate::listing::{Entry, Listing};
use crate::strictness::{Demands, used_parameters};

/// How many of the tests passed on the way to an expression are remembered.
const REMEMBERED: usize = 64;

struct Needs<'a> {
    flow: &'a Flow<'a>,
    rules: &'a Rules,
    /// For each function, which arguments it is sure to use.
    sure: Vec<Vec<bool>>,
}

impl Demands for Needs<'_> {
    fn of_call(&mut self, function: &Expr, count: usize) -> Vec<bool> {
        (0..count).map(|index| self.is_sure(function, count, index)).collect()
    }

    fn is_always_true(&self, test: &Expr) -> bool {
        constant_truth(test, self.rules) == Some(true)
    }
}

/// Goes over the indices, forwards and backwards in turn, until `change` changes nothing.
fn until_steady(count: usize, mut change: impl FnMut(usize) -> bool) {
    let mut order: Vec<usize> = (0..count).collect();
    while order.iter().filter(|&&index| change(index)).count() > 0 {
        order.reverse();
    }
}

impl<'a> Needs<'a> {
    /// Supposes that every argument is used, and corrects that until it is consistent.
    fn of(flow: &'a Flow<'a>, rules: &'a Rules) -> Self {
        let sure = flow.functions.iter().map(|function| vec![true; function.parameters.len()]).collect();
        let mut needs = Self { flow, rules, sure };
        until_steady(flow.functions.len(), |index| {
            let function = &flow.functions[index];
            let used = used_parameters(&function.variables, &function.body, &mut needs);
            let both: Vec<bool> =
                used.iter().zip(&needs.sure[index]).map(|(now, before)| now & before).collect();
            std::mem::replace(&mut needs.sure[index], both) != needs.sure[index]
        });
        needs
    }

    fn is_sure(&self, function: &Expr, count: usize, index: usize) -> bool {
        self.flow.callees(function, count).all(|callee| self.sure[callee][index])
    }
}

struct Delayer<'a> {
    flow: &'a Flow<'a>,
    needs: Needs<'a>,
    /// Arguments that a test on the way to them has evaluated, so that they have a value.
    proven: FxHashSet<usize>,
    delayed: FxHashSet<Place>,
    /// The variables in sight that hold a λ in place of their value.
    pending: Vec<(Name, Place)>,
    uses_ready: bool,
}

pub(crate) fn delay(listing: &mut Listing, flow: &Flow<'_>, rules: &Rules) {
    let (proven, delayed) = Default::default();
    let mut delayer = Delayer {
        flow,
        needs: Needs::of(flow, rules),
        proven,
        delayed,
        pending: Vec::new(),
        uses_ready: false,
    };
    listing
        .entries
        .iter()
        .flat_map(Entry::expressions)
        .for_each(|expr| delayer.find_proven(expr, &mut Vec::new()));
    let calls: Vec<&Expr> = listing.parts().filter(|part| matches!(part.kind(), Kind::Call(..))).collect();
    until_steady(calls.len(), |index| delayer.choose(calls[index]));
    if delayer.delayed.is_empty() {
        return;
    }
    // The analysis knows expressions by identity, so the old ones must outlive the change.
    let originals = listing.entries.clone();
    listing.change(|expr| delayer.expression(expr));
    drop(originals);
    if delayer.uses_ready {
        let x = Name::new("x");
        let ready = lambda(vec![x.clone()], lambda(Vec::new(), x.into()));
        listing.prepend(vec![Entry::definition(
            marked(mark::HELPER, "ready"),
            ready,
            "# A value, where a delayed argument is expected.\n",
        )]);
    }
}

impl<'a> Delayer<'a> {
    fn is_same(&self, one: &Expr, other: &Expr) -> bool {
        match (one.kind(), other.kind()) {
            (Kind::Name(name), Kind::Name(own)) => {
                name == own && self.flow.place(one) == self.flow.place(other)
            }
            (Kind::Call(_, these), Kind::Call(_, those)) if these.len() == those.len() => one
                .children()
                .into_iter()
                .zip(other.children())
                .all(|(one, other)| deeper(|| self.is_same(one, other))),
            _ => constant(one).is_some() && constant(one) == constant(other),
        }
    }

    fn find_proven<'e>(&mut self, expr: &'e Expr, evaluated: &mut Vec<&'e Expr>) {
        let outer = evaluated.len();
        match expr.kind() {
            Kind::Conditional(clauses) => {
                for (test, value) in clauses {
                    deeper(|| self.find_proven(test, evaluated));
                    let mut parts = vec![test];
                    while let Some(part) = parts.pop() {
                        match part.kind() {
                            Kind::Call(function, arguments) if Operation::named(function).is_some() => {
                                parts.extend(arguments)
                            }
                            Kind::Operation(_, operands) => parts.extend(operands.first()),
                            _ => {}
                        }
                        evaluated.push(part);
                    }
                    deeper(|| self.find_proven(value, evaluated));
                }
            }
            other => {
                if matches!(other, Kind::Call(..))
                    && evaluated.iter().rev().take(REMEMBERED).any(|known| self.is_same(known, expr))
                {
                    self.proven.insert(expr.identity());
                }
                expr.children().into_iter().for_each(|child| deeper(|| self.find_proven(child, evaluated)));
            }
        }
        evaluated.truncate(outer);
    }

    /// Whether the expression is sure to have a value, given which variables are delayed.
    fn is_safe(&self, expr: &Expr, is_delayed: &dyn Fn(Place) -> bool) -> bool {
        match expr.kind() {
            Kind::Constant(_) => true,
            Kind::Name(_) => {
                (self.flow.kinds(expr) != 0 || self.flow.may_be_function(expr))
                    && !self.flow.place(expr).is_some_and(is_delayed)
            }
            Kind::Call(..) if self.proven.contains(&expr.identity()) => true,
            Kind::Call(function, arguments) => {
                let is_total = Operation::named(function).is_some_and(|operation| match operation {
                    Operation::Cons => {
                        self.flow.kinds(&arguments[1]) & NO_LIST == 0
                            && !self.flow.may_be_function(&arguments[1])
                    }
                    _ => operation.is_predicate(),
                });
                is_total && arguments.iter().all(|argument| deeper(|| self.is_safe(argument, is_delayed)))
            }
            _ => is_function(expr),
        }
    }

    fn parameters(&self, function: &Expr, count: usize, index: usize) -> Vec<Place> {
        self.flow
            .callees(function, count)
            .map(|callee| self.flow.functions[callee].parameters[index])
            .collect()
    }

    /// Delays what a call needs delayed. All the functions that it may enter must agree.
    fn choose(&mut self, expr: &Expr) -> bool {
        let Kind::Call(function, arguments) = expr.kind() else { return false };
        let before = self.delayed.len();
        for (index, argument) in arguments.iter().enumerate() {
            let (parameters, is_delayed) =
                (self.parameters(function, arguments.len(), index), |place| self.delayed.contains(&place));
            let may_spoil = || {
                !self.needs.is_sure(function, arguments.len(), index) && !self.is_safe(argument, &is_delayed)
            };
            if parameters.iter().copied().any(is_delayed) || may_spoil() {
                self.delayed.extend(parameters);
            }
        }
        self.delayed.len() > before
    }

    fn is_pending(&self, place: Place) -> bool {
        self.delayed.contains(&place) && self.pending.iter().rev().any(|&(_, pending)| pending == place)
    }

    /// The pending variables that the expression is sure to use.
    fn needed(&mut self, expr: &Expr, least_uses: usize) -> Vec<(Name, Place)> {
        let mut candidates = self.pending.clone();
        candidates.retain(|&(_, place)| {
            expr.descendants()
                .filter(|part| part.as_name().is_some() && self.flow.place(part) == Some(place))
                .nth(least_uses - 1)
                .is_some()
        });
        let names: Vec<Name> = candidates.iter().map(|(name, _)| name.clone()).collect();
        let mut used =
            if names.is_empty() { Vec::new() } else { used_parameters(&names, expr, &mut self.needs) }
                .into_iter();
        candidates.retain(|_| used.next() == Some(true));
        candidates
    }

    /// Evaluates once, beforehand, the delayed variables that would surely be evaluated and might be twice.
    fn sharing(&mut self, expr: &Expr) -> Expr {
        let (needed, outer) = (self.needed(expr, 2), self.pending.clone());
        self.pending.retain(|variable| !needed.contains(variable));
        let body = deeper(|| self.expression(expr));
        self.pending = outer;
        let names: Vec<Name> = needed.into_iter().map(|(name, _)| name).collect();
        let values = references(&names).into_iter().map(|name| call(name, Vec::new())).collect();
        if names.is_empty() { body } else { call(lambda(names, body), values) }
    }

    fn delayed_argument(&mut self, argument: &Expr) -> Expr {
        match argument.kind() {
            Kind::Name(_) if self.flow.place(argument).is_some_and(|place| self.is_pending(place)) => {
                argument.clone()
            }
            Kind::Call(..) if self.is_safe(argument, &|place| self.is_pending(place)) => {
                self.uses_ready = true;
                call(marked(mark::HELPER, "ready"), vec![self.expression(argument)])
            }
            _ => lambda(Vec::new(), self.sharing(argument)),
        }
    }

    fn conditional(&mut self, clauses: &[(Expr, Expr)]) -> Kind {
        let mut changed = Vec::new();
        for (index, (test, value)) in clauses.iter().enumerate() {
            if index > 0 && !self.needed(test, 1).is_empty() {
                let others = Kind::Conditional(clauses[index..].to_vec()).into();
                if !self.needed(&others, 2).is_empty() {
                    changed.push((truth(true), self.sharing(&others)));
                    break;
                }
            }
            changed.push((deeper(|| self.expression(test)), self.sharing(value)));
        }
        Kind::Conditional(changed)
    }

    fn expression(&mut self, expr: &Expr) -> Expr {
        let kind = match expr.kind() {
            Kind::Name(_) if self.flow.place(expr).is_some_and(|place| self.is_pending(place)) => {
                Kind::Call(expr.clone(), Vec::new())
            }
            Kind::Conditional(clauses) => self.conditional(clauses),
            Kind::Lambda(variables, body) => {
                let (own, outer) = (self.flow.callees(expr, variables.len()).next(), self.pending.len());
                let places =
                    own.into_iter().flat_map(|own| self.flow.functions[own].parameters.iter().copied());
                self.pending.extend(
                    variables.iter().cloned().zip(places).filter(|(_, place)| self.delayed.contains(place)),
                );
                let body = self.sharing(body);
                self.pending.truncate(outer);
                Kind::Lambda(variables.clone(), body)
            }
            Kind::Call(function, arguments) => {
                let argument = |(index, argument)| {
                    let is_delayed = self
                        .parameters(function, arguments.len(), index)
                        .iter()
                        .any(|place| self.delayed.contains(place));
                    if is_delayed {
                        self.delayed_argument(argument)
                    } else {
                        deeper(|| self.expression(argument))
                    }
                };
                let arguments = arguments.iter().enumerate().map(argument).collect();
                Kind::Call(deeper(|| self.expression(function)), arguments)
            }
            _ => return expr.map(|child| self.expression(child)),
        };
        Expr::new(kind, expr.span)
    }
}
