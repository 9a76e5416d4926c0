//! The first half of a reclamation: finding every register that can be reached (paper §4c).

use std::ops::Range;

use super::routines::RoutineTable;
use super::{Value, Word, Words, kind};

/// Where the marks are kept: in the signs of the words, or in a bitmap.
pub(super) trait Marks {
    fn is_marked(&self, register: Value) -> bool;

    /// Marks the register and gives its word, unless it was marked already.
    fn mark(&mut self, register: Value) -> Option<Word>;

    /// Marks registers that hold no fields, and says how many were not marked yet.
    fn mark_raw(&mut self, locations: Range<u32>) -> u64;

    fn registers(&self) -> &[Word];

    /// Told of a marked word that has a field still to be filled in.
    fn note_pending(&mut self, _register: Value) {}
}

/// Follows addresses and decrements with a stack of its own, so that depth is no danger.
pub(super) struct Marker<'a, M> {
    marks: M,
    routines: &'a mut RoutineTable,
    waiting: Vec<Value>,
    /// The registers of numbers. They are marked last, since a false pointer from a compiled frame
    /// may take a pair for one, and a pair that is marked is not followed.
    raw: Vec<Range<u32>>,
    count: u64,
}

impl<'a, M: Marks> Marker<'a, M> {
    pub(super) fn new(marks: M, routines: &'a mut RoutineTable) -> Self {
        Self { marks, routines, waiting: Vec::new(), raw: Vec::new(), count: 0 }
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
        while field.is_pair() || self.has_fields(field) {
            let Some(word) = self.marks.mark(field) else { return };
            self.count += 1;
            if word.address.is_mark() || word.decrement.is_mark() {
                self.follow_odd(field, word);
            } else if self.is_new(word.address) {
                // Going by the address first keeps the stack as short as a list's elements are deep.
                if self.is_new(word.decrement) {
                    self.waiting.push(word.decrement);
                }
                field = word.address;
                continue;
            }
            field = word.decrement;
        }
    }

    #[inline(always)]
    fn is_new(&self, value: Value) -> bool {
        !value.is_small() && !self.marks.is_marked(value)
    }

    /// Whether a field points to a word that has fields. Any other is dealt with here.
    #[inline(always)]
    fn has_fields(&mut self, field: Value) -> bool {
        if field.is_mark() {
            self.mark_routine(field);
        } else if field.is_stored_number()
            && (field.kind() == kind::FLOAT || self.marks.registers().word(field).address.is_small())
        {
            self.raw.push(field.location()..field.location() + 1);
        } else {
            return !field.is_small();
        }
        false
    }

    /// Follows the address of a word that is no plain pair.
    #[inline(never)]
    fn follow_odd(&mut self, register: Value, word: Word) {
        if word.address.mark_kind() == kind::PENDING || word.decrement.mark_kind() == kind::PENDING {
            self.marks.note_pending(register);
        }
        if word.address.mark_kind() == kind::DIGITS {
            self.raw.push(word.digits_after(register));
        }
        self.waiting.push(word.address);
    }

    #[inline(never)]
    fn mark_routine(&mut self, field: Value) {
        if matches!(field.mark_kind(), kind::ROUTINE | kind::PENDING)
            && let Some(kept) = self.routines.kept.get_mut(field.mark_number() as usize)
            && !kept.marked
        {
            kept.marked = true;
            self.waiting.extend(kept.constants.iter().chain(&kept.code_constants));
        }
    }

    /// Keeps the routines made from lists that are still in use.
    pub(super) fn mark_routines_of_forms(&mut self) {
        for number in 0..self.routines.kept.len() {
            let kept = &self.routines.kept[number];
            if !kept.marked && kept.form.is_some_and(|form| self.marks.is_marked(form)) {
                self.mark_from([Value::mark(number as u32, kind::ROUTINE)]);
            }
        }
    }

    /// The same, and frees the other unmarked ones.
    pub(super) fn finish_routines(&mut self) {
        self.mark_routines_of_forms();
        self.routines.sweep();
    }

    /// Gives back the marks, and how many have been made.
    pub(super) fn finish(mut self) -> (M, u64) {
        let size = self.marks.registers().len() as u32;
        for locations in self.raw {
            self.count += self.marks.mark_raw(locations.start..locations.end.min(size));
        }
        (self.marks, self.count)
    }
}
