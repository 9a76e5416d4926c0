//! Hints that come from looking at the whole of an item that has no value.

use super::{Session, SessionInner};
use crate::host::shorten;
use crate::run::unbound_reason;
use crate::text::mistakes::dotted_word;
use crate::{Datum, Diagnostic, Expr, Item, ItemKind, Kind, Mishap, Name, Tree};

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

/// Whether the item itself failed, and no function that it called.
fn is_outermost(diagnostic: &Diagnostic) -> bool {
    diagnostic.notes.iter().all(|note| !note.contains("in `"))
}

impl Session {
    pub(super) fn advise(&mut self, mut diagnostic: Diagnostic, item: &Item) -> Diagnostic {
        let text = shorten(self.sources.text(item.span), 80).split_whitespace().collect::<Vec<_>>().join(" ");
        let kind =
            self.meaning(item).ok().and_then(|mut kinds| kinds.pop()).unwrap_or_else(|| item.kind.clone());
        let mut unbound = variables(&kind);
        unbound.retain(|name| !self.machine.has_value(name));
        let is_free = unbound.iter().any(|name| unbound_reason(name) == diagnostic.message);
        let is_own = is_outermost(&diagnostic);
        if is_free && is_own {
            // What other functions call their variables is beside the point.
            diagnostic.hints.retain(|hint| !hint.contains("variable"));
        }
        match &item.kind {
            ItemKind::Form(form) => self.advise_on_form(&mut diagnostic, form, &kind, &text),
            ItemKind::Equation(left, _) if let Some(hint) = self.capitals_in_heading(left, &kind, &text) => {
                diagnostic.hints = vec![hint]
            }
            _ if is_free && is_own && diagnostic.hints.is_empty() => {
                diagnostic.hints = for_free_variables(&kind, &unbound, &text)
            }
            _ => {}
        }
        if diagnostic.hints.is_empty() {
            diagnostic.hints.extend(self.dialect.hint(Mishap::Other));
        }
        diagnostic
    }

    fn advise_on_form(&mut self, diagnostic: &mut Diagnostic, form: &Datum, meaning: &ItemKind, text: &str) {
        if let Some(hint) = self.dialect.hint(Mishap::Form(Tree::Written(form))) {
            return diagnostic.hints.push(hint);
        }
        let ItemKind::Expression(expr) = meaning else { return };
        if expr.descendants().any(|part| matches!(part.kind(), Kind::Malformed(_))) {
            return diagnostic.hints.extend(dotted_word(text));
        }
        let is_own_failure = diagnostic.message.ends_with("is not a function")
            || expr.free_names().iter().any(|name| unbound_reason(name) == diagnostic.message);
        let is_plain_list = text.starts_with('(')
            && !form
                .leaves()
                .any(|leaf| ["QUOTE", "LAMBDA", "COND", "PROG"].iter().any(|head| leaf.is(head)));
        let has_better_hint = diagnostic.hints.iter().any(|hint| {
            !hint.starts_with("did you mean") && !hint.contains("variable") && !hint.contains("one atom")
        });
        if !is_own_failure || !is_outermost(diagnostic) || has_better_hint {
            return;
        }
        let variable = variables(meaning).into_iter().find(|name| unbound_reason(name) == diagnostic.message);
        let is_inner_list = diagnostic.span != expr.span
            && matches!(form, Datum::Pair(whole) if matches!(whole.first, Datum::Atom(_)));
        if let Some(name) = variable {
            let atom = shorten(name.symbol(), 40);
            diagnostic
                .hints
                .push(format!("in a form an atom is a variable; for the atom itself write `'{atom}`"));
        } else if is_inner_list {
            let list = shorten(self.sources.text(diagnostic.span), 60);
            diagnostic.hints.push(format!("in a form a list is a call; for the list itself write `'{list}`"));
        }
        if is_plain_list && !is_inner_list {
            diagnostic.message =
                format!("a list that stands alone is evaluated as a form, and {}", diagnostic.message);
            diagnostic.hints.push(format!("for the list itself, put it in square brackets: `[{text}]`"));
        }
    }

    /// `f[X] = car[X]` is an equation about the atom X.
    fn capitals_in_heading(&mut self, left: &Expr, equation: &ItemKind, text: &str) -> Option<String> {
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
        let is_new = !self.machine.has_value(name) && atoms.iter().all(|atom| atom.chars().count() == 1);
        (!atoms.is_empty() && (is_meant || is_new)).then(|| {
            let mended = if is_meant { respelt(text, &atoms, str::to_lowercase) } else { respelt(text.split('=').next().unwrap_or(text), &atoms, str::to_lowercase) + "= …" };
            format!("capitals make an atom, so this is an equation; to define `{name}`, write its variables in small letters: `{mended}`")
        })
    }
}

fn for_free_variables(kind: &ItemKind, unbound: &[Name], text: &str) -> Vec<String> {
    let words: Vec<String> = unbound.iter().map(Name::to_string).collect();
    let capitals = format!(
        "a name in small letters is a variable; an atom is in capitals: `{}`",
        respelt(text, &words, str::to_uppercase)
    );
    let law = format!("to check this for any values, make it a law: `for all {}: {text}`", words.join(", "));
    let has_equal = |expr: &Expr| {
        matches!(expr.kind(), Kind::Operation(sign, _) if sign.is_connective()) && text.contains('=')
    };
    match kind {
        ItemKind::Equation(..) | ItemKind::Chain(_) => vec![law, capitals],
        ItemKind::Expression(expr) if has_equal(expr) => vec![law, capitals],
        ItemKind::Definition(name, _) => {
            vec![
                format!("to define a function, list its variables: `{name}[{}] = …`", words.join("; ")),
                capitals,
            ]
        }
        _ => vec![capitals],
    }
}
