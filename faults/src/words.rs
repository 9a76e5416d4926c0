//! Finding a name in a text. Expressions do not keep the places of their variables, nor forms those of their atoms.

use std::ops::Range;

use lisp704_core::Name;
use lisp704_core::inner::SpanInner;
use lisp704_core::text::{Sources, Span};

pub(crate) fn is_in_word(sign: char) -> bool {
    sign.is_alphanumeric() && sign != 'λ' || sign == '_'
}

/// The words in these bytes of a text, each with its place.
pub(crate) fn words(text: &str, bytes: Range<usize>) -> impl Iterator<Item = (Range<usize>, &str)> {
    let part = text.get(bytes).unwrap_or_default();
    part.split(|sign| !is_in_word(sign)).filter(|word| !word.is_empty()).map(move |word| {
        let start = word.as_ptr() as usize - text.as_ptr() as usize;
        (start..start + word.len(), word)
    })
}

/// Where the name is first written in a stretch, or else the whole of that.
pub(crate) fn place_of(name: &Name, within: Span, sources: &Sources) -> Span {
    let mut words = words(sources.whole_text(within), within.range());
    words.find(|(_, word)| Name::new(word) == *name).map_or(within, |(bytes, _)| within.part(bytes))
}
