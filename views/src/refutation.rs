//! Why an equation, a claim, a chain or a law is false.

use lisp704_core::inner::ItemKindInner;
use lisp704_core::{Answer, Diagnostic, Item, ItemKind};

/// Says what is false, and shows the values that make it so.
pub fn refutation(item: &Item, answer: &Answer, expected: &str, actual: &str) -> Diagnostic {
    let counterexample = answer.inner.search.as_ref().and_then(|search| search.counterexample.as_ref());
    let (message, span, notes) = match (&item.kind, answer.inner.false_link, counterexample) {
        (ItemKind::Chain(sides), Some((number, link)), _) => (
            format!("this chain is false at link {number} of {}", sides.len() - 1),
            link,
            vec![
                format!("the side before has the value {actual}"),
                format!("this side has the value {expected}"),
            ],
        ),
        (_, _, Some(case)) => (
            format!("this law is false; the smallest counterexample is {}", case.bindings),
            item.span,
            case.findings(),
        ),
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
