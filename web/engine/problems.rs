//! Errors and warnings, in words that suit a page with no command line.

use lisp704_core::Diagnostic;
use lisp704_core::inner::{DiagnosticInner, Hint, Proposal, shorten};
use lisp704_core::text::Sources;
use serde_json::{Value, json};

const LONGEST: usize = 400;

/// The page has a choice of dialect, but neither flags nor commands.
pub(crate) fn for_the_page(hint: &Hint) -> Option<String> {
    hint.worded(|proposal| match proposal {
        Proposal::Name(_) | Proposal::Text(_) => Some(proposal.to_string()),
        Proposal::Rules { dialect: Some(name), is_lenient: false, gain } => {
            Some(format!("try the dialect `{name}`, {gain}"))
        }
        Proposal::Rules { .. } | Proposal::Flag(..) | Proposal::Command(..) => None,
    })
}

/// What follows the message: the notes, and then the hints.
fn remarks(diagnostic: &Diagnostic) -> Vec<String> {
    let hints = diagnostic.typed_hints().iter().filter_map(for_the_page).map(|hint| format!("Hint: {hint}"));
    diagnostic.notes.iter().cloned().chain(hints).map(|text| shorten(&text, LONGEST).into_owned()).collect()
}

pub(crate) fn problem(diagnostic: &Diagnostic, [from, to]: [usize; 2]) -> Value {
    json!({
        "from": from, "to": to, "isWarning": diagnostic.is_warning,
        "message": shorten(&diagnostic.message, LONGEST), "remarks": remarks(diagnostic),
    })
}

/// Why a view cannot be shown, with the lines that it is about.
pub(crate) fn refusal(diagnostics: &[Diagnostic], sources: &Sources) -> String {
    let paragraph = |diagnostic: &Diagnostic| {
        let line = sources.place(diagnostic.span).map(|place| format!("Line {}: ", place.line));
        let mut lines = vec![line.unwrap_or_default() + &shorten(&diagnostic.message, LONGEST)];
        lines.extend(remarks(diagnostic));
        lines.join("\n")
    };
    diagnostics.iter().take(5).map(paragraph).collect::<Vec<_>>().join("\n\n")
}
