//! Decks of cards, as the LISP 1.5 manual prints them: doublets between control cards.

use lisp704_core::text::{Card, Reading, Span};
use lisp704_core::{Datum, Item, ItemKind};
use lisp704_lisp::expressions::SYNTAX;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while};
use nom::character::complete::{char, none_of, space0, space1};
use nom::combinator::{eof, not, recognize, value};
use nom::{IResult, Parser};

/// Recognises the identification card, the direction cards, `STOP)))` and `FIN`.
pub(crate) fn control_card(line: &str) -> Option<Card> {
    // A remark may follow the word; a bracket or `=` would make it a doublet or an equation.
    let remark = || alt((recognize((space0, eof)), recognize((space1, none_of("([=")))));
    let direction = (space0, alt((tag("TEST"), tag("TST"), tag("SETSET"))), remark());
    let stop = (space0, tag("STOP"), take_while(|next| next == ' '), not(none_of(")")));
    let card: IResult<&str, Card, ()> = alt((
        value(Card::Remark, alt((recognize(char('*')), recognize(direction), recognize(stop)))),
        value(Card::End, (space0, tag("FIN"), remark())),
    ))
    .parse(line);
    card.ok().map(|(_, card)| card)
}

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
        items.push(if text.starts_with(['(', '\'']) {
            Item { kind: ItemKind::Form(datum), span: reading.span(text, rest) }
        } else {
            let is_doublet = text.starts_with(char::is_alphabetic) && rest.trim_start().starts_with('(');
            let (after, arguments) = SYNTAX.read_inner(rest, reading).ok().filter(|_| is_doublet)?;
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
        Datum::Pair(pair) => pair.first.is("LAMBDA") || pair.first.is("LABEL"),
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
