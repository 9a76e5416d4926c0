//! The first half of a reclamation: finding every register that can be reached (paper §4c).

use super::routines::RoutineTable;
use super::{Value, Word, kind};

/// Where the marks are kept: in the signs of the words, or in a bitmap.
pub(super) trait Marks {
    fn is_marked(&self, register: Value) -> bool;

    /// Marks the register and gives its word, unless it was marked already.
    fn mark(&mut self, register: Value) -> Option<Word>;

    /// Told of a marked word that has a field still to be filled in.
    fn note_pending(&mut self, _register: Value) {}
}

/// Follows addresses and decrements with a stack of its own, so that depth is no danger.
pub(super) struct Marker<'a, M> {
    pub(super) marks: M,
    routines: &'a mut RoutineTable,
    waiting: Vec<Value>,
    pub(super) count: u64,
}

impl<'a, M: Marks> Marker<'a, M> {
    pub(super) fn new(marks: M, routines: &'a mut RoutineTable) -> Self {
        Self { marks, routines, waiting: Vec::new(), count: 0 }
    }

    pub(super) fn mark_from(&mut self, fields: impl IntoIterator<Item = Value>) {
        for field in fields {
            self.follow(field);
            while let Some(next) = self.waiting.pop() {
                self.follow(next);
            }
        }
    }

    #[inline(always)]
    fn follow(&mut self, mut field: Value) {
        while field.is_pointer() {
            let Some(word) = self.marks.mark(field) else { return };
            self.count += 1;
            if !Value(word.address.0 | word.decrement.0).is_pointer() {
                self.follow_odd(field, word);
            } else if !self.marks.is_marked(word.address) {
                self.waiting.push(word.address);
            }
            field = word.decrement;
        }
        self.mark_routine(field);
    }

    /// Follows the address of a word that is no plain pair.
    #[inline(never)]
    fn follow_odd(&mut self, register: Value, word: Word) {
        if word.address.kind() == kind::PENDING || word.decrement.kind() == kind::PENDING {
            self.marks.note_pending(register);
        }
        if word.address.is_pointer() {
            self.waiting.push(word.address)
        } else {
            self.mark_routine(word.address)
        }
    }

    #[inline(never)]
    fn mark_routine(&mut self, field: Value) {
        if matches!(field.kind(), kind::ROUTINE | kind::PENDING)
            && let Some(kept) = self.routines.kept.get_mut(field.location() as usize)
            && !kept.marked
        {
            kept.marked = true;
            self.waiting.extend(kept.constants.iter().chain(&kept.code_constants));
        }
    }

    /// Keeps the routines made from lists that are still in use, and frees the other unmarked ones.
    pub(super) fn finish_routines(&mut self) {
        for number in 0..self.routines.kept.len() {
            let kept = &self.routines.kept[number];
            if !kept.marked && kept.form.is_some_and(|form| self.marks.is_marked(form)) {
                self.mark_from([Value::of_kind(number as u32, kind::ROUTINE)]);
            }
        }
        self.routines.sweep();
    }
}
