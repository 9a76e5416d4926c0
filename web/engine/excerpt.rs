//! An item with just the definitions and the effects that it needs, so that nothing else is translated or refused.

use std::collections::HashSet;

use lisp704_core::inner::{ItemKindInner, SessionInner};
use lisp704_core::{ItemKind, Name};
use lisp704_faults::Effects;

use crate::subject::{Subject, text_read};

/// These items with the definitions that they need. A name in a constant
/// counts, for it may be evaluated. Only the items before `end` are looked at.
fn with_definitions(mut waiting: Vec<usize>, meanings: &[Vec<ItemKind>], end: usize) -> Vec<usize> {
    let (mut needed, mut names) = (Vec::new(), HashSet::<Name>::new());
    while !waiting.is_empty() {
        names.extend(waiting.iter().flat_map(|&index| &meanings[index]).flat_map(ItemKind::mentions));
        needed.append(&mut waiting);
        let is_needed = |kind: &ItemKind| kind.defined().is_some_and(|(name, _)| names.contains(name));
        waiting.extend(
            (0..end).filter(|index| meanings[*index].iter().any(is_needed) && !needed.contains(index)),
        );
    }
    needed.sort_unstable();
    needed
}

/// The numbers of the items that are needed.
fn needed(subject: &Subject) -> Vec<usize> {
    let meanings: Vec<Vec<ItemKind>> =
        subject.program.items.iter().map(|item| subject.session.meaning(item).unwrap_or_default()).collect();
    // A function may call one that is defined after it, but an expression has run by then.
    if subject.definition().is_some() {
        return with_definitions(vec![subject.index], &meanings, meanings.len());
    }
    let effects = Effects::of(subject.session.dialect());
    let reaches = |index: usize, is_sought: fn(&Effects, &ItemKind) -> bool| {
        let mut kinds =
            with_definitions(vec![index], &meanings, index).into_iter().flat_map(|own| &meanings[own]);
        kinds.any(|kind| is_sought(&effects, kind))
    };
    let mut items = vec![subject.index];
    if reaches(subject.index, Effects::may_look) {
        let is_run = |index: usize| meanings[index].iter().any(ItemKind::is_evaluated);
        items
            .extend((0..subject.index).filter(|&index| is_run(index) && reaches(index, Effects::may_change)));
    }
    with_definitions(items, &meanings, subject.index)
}

/// The source without all else. Each item stays on its line, for messages to name.
pub(crate) fn excerpt(subject: &Subject) -> String {
    let (text, mut excerpt, mut end) = (text_read(&subject.session), String::new(), 0);
    for index in needed(subject) {
        let range = subject.program.items[index].span.range();
        let left_out = text.get(end..range.start).unwrap_or_default();
        excerpt += &"\n".repeat(left_out.matches('\n').count().max(usize::from(end > 0)));
        excerpt += &text[range.clone()];
        end = range.end;
    }
    excerpt
}
