//! The lines at the head of a translation that say how its values are encoded.

use lisp704_core::text::Style;
use lisp704_core::{Datum, Number, Tree};

use crate::encoding::{Encoding, Numbers};
use crate::source::Vocabulary;
use crate::target::{Setting, comment};

/// A few values of the source's that show what is particular to it.
fn examples(source: &Vocabulary, has_lists_only: bool) -> Vec<Datum> {
    let (a, b) = (Datum::atom("A"), Datum::atom("B"));
    let pair = Datum::pair(a.clone(), b.clone());
    let Some(end) = source.rules.end_of_list() else {
        return vec![Datum::pair(a, Datum::pair(b, Datum::atom("C")))];
    };
    let list = Datum::list([a, b], end.clone());
    match source.rules.has_null {
        _ if source.has_strings() => vec![pair, end],
        false if !has_lists_only => vec![list, pair, end],
        _ => vec![list, end],
    }
}

pub(super) fn on_encoding(
    setting: &Setting<'_>,
    target: &Vocabulary,
    encoding: &Encoding,
    has_predicates: bool,
) -> String {
    let (source, ascii) = (setting.source, setting.choices.options.ascii);
    let text = |dialect: &Vocabulary, value: &Datum| {
        let style = Style { notation: dialect.dialect.lexicon().notation, ascii };
        let (Ok(text) | Err(text)) = style.print(dialect.dialect, Tree::Written(value), usize::MAX);
        text
    };
    let held =
        |value: &Datum| format!("{} is {}", text(source, value), text(target, &encoding.encode(value)));
    let values: Vec<String> = examples(source, setting.choices.lists).iter().map(held).collect();
    let first = format!("From {} to {}: {}.", source.name, target.name, values.join("; "));
    let (mut second, mut flags) = (Vec::new(), String::new());
    if encoding.numbers == Numbers::Numerals {
        second.push(format!("{}.", held(&Datum::Number(Number::Small(12)))));
        flags += " --numbers numerals";
    }
    if encoding.has_printing {
        flags += " --printed";
    }
    second.extend((!flags.is_empty()).then(|| format!("Decode with{flags}.")));
    second.extend(
        has_predicates
            .then(|| format!("Predicates answer {} or {}.", target.answer(true), target.answer(false))),
    );
    [first, second.join(" ")].map(|sentences| comment(&sentences, setting.choices.width)).concat() + "\n"
}
