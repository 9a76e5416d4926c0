//! Doublets: a function followed by a list of arguments, which are not evaluated (§2).

use lisp704_core::text::{Reading, Span};
use lisp704_core::{Datum, Item, ItemKind, Tree};

use crate::expressions::{SYNTAX, is_lambda};

/// The form that means what the doublet does: the function applied to its arguments, quoted.
fn doublet(function: &Datum, arguments: &Datum, span: Span) -> Item {
    let is_special = ["QUOTE", "COND", "AND", "OR", "PROG", "SETQ", "CSETQ", "FUNCTION"]
        .iter()
        .any(|name| function.is(name));
    let (values, end) = arguments.elements();
    let form = |value: &Datum| {
        if is_special { value.clone() } else { SYNTAX.list(vec![Datum::atom("QUOTE"), value.clone()]) }
    };
    let parts: Vec<Datum> = std::iter::once(function.clone()).chain(values.into_iter().map(form)).collect();
    Item { kind: ItemKind::Form(Datum::list(parts, end.clone()).written_at(span)), span }
}

/// Reads a line of lists, each of which may follow a function's name.
pub(crate) fn read_forms<'a>(mut text: &'a str, reading: &Reading<'a>) -> Option<Vec<Item>> {
    let mut items = Vec::new();
    while !text.is_empty() {
        let (mut rest, datum) = SYNTAX.read_inner(text, reading).ok()?;
        items.push(if text.starts_with(['(', '\'']) || datum.is("NIL") && !items.is_empty() {
            Item { kind: ItemKind::Form(datum), span: reading.span(text, rest) }
        } else {
            let (after, arguments) = SYNTAX.read_inner(rest, reading).ok()?;
            let is_list = rest.trim_start().starts_with('(') || arguments.is("NIL") && is_function(&datum);
            if !is_list || !text.starts_with(char::is_alphabetic) {
                return None;
            }
            rest = after;
            doublet(&datum, &arguments, reading.span(text, rest))
        });
        text = rest.trim_start();
    }
    Some(items)
}

fn is_function(datum: &Datum) -> bool {
    match datum {
        Datum::Atom(name) => !matches!(&**name, "T" | "F" | "NIL"),
        Datum::Pair(pair) => {
            matches!(&pair.first, Datum::Atom(head) if is_lambda(head) || &**head == "LABEL")
        }
        _ => false,
    }
}

/// Joins each function that stands alone with the list after it.
pub(crate) fn regroup(items: Vec<Item>) -> Vec<Item> {
    let mut joined: Vec<Item> = Vec::new();
    for item in items {
        let is_arguments = |list: &Datum| {
            let (elements, end) = list.elements();
            end.is("NIL") && !elements.first().is_some_and(|head| head.is("DEFUN") || head.is("DEFINE"))
        };
        if let Some(last) = joined.last_mut()
            && let (ItemKind::Form(function), ItemKind::Form(list)) = (&last.kind, &item.kind)
            && is_function(function)
            && is_arguments(list)
        {
            *last = doublet(function, list, last.span.to(item.span));
        } else {
            joined.push(item);
        }
    }
    joined
}

/// What a FEXPR is given of a doublet: its arguments as they were written. `None` for any other form.
pub(crate) fn without_quotes(form: &Datum) -> Option<Datum> {
    let (parts, end) = form.elements();
    let (function, arguments) = parts.split_first()?;
    // A quotation that `doublet` has added is written nowhere.
    let unquoted = |argument: &&Datum| match argument.elements().0[..] {
        [quote, value] if quote.is("QUOTE") && !Tree::Written(argument).span().is_known() => {
            Some(value.clone())
        }
        _ => None,
    };
    let values = arguments.iter().map(unquoted).collect::<Option<Vec<Datum>>>()?;
    Some(Datum::pair((*function).clone(), Datum::list(values, end.clone())))
}
