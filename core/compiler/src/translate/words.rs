//! The instructions that read, test and take words.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{InstBuilder, Value};
use lisp704_core::inner::code::backend::encoding::{self, ATOMIC, LOCATION, MASK, WORD};
use lisp704_core::inner::code::{Operand, Slot};

use super::{Facts, Phase, Translator, bit};
use crate::list_building::is_returned_after;
use crate::runtime::{Request, Shared, wide};
use crate::stubs::TRUSTED;

pub(super) const ADDRESS: i32 = 0;
pub(super) const DECREMENT: i32 = 4;

impl Translator<'_, '_> {
    /// A field's place, as a base and an offset. A memory at a low address needs no addition.
    pub(super) fn place(&mut self, word: Value, field: i32) -> (Value, i32) {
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

    /// The place of a field that is to be read. The word must be a pair or a bare location.
    pub(super) fn source(&mut self, word: Value, field: i32) -> (Value, i32) {
        let word = if self.around.shared.memory.is_guarded() { word } else { self.confined(word) };
        self.place(word, field)
    }

    pub(super) fn load(&mut self, word: Value, field: i32) -> Value {
        let (base, offset) = self.source(word, field);
        self.builder.ins().uload32(TRUSTED, base, offset)
    }

    pub(super) fn location(&mut self, value: Value) -> Value {
        self.builder.ins().band_imm_s(value, i64::from(LOCATION))
    }

    /// The word must be one that this code has taken, or have been confined.
    pub(super) fn store(&mut self, word: Value, field: i32, value: Value) {
        let (base, offset) = self.place(word, field);
        self.builder.ins().istore32(TRUSTED, value, base, offset);
    }

    pub(super) fn low(&mut self, value: Value) -> Value {
        self.builder.ins().ireduce(I32, value)
    }

    pub(super) fn extended(&mut self, field: Value) -> Value {
        let low = self.low(field);
        self.builder.ins().sextend(I64, low)
    }

    pub(super) fn is(&mut self, value: Value, field: u32) -> Value {
        let low = self.low(value);
        self.builder.ins().icmp_imm_s(IntCC::Equal, low, wide(field))
    }

    pub(super) fn are_same(&mut self, one: Value, other: Value) -> Value {
        let (one, other) = (self.low(one), self.low(other));
        self.builder.ins().icmp(IntCC::Equal, one, other)
    }

    /// Not zero unless the bits under the mask are those of this kind.
    pub(super) fn differs(&mut self, value: Value, mask: u32, kind: u32) -> Value {
        let low = self.low(value);
        let rest = if kind == 0 { low } else { self.builder.ins().bxor_imm_s(low, wide(kind)) };
        self.builder.ins().band_imm_s(rest, wide(mask))
    }

    pub(super) fn is_of_kind(&mut self, value: Value, mask: u32, kind: u32) -> Value {
        let bits = self.differs(value, mask, 0);
        self.builder.ins().icmp_imm_s(IntCC::Equal, bits, wide(kind))
    }

    /// Not zero unless the value is a pair.
    pub(super) fn no_pair(&mut self, value: Value) -> Value {
        self.differs(value, MASK, encoding::PAIR)
    }

    pub(super) fn part(&mut self, to: Slot, from: Slot, field: i32, otherwise: u32) {
        self.jump_if_pair(from, false, otherwise);
        let word = self.get(from);
        let value = self.load(word, field);
        self.set_evaluated(to, value);
    }

    pub(super) fn jump_if_pair(&mut self, slot: Slot, sense: bool, target: u32) {
        let (known, word) = (self.known(), self.get(slot));
        if known.pair & bit(slot) != 0 {
            return if sense {
                self.jump(target)
            };
        }
        let no_pair = self.no_pair(word);
        let away = self.block_knowing(
            self.phase,
            target,
            Facts { pair: known.pair | if sense { bit(slot) } else { 0 }, ..known },
        );
        self.leave_if(no_pair, !sense, away);
        self.learn(if sense { 0 } else { bit(slot) }, 0);
    }

    pub(super) fn jump_if_atom(&mut self, slot: Slot, sense: bool, target: u32) {
        if self.known().pair & bit(slot) != 0 {
            return if !sense {
                self.jump(target)
            };
        }
        let word = self.get(slot);
        let is_atom = self.builder.ins().band_imm_s(word, i64::from(ATOMIC));
        self.jump_if(is_atom, sense, target);
    }

    /// Takes the next free register.
    pub(super) fn take_register(&mut self) -> Value {
        let (next, end) =
            (self.builder.ins().get_pinned_reg(I64), self.field(offset_of!(Shared, end_of_run)));
        let is_used_up = self.builder.ins().icmp(IntCC::Equal, next, end);
        self.rarely(is_used_up, |this| {
            this.demand(Request::Replenish, 0);
        });
        let word = self.builder.ins().get_pinned_reg(I64);
        let after = self.builder.ins().iadd_imm_s(word, i64::from(WORD));
        self.builder.ins().set_pinned_reg(after);
        word
    }

    /// The same, and fills it.
    pub(super) fn take(&mut self, address: Operand, decrement: Value) -> Value {
        let address = match address {
            Operand::Slot(slot) => self.boxed(slot),
            constant => self.operand(constant),
        };
        let word = self.take_register();
        self.store(word, ADDRESS, address);
        self.store(word, DECREMENT, decrement);
        word
    }

    pub(super) fn cons(&mut self, to: Slot, address: Slot, decrement: Slot) {
        if matches!(self.phase, Phase::Testing(_)) && is_returned_after(self.routine, self.pc, to) {
            return self.refill_last(address, decrement);
        }
        let decrement = self.boxed(decrement);
        let word = self.take(Operand::Slot(address), decrement);
        self.set(to, word);
        self.learn(bit(to), bit(to));
    }

    pub(super) fn close(&mut self, to: Slot, field: lisp704_core::Value, carried: Slot) {
        let carried = self.get(carried);
        let word = self.take(Operand::Constant(field), carried);
        let value = self.builder.ins().bor_imm_s(word, wide(encoding::kind_of_word(field)));
        self.set(to, value);
    }

    pub(super) fn word_in(&mut self, slot: Slot) -> Value {
        let value = self.get(slot);
        self.location(value)
    }

    pub(super) fn unpack(&mut self, from: Slot, count: Slot) {
        let mut link = self.word_in(from);
        for slot in from + 1..=from + count {
            link = self.load(link, DECREMENT);
            if slot == from + 1 {
                self.set(from + count + 1, link);
            }
            link = self.location(link);
            let value = self.load(link, ADDRESS);
            self.set(slot, value);
        }
    }

    pub(super) fn remember(&mut self, delayed: Slot, value: Slot) {
        let (value, end) = (self.boxed(value), self.operand(Operand::Constant(lisp704_core::Value::END)));
        let word = self.word_in(delayed);
        let word = self.confined(word);
        self.store(word, ADDRESS, value);
        self.store(word, DECREMENT, end);
    }
}
