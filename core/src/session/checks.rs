//! The items that are true or false.

use super::{Findings, Outcome, Session, SessionInner, Watching};
use crate::host::Span;
use crate::program::Law;
use crate::run::MachineInner;
use crate::steps::reduces;
use crate::{Expr, Failure, Kind, Value, law};

/// A side of a counterexample may never end.
const WATCHED_STEPS: u64 = 10_000_000;

/// The first link of a chain that does not hold.
#[derive(Clone, Copy, Debug)]
pub struct FalseLink {
    /// It is counted from 1.
    pub number: usize,
    /// Where its right side is.
    pub right_side: Span,
    /// What is wrong with it.
    pub flaw: Flaw,
}

/// What may be wrong with a link.
#[derive(Clone, Copy, Debug)]
pub enum Flaw {
    /// Its sides have different values.
    DifferentValues,
    /// The values are the same, but the one side does not reduce to the other.
    NoReduction,
    /// The search for a reduction was given up.
    TooFar,
}

impl Session {
    fn verdict(&self, holds: bool, expected: Option<Value>, actual: Option<Value>) -> Outcome {
        let show = |side: Option<Value>| {
            side.map_or("undefined".to_owned(), |value| {
                self.machine.wording().abridged(self.machine.tree(value), 300)
            })
        };
        Outcome::Verdict {
            holds,
            text: self.machine.brief(self.machine.truth(holds)),
            expected: show(expected),
            actual: show(actual),
        }
    }

    /// An equation or a chain. The sides after the first false link are not evaluated.
    pub(super) fn chain(
        &mut self,
        sides: &[Expr],
        watcher: &mut Watching<'_>,
        findings: &mut Findings,
    ) -> Result<Outcome, Failure> {
        let before = self.machine.fuel.taken();
        let left = self.evaluate(&sides[0], watcher)?;
        let mut right = left;
        for (index, side) in sides.iter().enumerate().skip(1) {
            right = match side.kind() {
                Kind::Constant(_) => self.evaluate(side, &mut None)?,
                _ => self.evaluate(side, watcher)?,
            };
            if !self.machine.memory.same_expression(left, right) {
                findings.false_link =
                    Some(FalseLink { number: index, right_side: side.span, flaw: Flaw::DifferentValues });
                break;
            }
        }
        if self.machine.options().inner.checks_reductions && sides.len() > 2 {
            let equal = findings.false_link.map_or(sides.len(), |link| link.number);
            let steps = self.machine.fuel.taken() - before;
            findings.false_link = self.first_leap(&sides[..equal], steps).or(findings.false_link);
            self.machine.poll()?;
        }
        Ok(self.verdict(findings.false_link.is_none(), Some(right), Some(left)))
    }

    /// The first link that is no reduction, among sides that have the same value and took so many steps.
    fn first_leap(&mut self, sides: &[Expr], steps: u64) -> Option<FalseLink> {
        let arguments = self.dialect.rules(self.machine.options().mode).arguments;
        (1..sides.len()).find_map(|number| {
            let flaw =
                match reduces(&mut self.machine, [&sides[number - 1], &sides[number]], arguments, steps) {
                    Some(true) => return None,
                    Some(false) => Flaw::NoReduction,
                    None => Flaw::TooFar,
                };
            Some(FalseLink { number, right_side: sides[number].span, flaw })
        })
    }

    pub(super) fn claim(
        &mut self,
        expr: &Expr,
        watcher: &mut Watching<'_>,
        findings: &mut Findings,
    ) -> Result<Outcome, Failure> {
        match self.evaluate(expr, watcher) {
            Ok(value) => Ok(self.verdict(false, None, Some(value))),
            Err(Failure::Limit(limit)) => Err(limit.into()),
            Err(failure) => {
                findings.warnings.extend(self.hollow_claim(&failure, expr.span));
                findings.failure = Some(failure);
                Ok(self.verdict(true, None, None))
            }
        }
    }

    /// A watcher is shown the counterexample's reduction.
    pub(super) fn law(
        &mut self,
        law: &Law,
        watcher: &mut Watching<'_>,
        findings: &mut Findings,
    ) -> Result<Outcome, Failure> {
        let mentions = self.mentions(law);
        let search = findings.search.insert(Box::new(law::search(&mut self.machine, law, &mentions)?));
        if let Some(mut doubt) = search.doubt(law.sides[0].span) {
            self.advise_on_doubt(&mut doubt);
            if search.is_untested() {
                return Ok(Outcome::Undefined(doubt));
            }
            findings.warnings.push(doubt);
        }
        let mut values = [String::new(), self.machine.brief(self.machine.truth(true))];
        match &search.counterexample {
            None => values[1].clear(),
            Some(case) => {
                for (index, (value, _)) in case.sides.iter().enumerate() {
                    values[index].clone_from(value);
                    if watcher.is_some() {
                        self.machine.begin_case(self.machine.options().limits.steps.unwrap_or(WATCHED_STEPS));
                        // If it is undefined, the search has already said why.
                        _ = self
                            .evaluate(&law.instance(&law.sides[case.link + index], &case.values), watcher);
                    }
                }
            }
        }
        let holds = search.counterexample.is_none();
        let [actual, expected] = values;
        Ok(Outcome::Verdict { holds, text: self.machine.brief(self.machine.truth(holds)), expected, actual })
    }
}
