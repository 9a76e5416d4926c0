//! An item with just the definitions and the properties that it needs, so that nothing else is translated or refused.

use std::collections::HashSet;

use lisp704_core::inner::{ItemKindInner, SessionInner};
use lisp704_core::{ItemKind, Name};

use crate::subject::{Subject, text_read};

/// These items with the definitions that they need, and all the names in them. A name in a constant
/// counts, for it may be evaluated. Only the items before `end` are looked at.
fn with_definitions(
    mut waiting: Vec<usize>,
    meanings: &[Vec<ItemKind>],
    end: usize,
) -> (Vec<usize>, HashSet<Name>) {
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
    (needed, names)
}

/// The numbers of the items that are needed.
fn needed(subject: &Subject) -> Vec<usize> {
    let meanings: Vec<Vec<ItemKind>> =
        subject.program.items.iter().map(|item| subject.session.meaning(item).unwrap_or_default()).collect();
    // A function may call one that is defined after it, but an expression has run by then.
    if subject.definition().is_some() {
        return with_definitions(vec![subject.index], &meanings, meanings.len()).0;
    }
    let reaches = |index: usize, name: &str| {
        with_definitions(vec![index], &meanings, index).1.contains(&Name::new(name))
    };
    let mut items = vec![subject.index];
    if reaches(subject.index, "get") {
        let is_run = |index: usize| meanings[index].iter().any(ItemKind::is_evaluated);
        items.extend((0..subject.index).filter(|&index| is_run(index) && reaches(index, "put")));
    }
    with_definitions(items, &meanings, subject.index).0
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
