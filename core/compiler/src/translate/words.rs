//! The instructions that read, test and take words.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use lisp704_core::code::backend::encoding::{self, ATOM_MARK, DELAYED, MASK, NO_PAIR, PENDING, PNAME, WORD};
use lisp704_core::code::{Operand, Slot};

use super::{Facts, Phase, Translator, bit};
use crate::list_building::is_returned_after;
use crate::runtime::{Request, Shared};
use crate::stubs::TRUSTED;

pub(super) const ADDRESS: i32 = 0;
pub(super) const DECREMENT: i32 = 4;

impl Translator<'_, '_> {
    /// A field's place, as a base and an offset. A memory at a low address needs no addition.
    fn place(&mut self, word: Value, field: i32) -> (Value, i32) {
        let start = self.around.shared.memory.start() as i64;
        match i32::try_from(start + i64::from(field)) {
            Ok(offset) => (word, offset),
            Err(_) => (self.builder.ins().iadd_imm_s(word, start), field),
        }
    }

    /// A value may be stale or another memory's, so it may lie anywhere. This brings it inside.
    fn confined(&mut self, word: Value) -> Value {
        let last = self.builder.ins().iconst(I64, self.around.shared.memory.bytes() as i64 - i64::from(WORD));
        self.builder.ins().umin(word, last)
    }

    pub(super) fn load(&mut self, word: Value, field: i32) -> Value {
        let word = if self.around.shared.memory.is_guarded() { word } else { self.confined(word) };
        let (base, offset) = self.place(word, field);
        self.builder.ins().uload32(TRUSTED, base, offset)
    }

    /// The word must be one that this code has taken, or have been confined.
    pub(super) fn store(&mut self, word: Value, field: i32, value: Value) {
        let (base, offset) = self.place(word, field);
        self.builder.ins().istore32(TRUSTED, value, base, offset);
    }

    /// Not zero unless the word with this address field is a pair.
    pub(super) fn no_pair(&mut self, address: Value) -> Value {
        self.builder.ins().band_imm_s(address, i64::from(NO_PAIR))
    }

    pub(super) fn part(&mut self, to: Slot, from: Slot, field: i32, otherwise: u32) {
        let word = self.get(from);
        let mut address = None;
        if self.known().pair & bit(from) == 0 {
            let loaded = *address.insert(self.load(word, ADDRESS));
            let no_pair = self.no_pair(loaded);
            self.jump_if(no_pair, true, otherwise);
            self.learn(Facts { pair: bit(from), evaluated: 0 });
        }
        let value = address.filter(|_| field == ADDRESS).unwrap_or_else(|| self.load(word, field));
        self.set_evaluated(to, value);
    }

    pub(super) fn jump_if_pair(&mut self, slot: Slot, sense: bool, target: u32) {
        let (known, word) = (self.known(), self.get(slot));
        if known.pair & bit(slot) != 0 {
            return if sense {
                self.jump(target)
            };
        }
        let address = self.load(word, ADDRESS);
        let no_pair = self.no_pair(address);
        let away = self.block_knowing(
            self.phase,
            target,
            Facts { pair: known.pair | if sense { bit(slot) } else { 0 }, ..known },
        );
        self.leave_if(no_pair, !sense, away);
        self.learn(Facts { pair: if sense { 0 } else { bit(slot) }, evaluated: 0 });
    }

    fn is_atom(&mut self, word: Value) -> Value {
        let address = self.load(word, ADDRESS);
        self.builder.ins().icmp_imm_s(IntCC::Equal, address, i64::from(ATOM_MARK))
    }

    pub(super) fn jump_if_atom(&mut self, slot: Slot, sense: bool, target: u32) {
        if self.known().pair & bit(slot) != 0 {
            return if !sense {
                self.jump(target)
            };
        }
        let word = self.get(slot);
        let is_atom = self.is_atom(word);
        self.jump_if(is_atom, sense, target);
    }

    pub(super) fn jump_if_same(&mut self, left: Slot, right: Slot, sense: bool, target: u32) {
        let (left, right) = (self.get(left), self.get(right));
        let (away, on) = (self.block(target), self.block(self.pc + 1));
        let (same, different) = if sense { (away, on) } else { (on, away) };
        let is_same = self.builder.ins().icmp(IntCC::Equal, left, right);
        self.leave_if(is_same, true, same);
        let has_numbers = self.field(offset_of!(Shared, has_numbers));
        self.rarely(has_numbers, |this| {
            let is_atom = this.is_atom(left);
            this.leave_if(is_atom, false, different);
            let association_list = this.load(left, DECREMENT);
            let indicator = this.load(association_list, ADDRESS);
            let is_symbol = this.builder.ins().icmp_imm_s(IntCC::Equal, indicator, i64::from(PNAME));
            this.leave_if(is_symbol, true, different);
            this.store_operands(&[left, right]);
            let are_equal = this.ask(Request::Compare, 0);
            this.leave_if(are_equal, true, same);
        });
        self.jump_to(different);
    }

    /// Takes the next free register and fills it.
    pub(super) fn take(&mut self, address: Operand, decrement: impl FnOnce(&mut Self) -> Value) -> Value {
        let (next, end) =
            (self.builder.ins().get_pinned_reg(I64), self.field(offset_of!(Shared, end_of_run)));
        let is_used_up = self.builder.ins().icmp(IntCC::Equal, next, end);
        self.rarely(is_used_up, |this| {
            this.demand(Request::Replenish, 0);
        });
        let word = self.builder.ins().get_pinned_reg(I64);
        let after = self.builder.ins().iadd_imm_s(word, i64::from(WORD));
        self.builder.ins().set_pinned_reg(after);
        let (address, decrement) = (self.operand(address), decrement(self));
        self.store(word, ADDRESS, address);
        self.store(word, DECREMENT, decrement);
        word
    }

    pub(super) fn cons(&mut self, to: Slot, address: Slot, decrement: Slot) {
        if matches!(self.phase, Phase::Testing(_)) && is_returned_after(self.routine, self.pc, to) {
            return self.refill_last(address, decrement);
        }
        let word = self.take(Operand::Slot(address), |this| this.get(decrement));
        self.set(to, word);
        self.learn(Facts { pair: bit(to), evaluated: bit(to) });
    }

    pub(super) fn close(&mut self, to: Slot, field: lisp704_core::Value, carried: Slot) {
        let word = self.take(Operand::Constant(field), |this| this.get(carried));
        let tag = if encoding::bits(field) & MASK == PENDING { DELAYED } else { 0 };
        let value = self.builder.ins().bor_imm_s(word, i64::from(tag));
        self.set(to, value);
    }

    pub(super) fn undelayed(&mut self, slot: Slot) -> Value {
        let value = self.get(slot);
        self.builder.ins().band_imm_s(value, !i64::from(DELAYED))
    }

    pub(super) fn unpack(&mut self, from: Slot, count: Slot) {
        let mut link = self.undelayed(from);
        for slot in from + 1..=from + count {
            link = self.load(link, DECREMENT);
            if slot == from + 1 {
                self.set(from + count + 1, link);
            }
            let value = self.load(link, ADDRESS);
            self.set(slot, value);
        }
    }

    pub(super) fn remember(&mut self, delayed: Slot, value: Slot) {
        let word = self.undelayed(delayed);
        let word = self.confined(word);
        let (value, end) = (self.get(value), self.builder.ins().iconst(I64, 0));
        self.store(word, ADDRESS, value);
        self.store(word, DECREMENT, end);
    }
}
