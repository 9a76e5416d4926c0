//! A mistake in one packet of a deck leaves the others to run.

use std::ops::Range;

use crate::host::Span;
use crate::{Item, ItemKind, Program};

fn start(span: Span) -> usize {
    span.range().start
}

/// Makes each packet's first mistake an item, which takes the place of all that follows it there.
/// If that would leave nothing to run, the source stays unreadable.
pub(super) fn confine_mistakes(program: &mut Program, packets: &[Range<usize>]) {
    if program.errors.is_empty() {
        return;
    }
    let packet_of = |span: Span| {
        let index = packets.partition_point(|packet| packet.end <= start(span));
        packets.get(index).filter(|packet| packet.start <= start(span)).map(|_| index)
    };
    let mut first_mistakes = vec![None; packets.len()];
    for (span, mistake) in &program.errors {
        let Some(index) = packet_of(*span) else { return };
        first_mistakes[index].get_or_insert((*span, mistake));
    }
    let is_direction = |item: &Item| matches!(item.kind, ItemKind::Direction(_));
    let is_kept = |item: &&Item| {
        let mistake = packet_of(item.span).and_then(|index| first_mistakes[index]);
        is_direction(item) || mistake.is_none_or(|(span, _)| start(item.span) < start(span))
    };
    let mut items: Vec<Item> = program.items.iter().filter(is_kept).cloned().collect();
    if items.iter().all(is_direction) {
        return;
    }
    for (span, mistake) in first_mistakes.into_iter().flatten() {
        let mut mistake = mistake.clone();
        mistake.notes.push("the rest of this packet is not read".to_owned());
        items.push(Item { kind: ItemKind::Unreadable(mistake), span });
    }
    items.sort_by_key(|item| start(item.span));
    (program.items, program.errors) = (items, Vec::new());
}
