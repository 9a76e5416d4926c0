//! Variables that are never used.

use lisp704_core::inner::{DiagnosticInner, Hint, Proposal};
use lisp704_core::text::Sources;
use lisp704_core::{Diagnostic, Expr, ItemKind, Kind, Name, deeper};
use rustc_hash::FxHashMap;

use super::names::{Meaning, Names};
use crate::words::place_of;

#[derive(Default)]
struct Search<'a> {
    /// For each binder of a name that stands around this place, whether its variable has been read.
    is_read: FxHashMap<&'a Name, Vec<bool>>,
    unused: Vec<(&'a Name, &'a Expr)>,
}

impl<'a> Search<'a> {
    /// A λ that is passed as a value must take what it is given, so it `is_excused`.
    fn visit(&mut self, expr: &'a Expr, is_excused: bool) {
        if let Kind::Name(name) | Kind::NameOr(name, _) = expr.kind()
            && let Some(is_read) = self.is_read.get_mut(name).and_then(|binders| binders.last_mut())
        {
            *is_read = true;
        }
        for name in expr.bound_names() {
            self.is_read.entry(name).or_default().push(false);
        }
        for (index, child) in expr.children().into_iter().enumerate() {
            let is_value = match expr.kind() {
                Kind::Call(..) => index > 0,
                Kind::Label(..) => is_excused,
                _ => true,
            };
            deeper(|| self.visit(child, is_value));
        }
        let is_judged =
            matches!(expr.kind(), Kind::Prog(..)) || matches!(expr.kind(), Kind::Lambda(..)) && !is_excused;
        for name in expr.bound_names().iter().rev() {
            if self.is_read.get_mut(name).and_then(Vec::pop) == Some(false) && is_judged {
                self.unused.push((name, expr));
            }
        }
    }
}

pub(super) fn variables(
    expr: &Expr,
    meaning: &Meaning,
    names: &Names<'_>,
    sources: &Sources,
) -> Vec<Diagnostic> {
    let mut search = Search::default();
    search.visit(expr, !matches!(meaning.kind, ItemKind::Definition(..)));
    search.unused.retain(|(name, _)| !names.may_be_seen(name) && !name.symbol().ends_with('_'));
    let warning = |(name, binder): (&Name, &Expr)| {
        // The variables of `f[x] = …` stand in its heading.
        let is_headed = binder.identity() == expr.identity() && !sources.text(binder.span).starts_with('(');
        let within = if is_headed { meaning.item } else { binder.span.or(meaning.item) };
        Diagnostic::warning(format!("the variable `{name}` is never used"), place_of(name, within, sources))
            .with(Hint::new(
                "if that is meant, end its name in an underscore",
                Proposal::Text(format!("{name}_")),
            ))
    };
    search.unused.into_iter().map(warning).collect()
}
