//! Hints that come from looking at the whole of an item that has no value.

use super::{Session, SessionInner};
use crate::diagnostics::{Cause, DiagnosticInner, Hint, Proposal};
use crate::host::{Span, SpanInner, on_one_line, shorten};
use crate::program::ItemKindInner;
use crate::run::{MachineInner, Occasion};
use crate::syntax::{ExprInner, NameInner};
use crate::text::mistakes::dotted_word;
use crate::{Datum, Diagnostic, Expr, Item, ItemKind, Kind, Name, Tree};

/// The names that an item uses without binding them, other than as functions.
fn variables(kind: &ItemKind) -> Vec<Name> {
    let expressions = kind.expressions();
    let called = |part: &Expr| {
        if let Kind::Call(function, _) = part.kind() { function.as_name().cloned() } else { None }
    };
    let functions: rustc_hash::FxHashSet<Name> =
        expressions.iter().flat_map(Expr::descendants).filter_map(called).collect();
    let mut seen = rustc_hash::FxHashSet::default();
    expressions
        .iter()
        .flat_map(Expr::free_names)
        .filter(|name| !functions.contains(name) && seen.insert(name.clone()))
        .take(20)
        .collect()
}

/// The text with each of the words changed wherever it stands as a whole.
fn respelt(text: &str, words: &[String], change: impl Fn(&str) -> String) -> String {
    let is_part = |next: char| next.is_alphanumeric() || next == '_';
    let respell = |piece: &str| {
        let word = piece.trim_end_matches(|last| !is_part(last));
        if words.iter().any(|own| own == word) {
            change(word) + &piece[word.len()..]
        } else {
            piece.to_owned()
        }
    };
    text.split_inclusive(|next| !is_part(next)).map(respell).collect()
}

fn unbound_name(diagnostic: &Diagnostic) -> Option<&Name> {
    diagnostic.cause()?.unbound()
}

fn is_malformed(expr: &Expr) -> bool {
    expr.descendants().any(|part| matches!(part.kind(), Kind::Malformed(_)))
}

impl Session {
    pub(super) fn advise(&mut self, mut diagnostic: Diagnostic, item: &Item) -> Diagnostic {
        let form = if let ItemKind::Form(form) = &item.kind { Some(form) } else { None };
        let (cause, library) = (diagnostic.cause(), self.machine.backtrace.library_function());
        if let Some(hint) = self.machine.language.hint(Occasion::Failed { form, cause, library }) {
            diagnostic.set_hints(vec![hint]);
            return diagnostic;
        }
        if let Some(value) = unbound_name(&diagnostic).and_then(|name| self.applied_constant(name)) {
            let Diagnostic { span, notes, .. } = diagnostic;
            diagnostic = Diagnostic::of(Cause::NoFunction(value), span);
            diagnostic.notes = notes;
        }
        if let Some(hint) = self.hidden_function(&diagnostic) {
            diagnostic.set_hints(vec![hint]);
            return diagnostic;
        }
        let text = on_one_line(&shorten(self.sources.text(item.span), 80));
        let kind =
            self.meaning(item).ok().and_then(|mut kinds| kinds.pop()).unwrap_or_else(|| item.kind.clone());
        let mut unbound = variables(&kind);
        unbound.retain(|name| !self.machine.loader().has_value(name));
        let is_own = !self.machine.backtrace.is_in_function();
        let is_free = is_own && unbound_name(&diagnostic).is_some_and(|name| unbound.contains(name));
        let mut hints = diagnostic.typed_hints().to_vec();
        if let Some(Cause::Unbound { name, in_sight }) = diagnostic.cause() {
            let is_called = self.is_called(name, diagnostic.span);
            hints.extend(self.names.meant(&mut self.machine, name, in_sight, is_called));
        }
        let has_sure_hint =
            hints.iter().any(|hint| !matches!(hint.proposal, Some(Proposal::Name(_) | Proposal::Text(_))));
        // For the item's own variable, what other functions call theirs is beside the point.
        if let Some(name) = unbound_name(&diagnostic).filter(|_| !is_free) {
            hints.extend(self.names.anothers(&mut self.machine, name));
        }
        match (&item.kind, &kind) {
            (ItemKind::Form(form), _)
                if let Some(hint) = self.machine.language.hint(Occasion::Form(Tree::Written(form))) =>
            {
                hints.push(hint)
            }
            (ItemKind::Form(_), ItemKind::Expression(expr)) if is_malformed(expr) => {
                hints.extend(dotted_word(&text))
            }
            (ItemKind::Form(form), ItemKind::Expression(expr)) if is_own && !has_sure_hint => {
                hints.extend(self.for_unquoted_data(&mut diagnostic, form, expr, &text))
            }
            (ItemKind::Form(_), _) => {}
            (ItemKind::Equation(left, _), _)
                if let Some(hint) = self.capitals_in_heading(left, &kind, &text) =>
            {
                hints = vec![hint]
            }
            _ if is_free && hints.is_empty() => hints = for_free_variables(&kind, &unbound, &text),
            _ => {}
        }
        if hints.is_empty() {
            hints.extend(self.machine.language.hint(Occasion::Other));
        }
        diagnostic.set_hints(hints);
        diagnostic
    }

    /// Whether the name stands before arguments at this place, as in `f[x]` or `(F, X)`.
    fn is_called(&self, name: &Name, place: Span) -> bool {
        let (before, from) =
            self.sources.whole_text(place).split_at_checked(place.range().start).unwrap_or_default();
        let head = from.trim_start_matches(['(', ' ']);
        let length = head.find(|next: char| !next.is_alphanumeric() && next != '_').unwrap_or(head.len());
        Name::new(&head[..length]) == *name
            && (head[length..].trim_start_matches(' ').starts_with(['[', '('])
                || from.starts_with('(')
                || before.ends_with('('))
    }

    /// A number, or NIL in a program with no such variable, is looked up as a name only when it is applied.
    fn applied_constant(&self, name: &Name) -> Option<String> {
        let has_name =
            |item: &Item| item.kind.expressions().iter().any(|expr| expr.free_names().contains(name));
        match name.atom() {
            Datum::Number(number) => Some(format!("the number {number}")),
            atom => (atom.is("NIL") && !self.items.iter().any(has_name)).then(|| "the atom NIL".to_owned()),
        }
    }

    /// The hint for a call whose function's name is a variable there, with a value that is no function.
    fn hidden_function(&mut self, diagnostic: &Diagnostic) -> Option<Hint> {
        let unbound = unbound_name(diagnostic);
        diagnostic.cause().filter(|cause| unbound.is_some() || matches!(cause, Cause::NoFunction(_)))?;
        let item = self.items.iter().rfind(|item| item.span.overlaps(diagnostic.span))?;
        let expressions = Vec::from_iter(self.meaning(item).ok()?.iter().flat_map(ItemKind::expressions));
        let name = expressions.iter().flat_map(Expr::descendants).find_map(|part| match part.kind() {
            Kind::Call(head, _) if part.span == diagnostic.span => head.as_name(),
            _ => None,
        })?;
        if unbound == Some(name) || !self.names_function(name) {
            return None;
        }
        let binders = self.items.iter().flat_map(|item| self.meaning(item).unwrap_or_default());
        let binds = |expr: Expr| expr.descendants().any(|part| part.bound_names().contains(name));
        let is_variable = binders.flat_map(|kind| kind.expressions()).any(binds);
        let advice = format!(
            "the variable `{name}` hides the function `{name}` here, so give the variable another name"
        );
        is_variable.then(|| advice.into())
    }

    /// Gives the doubt about a law or a claim the hints for the name that had no value, if one had none.
    pub(super) fn advise_on_doubt(&mut self, doubt: &mut Diagnostic) {
        if let Some(Cause::Unbound { name, in_sight }) = doubt.cause() {
            let is_called = self.is_called(name, doubt.span);
            let meant = self.names.meant(&mut self.machine, name, in_sight, is_called);
            let hints = meant.into_iter().chain(self.names.anothers(&mut self.machine, name)).collect();
            doubt.set_hints(hints);
        }
    }

    /// The hints for a form that has failed where an atom or a list may have been meant as data.
    fn for_unquoted_data(
        &self,
        diagnostic: &mut Diagnostic,
        form: &Datum,
        expr: &Expr,
        text: &str,
    ) -> Vec<Hint> {
        let name = unbound_name(diagnostic).filter(|name| expr.free_names().contains(name));
        let mut hints = Vec::new();
        if name.is_none() && !matches!(diagnostic.cause(), Some(Cause::NoFunction(_))) {
            return hints;
        }
        let is_inner_list = diagnostic.span != expr.span
            && matches!(form, Datum::Pair(whole) if matches!(whole.first, Datum::Atom(_)));
        let quoted = |text: &str| Proposal::Text(format!("'{}", shorten(text, 60)));
        if let Some(name) = name.filter(|name| variables(&ItemKind::Expression(expr.clone())).contains(name))
        {
            hints.push(Hint::new(
                "in a form an atom is a variable; for the atom itself, quote it",
                quoted(name.symbol()),
            ));
        } else if is_inner_list {
            let list = self.sources.text(diagnostic.span);
            hints.push(Hint::new("in a form a list is a call; for the list itself, quote it", quoted(list)));
        }
        let is_code = |leaf: &Datum| ["QUOTE", "LAMBDA", "COND", "PROG"].iter().any(|head| leaf.is(head));
        if text.starts_with('(') && !form.leaves().any(is_code) && !is_inner_list {
            diagnostic.message.insert_str(0, "a list that stands alone is evaluated as a form, and ");
            hints.push(Hint::new(
                "for the list itself, put it in square brackets",
                Proposal::Text(format!("[{text}]")),
            ));
        }
        hints
    }

    /// `f[X] = car[X]` is an equation about the atom X.
    fn capitals_in_heading(&mut self, left: &Expr, equation: &ItemKind, text: &str) -> Option<Hint> {
        let Kind::Call(function, arguments) = left.kind() else { return None };
        let name = function.as_name().filter(|name| !self.machine.language.is_elementary(name))?;
        let mut atoms = Vec::new();
        for argument in arguments.iter().filter(|argument| argument.as_name().is_none()) {
            let Datum::Atom(atom) = argument.as_datum()? else { return None };
            atoms.push(atom.to_string());
        }
        let mentions = |atom: &String| equation.atoms().iter().filter(|own| own.is(atom)).count();
        let is_meant =
            atoms.iter().take(20).any(|atom| mentions(atom) > 1) && !atoms.iter().any(|atom| atom == "NIL");
        let is_new =
            !self.machine.loader().has_value(name) && atoms.iter().all(|atom| atom.chars().count() == 1);
        let mended = match text.split_once('=') {
            _ if atoms.is_empty() || !is_meant && !is_new => return None,
            Some((heading, _)) if !is_meant => respelt(heading, &atoms, str::to_lowercase) + "= …",
            _ => respelt(text, &atoms, str::to_lowercase),
        };
        let advice = format!(
            "capitals make an atom, so this is an equation; to define `{name}`, write its variables in small letters"
        );
        Some(Hint::new(advice, Proposal::Text(mended)))
    }
}

fn for_free_variables(kind: &ItemKind, unbound: &[Name], text: &str) -> Vec<Hint> {
    let words: Vec<String> = unbound.iter().map(Name::to_string).collect();
    let hint = |advice: &str, text| Hint::new(advice, Proposal::Text(text));
    let in_capitals = respelt(text, &words, str::to_uppercase);
    let capitals = hint("a name in small letters is a variable; an atom is in capitals", in_capitals);
    let law =
        hint("to check this for any values, make it a law", format!("for all {}: {text}", words.join(", ")));
    let has_equal = |expr: &Expr| {
        matches!(expr.kind(), Kind::Operation(sign, _) if sign.is_connective()) && text.contains('=')
    };
    match kind {
        ItemKind::Equation(..) | ItemKind::Chain(_) => vec![law, capitals],
        ItemKind::Expression(expr) if has_equal(expr) => vec![law, capitals],
        ItemKind::Definition(name, _) => {
            let heading = format!("{name}[{}] = …", words.join("; "));
            vec![hint("to define a function, list its variables", heading), capitals]
        }
        _ => vec![capitals],
    }
}
