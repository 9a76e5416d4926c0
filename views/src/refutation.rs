//! Why an equation, a claim, a chain or a law is false.

use lisp704_core::inner::{FalseLink, Flaw, ItemKindInner};
use lisp704_core::{Answer, Diagnostic, Item, ItemKind};

/// Says what is false, and shows the values that make it so.
pub fn refutation(item: &Item, answer: &Answer, expected: &str, actual: &str) -> Diagnostic {
    let counterexample =
        answer.inner.search.as_ref().and_then(|search| Some((search, search.counterexample.as_ref()?)));
    let (message, span, notes) = match (&item.kind, answer.inner.false_link, counterexample) {
        (ItemKind::Chain(sides), Some(FalseLink { number, right_side, flaw }), _) => {
            let link = format!("link {number} of {}", sides.len() - 1);
            let same = format!("both sides have the value {actual}");
            let (message, notes) = match flaw {
                Flaw::DifferentValues => (
                    format!("this chain is false at {link}"),
                    vec![
                        format!("the side before has the value {actual}"),
                        format!("this side has the value {expected}"),
                    ],
                ),
                Flaw::NoReduction => (
                    format!("this chain is no reduction at {link}"),
                    vec![format!("{same}, but no steps lead from the side before to this one")],
                ),
                Flaw::TooFar => (
                    format!("no reduction was found for {link} of this chain"),
                    vec![format!(
                        "{same}, but the search for steps between them was given up; write some of them out"
                    )],
                ),
            };
            (message, right_side, notes)
        }
        (_, _, Some((search, case))) => {
            (format!("this law is false; {}", search.naming(case)), item.span, case.findings())
        }
        (kind, ..) => (
            format!("this {} is false", kind.check_name().unwrap_or("claim")),
            item.span,
            vec![format!("expected: {expected}"), format!("  actual: {actual}")],
        ),
    };
    let mut refutation = Diagnostic::new(message, span);
    refutation.notes = notes;
    refutation
}
