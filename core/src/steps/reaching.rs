//! Whether one expression reduces to another, by steps in any order.
//!
//! Any reduction can be put in a standard order: first the steps that replace the expression as a whole,
//! and then those inside its parts. So it is enough to take steps of the first kind, and to ask after
//! each whether the parts reduce to the other's parts.

use std::mem::discriminant;

use rustc_hash::FxHashMap;

use super::rewriting::Rewriter;
use crate::run::MachineInner;
use crate::syntax::NameInner;
use crate::{Arguments, Constant, Expr, Kind, Machine, Name, Operator, deeper};

/// The parts that may be looked at for one link. An evaluation counts as fifty.
const FUEL: u64 = 5_000_000;
/// The steps that are taken from a part that has no value. It may stand in a branch that is never chosen, and go on for ever.
const STEPS_WITHOUT_A_VALUE: usize = 8;

struct Matcher<'a> {
    rewriter: Rewriter<'a>,
    answers: FxHashMap<[usize; 2], ([Expr; 2], bool)>,
    fresh_names: usize,
}

/// `a · [b · c]` as a, b and c.
fn factors(sign: Operator, expr: &Expr) -> Vec<Expr> {
    match expr.kind() {
        Kind::Operation(own, operands) if *own == sign => {
            operands.iter().flat_map(|operand| deeper(|| factors(sign, operand))).collect()
        }
        _ => vec![expr.clone()],
    }
}

/// The conditional that a connective is short for (paper §2d).
fn as_conditional(sign: Operator, operands: &[Expr]) -> Option<Expr> {
    let [yes, no] = [true, false].map(|holds| Expr::from(Kind::Constant(Constant::Truth(holds))));
    let (test, chosen, otherwise) = match (sign, operands) {
        (Operator::And, [p, q]) => (p, q, &no),
        (Operator::Or, [p, q]) => (p, &yes, q),
        (Operator::Implies, [p, q]) => (p, q, &yes),
        (Operator::Not, [p]) => (p, &no, &yes),
        _ => return None,
    };
    Some(Kind::Conditional(vec![(test.clone(), chosen.clone()), (yes.clone(), otherwise.clone())]).into())
}

impl Matcher<'_> {
    fn each_reaches(&mut self, from: &Expr, to: &Expr) -> bool {
        let (own, others) = (from.children(), to.children());
        own.len() == others.len() && own.into_iter().zip(others).all(|(from, to)| self.reaches(from, to))
    }

    /// The paper writes 2 · 1 · 0! for 2 · [1 · 0!].
    fn reaches_regrouped(&mut self, sign: Operator, from: &[Expr], to: &[Expr]) -> bool {
        let group = |all: &[Expr]| {
            if let [only] = all { only.clone() } else { Kind::Operation(sign, all.to_vec()).into() }
        };
        let splits = (1..to.len()).map(|other| (1, other)).chain((2..from.len()).map(|own| (own, 1)));
        splits.filter(|&(own, other)| own < from.len() && other < to.len()).any(|(own, other)| {
            self.reaches(&group(&from[..own]), &group(&to[..other]))
                && self.reaches(&group(&from[own..]), &group(&to[other..]))
        })
    }

    /// Whether the two are of one form, and the parts of the first reduce to those of the second.
    fn parts_reach(&mut self, from: &Expr, to: &Expr) -> bool {
        let (from, to) = (&self.rewriter.with_signs(from), &self.rewriter.with_signs(to));
        match (from.kind(), to.kind()) {
            (Kind::Name(own), Kind::Name(other)) | (Kind::Go(own), Kind::Go(other)) => own == other,
            (Kind::Assign(own, _), Kind::Assign(other, _)) => own == other && self.each_reaches(from, to),
            (Kind::Operation(sign, _), Kind::Operation(other, _)) => {
                let is_associative =
                    matches!(sign, Operator::Plus | Operator::Times | Operator::And | Operator::Or);
                sign == other
                    && (self.each_reaches(from, to)
                        || is_associative
                            && self.reaches_regrouped(*sign, &factors(*sign, from), &factors(*sign, to)))
            }
            (Kind::Operation(sign, operands), Kind::Conditional(_)) => {
                as_conditional(*sign, operands).is_some_and(|from| self.reaches(&from, to))
            }
            // The names of bound variables do not matter.
            (Kind::Lambda(_, body), Kind::Lambda(_, other))
            | (Kind::Label(_, body), Kind::Label(_, other)) => {
                let numbers = self.fresh_names..self.fresh_names + from.bound_names().len();
                self.fresh_names = numbers.end;
                let names: Vec<Expr> =
                    numbers.map(|number| Name::system(&format!("bound {number}")).into()).collect();
                let body = self.rewriter.substitute(body, from.bound_names(), &names);
                let other = self.rewriter.substitute(other, to.bound_names(), &names);
                names.len() == to.bound_names().len() && self.reaches(&body, &other)
            }
            (own, other) => {
                discriminant(own) == discriminant(other)
                    && from.bound_names() == to.bound_names()
                    && self.each_reaches(from, to)
            }
        }
    }

    /// Whether they have the same value or both have none, as an expression and what it reduces to must.
    fn may_be_equal(&mut self, from: &Expr, to: &Expr) -> bool {
        let (own, other) = (self.rewriter.value(from), self.rewriter.value(to));
        let memory = &self.rewriter.machine.memory;
        match (own, other) {
            (Some(own), Some(other)) => {
                memory.same_expression(own, other) || memory.is_function(own) && memory.is_function(other)
            }
            _ => own == other,
        }
    }

    fn search(&mut self, from: &Expr, to: &Expr) -> bool {
        if matches!(to.kind(), Kind::Constant(_) | Kind::NameOr(..)) {
            return self.may_be_equal(from, to);
        }
        if self.parts_reach(from, to) {
            return true;
        }
        let most = match self.rewriter.value(from) {
            _ if !self.may_be_equal(from, to) => 0,
            Some(_) => usize::MAX,
            None => STEPS_WITHOUT_A_VALUE,
        };
        let mut from = from.clone();
        for _ in 0..most {
            let Some(next) = self.rewriter.step(&from).filter(|_| self.rewriter.spend(10)) else { break };
            if self.parts_reach(&next, to) {
                return true;
            }
            from = next;
        }
        false
    }

    fn reaches(&mut self, from: &Expr, to: &Expr) -> bool {
        let key = [from.identity(), to.identity()];
        if let Some(&(_, answer)) = self.answers.get(&key) {
            return answer;
        }
        let answer = self.rewriter.spend(10) && deeper(|| self.search(from, to));
        self.answers.insert(key, ([from.clone(), to.clone()], answer));
        answer
    }
}

/// Whether an expression reduces to another that has the same value, which took so many steps.
/// `None` if the search was given up.
pub(crate) fn reduces(
    machine: &mut Machine,
    [from, to]: [&Expr; 2],
    arguments: Arguments,
    steps: u64,
) -> Option<bool> {
    if matches!(to.kind(), Kind::Constant(_)) {
        return Some(true);
    }
    let was_muted = machine.mute(true);
    let rewriter = Rewriter::new(machine, arguments, 2 * steps + 10_000, FUEL);
    let mut matcher = Matcher { rewriter, answers: FxHashMap::default(), fresh_names: 0 };
    let reaches = matcher.reaches(from, to);
    matcher.rewriter.machine.mute(was_muted);
    (matcher.rewriter.fuel > 0).then_some(reaches)
}
