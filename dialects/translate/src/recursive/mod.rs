//! Flowcharts as recursion (paper §6): each branch point of a `prog` becomes a function of its variables.

mod chart;
mod closures;
mod spill;

use lisp704_core::{Diagnostic, Expr, Kind, Name, deeper};

use rustc_hash::FxHashSet;

use crate::build::{Carried, undefined};
use crate::listing::{Entry, Listing};
use crate::names::{Fresh, called_names};
use crate::vocabulary::Vocabulary;
use closures::Callers;

struct Converter<'a> {
    source: &'a Vocabulary,
    fresh: Fresh,
    callers: Callers,
    /// Whether the order in which expressions are evaluated can be seen.
    has_effects: bool,
    /// The variables that a LAMBDA list may see, and that must therefore stay variables.
    visible: FxHashSet<Name>,
    /// The definition being converted, after which the new functions are named.
    stem: String,
    /// The variables in sight, and where those of the innermost λ start.
    bound: Vec<Name>,
    own: usize,
    /// How many progs are being converted, one inside another.
    progs: usize,
    made: Vec<Entry>,
}

pub(crate) fn is_program_feature(expr: &Expr) -> bool {
    matches!(expr.kind(), Kind::Prog(..) | Kind::Assign(..) | Kind::Go(_) | Kind::Return(_))
}

fn refusal(what: &str, expr: &Expr) -> Diagnostic {
    Diagnostic::new(format!("{what} cannot be turned into recursion"), expr.span)
}

pub(crate) fn remove_progs(listing: &mut Listing, source: &Vocabulary) -> Result<(), Vec<Diagnostic>> {
    if !listing.parts().any(is_program_feature) {
        return Ok(());
    }
    let called = called_names(listing);
    let has_effects =
        ["print", "read", "put", "eval", "apply"].iter().any(|name| called.contains(&Name::new(name)));
    let (fresh, callers) = (Fresh::new(listing), Callers::of(listing));
    let (mut visible, mut defined) = (listing.mentioned(), listing.defined_names());
    if !["LAMBDA", "LABEL"].iter().any(|head| visible.contains(&Name::new(head))) {
        visible.clear();
    }
    defined.extend(listing.parts().flat_map(Expr::bound_names).cloned());
    let mut converter = Converter {
        visible,
        source,
        fresh,
        callers,
        has_effects,
        stem: String::new(),
        bound: Vec::new(),
        own: 0,
        progs: 0,
        made: Vec::new(),
    };
    let mut entries = Vec::new();
    listing.try_each(|entry| {
        converter.stem = entry.defined().map_or("prog".to_owned(), |(name, _)| name.symbol().to_owned());
        let has_prog = entry.expressions().into_iter().flat_map(Expr::descendants).any(is_program_feature);
        entry.was_flowchart = has_prog;
        entry.change(|expr| converter.whole(expr, &defined))?;
        let made = converter.made.drain(..).rev();
        let mut group: Vec<Entry> = made.map(|function| Entry { was_flowchart: true, ..function }).collect();
        // What is computed at once needs the new functions before it.
        if entry.is_evaluated() {
            if let Some(first) = group.first_mut() {
                first.above = std::mem::take(&mut entry.above);
            }
            group.push(entry.clone());
        } else {
            group.insert(0, entry.clone());
        }
        entries.extend(group);
        Ok(())
    })?;
    listing.entries = entries;
    Ok(())
}

impl Converter<'_> {
    /// Most programs act only in their statements, and are converted as they are. Others are flattened first.
    fn whole(&mut self, expr: &Expr, defined: &FxHashSet<Name>) -> Carried {
        let made = self.made.len();
        (self.bound, self.own, self.progs) = (Vec::new(), 0, 0);
        self.expression(expr, false).or_else(|_| {
            self.made.truncate(made);
            (self.bound, self.own, self.progs) = (Vec::new(), 0, 0);
            let flat = spill::flattened(expr, &mut self.fresh, defined);
            self.expression(&flat, false)
        })
    }

    /// `tail` says that the innermost λ does nothing after this expression.
    fn expression(&mut self, expr: &Expr, tail: bool) -> Carried {
        match expr.kind() {
            Kind::Prog(variables, statements) => {
                self.progs += 1;
                let converted = deeper(|| self.prog(expr, variables, statements, tail));
                self.progs -= 1;
                converted
            }
            Kind::Assign(name, _) if !self.bound.contains(name) => Ok(undefined()),
            Kind::Assign(..) => {
                Err(refusal("an assignment to a variable that a λ shares with the place around it", expr))
            }
            Kind::Go(_) | Kind::Return(_) => Err(refusal("a `go` or `return` that is no statement", expr)),
            Kind::Conditional(clauses) => {
                let clauses = clauses.iter().map(|(test, value)| {
                    Ok((deeper(|| self.expression(test, false))?, deeper(|| self.expression(value, tail))?))
                });
                Ok(Expr::new(Kind::Conditional(clauses.collect::<Carried<_>>()?), expr.span))
            }
            other => {
                let (outer, own, is_lambda) = (self.bound.len(), self.own, matches!(other, Kind::Lambda(..)));
                self.own = if is_lambda { outer } else { own };
                self.bound.extend_from_slice(expr.bound_names());
                let changed = expr.try_map(|child| self.expression(child, is_lambda));
                self.bound.truncate(outer);
                self.own = own;
                changed
            }
        }
    }
}
