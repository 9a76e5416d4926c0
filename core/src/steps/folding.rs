//! Leaving out the long bodies of λs and the long branches that are not in play.

use rustc_hash::FxHashSet;

use super::display::Display;
use crate::{Expr, Kind, deeper};

/// A part of so many characters is no harder to read than the mark that would replace it.
const SHORT: usize = 24;

pub(super) struct Folding<'a> {
    display: &'a Display<'a, 'a>,
    /// The identities of the parts that are never left out.
    in_play: FxHashSet<usize>,
}

impl<'a> Folding<'a> {
    /// `parts` are the part about to be replaced, and each expression around it.
    pub(super) fn new(display: &'a Display<'a, 'a>, parts: &[Expr], is_true_test: bool) -> Self {
        let mut in_play: FxHashSet<usize> = parts.iter().map(Expr::identity).collect();
        match parts.first().map(Expr::kind) {
            Some(Kind::Conditional(clauses)) if is_true_test => {
                in_play.extend(clauses.first().map(|(_, chosen)| chosen.identity()));
            }
            Some(Kind::Call(head, _)) => {
                let lambda = if let Kind::Label(_, inner) = head.kind() { inner } else { head };
                if let Kind::Lambda(_, body) = lambda.kind() {
                    in_play.insert(body.identity());
                }
            }
            _ => {}
        }
        Self { display, in_play }
    }

    pub(super) fn fold(&self, expr: &Expr) -> Expr {
        deeper(|| match expr.kind() {
            Kind::Lambda(..) => expr.map(|body| self.fold_away(body)),
            Kind::Conditional(clauses) => {
                let clause = |(test, value): &(Expr, Expr)| (self.fold(test), self.fold_away(value));
                Kind::Conditional(clauses.iter().map(clause).collect()).into()
            }
            _ => expr.map(|part| self.fold(part)),
        })
    }

    fn fold_away(&self, part: &Expr) -> Expr {
        if self.in_play.contains(&part.identity()) {
            self.fold(part)
        } else if self.display.text(part).chars().count() <= SHORT {
            part.clone()
        } else {
            self.display.gap()
        }
    }
}
