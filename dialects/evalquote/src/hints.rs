//! Hints for programs that were written for another system, or whose parentheses have slipped.

use lisp704_core::inner::{Hint, Proposal};
use lisp704_core::{Datum, Diagnostic, Item, Mode};
use lisp704_lisp15::inner::{defined_name, labels_as_definitions};

pub(crate) const A_DEFINITION: &str = "a function is defined by DEFINE (((F (LAMBDA (X) …))))";

pub(crate) fn doubts(items: &[Item], _mode: Mode) -> Vec<Diagnostic> {
    labels_as_definitions(
        items,
        |doublet| Some(doublet.clone()),
        |name| format!("DEFINE ((({name} (LAMBDA …))))"),
    )
}

/// For one who has written a form where a doublet must stand.
pub(crate) fn for_a_form() -> Hint {
    let advice = "every item is a function followed by a list of arguments, as in CAR ((A B)); a form is evaluated by EVAL (form NIL)";
    Hint::new(advice, Proposal::dialect("lisp15", "which takes forms too"))
}

/// The last definition in the first of a DEFINE's arguments.
fn last_definition(args: &Datum) -> Option<&Datum> {
    args.elements().0.first()?.elements().0.into_iter().rfind(|entry| defined_name(entry).is_some())
}

/// For a DEFINE whose list has ended too soon.
pub(crate) fn for_early_end(args: &Datum) -> Option<Hint> {
    let name = defined_name(last_definition(args)?)?;
    Some(
        format!("the list of definitions ends after that of {name}, so look there for a `)` too many").into(),
    )
}

/// For a DEFINE whose list does not end.
pub(crate) fn for_late_end(args: &Datum) -> Option<Hint> {
    let last = last_definition(args)?;
    let mut waiting = last.elements().0;
    waiting.reverse();
    while let Some(part) = waiting.pop() {
        if let Some(inner) = defined_name(part) {
            let name = defined_name(last)?;
            return Some(format!("the definition of {name} has not ended where that of {inner} starts, so look there for a missing `)`").into());
        }
        waiting.extend(part.elements().0.into_iter().rev());
    }
    None
}
