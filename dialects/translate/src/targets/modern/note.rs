//! The lines at the head of a translation that say how its values are held.

use super::page::{Syntax, quoted};
use crate::target::{Setting, comment};

pub(super) fn note(setting: &Setting<'_>, syntax: &dyn Syntax) -> String {
    let (source, words) = (setting.source, syntax.words());
    let values = match source.rules.end_of_list() {
        _ if source.has_strings() => "A string is a string, and so is a character.".to_owned(),
        None => "An atom is a symbol, and a list of two elements is a pair.".to_owned(),
        Some(end) => {
            let name = if source.rules.has_null { "the null expression" } else { "NIL" };
            format!("An atom is a symbol, a list is a list, and {name} is {}.", quoted(&end, source, syntax))
        }
    };
    let (yes, no) = (source.answer(true), source.answer(false));
    let truth = match source.rules.truth.others_are_true {
        true => String::new(),
        false => format!(
            " Predicates answer {} or {}; as data those are {yes} and {no}.",
            words.truth[1], words.truth[0]
        ),
    };
    comment(&format!("From {}. {values}{truth}", source.name), setting.choices.width.saturating_sub(2)) + "\n"
}
