//! Running one text in several dialects.

mod agreement;
mod cause;
mod column;
mod laws;
mod reasons;
mod same_text;
mod supply;
mod trail;
mod translated;

use easy_ext::ext;
use lisp704_core::inner::law::Search;
use lisp704_core::{Answer, Options, Outcome, Statistics};

use crate::DialectName;
pub use same_text::Manner;

/// Steps for each item, unless the options set a limit.
const DEFAULT_STEPS: u64 = 10_000_000;

/// What kind of answer a dialect gave.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// A value.
    Value,
    /// The expression is undefined.
    Undefined,
    /// The text is no item of the dialect.
    Unreadable,
    /// A limit was hit.
    Limit,
}

/// One dialect's answer to one expression.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cell {
    /// What kind of answer it is.
    pub status: Status,
    /// The value, as the dialect prints it.
    pub value: Option<String>,
    /// For a translation, what that value stands for in the original's dialect.
    pub decoded: Option<String>,
    /// Why there is no value.
    pub reason: Option<String>,
    /// What it cost.
    pub cost: Statistics,
    search: Option<Box<Search>>,
}

impl Cell {
    fn unreadable(reason: &str) -> Self {
        Self {
            status: Status::Unreadable,
            value: None,
            decoded: None,
            reason: Some(reason.to_owned()),
            cost: Statistics::default(),
            search: None,
        }
    }
}

impl From<&Answer> for Cell {
    fn from(answer: &Answer) -> Self {
        let status = match answer.outcome {
            Outcome::Limit(..) => Status::Limit,
            Outcome::Undefined(_) | Outcome::NotDone(_) => Status::Undefined,
            _ => Status::Value,
        };
        let value = answer.outcome.line().filter(|_| status == Status::Value).map(str::to_owned);
        let reason = answer.outcome.diagnostic().map(|diagnostic| diagnostic.message.clone());
        Self { status, value, decoded: None, reason, cost: answer.cost, search: answer.inner.search.clone() }
    }
}

/// One expression, with a cell for each dialect.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row {
    /// Its text.
    pub expression: String,
    /// The answers, in the order of the dialects.
    pub cells: Vec<Cell>,
    /// Which rule made the answers differ, in a line for each dialect; `None` if they agree.
    pub difference: Option<String>,
}

/// The answers of several dialects.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// The columns.
    pub dialects: Vec<DialectName>,
    /// A row for each item that is no definition.
    pub rows: Vec<Row>,
    /// The definitions that some dialect could not read or carry out, and doubts about the text.
    pub notes: Vec<String>,
}

fn with_step_limit(options: &Options, steps: u64) -> Options {
    let mut options = options.clone();
    options.limits.steps.get_or_insert(steps);
    options
}

/// What the tables show of a cell.
#[ext(CellInner)]
pub impl Cell {
    /// For a law, what the search for a counterexample came to.
    fn search(&self) -> Option<&Search> {
        self.search.as_deref()
    }

    /// What stands in a table. `value` writes an expression of the dialect there.
    fn summary(&self, value: impl Fn(&str) -> String) -> String {
        match (&self.search, &self.value) {
            (Some(search), _) => match &search.counterexample {
                Some(case) => format!("fails at {}", value(&case.bindings)),
                None if search.is_untested() => "untested".to_owned(),
                None => "holds".to_owned(),
            },
            (_, Some(text)) => value(text),
            _ => self.status.to_string(),
        }
    }
}
