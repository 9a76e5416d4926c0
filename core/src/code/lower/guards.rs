//! Relying on assumptions after something has run that may have made one false.
//!
//! What relies on them is then lowered twice, behind a test that the routine is still valid. The second
//! version takes nothing for granted, and only the interpreter ever runs it.

use super::{Lowered, Lowering};
use crate::code::facts::{Known, effects, size};
use crate::code::{Op, Origin};
use crate::term::{Namespace, Term};

/// What is known at a place of whether the routine is valid.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Validity {
    /// It is, unless the place is stale.
    Untested,
    Sure,
    Lost,
}

/// The worst that may have run before a place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Past {
    Nothing,
    /// Something that can assign the routine's dynamic variables.
    Assignment,
    /// Something that can also make its assumptions false. The place is then stale.
    Anything,
}

pub(super) struct Staleness {
    pub(super) past: Past,
    /// These may have run too. They are looked at only if that matters.
    pub(super) unexamined: Vec<Term>,
    examined: effects::Examined,
}

impl Staleness {
    pub(super) fn new(origin: Origin) -> Self {
        Self { past: Past::Nothing, unexamined: vec![], examined: effects::Examined::new(origin) }
    }

    pub(super) fn note(&mut self, past: Past) {
        self.past = self.past.max(past);
    }

    pub(super) fn note_running(&mut self, terms: &[Term]) {
        self.unexamined.extend_from_slice(terms);
        self.note(Past::Assignment);
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn is_stale(&mut self) -> bool {
        let Staleness { past, unexamined, examined } = &mut self.staleness;
        let terms = std::mem::take(unexamined);
        if self.own.is_twin || self.known.world.is_whole() {
            return false;
        }
        if *past != Past::Anything && effects::may_disturb(terms, self.known, examined) {
            *past = Past::Anything;
        }
        *past == Past::Anything
    }

    pub(super) fn may_be_invalid(&mut self) -> bool {
        self.validity != Validity::Sure && self.is_stale()
    }

    /// What is known at this place of the names in a namespace.
    pub(super) fn known_in(&mut self, namespace: Namespace) -> Known<'a> {
        if self.known.lasts(namespace) || !self.may_be_invalid() { self.known } else { self.known.lasting() }
    }

    /// Whether even the names in a term are assumptions that have to be tested here.
    pub(super) fn tests_names(&self) -> bool {
        self.validity == Validity::Untested && self.known.world.may_change() && !self.own.is_twin
    }

    /// Whether one test before the term does for all of it, and is needed.
    pub(super) fn wants_guard(&mut self, term: &Term) -> bool {
        self.tests_names()
            && self.is_stale()
            && size::relies_only_at_first(term, self.known.world, self.own.origin)
    }

    /// Has `work` lower something that relies on nothing once it has made a call.
    pub(super) fn guarding(&mut self, work: impl Fn(&mut Self) -> Lowered) -> Lowered {
        if self.validity != Validity::Untested {
            return work(self);
        }
        let (top, target, done) = (self.top, self.assembler.label(), self.assembler.label());
        if self.is_stale() && self.give_up.is_none() {
            self.assembler.emit(Op::JumpIfValid { target });
            self.validity = Validity::Lost;
            work(self)?;
            self.assembler.jump(done);
        }
        self.assembler.place(target);
        (self.top, self.validity) = (top, Validity::Sure);
        work(self)?;
        self.validity = Validity::Untested;
        self.assembler.place(done);
        Ok(())
    }
}
