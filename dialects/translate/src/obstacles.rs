//! The built-in functions that cannot be carried, and why.

use lisp704_core::inner::{Numeric, Resource, Subr};
use lisp704_core::{Datum, Name};
use rustc_hash::FxHashSet;

use crate::listing::Listing;
use crate::vocabulary::Vocabulary;

pub(crate) const NO_NUMBERS: &str = "there are no numbers in that dialect";

/// Why a name of the source's has no counterpart, if it is a built-in function that has none.
/// Any other that the target lacks is written out in `universal/`.
pub(crate) fn obstacle(name: &Name, source: &Vocabulary, target: &Vocabulary) -> Option<&'static str> {
    let Subr { effects, numeric, .. } = source.builtin(name)?;
    Some(match effects {
        _ if effects.touches(Resource::Traces) => "it prints the calls of the source's own functions",
        _ if target.builtin(name).is_some() => return None,
        _ if effects.touches(Resource::Properties) => "there are no property lists in that dialect",
        _ if effects.touches(Resource::Input) || effects.touches(Resource::Output) => {
            "there is no reading or printing in that dialect"
        }
        _ => return numeric.and(Some(NO_NUMBERS)),
    })
}

/// The names that a computed form must not call. Without numbers, arithmetic is undefined anyway.
pub(crate) fn uncarried(listing: &Listing, source: &Vocabulary, target: &Vocabulary) -> FxHashSet<Name> {
    let (has_numbers, defined) =
        (listing.leaves().any(|leaf| matches!(leaf, Datum::Number(_))), listing.defined_names());
    let matters = |name: &Name| {
        let numeric = source.builtin(name).and_then(|subr| subr.numeric);
        obstacle(name, source, target).is_some()
            && (has_numbers || numeric.is_none_or(|own| own == Numeric::IsNumber))
    };
    source.builtin_names().filter(|name| !defined.contains(name) && matters(name)).collect()
}
