//! The instructions that change words, and those that walk along lists.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{InstBuilder, Value};
use lisp704_core::inner::Half;
use lisp704_core::inner::code::backend::encoding::{
    CARD, CHANGED, DELAYED, END, MASK, SYMBOL, UNBOUND, WATCHED, WORD,
};
use lisp704_core::inner::code::{LONGEST_WALK, Operand, Slot, Walk};

use super::Translator;
use super::numbers::constant;
use super::words::{ADDRESS, DECREMENT};
use crate::runtime::{Shared, wide};
use crate::stubs::TRUSTED;

impl Translator<'_, '_> {
    pub(super) fn replace(&mut self, half: Half, pair: Slot, value: Slot, is_quiet: bool, otherwise: u32) {
        let value = self.boxed(value);
        self.jump_if_pair(pair, false, otherwise);
        let (word, field) = (self.get(pair), if half == Half::Address { ADDRESS } else { DECREMENT });
        self.overwrite(word, field, value, is_quiet, otherwise);
    }

    /// Stores a field behind the write barrier. A word that has no flags lies outside the memory.
    pub(super) fn overwrite(
        &mut self,
        word: Value,
        field: i32,
        value: Value,
        is_quiet: bool,
        otherwise: u32,
    ) {
        let location = self.builder.ins().ushr_imm_u(word, i64::from(WORD.ilog2()));
        let flagged = self.field(offset_of!(Shared, counters.flagged));
        let is_inside = self.builder.ins().icmp(IntCC::UnsignedLessThan, location, flagged);
        self.jump_if(is_inside, false, otherwise);
        let all = self.field(offset_of!(Shared, counters.flags));
        let place = self.builder.ins().iadd(all, location);
        let flags = self.builder.ins().load(I8, TRUSTED, place, 0);
        if !is_quiet {
            let is_watched = self.builder.ins().band_imm_s(flags, i64::from(WATCHED));
            self.jump_if(is_watched, true, otherwise);
        }
        let flags = self.builder.ins().bor_imm_s(flags, i64::from(CHANGED));
        self.builder.ins().store(TRUSTED, flags, place, 0);
        let number = self.builder.ins().ushr_imm_u(location, i64::from(CARD.ilog2()));
        let cards = self.field(offset_of!(Shared, counters.cards));
        let card = self.builder.ins().iadd(cards, number);
        self.builder.ins().store(TRUSTED, flags, card, 0);
        self.store(word, field, value);
    }

    /// As the interpreter's `quick::walk`.
    pub(super) fn walk(&mut self, walk: Walk, slot: Slot, key: Operand, otherwise: u32) {
        let [list, turns, found] = [(); 3].map(|()| self.builder.declare_var(I64));
        let [again, ended, done] = [(); 3].map(|()| self.builder.create_block());
        let (mut start, symbol) = (self.get(slot), constant(key).filter(|bits| bits & MASK == SYMBOL));
        let key = if let Operand::Slot(key) = key { self.boxed(key) } else { self.operand(key) };
        let is_key = |this: &mut Self, value| match symbol {
            Some(symbol) => this.is(value, symbol),
            None => this.are_same(value, key),
        };
        if walk == Walk::Property {
            if symbol.is_none() {
                let is_other = self.no_stored_number(key);
                self.jump_if(is_other, false, otherwise);
            }
            start = self.properties(start, otherwise);
        }
        let most = self.builder.ins().iconst(I64, -i64::from(LONGEST_WALK));
        self.builder.def_var(list, start);
        self.builder.def_var(turns, most);
        self.builder.ins().jump(again, &[]);

        self.switch_to(again);
        let word = self.builder.use_var(list);
        let no_pair = self.no_pair(word);
        self.leave_if(no_pair, true, ended);
        let mut rest = self.load(word, DECREMENT);
        let (is_found, result) = match walk {
            Walk::Property => {
                let (indicator, holder) = (self.load(word, ADDRESS), rest);
                if symbol.is_none() {
                    let is_other = self.no_stored_number(indicator);
                    let is_number = self.builder.ins().icmp_imm_s(IntCC::Equal, is_other, 0);
                    self.rarely(is_number, |this| {
                        let is_small = this.builder.ins().band_imm_s(key, 1);
                        this.jump_if(is_small, true, otherwise);
                    });
                }
                self.jump_unless_pair(holder, otherwise);
                rest = self.load(holder, DECREMENT);
                (is_key(self, indicator), holder)
            }
            Walk::Binding => {
                let pair = self.load(word, ADDRESS);
                self.jump_unless_pair(pair, otherwise);
                let variable = self.load(pair, ADDRESS);
                let binding = self.builder.ins().bor_imm_s(pair, wide(DELAYED));
                (is_key(self, variable), binding)
            }
            Walk::Last => (self.no_pair(rest), word),
        };
        self.builder.def_var(found, result);
        self.leave_if(is_found, true, done);
        let turn = self.builder.use_var(turns);
        let left = self.builder.ins().iadd_imm_s(turn, 1);
        self.builder.def_var(list, rest);
        self.builder.def_var(turns, left);
        let too_long = self.block(otherwise);
        self.builder.ins().brif(left, again, &[], too_long, &[]);

        self.switch_to(ended);
        let none = self.builder.ins().iconst(I64, wide(if walk == Walk::Binding { UNBOUND } else { END }));
        self.builder.def_var(found, none);
        let next = if walk == Walk::Last { too_long } else { done };
        self.builder.ins().jump(next, &[]);
        self.switch_to(done);
        let found = self.builder.use_var(found);
        self.set(slot, found);
    }

    /// What follows the print name on a symbol's association list.
    fn properties(&mut self, symbol: Value, otherwise: u32) -> Value {
        let is_other = self.differs(symbol, MASK, SYMBOL);
        self.jump_if(is_other, true, otherwise);
        let head = self.location(symbol);
        let entry = self.load(head, DECREMENT);

        let name = self.load(entry, DECREMENT);
        self.load(name, DECREMENT)
    }

    pub(super) fn jump_unless_pair(&mut self, value: Value, target: u32) {
        let no_pair = self.no_pair(value);
        self.jump_if(no_pair, true, target);
    }
}
