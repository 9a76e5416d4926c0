//! What the player shows at one position.

use std::collections::HashMap;

use lisp704_core::inner::shorten;
use lisp704_core::inner::steps::{Activation, Moment};
use lisp704_core::text::Span;
use lisp704_core::{Name, Value};
use serde_json::json;

use super::census::Census;
use crate::pictures::{Standing, printable};

/// The newest calls on the push-down list that are shown, and the slots of each.
const MOST_CALLS: usize = 12;
const MOST_SLOTS: usize = 12;
const LONGEST_SLOT: usize = 80;

#[derive(Clone)]
pub(super) struct Frame {
    /// `start`, `step`, `call`, `end`, or a reclamation's `empty`, `mark`, `sweep` or `freed`.
    pub(super) phase: &'static str,
    pub(super) note: String,
    /// The expression before, in and after the part that is next to be replaced.
    pub(super) text: [String; 3],
    /// The same in full, if any of it is folded.
    pub(super) unfolded: Option<[String; 3]>,
    pub(super) span: Span,
    pub(super) calls: Calls,
    /// For a call, the frame in which it has got its value.
    pub(super) over: Option<usize>,
    pub(super) memory: Option<MemoryView>,
}

/// The push-down list.
#[derive(Clone)]
pub(super) struct Calls {
    newest: serde_json::Value,
    older: usize,
}

/// The texts are numbers in a [`Texts`].
#[derive(Clone)]
pub(super) struct MemoryView {
    picture: Vec<usize>,
    map: usize,
    unmapped: usize,
    free: usize,
}

/// Each line of a picture and each map, kept once: from one frame to the next most stay the same.
#[derive(Default)]
pub(super) struct Texts {
    pub(super) all: Vec<String>,
    pub(super) bytes: usize,
    numbers: HashMap<String, usize>,
}

impl Texts {
    fn number(&mut self, text: &str) -> usize {
        self.numbers.get(text).copied().unwrap_or_else(|| {
            self.numbers.insert(text.to_owned(), self.all.len());
            self.all.push(text.to_owned());
            self.bytes += text.len();
            self.all.len() - 1
        })
    }

    pub(super) fn view(&mut self, census: &Census, svg: &str) -> MemoryView {
        let (map, unmapped) = census.map();
        MemoryView {
            picture: svg.lines().map(|line| self.number(line)).collect(),
            map: self.number(&map),
            unmapped,
            free: census.all(Standing::Free).count(),
        }
    }
}

impl Calls {
    pub(super) fn new(moment: &Moment<'_, '_>, calls: &[Activation]) -> Self {
        let slot = |(name, value): &(Option<Name>, Value)| {
            let text = printable(&shorten(&moment.situation.contents(*value), LONGEST_SLOT));
            json!([name.as_ref().map(ToString::to_string), text])
        };
        let call = |call: &Activation| {
            let slots: Vec<_> = call.slots.iter().take(MOST_SLOTS).map(slot).collect();
            json!({ "name": call.function, "slots": slots })
        };
        Self {
            newest: calls.iter().rev().take(MOST_CALLS).map(call).collect(),
            older: calls.len().saturating_sub(MOST_CALLS),
        }
    }
}

impl Frame {
    pub(super) fn to_json(&self, place: Option<[usize; 2]>) -> serde_json::Value {
        let memory = self.memory.as_ref().map(|view| {
            json!({ "picture": view.picture, "map": view.map, "unmapped": view.unmapped, "free": view.free })
        });
        json!({
            "phase": self.phase, "note": self.note, "text": self.text,
            "unfolded": self.unfolded, "place": place,
            "calls": self.calls.newest, "olderCalls": self.calls.older, "over": self.over, "memory": memory,
        })
    }
}
