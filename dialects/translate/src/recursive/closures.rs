//! A closure shares its variables with the `prog`; after the conversion it has copies.
//! That makes no difference if it is never called after an assignment.

use lisp704_core::{Expr, Kind, Name, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::listing::{Entry, Listing};

/// For each global function, which of its arguments it only calls, and so does not keep.
pub(super) struct Callers(FxHashMap<Name, Vec<bool>>);

/// Whether the variable is only called, or handed on in the same position to `function`.
fn only_calls(expr: &Expr, variable: &Name, function: &Name, position: usize) -> bool {
    match expr.kind() {
        Kind::Name(name) => name != variable,
        Kind::Lambda(..) | Kind::Label(..) => !expr.free_names().contains(variable),
        Kind::Call(callee, arguments) => {
            let is_handed_on = |index, argument: &Expr| {
                index == position && callee.as_name() == Some(function) && argument.as_name().is_some()
            };
            (callee.as_name().is_some() || deeper(|| only_calls(callee, variable, function, position)))
                && arguments.iter().enumerate().all(|(index, argument)| {
                    is_handed_on(index, argument)
                        || deeper(|| only_calls(argument, variable, function, position))
                })
        }
        _ => expr
            .children()
            .into_iter()
            .all(|child| deeper(|| only_calls(child, variable, function, position))),
    }
}

impl Callers {
    pub(super) fn of(listing: &Listing) -> Self {
        let mut known: FxHashMap<Name, Vec<bool>> = FxHashMap::default();
        for (name, value) in listing.entries.iter().filter_map(Entry::defined) {
            let calls = match value.kind() {
                Kind::Lambda(variables, body) if !known.contains_key(name) => variables
                    .iter()
                    .enumerate()
                    .map(|(position, variable)| only_calls(body, variable, name, position))
                    .collect(),
                _ => Vec::new(),
            };
            known.insert(name.clone(), calls);
        }
        known.entry(Name::new("maplist")).or_insert(vec![false, true]);
        known.entry(Name::new("search")).or_insert(vec![false, true, true, true]);
        Self(known)
    }

    /// A λ in the expression that uses one of the variables and may be kept for later.
    pub(super) fn kept<'e>(&self, expr: &'e Expr, variables: &FxHashSet<Name>) -> Option<&'e Expr> {
        let inside = |part: &'e Expr| {
            part.children().into_iter().find_map(|child| deeper(|| self.kept(child, variables)))
        };
        match expr.kind() {
            Kind::Lambda(..) => expr.free_names().iter().any(|name| variables.contains(name)).then_some(expr),
            Kind::Call(function, arguments) => {
                let calls =
                    function.as_name().and_then(|name| self.0.get(name)).map_or(&[][..], Vec::as_slice);
                let is_called =
                    std::iter::once(true).chain(calls.iter().copied()).chain(std::iter::repeat(false));
                std::iter::once(function).chain(arguments).zip(is_called).find_map(|(part, is_called)| {
                    match part.kind() {
                        Kind::Lambda(..) if is_called => inside(part),
                        Kind::Label(name, own)
                            if is_called
                                && let Kind::Lambda(_, body) = own.kind()
                                && only_calls(body, name, name, usize::MAX) =>
                        {
                            inside(own)
                        }
                        _ => deeper(|| self.kept(part, variables)),
                    }
                })
            }
            _ => inside(expr),
        }
    }
}
