//! Mistakes in a source that its translation would hide.
//!
//! What cannot be written in the target is refused, and what can is doubted. Under `is undefined` a mistake is meant.

use lisp704_core::inner::{DiagnosticInner, Hint, ItemKindInner, Proposal, is_name};
use lisp704_core::{Diagnostic, Expr, ItemKind, Kind, Mode, Name, Operator, Statement, deeper};
use rustc_hash::FxHashSet;

use super::{Listing, Vocabulary};

/// Words that start a form of their own when a bracket follows. The last two do so only in a `prog`.
pub(crate) const KEYWORDS: [&str; 5] = ["LAMBDA", "LABEL", "PROG", "GO", "RETURN"];

struct Finder<'a> {
    source: &'a Vocabulary,
    /// The names that are defined, or have been reported.
    known: FxHashSet<Name>,
    found: Vec<Diagnostic>,
}

/// The warnings about a program, and its refusals.
pub(crate) fn find(listing: &Listing, source: &Vocabulary) -> Vec<Diagnostic> {
    let mut finder = Finder { source, known: listing.defined_names(), found: Vec::new() };
    for entry in listing.entries.iter().filter(|entry| !matches!(entry.kind, ItemKind::Claim(_))) {
        let first = finder.found.len();
        for expr in &entry.kind.expressions() {
            finder.names(expr);
            finder.forms(expr, None, &expr.free_names());
        }
        for fault in &mut finder.found[first..] {
            fault.span = fault.span.or(entry.span);
        }
    }
    finder.found
}

impl Finder<'_> {
    fn names(&mut self, expr: &Expr) {
        for name in expr.free_names() {
            let Some(place) = expr
                .descendants()
                .find(|part| part.as_name() == Some(&name))
                .filter(|_| !self.known.contains(&name) && !self.source.knows(&name))
            else {
                continue;
            };
            let message = format!("`{name}` is not defined, here or in {}'s library", self.source.name);
            self.found.push(match is_name(&name) && !KEYWORDS.contains(&name.symbol()) {
                true => Diagnostic::warning(message, place.span),
                false => Diagnostic::new(message, place.span).with(Hint::new(
                    "no M-expression can spell that name",
                    Proposal::Command("run", "may suggest what is meant"),
                )),
            });
            self.known.insert(name);
        }
    }

    /// `labels` are those in sight, if the expression is in a `prog`.
    fn forms(&mut self, expr: &Expr, labels: Option<&[Name]>, free: &[Name]) {
        let fault = match expr.kind() {
            Kind::Malformed(reason) => Some(format!("this form is malformed: {reason}")),
            Kind::Operation(Operator::Equal, sides) if sides.len() != 2 => {
                Some("this form is malformed: EQ takes two expressions".to_owned())
            }
            Kind::Operation(sign, _)
                if !self.source.rules.program_feature && !sign.is_connective() && sign.symbol() != "EQ" =>
            {
                Some(format!("{} has no numbers, so no arithmetic", self.source.name))
            }
            Kind::Go(label) if labels.is_none_or(|labels| !labels.contains(label)) => {
                Some(format!("there is no label {} to go to", label.symbol()))
            }
            Kind::Return(_) if labels.is_none() => Some("this `return` has no prog to leave".to_owned()),
            Kind::Assign(name, _) if free.contains(name) => {
                Some(format!("`{name}` is assigned, but is no variable of a prog or a λ"))
            }
            Kind::Call(function, arguments)
                if let Some(own) = function
                    .as_name()
                    .and_then(|name| self.source.rules.elementary_named(name, Mode::default()))
                    && own.arity() != arguments.len() =>
            {
                let message = format!(
                    "`{}` is given {} arguments, and takes {}",
                    own.name,
                    arguments.len(),
                    own.arity()
                );
                self.found.push(Diagnostic::warning(message, expr.span));
                None
            }
            _ => None,
        };
        if let Some(message) =
            fault.filter(|_| self.found.last().is_none_or(|last| last.is_warning || last.span != expr.span))
        {
            self.found.push(Diagnostic::new(message, expr.span));
        }
        let mut inner = labels.map(<[Name]>::to_vec).filter(|_| matches!(expr.kind(), Kind::Prog(..)));
        if let Kind::Prog(_, statements) = expr.kind() {
            let own = statements.iter().filter_map(|line| {
                if let Statement::Label(label) = line { Some(label.clone()) } else { None }
            });
            inner.get_or_insert_default().extend(own);
        }
        for child in expr.children() {
            deeper(|| self.forms(child, inner.as_deref().or(labels), free));
        }
    }
}
