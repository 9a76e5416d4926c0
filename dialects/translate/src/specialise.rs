//! Choices that depend on what values can occur: how a test is made, whether a dot must be
//! allowed for, and whether functions and data ever stand in each other's place.

use lisp704_core::{Datum, Diagnostic, Expr, Kind, Name, Operator, deeper};

use crate::build::{Carried, Operation, atom, call, constant_truth, is_simple, lambda, mark, marked, truth};
use crate::flow::{CODE, DECREMENTS, DIGIT, Flow, LETTER, NO_LIST, UNKNOWN};
use crate::listing::{Entry, Listing};
use crate::resolve::OTHERWISE;
use crate::vocabulary::Vocabulary;

/// Makes the last argument of each `search` a function.
pub(crate) fn settle_searches(listing: &mut Listing, flow: &Flow<'_>) -> Result<(), Vec<Diagnostic>> {
    fn settle(expr: &Expr, flow: &Flow<'_>) -> Carried {
        let changed = expr.try_map(|child| settle(child, flow))?;
        let Kind::Call(function, arguments) = changed.kind() else { return Ok(changed) };
        if function.as_name().is_none_or(|name| name.symbol() != OTHERWISE) {
            return Ok(changed);
        }
        let (value, x) = (arguments[0].clone(), Name::new("x"));
        match (flow.may_be_function(expr), flow.kinds(expr)) {
            (true, 0) => Ok(value),
            (false, kinds) if kinds & (CODE | UNKNOWN) == 0 && is_simple(&value) => {
                Ok(lambda(Vec::new(), value))
            }
            (false, kinds) if kinds & (CODE | UNKNOWN) == 0 => {
                Ok(call(lambda(vec![x.clone()], lambda(Vec::new(), x.into())), vec![value]))
            }
            _ => Err(Diagnostic::new(
                "this may be a function or data, and only lisp's own `search` can tell which",
                expr.span,
            )
            .with_hint("write it as λ[[]; …]")),
        }
    }
    listing.try_change(|expr| settle(expr, flow))
}

struct Specialiser<'a> {
    flow: &'a Flow<'a>,
    source: &'a Vocabulary,
    target: &'a Vocabulary,
    /// Whether the two dialects' predicates answer with the same names.
    answers_agree: bool,
    uses_is_true: bool,
}

pub(crate) fn specialise(
    listing: &mut Listing,
    flow: &Flow<'_>,
    source: &Vocabulary,
    target: &Vocabulary,
) -> Result<(), Vec<Diagnostic>> {
    let answers = |dialect: &Vocabulary| (dialect.rules.truth.yes[0], dialect.rules.truth.no[0]);
    let mut specialiser = Specialiser {
        flow,
        source,
        target,
        answers_agree: answers(source) == answers(target),
        uses_is_true: false,
    };
    listing.try_change(|expr| specialiser.value(expr))?;
    if specialiser.uses_is_true {
        let (x, truth) = (Name::new("x"), source.rules.truth);
        let among = |names: &[&str]| {
            let mut tests: Vec<Expr> = names
                .iter()
                .map(|name| call(Operation::Eq.name(), vec![x.clone().into(), atom(name)]))
                .collect();
            if tests.len() == 1 { tests.remove(0) } else { Kind::Operation(Operator::Or, tests).into() }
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
    Ok(())
}

/// Whether the expression's value is that of one of the target's own predicates.
fn is_predicate(expr: &Expr) -> bool {
    match expr.kind() {
        Kind::Call(function, _) => {
            let own = function.as_name().and_then(|name| name.symbol().strip_prefix(mark::TARGET));
            Operation::named(function).is_some_and(Operation::is_predicate)
                || matches!(own, Some("LESSP" | "GREATERP" | "NUMBERP"))
        }
        Kind::Operation(Operator::And | Operator::Or | Operator::Implies, operands) => {
            operands.last().is_some_and(is_predicate)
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
    fn value(&mut self, expr: &Expr) -> Carried {
        let kind = match expr.kind() {
            _ if is_predicate(expr) && self.answers_agree => return deeper(|| self.test(expr)),
            _ if is_predicate(expr) => Kind::Conditional(vec![
                (deeper(|| self.test(expr))?, self.answer(true)),
                (truth(true), self.answer(false)),
            ]),
            Kind::Conditional(clauses) => deeper(|| self.conditional(clauses, Self::value))?,
            Kind::Operation(operator, operands)
                if let (true, Some((last, others))) = (operator.is_connective(), operands.split_last()) =>
            {
                let mut tests = others
                    .iter()
                    .map(|operand| deeper(|| self.test(operand)))
                    .collect::<Carried<Vec<_>>>()?;
                let last = deeper(|| self.value(last))?;
                if self.answers_agree {
                    return Ok(Kind::Operation(*operator, [tests, vec![last]].concat()).into());
                }
                let test =
                    if tests.len() == 1 { tests.remove(0) } else { Kind::Operation(*operator, tests).into() };
                Kind::Conditional(match operator {
                    Operator::Or => vec![(test, self.answer(true)), (truth(true), last)],
                    _ => vec![(test, last), (truth(true), self.answer(*operator == Operator::Implies))],
                })
            }
            _ => return deeper(|| self.parts(expr)),
        };
        Ok(Expr::new(kind, expr.span))
    }

    /// The expression where it decides something, and so must be a truth value of the target's.
    fn test(&mut self, expr: &Expr) -> Carried {
        if let Some(holds) = constant_truth(expr, &self.source.rules) {
            return Ok(truth(holds));
        }
        match expr.kind() {
            Kind::Operation(operator, _) if operator.is_connective() => {
                return expr.try_map(|operand| deeper(|| self.test(operand)));
            }
            Kind::Conditional(clauses) => return Ok(self.conditional(clauses, Self::test)?.into()),
            _ if is_predicate(expr) => return self.parts(expr),
            _ => {}
        }
        let (value, kinds) = (self.value(expr)?, self.flow.kinds(expr));
        let takes_digits = |dialect: &Vocabulary| dialect.rules.truth.yes.contains(&"1");
        let doubtful = match (takes_digits(self.source), takes_digits(self.target)) {
            _ if self.target.rules.truth.others_are_true => u8::MAX,
            (true, false) => DIGIT | UNKNOWN,
            (false, true) => DIGIT,
            _ => 0,
        };
        let is = |datum: Datum| call(Operation::Eq.name(), vec![value.clone(), datum.into()]);
        Ok(match kinds & !CODE {
            _ if self.flow.may_be_function(expr) && self.target.rules.truth.others_are_true => {
                self.checked(value)
            }
            kinds if kinds & doubtful == 0 => value,
            LETTER => is(Datum::atom("T")),
            DIGIT if takes_digits(self.source) && !self.flow.may_be_function(expr) => is(Datum::atom("1")),
            _ => self.checked(value),
        })
    }

    fn checked(&mut self, value: Expr) -> Expr {
        self.uses_is_true = true;
        call(marked(mark::HELPER, "is_true"), vec![value])
    }

    fn conditional(
        &mut self,
        clauses: &[(Expr, Expr)],
        result: fn(&mut Self, &Expr) -> Carried,
    ) -> Carried<Kind> {
        // The library's `search` has a test that is settled by now.
        if let [(test, value), _, ..] = clauses
            && matches!(test.kind(), Kind::Constant(lisp704_core::Constant::Truth(true)))
        {
            return Ok(result(self, value)?.kind().clone());
        }
        let clauses =
            clauses.iter().map(|(test, value)| Ok((deeper(|| self.test(test))?, result(self, value)?)));
        Ok(Kind::Conditional(clauses.collect::<Carried<_>>()?))
    }

    fn refusal(&self, what: &str, expr: &Expr) -> Diagnostic {
        Diagnostic::new(format!("{what}, which cannot be translated to {}", self.target.name), expr.span)
    }

    fn parts(&mut self, expr: &Expr) -> Carried {
        let Kind::Call(function, arguments) = expr.kind() else {
            return expr.try_map(|child| self.value(child));
        };
        let Some(operation) = Operation::named(function) else {
            if self.flow.kinds(function) & CODE != 0 {
                let hint = "that is eval of a computed form; pass the function itself, by its name in lower case or as a λ";
                return Err(self
                    .refusal("an expression may be used as a function here", expr)
                    .with_hint(hint));
            }
            return expr.try_map(|child| self.value(child));
        };
        let has_strings = self.source.dialect.lexicon().strings || self.target.dialect.lexicon().strings;
        if has_strings && arguments.iter().any(|argument| self.flow.may_be_function(argument)) {
            return Err(self
                .refusal("a function may be treated as data here", expr)
                .with_hint("a string holds only characters"));
        }
        let onto_function = operation == Operation::Cons && self.flow.may_be_function(&arguments[1]);
        if onto_function && self.source.rules.end.is_some() && self.target.rules.has_null
            || onto_function && self.source.rules.has_null
        {
            return Err(self.refusal("a function may become the rest of a list here", expr));
        }
        let operation = match operation {
            Operation::Cdr if self.flow.places[DECREMENTS].kinds & NO_LIST == 0 => Operation::Rest,
            Operation::Cons if self.flow.kinds(&arguments[1]) & NO_LIST == 0 => Operation::Combine,
            other => other,
        };
        let arguments = arguments.iter().map(|argument| self.value(argument)).collect::<Carried<_>>()?;
        Ok(Expr::new(Kind::Call(operation.name().into(), arguments), expr.span))
    }
}
