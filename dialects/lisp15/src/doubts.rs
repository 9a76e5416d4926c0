//! Warnings about habits of published programs that mean something else here, and raise no error.

use std::cell::LazyCell;

use lisp704_core::inner::{DiagnosticInner, Hint, Proposal};
use lisp704_core::text::Span;
use lisp704_core::{Datum, Diagnostic, Dialect, Item, ItemKind, Mode, Name, Tree};
use lisp704_lisp::Lisp;

use crate::doublets::without_quotes;
use crate::hints::for_one_list;

/// The functions whose calls are most often taken to be evaluated in a definition.
const COMPUTING: &str = "APPEND CAR CDR CONS DIFFERENCE LIST PLUS QUOTE QUOTIENT REVERSE TIMES";
/// Each doubt about a LABEL takes a look at all the items.
const MOST_DOUBTS: usize = 20;

fn forms(items: &[Item]) -> impl Iterator<Item = (&Datum, Span)> {
    items
        .iter()
        .filter_map(|item| if let ItemKind::Form(form) = &item.kind { Some((form, item.span)) } else { None })
}

pub(crate) fn doubts(items: &[Item], mode: Mode) -> Vec<Diagnostic> {
    // A program that evaluates forms may well define one.
    let evaluates = LazyCell::new(|| {
        forms(items).flat_map(|(form, _)| form.leaves()).any(|atom| atom.is("EVAL") || atom.is("EVAL."))
    });
    let doubt = |(form, span)| {
        let doublet = without_quotes(form);
        let (message, hint) = match unevaluated(doublet.as_ref().unwrap_or(form)) {
            Some(doubt) if !*evaluates => doubt,
            _ => extra_arguments(&doublet.filter(|_| mode.lenient)?)?,
        };
        Some(Diagnostic::warning(message, span).with(hint))
    };
    let labels = labels_as_definitions(items, without_quotes, |name| format!("(DEFINE {name} (LAMBDA …))"));
    labels.into_iter().chain(forms(items).filter_map(doubt).take(MOST_DOUBTS)).collect()
}

/// The warnings about each LABEL that is meant as a definition. `doublet` gives a form as the pair of its
/// function and its list, if it is a doublet, and `definition` the way to define a name.
pub fn labels_as_definitions(
    items: &[Item],
    doublet: fn(&Datum) -> Option<Datum>,
    definition: fn(&str) -> String,
) -> Vec<Diagnostic> {
    fn name_of(label: &Datum) -> Option<String> {
        let [head, Datum::Atom(name), _] = label.elements().0[..] else { return None };
        head.is("LABEL").then(|| name.to_string())
    }
    let label = |(form, span)| match doublet(form) {
        Some(Datum::Pair(pair)) if let Some(name) = name_of(&pair.first) => {
            Some((name, Some(pair.rest.clone()), span))
        }
        _ => Some((name_of(form)?, None, span)),
    };
    let all: Vec<&Datum> = forms(items).map(|(form, _)| form).collect();
    let doubt = |(name, arguments, span): (String, Option<Datum>, Span)| {
        let message = as_definition(&name, arguments.as_ref(), &all)?;
        Some(
            Diagnostic::warning(message, span)
                .with(Hint::new("for a definition, write", Proposal::Text(definition(&name)))),
        )
    };
    forms(items).filter_map(label).take(MOST_DOUBTS).filter_map(doubt).collect()
}

/// Every list in an expression, itself too.
fn lists(whole: &Datum) -> impl Iterator<Item = Vec<&Datum>> {
    let mut waiting = vec![whole];
    std::iter::from_fn(move || {
        let (elements, _) = waiting.pop()?.elements();
        waiting.extend(elements.iter().filter(|element| matches!(element, Datum::Pair(_))));
        Some(elements)
    })
}

/// A LABEL is meant as a definition if its name is called where nothing else gives it a meaning.
fn as_definition(name: &str, arguments: Option<&Datum>, forms: &[&Datum]) -> Option<String> {
    let calls = |form: &Datum| lists(form).any(|list| list.first().is_some_and(|head| head.is(name)));
    let gives_meaning = |form: &Datum| {
        lists(form).any(|list| match list[..] {
            [head, own, ..] if own.is(name) => ["LABEL", "DEFUN", "DEFINE"].iter().any(|word| head.is(word)),
            [head, variables, ..] if head.is("LAMBDA") => variables.leaves().any(|own| own.is(name)),
            [head, ..] => head.is("DEFINE") && form.leaves().any(|own| own.is(name)),
            [] => false,
        })
    };
    let is_label = |list: &Datum| Tree::Written(list).pair().is_some_and(|(head, _)| head.is("LABEL"));
    let swallows =
        arguments.is_some_and(|list| list.is(name) || is_label(list) || calls(list) && !gives_meaning(list));
    let is_defined = forms.iter().any(|form| {
        Tree::Written(form).pair().is_some_and(|(head, _)| head.is("DEFUN") || head.is("DEFINE"))
            && gives_meaning(form)
    });
    let is_called = forms.iter().any(|form| calls(form) && !gives_meaning(form));
    match arguments {
        _ if !swallows && (is_defined || !is_called) => None,
        Some(_) => Some(format!("this LABEL does not define {name}, but is applied to what follows it")),
        None => Some(format!("this LABEL does not define {name}, whose name is known only inside it")),
    }
}

/// `(DEFINE K (CONS 1 2))` makes K a list of three elements.
fn unevaluated(form: &Datum) -> Option<(String, Hint)> {
    let entries = match form.elements().0[..] {
        [define, name, value] if define.is("DEFINE") => vec![vec![name, value]],
        [define, list] if define.is("DEFINE") => {
            list.elements().0.iter().map(|entry| entry.elements().0).collect()
        }
        _ => return None,
    };
    entries.iter().find_map(|entry| {
        let [Datum::Atom(name), value] = entry[..] else { return None };
        let [Datum::Atom(head), _, ..] = value.elements().0[..] else { return None };
        COMPUTING.split(' ').any(|function| function == &**head).then(|| {
            let message = format!("DEFINE does not evaluate, so {name} is the list ({head} …) itself");
            (
                message,
                Hint::new(
                    "for the value of the form, write",
                    Proposal::Text(format!("(CSETQ {name} ({head} …))")),
                ),
            )
        })
    })
}

/// Lenient rules would drop all but the first element of the list in `CAR ((P) Q R)`.
fn extra_arguments(doublet: &Datum) -> Option<(String, Hint)> {
    let name = Tree::Written(doublet).pair()?.0.name()?;
    let is_selector =
        matches!(&*name, "CAR" | "CDR") || Lisp.derived_function(&Name::of_symbol(&name)).is_some();
    Some((
        format!("{name} takes one argument, and drops the others"),
        for_one_list(doublet).filter(|_| is_selector && doublet.elements().0.len() > 2)?,
    ))
}
