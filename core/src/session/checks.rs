//! The items that are true or false.

use super::{Findings, Outcome, Session, SessionInner, Watching};
use crate::program::Law;
use crate::run::MachineInner;
use crate::{Expr, Failure, Kind, Value, law};

impl Session {
    pub(super) fn verdict(&self, holds: bool, expected: Option<Value>, actual: Option<Value>) -> Outcome {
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
        let left = self.evaluate(&sides[0], watcher)?;
        let mut right = left;
        for (index, side) in sides.iter().enumerate().skip(1) {
            right = match side.kind() {
                Kind::Constant(_) => self.evaluate(side, &mut None)?,
                _ => self.evaluate(side, watcher)?,
            };
            if !self.machine.memory.same_expression(left, right) {
                findings.false_link = Some((index, side.span));
                return Ok(self.verdict(false, Some(right), Some(left)));
            }
        }
        Ok(self.verdict(true, Some(right), Some(left)))
    }

    /// A watcher is shown the counterexample's reduction.
    pub(super) fn law(
        &mut self,
        law: &Law,
        watcher: &mut Watching<'_>,
        findings: &mut Findings,
    ) -> Result<Outcome, Failure> {
        let cases = self.cases(law);
        let search = findings.search.insert(Box::new(law::search(&mut self.machine, law, cases)?));
        if let Some(doubt) = &mut search.doubt {
            self.advise_on_doubt(doubt);
        }
        let mut values = [String::new(), self.machine.brief(self.machine.truth(true))];
        match &search.counterexample {
            None => values[1].clear(),
            Some(case) => {
                for (index, (value, _)) in case.sides.iter().enumerate() {
                    values[index].clone_from(value);
                    if watcher.is_some() {
                        self.machine.begin_case(u64::MAX);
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
