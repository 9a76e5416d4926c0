//! Doublets: a function followed by a list of arguments, which are not evaluated (§2).

use lisp704_core::text::{Reading, Span, SyntaxError};
use lisp704_core::{Datum, Item, ItemKind, Tree};

use crate::expressions::{SYNTAX, is_lambda};

/// The form that means what the doublet does: the function applied to its arguments, quoted.
pub fn doublet(function: &Datum, arguments: &Datum, span: Span) -> Item {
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

/// What is wrong with a line that is plainly meant as doublets.
pub(crate) fn mistake<'a>(text: &'a str, reading: &Reading<'a>) -> Option<SyntaxError<'a>> {
    let is_word = |word: &str| word.chars().all(|own| own.is_uppercase() || own.is_ascii_digit());
    let (name, after) = text.split_at(text.find(|next: char| next.is_whitespace() || next == '(')?);
    let has_list = after.trim_start().starts_with('(');
    if !name.starts_with(char::is_alphabetic)
        || text.contains('[')
        || !has_list && !text.split(' ').all(is_word)
    {
        return None;
    }
    let mut rest = text;
    while !rest.is_empty() {
        let mut parts = [""; 2];
        for part in &mut parts {
            let after = match SYNTAX.read_inner(rest, reading) {
                _ if rest.is_empty() => break,
                Ok((after, _)) => after,
                Err(nom::Err::Failure(error)) => return Some(error),
                Err(_) => return None,
            };
            (*part, rest) = (&rest[..rest.len() - after.len()], after.trim_start());
        }
        match parts {
            [function, _] if !function.starts_with(char::is_alphabetic) => return None,
            [_, arguments] if arguments.starts_with('(') || arguments.eq_ignore_ascii_case("NIL") => {}
            [function, _] if !is_word(function) && !is_word(name) => return None,
            [function, _] => {
                let error =
                    SyntaxError::new(function, "this function is not followed by a list of arguments");
                return Some(
                    error.hint("a doublet is a function and the list of its arguments, as in CONS (A B)"),
                );
            }
        }
    }
    None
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
