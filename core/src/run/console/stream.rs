//! A program's own source as its input, once there is no other.

use std::ops::Range;
use std::rc::Rc;

use crate::host::{Span, SpanInner};
use crate::program::Stream;
use crate::run::Language;
use crate::{Datum, Diagnostic, Item, ItemKind};

/// How far the running program has read in its source.
pub(crate) struct Cursor {
    stream: Rc<Stream>,
    /// What it may read, and the first byte of that which it has not.
    data: Range<usize>,
    next: usize,
    /// The data has been set aside, so that once some of it is read none of it is program.
    is_set_aside: bool,
}

impl Cursor {
    /// The cursor for an item. It stays where it is while the items of one packet run.
    pub(crate) fn for_item(last: Option<Self>, stream: &Rc<Stream>, item: Span) -> Self {
        let end = item.range().end;
        let (packets, start) = (&stream.places.packets, item.range().start);
        let next = packets.partition_point(|(program, _)| program.end <= start);
        let packet = packets.get(next).filter(|(program, _)| program.contains(&start));
        let data =
            packet.map_or_else(|| end..stream.code.trim_end().len().max(end), |(_, data)| data.clone());
        match last {
            Some(last) if packet.is_some() && Rc::ptr_eq(&last.stream, stream) && last.data == data => last,
            _ => Self { stream: stream.clone(), next: data.start, data, is_set_aside: packet.is_some() },
        }
    }

    /// What is left of an item, if the program has not read all of it.
    pub(crate) fn remainder(&self, item: &Item, language: &dyn Language) -> Option<Item> {
        let is_spent = self.is_set_aside && self.next > self.data.start;
        let taken = self.data.start..if is_spent { self.data.end } else { self.next };
        let place = item.span.range();
        if item.span.source != self.stream.source || !taken.contains(&place.start) {
            return Some(item.clone());
        }
        // A datum and the form after it may have looked like one item.
        let rest = self.stream.code.get(taken.end..place.end)?.trim_start();
        let (form, length) = language.read_first(rest, self.stream.notation).ok()?;
        let span = item.span.part(place.end - rest.len()..place.end);
        (length == rest.len()).then_some(Item { kind: ItemKind::Form(form), span })
    }

    /// Whether the program is to have this data, and no other input.
    pub(super) fn comes_first(&self) -> bool {
        self.stream.places.data_comes_first
            && self.is_set_aside
            && !self.stream.text[self.data.clone()].trim().is_empty()
    }

    pub(super) fn read(&mut self, language: &dyn Language) -> Result<Option<Datum>, Diagnostic> {
        let Stream { code, barriers, notation, .. } = &*self.stream;
        let barrier = barriers.get(barriers.partition_point(|&start| start < self.next));
        let end = barrier.filter(|_| !self.is_set_aside).copied().unwrap_or(self.data.end);
        let rest = code.get(self.next..end).unwrap_or_default().trim_start();
        if rest.is_empty() {
            return Ok(None);
        }
        let (datum, length) = language.read_first(rest, *notation)?;
        self.next = end - rest.len() + length;
        Ok(Some(datum))
    }

    /// The next whole line.
    pub(super) fn read_line(&mut self) -> Option<String> {
        let text = &self.stream.text;
        let line_end = |from: usize| text[from..].find('\n').map_or(text.len(), |at| from + at + 1);
        let start = if text.get(..self.next)?.ends_with('\n') { self.next } else { line_end(self.next) };
        let end = (start < self.data.end).then(|| line_end(start))?;
        self.next = end;
        Some(text[start..end].trim_end_matches('\n').to_owned())
    }
}
