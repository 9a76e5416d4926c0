//! Refusing a program that needs a built-in function which cannot be carried.

use lisp704_core::{Diagnostic, Expr, Name};

use super::Resolver;
use crate::build::constant;
use crate::listing::Listing;
use crate::obstacles::{NO_NUMBERS, obstacle, uncarried};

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
