//! Errors and warnings, in words that suit a page with no command line.

use lisp704_core::Diagnostic;
use lisp704_core::inner::{DiagnosticInner, Hint, Proposal, shorten};
use lisp704_core::text::Sources;
use serde_json::{Value, json};

const LONGEST: usize = 400;

/// The page has a choice of dialect and of its rules, but neither flags nor commands.
pub(crate) fn for_the_page(hint: &Hint) -> Option<String> {
    hint.worded(|proposal| match proposal {
        Proposal::Name(_) | Proposal::Text(_) => Some(proposal.to_string()),
        Proposal::Rules { dialect, is_lenient, gain } => {
            let dialect = dialect.iter().map(|name| format!("the dialect `{name}`"));
            let rules = Vec::from_iter(dialect.chain(is_lenient.then(|| "Lenient".to_owned())));
            Some(format!("try {}, {gain}", rules.join(" with ")))
        }
        Proposal::Flag(..) | Proposal::Command(..) => None,
    })
}

/// What follows the message: the notes, and then the hints.
fn remarks(diagnostic: &Diagnostic) -> Vec<String> {
    let hints = diagnostic.typed_hints().iter().filter_map(for_the_page).map(|hint| format!("Hint: {hint}"));
    diagnostic
        .notes
        .iter()
        .map(|note| with_lines(note))
        .chain(hints)
        .map(|text| shorten(&text, LONGEST).into_owned())
        .collect()
}

/// The page has one source, so a note that ends in "at program:3:14" need only name the line.
fn with_lines(note: &str) -> String {
    let Some((before, place)) = note.rsplit_once(" at program:") else { return note.to_owned() };
    let (line, after) = place.split_once(':').unwrap_or((place, ""));
    format!("{before} in line {line}{}", after.trim_start_matches(|next: char| next.is_ascii_digit()))
}

/// The other rules that a hint proposes, for a button to change to.
fn offer(diagnostic: &Diagnostic) -> Option<Value> {
    diagnostic.typed_hints().iter().find_map(|hint| match &hint.proposal {
        Some(Proposal::Rules { dialect, is_lenient, .. }) => {
            Some(json!({ "dialect": dialect, "lenient": is_lenient }))
        }
        _ => None,
    })
}

pub(crate) fn problem(diagnostic: &Diagnostic, [from, to]: [usize; 2]) -> Value {
    json!({
        "from": from, "to": to, "isWarning": diagnostic.is_warning,
        "message": shorten(&diagnostic.message, LONGEST), "remarks": remarks(diagnostic), "offer": offer(diagnostic),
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
