//! Substituted arguments in a dialect that evaluates them first.
//!
//! An argument that might be undefined and might go unused is passed as `λ[[]; e]`. Any other
//! is evaluated at once, which gives the same value.

use lisp704_core::{Expr, Kind, Name, deeper};
use rustc_hash::FxHashSet;

use super::safety::Safety;
use super::strictness::{Needs, until_steady};
use crate::build::{call, lambda, mark, marked, references, truth};
use crate::flow::{Flow, Point};
use crate::listing::{Entry, Listing};

struct Delayer<'a> {
    flow: &'a Flow<'a>,
    needs: Needs<'a>,
    safety: Safety<'a>,
    delayed: FxHashSet<Point>,
    /// The variables in sight that hold a λ in place of their value.
    pending: Vec<(Name, Point)>,
    uses_ready: bool,
}

pub(crate) fn delay(listing: &mut Listing, flow: &Flow<'_>) {
    let (needs, safety) = (Needs::of(flow), Safety::of(listing, flow));
    let mut delayer = Delayer {
        flow,
        needs,
        safety,
        delayed: FxHashSet::default(),
        pending: Vec::new(),
        uses_ready: false,
    };
    let calls: Vec<&Expr> = listing.parts().filter(|part| matches!(part.kind(), Kind::Call(..))).collect();
    until_steady(calls.len(), |index| delayer.choose(calls[index]));
    if delayer.delayed.is_empty() {
        return;
    }
    listing.change(|expr| delayer.expression(expr));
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

impl Delayer<'_> {
    fn parameters(&self, function: &Expr, count: usize, index: usize) -> Vec<Point> {
        self.flow.callees(function, count).map(|callee| self.flow.parameters(callee)[index]).collect()
    }

    /// Delays what a call needs delayed. All the functions that it may enter must agree.
    fn choose(&mut self, expr: &Expr) -> bool {
        let Kind::Call(function, arguments) = expr.kind() else { return false };
        let before = self.delayed.len();
        for (index, argument) in arguments.iter().enumerate() {
            let (parameters, is_delayed) =
                (self.parameters(function, arguments.len(), index), |place| self.delayed.contains(&place));
            let may_spoil = || {
                !self.needs.is_sure(function, arguments.len(), index)
                    && !self.safety.is_safe(argument, &is_delayed)
            };
            if parameters.iter().copied().any(is_delayed) || may_spoil() {
                self.delayed.extend(parameters);
            }
        }
        self.delayed.len() > before
    }

    fn is_pending(&self, place: Point) -> bool {
        self.delayed.contains(&place) && self.pending.iter().rev().any(|&(_, pending)| pending == place)
    }

    /// The pending variables that the expression is sure to use.
    fn needed(&self, expr: &Expr, least_uses: usize) -> Vec<(Name, Point)> {
        let mut candidates = self.pending.clone();
        candidates.retain(|&(_, place)| {
            expr.descendants()
                .filter(|part| self.flow.binding(part) == Some(place))
                .nth(least_uses - 1)
                .is_some()
        });
        let names: Vec<Name> = candidates.iter().map(|(name, _)| name.clone()).collect();
        let mut used =
            if names.is_empty() { Vec::new() } else { self.needs.used_among(&names, expr) }.into_iter();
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
            Kind::Name(_) if self.flow.binding(argument).is_some_and(|place| self.is_pending(place)) => {
                argument.clone()
            }
            Kind::Call(..) if self.safety.is_safe(argument, &|place| self.is_pending(place)) => {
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
            Kind::Name(_) if self.flow.binding(expr).is_some_and(|place| self.is_pending(place)) => {
                Kind::Call(expr.clone(), Vec::new())
            }
            Kind::Conditional(clauses) => self.conditional(clauses),
            Kind::Lambda(variables, body) => {
                let (own, outer) = (self.flow.callees(expr, variables.len()).next(), self.pending.len());
                let places = own.into_iter().flat_map(|own| self.flow.parameters(own).iter().copied());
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
