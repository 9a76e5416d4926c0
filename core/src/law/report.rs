//! What a search came to, in words.

use std::fmt;

use super::hunt::Counts;
use crate::diagnostics::{DiagnosticInner, Hint, Proposal};
use crate::host::{Span, counted};
use crate::{Constant, Diagnostic, Failure};

/// A law that fewer cases test gets a warning, unless they are most of those that were tried.
const FEW: u64 = 50;

/// Which cases a search came to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// Only the smallest, in order.
    Smallest,
    /// Those, and random ones.
    Random,
    /// Every variable has a range, and these are all the cases, or only the first.
    AllListed,
    SomeListed,
}

/// What the search for a counterexample came to.
#[derive(Clone, Debug)]
pub struct Search {
    pub counts: Counts,
    pub extent: Extent,
    pub counterexample: Option<Counterexample>,
    /// Why some case was passed over or undefined.
    pub telling_failure: Option<Failure>,
}

/// A case of which a law is false.
#[derive(Clone, Debug)]
pub struct Counterexample {
    pub(crate) values: Vec<Constant>,
    /// `x = A, y = B`
    pub bindings: String,
    /// The index of the first side that differs from the next.
    pub(crate) link: usize,
    /// The values of those two sides, or of the only one, each with the reason if it has none.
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
        let finding = |(name, (value, reason)): (&String, &(String, Option<String>))| match reason {
            Some(reason) => format!("{name} is {value} ({reason})"),
            None => format!("{name} is {value}"),
        };
        names.iter().zip(&self.sides).map(finding).collect()
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} tested, of {} tried", counted(self.tested(), "case"), self.tried)?;
        match (self.passed_over, self.at_a_limit) {
            (0, _) => {}
            (all, 0) => write!(out, "; {all} passed over")?,
            (all, some) => write!(out, "; {all} passed over, {some} of them at a limit")?,
        }
        if self.undefined > 0 { write!(out, "; {} undefined on both sides", self.undefined) } else { Ok(()) }
    }
}

impl fmt::Display for Search {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.counterexample, self.extent) {
            (Some(case), _) => write!(out, "{}, where {}", self.naming(case), case.findings().join(" and ")),
            (None, Extent::Smallest) => {
                write!(
                    out,
                    "no counterexample found, but the 704 tries only the smallest cases: {}",
                    self.counts
                )
            }
            (None, _) => write!(out, "no counterexample found: {}", self.counts),
        }
    }
}

impl Search {
    /// "the smallest counterexample is x = A"
    pub fn naming(&self, case: &Counterexample) -> String {
        let which = if self.extent == Extent::Smallest { "the smallest" } else { "a" };
        format!("{which} counterexample is {}", case.bindings)
    }

    pub fn is_untested(&self) -> bool {
        self.counts.tested() == 0
    }

    /// An error if no case tested the law, since a misspelt name would else make any law hold, and
    /// a warning if few did.
    pub fn doubt(&self, span: Span) -> Option<Diagnostic> {
        let Counts { tried, at_a_limit, .. } = self.counts;
        let tested = self.counts.tested();
        let message = match self.extent {
            _ if self.counterexample.is_some() => return None,
            _ if tested == 0 => {
                "no case put this law to the test: each was passed over, or undefined on both sides"
                    .to_owned()
            }
            Extent::SomeListed => format!("only the first {tried} of this law's cases were tried"),
            Extent::AllListed if at_a_limit == 0 => return None,
            Extent::AllListed => {
                format!("{at_a_limit} of this law's {tried} cases hit a limit, and so tested nothing")
            }
            _ if tested < FEW && 2 * tested < tried => {
                format!("only {} put this law to the test", counted(tested, "case"))
            }
            _ => return None,
        };
        let mut doubt = Diagnostic::new("", span);
        if let Some(failure) = self.telling_failure.clone().filter(|_| self.extent != Extent::SomeListed) {
            doubt = Diagnostic::of(failure, span);
            doubt.notes.push(format!("in a case that tested nothing: {}", doubt.message));
        } else if self.extent == Extent::SomeListed {
            doubt = doubt.with(Hint::new("", Proposal::Flag("cases", "tries more")));
        } else {
            let how_often = if tested == 0 { "never" } else { "seldom" };
            let advice = format!(
                "the condition was {how_often} true; give an example that it accepts, or list the cases"
            );
            doubt = doubt.with(Hint::new(advice, Proposal::Text("for all x ∈ (…): …".to_owned())));
        }
        (doubt.message, doubt.is_warning) = (message, tested > 0);
        Some(doubt)
    }
}
