//! The search for a counterexample on one machine.

use super::hunt::{Judge, Ruling, hunt};
use super::mentions::Mentions;
use super::report::{Counterexample, Extent, Search};
use super::trial::{Evaluated, Trial, Tried};
use crate::program::Law;
use crate::run::MachineInner;
use crate::{Constant, Datum, Expr, Failure, Limit, Machine, Value, deeper};

/// Cases from the ranges, and their steps, after which the rest are left.
const MOST_LISTED: u64 = 1_000_000;
const MOST_STEPS: u64 = 200_000_000;

/// One set of values for the variables that have no range, while it is being tried.
struct Round<'a> {
    free_values: &'a [Datum],
    may_wait: bool,
    ruling: Ruling,
}

struct Searcher<'a> {
    machine: &'a mut Machine,
    law: &'a Law,
    trial: Trial,
    counterexample: Option<Counterexample>,
    /// Where the base registers hold its values.
    held: usize,
    has_left_some: bool,
}

impl Searcher<'_> {
    fn record(&mut self, values: &[Value], free_values: &[Datum], Tried { sides, link, .. }: &Tried) {
        self.machine.memory.base.held[self.held..][..values.len()].copy_from_slice(values);
        let (machine, mut free_values) = (&*self.machine, free_values.iter());
        let text = |value: Value, most| machine.wording().abridged(machine.tree(value), most);
        let side = |side: &Evaluated| match side {
            Ok(value) => (text(*value, 300), None),
            Err(limit @ Failure::Limit(_)) => ("unfinished".to_owned(), Some(limit.to_string())),
            Err(failure) => ("undefined".to_owned(), Some(failure.to_string())),
        };
        let binding = |(variable, &value)| format!("{variable} = {}", text(value, 200));
        let constant = |(&value, range): (&Value, &Option<Expr>)| match range {
            None if let Some(datum) = free_values.next() => Constant::Written(datum.clone()),
            _ => Constant::Stored(value),
        };
        self.counterexample = Some(Counterexample {
            values: values.iter().zip(&self.law.ranges).map(constant).collect(),
            bindings: self.law.variables.iter().zip(values).map(binding).collect::<Vec<_>>().join(", "),
            link: *link,
            sides: sides[*link..].iter().take(2).map(side).collect(),
        });
    }

    /// Tries each way of giving values to the variables that have none yet.
    fn complete(&mut self, values: &mut Vec<Value>, round: &mut Round<'_>) -> Result<(), Limit> {
        let held = self.machine.memory.base.held.len();
        let choices = match self.trial.ranges.get(values.len()).copied() {
            None => {
                let tried = self.trial.case(self.machine, values, round.may_wait)?;
                if tried.ruling.has_counterexample() {
                    self.record(values, round.free_values, &tried);
                }
                Err(tried.ruling)
            }
            Some(Some(range)) => self.trial.elements(self.machine, range, values, round.may_wait)?,
            Some(None) => {
                let index = self.trial.ranges[..values.len()].iter().filter(|range| range.is_none()).count();
                let value = self.machine.memory.store(&round.free_values[index])?;
                self.machine.memory.base.held.push(value);
                Ok(vec![value])
            }
        };
        let most = self.machine.options().limits.cases.unwrap_or(MOST_LISTED);
        for value in choices.unwrap_or_else(|ruling| {
            round.ruling.add(ruling);
            Vec::new()
        }) {
            let is_spent = round.ruling.counts.tried >= most || round.ruling.steps >= MOST_STEPS;
            self.has_left_some |= is_spent;
            if is_spent || round.ruling.has_counterexample() {
                break;
            }
            values.push(value);
            deeper(|| self.complete(values, round))?;
            values.pop();
        }
        self.machine.memory.base.held.truncate(held);
        Ok(())
    }
}

impl Judge for Searcher<'_> {
    fn judge(&mut self, free_values: &[Datum], may_wait: bool) -> Result<Ruling, Limit> {
        let (mut round, held) =
            (Round { free_values, may_wait, ruling: Ruling::default() }, self.machine.memory.base.held.len());
        match self.complete(&mut Vec::new(), &mut round) {
            // A small memory has no room for the largest cases.
            Err(Limit::Storage(_)) if !free_values.is_empty() => {
                self.machine.memory.base.held.truncate(held);
                round.ruling.add(Ruling::passed_over(true));
            }
            other => other?,
        }
        Ok(round.ruling)
    }
}

pub(crate) fn search(machine: &mut Machine, law: &Law, mentions: &Mentions) -> Result<Search, Limit> {
    let (trial, options) = (Trial::new(machine, law, mentions)?, machine.options().clone());
    let held = machine.memory.base.held.len();
    machine.memory.base.held.resize(held + law.variables.len(), Value::END);
    let mut searcher = Searcher { machine, law, trial, counterexample: None, held, has_left_some: false };
    let (counts, is_shrunk) = hunt(&mut searcher, mentions, &options)?;
    let extent = match mentions.variables {
        0 if searcher.has_left_some => Extent::SomeListed,
        0 => Extent::AllListed,
        _ if searcher.counterexample.is_some() && !is_shrunk => Extent::Smallest,
        _ => Extent::Random,
    };
    Ok(Search {
        counts,
        extent,
        counterexample: searcher.counterexample,
        telling_failure: searcher.trial.telling_failure,
    })
}
