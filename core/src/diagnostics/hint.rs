//! Likely mends. A hint says what it proposes, and each front end puts that into words of its own.

use std::fmt;

use crate::Limit;

/// A change that may mend a program, or a way to learn more.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Proposal {
    /// Another name in the place of the one that was written.
    Name(String),
    /// This text in the place of what was written.
    Text(String),
    /// Running under other rules.
    Rules {
        /// The dialect, if it is another.
        dialect: Option<String>,
        /// Whether its lenient rules are to be on.
        is_lenient: bool,
        /// What is gained, as a clause: "which gives NIL".
        gain: String,
    },
    /// A flag, and what it does.
    Flag(&'static str, &'static str),
    /// A subcommand, and what it does.
    Command(&'static str, &'static str),
}

/// One likely mend. It displays in the words of the command line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Hint {
    /// Words that suit every front end, and stand without the proposal. They may be none.
    pub advice: String,
    /// What it proposes.
    pub proposal: Option<Proposal>,
}

impl Hint {
    /// Advice with a proposal.
    pub fn new(advice: impl Into<String>, proposal: Proposal) -> Self {
        Self { advice: advice.into(), proposal: Some(proposal) }
    }

    /// The advice, and then what `word` makes of the proposal. `None` if nothing is left to say.
    pub fn worded(&self, word: impl FnOnce(&Proposal) -> Option<String>) -> Option<String> {
        let joint = if matches!(self.proposal, Some(Proposal::Text(_))) { ": " } else { "; " };
        match (&*self.advice, self.proposal.as_ref().and_then(word)) {
            ("", proposal) => proposal,
            (advice, None) => Some(advice.to_owned()),
            (advice, Some(proposal)) => Some(format!("{advice}{joint}{proposal}")),
        }
    }
}

impl<T: Into<String>> From<T> for Hint {
    fn from(advice: T) -> Self {
        Self { advice: advice.into(), proposal: None }
    }
}

impl Proposal {
    /// Running in another dialect, under its usual rules.
    pub fn dialect(name: impl ToString, gain: impl Into<String>) -> Self {
        Self::Rules { dialect: Some(name.to_string()), is_lenient: false, gain: gain.into() }
    }

    pub(crate) fn limit(flag: &'static str) -> Self {
        Self::Flag(flag, "sets the limit")
    }
}

impl fmt::Display for Proposal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => write!(out, "did you mean `{name}`?"),
            Self::Text(text) => write!(out, "`{text}`"),
            Self::Rules { dialect, is_lenient, gain } => {
                let dialect = dialect.iter().map(|name| format!("--dialect {name}"));
                let flags: Vec<String> = dialect.chain(is_lenient.then(|| "--lenient".to_owned())).collect();
                write!(out, "try the program with `{}`, {gain}", flags.join(" "))
            }
            Self::Flag(flag, does) => write!(out, "`--{flag}` {does}"),
            Self::Command(name, does) => write!(out, "`lisp704 {name}` {does}"),
        }
    }
}

impl fmt::Display for Hint {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.worded(|proposal| Some(proposal.to_string())).unwrap_or_default())
    }
}

pub(super) fn for_limit(limit: Limit) -> Vec<Hint> {
    let set_by = |advice: &str, flag| Hint::new(advice, Proposal::limit(flag));
    let drawn = |does| Hint::new("", Proposal::Command("draw", does));
    match limit {
        Limit::Steps(_) => vec![set_by("the computation may never end", "max-steps")],
        Limit::Depth(_) | Limit::PushDownList => vec![set_by("the recursion may never end", "max-depth")],
        Limit::Storage(_) => vec![set_by("", "memory")],
        Limit::Nesting(_) => vec![set_by("", "max-nesting")],
        Limit::Digits(_) => vec![set_by("", "max-digits")],
        Limit::Text(_) => vec![set_by("", "max-text"), drawn("shows shared structure once")],
        Limit::Circular => vec![drawn("shows a circle")],
        _ => Vec::new(),
    }
}
