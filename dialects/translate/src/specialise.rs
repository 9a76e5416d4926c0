//! Choices that depend on what values can occur: how a test is made, and whether a dot must be allowed for.

use lisp704_core::{Datum, Expr, Kind, Name, Operator, deeper};
use rustc_hash::FxHashSet;

use crate::build::{
    Operation, any_of, atom, call, constant_truth, is_true, joined, lambda, mark, marked, truth,
};
use crate::flow::Flow;
use crate::flow::kinds::{ATOMS, CODE, DIGIT, FUNCTION, Kinds, LETTER, UNKNOWN};
use crate::listing::{Entry, Listing};
use crate::predicates::only_tested;
use crate::vocabulary::Vocabulary;

struct Specialiser<'a> {
    flow: &'a Flow<'a>,
    source: &'a Vocabulary,
    target: &'a Vocabulary,
    /// Whether the two dialects' predicates answer with the same names.
    answers_agree: bool,
    /// The functions that are made to answer with the target's truth values.
    predicates: FxHashSet<Name>,
    uses_is_true: bool,
}

pub(crate) fn specialise(listing: &mut Listing, flow: &Flow<'_>, target: &Vocabulary) {
    let source = flow.source;
    let answers = |dialect: &Vocabulary| (dialect.rules.truth.yes[0], dialect.rules.truth.no[0]);
    let answers_agree = answers(source) == answers(target);
    let predicates = if answers_agree { FxHashSet::default() } else { only_tested(listing, flow) };
    let mut specialiser =
        Specialiser { flow, source, target, answers_agree, predicates, uses_is_true: false };
    for entry in &mut listing.entries {
        if entry.defined().is_some_and(|(name, _)| specialiser.predicates.contains(name)) {
            entry.map(|function| function.map(|body| specialiser.test(body)));
        } else {
            entry.map(|expr| specialiser.value(expr));
        }
    }
    if specialiser.uses_is_true {
        let (x, truth) = (Name::new("x"), source.rules.truth);
        let among = |names: &[&str]| {
            any_of(names.iter().map(|name| Operation::Eq.on(vec![x.clone().into(), atom(name)])).collect())
        };
        let body = Kind::Conditional(vec![
            (among(truth.yes), self::truth(true)),
            (among(truth.no), self::truth(false)),
        ]);
        let comment = format!("# One of {}'s truth values, as a test.\n", source.name);
        listing.prepend(vec![Entry::definition(
            marked(mark::HELPER, "is_true"),
            lambda(vec![x], body.into()),
            &comment,
        )]);
    }
}

/// Whether the expression's value is that of one of the target's own predicates.
fn is_predicate(expr: &Expr, target: &Vocabulary) -> bool {
    match expr.kind() {
        Kind::Call(function, _) => {
            let own = function.as_name().and_then(|name| name.symbol().strip_prefix(mark::TARGET));
            Operation::named(function).is_some_and(Operation::is_predicate)
                || own.is_some_and(|own| target.numeric_predicate(&Name::of_symbol(own)).is_some())
        }
        Kind::Operation(Operator::And | Operator::Or | Operator::Implies, operands) => {
            operands.last().is_some_and(|last| is_predicate(last, target))
        }
        Kind::Operation(operator, _) => matches!(
            operator,
            Operator::Not | Operator::Less | Operator::Greater | Operator::AtLeast | Operator::AtMost
        ),
        _ => false,
    }
}

impl Specialiser<'_> {
    fn answer(&self, holds: bool) -> Expr {
        atom(if holds { self.source.rules.truth.yes[0] } else { self.source.rules.truth.no[0] })
    }

    /// The expression where its value is kept, and so must be the source's.
    fn value(&mut self, expr: &Expr) -> Expr {
        let kind = match expr.kind() {
            _ if is_predicate(expr, self.target) && self.answers_agree => return self.test(expr),
            _ if is_predicate(expr, self.target) => Kind::Conditional(vec![
                (self.test(expr), self.answer(true)),
                (truth(true), self.answer(false)),
            ]),
            Kind::Conditional(clauses) => deeper(|| self.conditional(clauses, Self::value)),
            Kind::Operation(operator, operands)
                if let (true, Some((last, others))) = (operator.is_connective(), operands.split_last()) =>
            {
                let tests: Vec<Expr> = others.iter().map(|operand| deeper(|| self.test(operand))).collect();
                let last = deeper(|| self.value(last));
                if self.answers_agree {
                    return Kind::Operation(*operator, [tests, vec![last]].concat()).into();
                }
                let test = joined(*operator, tests);
                Kind::Conditional(match operator {
                    Operator::Or => vec![(test, self.answer(true)), (truth(true), last)],
                    _ => vec![(test, last), (truth(true), self.answer(*operator == Operator::Implies))],
                })
            }
            _ => return self.parts(expr),
        };
        Expr::new(kind, expr.span)
    }

    /// The expression where it decides something, and so must be a truth value of the target's.
    fn test(&mut self, expr: &Expr) -> Expr {
        if let Some(holds) = constant_truth(expr, &self.source.rules) {
            return truth(holds);
        }
        match expr.kind() {
            Kind::Operation(operator, _) if operator.is_connective() => {
                return expr.map(|operand| self.test(operand));
            }
            Kind::Conditional(clauses) => return deeper(|| self.conditional(clauses, Self::test)).into(),
            Kind::Call(function, _)
                if self.flow.global(function).is_some_and(|name| self.predicates.contains(name)) =>
            {
                return self.parts(expr);
            }
            _ if is_predicate(expr, self.target) => return self.parts(expr),
            _ => {}
        }
        let (value, kinds) = (self.value(expr), self.flow.kinds(expr) & !CODE);
        let takes_digits = |dialect: &Vocabulary| dialect.rules.truth.yes.contains(&"1");
        let doubtful = match (takes_digits(self.source), takes_digits(self.target)) {
            _ if self.target.rules.truth.others_are_true => Kinds::MAX,
            (true, false) => DIGIT | UNKNOWN,
            (false, true) => DIGIT,
            _ => 0,
        };
        let is = |name: &str| Operation::Eq.on(vec![value.clone(), Datum::atom(name).into()]);
        match kinds {
            _ if kinds & doubtful == 0 => value,
            _ if kinds & !LETTER == 0 => is("T"),
            _ if kinds & !DIGIT == 0 && takes_digits(self.source) => is("1"),
            _ => {
                self.uses_is_true = true;
                call(marked(mark::HELPER, "is_true"), vec![value])
            }
        }
    }

    fn conditional(&mut self, clauses: &[(Expr, Expr)], result: fn(&mut Self, &Expr) -> Expr) -> Kind {
        match clauses {
            // The library's `search` has a test that is settled by now.
            [(test, value), _, ..] if is_true(test) => result(self, value).kind().clone(),
            _ => Kind::Conditional(
                clauses.iter().map(|(test, value)| (self.test(test), result(self, value))).collect(),
            ),
        }
    }

    fn parts(&mut self, expr: &Expr) -> Expr {
        let Some((operation, arguments)) = Operation::of_call(expr) else {
            return expr.map(|child| self.value(child));
        };
        let no_list = if self.source.rules.has_null { ATOMS | FUNCTION } else { ATOMS };
        let operation = match operation {
            Operation::Test => return self.test(&arguments[0]),
            Operation::Cdr if !self.flow.may_be(expr, ATOMS) => Operation::Rest,
            Operation::Cons if !self.flow.may_be(&arguments[1], no_list) => Operation::Combine,
            other => other,
        };
        let arguments = arguments.iter().map(|argument| deeper(|| self.value(argument))).collect();
        Expr::new(Kind::Call(operation.name().into(), arguments), expr.span)
    }
}
