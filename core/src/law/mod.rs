//! Trying a law on a dialect's expressions, smallest first. Trying proves nothing: it only fails
//! to find a counterexample.

mod cases;
mod mentions;
mod trial;

pub use cases::{Cases, Members, Sets};
pub(crate) use mentions::Mentions;
pub(crate) use trial::CASES;
pub use trial::{Effort, Evaluated, Trial};

use std::fmt;

use crate::diagnostics::{DiagnosticInner, Hint, Proposal};
use crate::program::Law;
use crate::run::MachineInner;
use crate::{Datum, Diagnostic, Failure, Limit, Machine, Tree};

/// What the search for a counterexample came to.
#[derive(Clone, Debug, Default)]
pub struct Search {
    pub tried: u64,
    /// Cases that hit a limit, or whose condition was not true.
    pub passed_over: u64,
    /// Cases that hold because no side has a value.
    pub undefined: u64,
    pub counterexample: Option<Counterexample>,
    /// A warning, if no case put the law to any test.
    pub doubt: Option<Diagnostic>,
}

/// The first case of which a law is false.
#[derive(Clone, Debug)]
pub struct Counterexample {
    pub(crate) values: Vec<Datum>,
    /// `x = A, y = B`
    pub bindings: String,
    /// The index of the first side that differs from the next.
    pub(crate) link: usize,
    /// The values of those two sides, or of the only one, each with the reason if it is undefined.
    pub sides: Vec<(String, Option<String>)>,
}

impl Counterexample {
    /// "the left side is A", and so on.
    pub fn findings(&self) -> Vec<String> {
        let names = match (self.sides.len(), self.link) {
            (1, _) => vec!["the value".to_owned()],
            (_, 0) => vec!["the left side".to_owned(), "the right side".to_owned()],
            (_, link) => vec![format!("side {}", link + 1), format!("side {}", link + 2)],
        };
        let finding = |(name, (value, reason)): (&String, &(String, Option<String>))| {
            format!(
                "{name} is {value}{}",
                reason.as_ref().map(|reason| format!(" ({reason})")).unwrap_or_default()
            )
        };
        names.iter().zip(&self.sides).map(finding).collect()
    }
}

impl fmt::Display for Search {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(case) = &self.counterexample {
            return write!(
                out,
                "the smallest counterexample is {}, where {}",
                case.bindings,
                case.findings().join(" and ")
            );
        }
        let plural = if self.tried == 1 { "" } else { "s" };
        write!(
            out,
            "no counterexample found: {} case{plural} tried, {} passed over",
            self.tried, self.passed_over
        )?;
        if self.undefined > 0 { write!(out, ", {} undefined on both sides", self.undefined) } else { Ok(()) }
    }
}

/// `x = A, y = B`
fn bindings(machine: &Machine, law: &Law, values: &[Datum]) -> String {
    let binding =
        |(variable, value)| format!("{variable} = {}", machine.wording().abridged(Tree::Written(value), 200));
    law.variables.iter().zip(values).map(binding).collect::<Vec<_>>().join(", ")
}

/// The index of the first side that makes the case false, if one does.
fn false_link(machine: &Machine, sides: &[Evaluated]) -> Option<usize> {
    if let [only] = sides {
        let is_true =
            only.as_ref().is_ok_and(|&value| machine.truth.test(value, &machine.memory) == Some(true));
        return (!is_true).then_some(0);
    }
    sides.windows(2).position(|link| match link {
        [Ok(left), Ok(right)] => !machine.memory.same_expression(*left, *right),
        _ => link.iter().any(Result::is_ok),
    })
}

pub(crate) fn search(machine: &mut Machine, law: &Law, cases: Cases) -> Result<Search, Limit> {
    let mut trial = Trial::new(machine, law)?;
    let effort = Effort::new(machine);
    let mut search = Search::default();
    let mut first_failure = None;
    for values in cases {
        if effort.is_spent(machine, search.tried) {
            break;
        }
        search.tried += 1;
        let Some(sides) = trial.case(machine, &values)? else {
            search.passed_over += 1;
            continue;
        };
        if let Some(link) = false_link(machine, &sides) {
            let shown = |side: &Evaluated| match side {
                Ok(value) => (machine.wording().abridged(machine.tree(*value), 300), None),
                Err(failure) => ("undefined".to_owned(), Some(failure.to_string())),
            };
            let sides = sides[link..].iter().take(2).map(shown).collect();
            search.counterexample =
                Some(Counterexample { bindings: bindings(machine, law, &values), values, link, sides });
            return Ok(search);
        }
        if let Some(Err(failure)) = sides.into_iter().next() {
            search.undefined += 1;
            first_failure.get_or_insert(failure);
        }
    }
    if search.passed_over + search.undefined == search.tried {
        search.doubt = Some(untested(law, first_failure.or(trial.first_obstacle)));
    }
    Ok(search)
}

/// A misspelt name makes every case undefined, and so would make any law hold.
fn untested(law: &Law, failure: Option<Failure>) -> Diagnostic {
    let (message, span) = (
        "no case put this law to the test: each was passed over, or undefined on both sides",
        law.sides[0].span,
    );
    let Some(failure) = failure else {
        let hint = Hint::new("the condition was never true", Proposal::Flag("cases", "tries more"));
        return Diagnostic::warning(message, span).with(hint);
    };
    let mut warning = Diagnostic::of(failure, span);
    warning.notes.push(format!("for example: {}", warning.message));
    (warning.message, warning.is_warning) = (message.to_owned(), true);
    warning
}
