//! Errors and warnings, in words that suit a page with no command line.

use lisp704_core::Diagnostic;
use lisp704_core::inner::shorten;
use lisp704_core::text::Sources;
use serde_json::{Value, json};

const LONGEST: usize = 400;

/// A hint without the clauses about flags and commands, but for the choice of dialect, which the page has.
pub(crate) fn for_the_page(hint: &str) -> Option<String> {
    let clauses = hint.split("; ").map(|clause| clause.replace("`--dialect ", "the dialect `"));
    let kept: Vec<String> =
        clauses.filter(|clause| !clause.contains("--") && !clause.contains("`lisp704 ")).collect();
    (!kept.is_empty()).then(|| kept.join("; "))
}

/// What follows the message: the notes, and then the hints.
fn remarks(diagnostic: &Diagnostic) -> Vec<String> {
    let hints =
        diagnostic.hints.iter().filter_map(|hint| for_the_page(hint)).map(|hint| format!("Hint: {hint}"));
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
