//! Finding a source's notation: whether commas or blanks separate the elements of its lists.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use super::outline::Outline;
use super::{Lexicon, Notation, Span};
use crate::diagnostics::{DiagnosticInner, Hint, Proposal};
use crate::{Diagnostic, Options};

/// The notation of a source, with a warning if it mixes them. The parentheses that open at
/// `formulas` hold no lists, and do not count.
pub(crate) fn notation(
    lexicon: Lexicon,
    options: &Options,
    outline: &Outline,
    formulas: &FxHashSet<u32>,
    source: u32,
) -> (Notation, Option<Diagnostic>) {
    if let Some(chosen) = options.notation {
        return (chosen, None);
    }
    let lists = |notation: Notation| {
        outline
            .parentheses
            .iter()
            .filter(move |pair| pair.notation == Some(notation) && !formulas.contains(&pair.open))
    };
    let notation = match lists(Notation::Blanks).count().cmp(&lists(Notation::Commas).count()) {
        Ordering::Greater => Notation::Blanks,
        Ordering::Equal => lexicon.notation,
        Ordering::Less => Notation::Commas,
    };
    let other = if notation == Notation::Commas { Notation::Blanks } else { Notation::Commas };
    let warning = lists(other).min_by_key(|pair| pair.close).map(|odd| {
        let message = format!("this list is separated by {other}, but the source is read with {notation}");
        Diagnostic::warning(message, Span::new(source, odd.open as usize, odd.open as usize + 1)).with(
            Hint::new("one source has one notation", Proposal::Flag("notation commas|blanks", "says which")),
        )
    });
    (notation, warning)
}
