//! The built-in functions that cannot be carried, and why.

use lisp704_core::inner::{Numeric, Resource, Subr};
use lisp704_core::{Datum, Diagnostic, Expr, Name};
use rustc_hash::FxHashSet;

use super::Resolver;
use crate::build::constant;
use crate::listing::Listing;
use crate::vocabulary::Vocabulary;

const NO_NUMBERS: &str = "there are no numbers in that dialect";

/// Why a name of the source's has no counterpart, if it is a built-in function that has none.
/// Any other that the target lacks is written out in `universal/`.
fn obstacle(name: &Name, source: &Vocabulary, target: &Vocabulary) -> Option<&'static str> {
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

impl Resolver<'_> {
    pub(super) fn refusal(&self, what: &str, why: &str, expr: &Expr) -> Diagnostic {
        let mut refusal =
            Diagnostic::new(format!("{what} cannot be translated to {}", self.target.name), expr.span);
        refusal.notes.push(why.to_owned());
        refusal
    }

    /// The refusal of a built-in function, if it has no counterpart.
    pub(super) fn refusal_of(&self, name: &Name, expr: &Expr) -> Option<Diagnostic> {
        let why = obstacle(name, self.source, self.target)?;
        let what = if why == NO_NUMBERS { format!("arithmetic (`{name}`)") } else { format!("`{name}`") };
        Some(self.refusal(&what, why, expr))
    }

    /// The refusal of a program whose computed forms may call such a function.
    pub(super) fn refusal_of_forms(&self, listing: &Listing) -> Option<Diagnostic> {
        let uncarried = uncarried(listing, self.source, self.target);
        let (name, expr) = listing.parts().find_map(|part| {
            let name = uncarried
                .iter()
                .filter(|name| {
                    constant(part).is_some_and(|all| all.leaves().any(|leaf| leaf.is(name.symbol())))
                })
                .min()?;
            Some((name, part))
        })?;
        let mut refusal = self.refusal_of(name, expr)?;
        refusal.notes.push(format!(
            "the atom {} is here, and may become the head of a form that is evaluated",
            name.symbol()
        ));
        Some(refusal)
    }
}
