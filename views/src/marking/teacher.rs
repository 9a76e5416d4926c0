//! The teacher's items, with names that no submission can see or change.

use std::collections::HashSet;

use lisp704_core::inner::{
    DiagnosticInner, ExprInner, ItemKindInner, MachineInner, NameInner, ProgramInner, SessionInner,
};
use lisp704_core::text::Notation;
use lisp704_core::{Constant, Datum, Diagnostic, Expr, Item, ItemKind, Kind, Name, Session};

use super::Exercise;
use super::terms::{Terms, terms};
use crate::items::is_check;

pub(super) struct TeachersItem {
    pub(super) item: Item,
    pub(super) notation: Notation,
    /// `None` unless it is one of the checks that are marked.
    pub(super) terms: Option<Terms>,
}

pub(super) struct Teacher {
    /// The helpers, as a submission sees them.
    pub(super) shared: Vec<(Item, Notation)>,
    /// The teacher's own copy of the helpers, and then the file of checks.
    pub(super) items: Vec<TeachersItem>,
    /// The names that the checks themselves use.
    pub(super) checked: HashSet<Name>,
    /// The names whose meanings a submission decides.
    pub(super) asked: HashSet<Name>,
    pub(super) warnings: Vec<Diagnostic>,
}

/// A warning if a quoted function names one of the teacher's, which it will not find.
fn quoted_function(item: &Item, functions: &[Name]) -> Option<Diagnostic> {
    let in_a_function = |part: &Expr| {
        let Kind::Constant(Constant::Written(datum)) = part.kind() else { return None };
        let is_code = !matches!(datum, Datum::Pair(_)) || datum.leaves().any(|leaf| leaf.is("LAMBDA"));
        Some((
            functions.iter().find(|name| is_code && datum.leaves().any(|leaf| leaf.is(name.symbol())))?,
            part.span,
        ))
    };
    let (name, place) = item.kind.expressions().iter().flat_map(Expr::descendants).find_map(in_a_function)?;
    let message =
        format!("if this is used as a function it will not find `{name}`, which is hidden from all forms");
    Some(
        Diagnostic::warning(message, place.or(item.span))
            .with_hint("pass the function itself: by its name in small letters, as a λ, or with FUNCTION"),
    )
}

impl Teacher {
    pub(super) fn read(session: &mut Session, exercise: &Exercise) -> Result<Self, Vec<Diagnostic>> {
        let (mut shared, mut items, mut errors, mut warnings) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut count = 0;
        for (index, source) in exercise.helpers.iter().chain([&exercise.checks]).enumerate() {
            let (program, is_helper) =
                (session.read(&source.name, &source.text), index < exercise.helpers.len());
            errors.extend(program.mistakes());
            warnings.extend_from_slice(&program.warnings);
            count += program.items.len();
            let terms = if is_helper { Ok(Vec::new()) } else { terms(&program, session.sources()) };
            let terms = terms.map_err(|error| errors.push(error)).unwrap_or_default();
            for (index, item) in
                program.items.iter().enumerate().filter(|(_, item)| !is_helper || !is_check(item))
            {
                let kinds = session
                    .meaning(item)
                    .map_err(|limit| vec![Diagnostic::new(limit.to_string(), item.span)])?;
                let terms = terms.get(index).copied().filter(|_| is_check(item));
                let own = |kind| TeachersItem {
                    item: Item { kind, span: item.span },
                    notation: program.notation,
                    terms,
                };
                items.extend(kinds.into_iter().map(own));
                shared.extend(is_helper.then(|| (item.clone(), program.notation)));
            }
        }
        if !errors.is_empty() {
            return Err(errors);
        }
        // A model solution may stand beside its checks.
        items.retain(|own| own.item.kind.defined().is_none_or(|(name, _)| !exercise.required.contains(name)));
        let mut teacher = Self { shared, items, checked: HashSet::new(), asked: HashSet::new(), warnings };
        teacher.make_private(session, &exercise.required);
        session.replace_items(count, &Vec::from_iter(teacher.items.iter().map(|own| own.item.clone())));
        Ok(teacher)
    }

    /// A check asks about a submission's `append`, if it has one. A definition means the library's, unless
    /// `append` is required, so that no submission can change what the definition does.
    fn make_private(&mut self, session: &mut Session, required: &[Name]) {
        let own_names: HashSet<Name> =
            self.items.iter().filter_map(|own| Some(own.item.kind.defined()?.0.clone())).collect();
        let definitions = self.items.iter().filter_map(|own| own.item.kind.defined());
        let functions: Vec<Name> = definitions
            .filter(|(_, value)| value.parameters().is_some())
            .map(|(name, _)| name.clone())
            .collect();
        for TeachersItem { item, terms, .. } in &mut self.items {
            let is_definition = matches!(item.kind, ItemKind::Definition(..));
            let expressions = item.kind.expressions();
            let mut names: Vec<Name> = expressions.iter().flat_map(Expr::free_names).collect();
            names.extend(item.kind.defined().map(|(name, _)| name.clone()));
            // Where T and F are names, a submission could give them other values.
            let is_constant = |name: &Name| {
                expressions
                    .iter()
                    .flat_map(Expr::descendants)
                    .any(|part| matches!(part.kind(), Kind::NameOr(own, _) if own == name))
            };
            let mut is_private = |name: &Name| {
                own_names.contains(name)
                    || is_constant(name) && !required.contains(name)
                    || is_definition && !required.contains(name) && session.machine().loader().has_value(name)
            };
            let (private, asked): (Vec<Name>, Vec<Name>) =
                names.into_iter().partition(|name| is_private(name));
            self.asked.extend(asked);
            for name in &private {
                session.machine().loader().copy_to_private(name);
            }
            self.warnings.extend(quoted_function(item, &functions));
            item.kind = item.kind.renamed(&|name| private.contains(name).then(|| name.private()));
            if terms.is_some() {
                self.checked.extend(item.kind.expressions().iter().flat_map(Expr::free_names));
            }
        }
    }
}
