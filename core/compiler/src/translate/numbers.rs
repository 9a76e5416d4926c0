//! Arithmetic and comparison. Each instruction tries integers at hand, then integers in words, then
//! floats, and leaves the rest to the machine. An integer n is held as 2n + 1; see also `unboxed`.

use std::cmp::Ordering;

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Type, Value};
use lisp704_core::inner::Arithmetic;
use lisp704_core::inner::code::backend::encoding::{self, FLOAT, MASK, NUMBER};
use lisp704_core::inner::code::{Operand, Slot};

use super::Translator;
use super::words::ADDRESS;
use crate::runtime::{Request, UNBOXED_FLOAT, wide};
use crate::stubs::TRUSTED;
use crate::unboxed::contains;

/// Covers what the kinds of all numbers that have words share.
const STORED: u32 = 7;

/// The two operands of an instruction, as it has found them to be.
#[derive(Clone, Copy)]
enum Both {
    /// `are_small` says that each would fit a field.
    Integers {
        left: Value,
        right: Value,
        are_small: bool,
    },
    Floats(Value, Value),
    Others,
}

/// The bits of an operand that is a constant.
pub(super) fn constant(operand: Operand) -> Option<u32> {
    if let Operand::Constant(value) = operand { Some(encoding::bits(value)) } else { None }
}

fn small_constant(operand: Operand) -> Option<i64> {
    constant(operand).filter(|bits| bits & 1 != 0).map(|bits| wide(bits) >> 1)
}

impl Translator<'_, '_> {
    pub(super) fn is_unboxed(&self, operand: Operand) -> bool {
        let slots = self.unboxed[(self.pc - self.routine.start) as usize];
        matches!(operand, Operand::Slot(slot) if contains(slots, slot))
    }

    /// The float that the slot's value may be.
    pub(super) fn float_beside(&mut self, slot: Slot) -> Option<Value> {
        (self.around.provisions.has_floats && self.is_unboxed(Operand::Slot(slot))).then_some(())?;
        let variable = *self.floats.entry(slot).or_insert_with(|| self.builder.declare_var(F64));
        Some(self.builder.use_var(variable))
    }

    /// With no float it is cleared, so that the one before need not be kept.
    pub(super) fn set_float(&mut self, slot: Slot, float: Option<Value>) {
        if self.around.provisions.has_floats && contains(self.ever_unboxed, slot) {
            let variable = *self.floats.entry(slot).or_insert_with(|| self.builder.declare_var(F64));
            let float = float.unwrap_or_else(|| self.builder.ins().f64const(0.0));
            self.builder.def_var(variable, float);
        }
    }

    /// All 64 bits of an operand.
    pub(super) fn whole(&mut self, operand: Operand) -> Value {
        let bits = self.operand(operand);
        if self.is_unboxed(operand) || constant(operand).is_some() { bits } else { self.extended(bits) }
    }

    fn exceeds_field(&mut self, bits: Value) -> Value {
        let extended = self.extended(bits);
        self.builder.ins().icmp(IntCC::NotEqual, bits, extended)
    }

    /// The value of a slot as a field can hold it.
    pub(super) fn boxed(&mut self, slot: Slot) -> Value {
        let bits = self.get(slot);
        if !self.is_unboxed(Operand::Slot(slot)) {
            return bits;
        }
        let float = self.float_beside(slot);
        self.in_field(bits, float)
    }

    /// A number as a field can hold it, with a word of its own if it needs one.
    fn in_field(&mut self, bits: Value, float: Option<Value>) -> Value {
        let (field, needs_word) = (self.builder.declare_var(I64), self.exceeds_field(bits));
        self.builder.def_var(field, bits);
        self.rarely(needs_word, |this| {
            let (mut contents, mut kind) = (bits, this.builder.ins().iconst(I64, wide(NUMBER)));
            if let Some(float) = float {
                let is_integer = this.builder.ins().band_imm_s(bits, 1);
                let float = this.builder.ins().bitcast(I64, MemFlagsData::new(), float);
                let float_kind = this.builder.ins().iconst(I64, wide(FLOAT));
                contents = this.builder.ins().select(is_integer, bits, float);
                kind = this.builder.ins().select(is_integer, kind, float_kind);
            }
            let word = this.take_register();
            let (base, offset) = this.place(word, ADDRESS);
            this.builder.ins().store(TRUSTED, contents, base, offset);
            let value = this.builder.ins().bor(word, kind);
            this.builder.def_var(field, value);
        });
        self.builder.use_var(field)
    }

    fn contents(&mut self, number: Value, of_type: Type) -> Value {
        let word = self.location(number);
        let (base, offset) = self.source(word, ADDRESS);
        self.builder.ins().load(of_type, TRUSTED, base, offset)
    }

    /// Bits that are odd if the operand is an integer of a word or less.
    pub(super) fn integer(&mut self, operand: Operand) -> Value {
        let bits = self.whole(operand);
        if let Some(constant) = constant(operand) {
            return if constant & MASK == NUMBER { self.contents(bits, I64) } else { bits };
        }
        let (integer, is_in_word) = (self.builder.declare_var(I64), self.is_of_kind(bits, MASK, NUMBER));
        self.builder.def_var(integer, bits);
        self.rarely(is_in_word, |this| {
            let contents = this.contents(bits, I64);
            this.builder.def_var(integer, contents);
        });
        self.builder.use_var(integer)
    }

    /// The operand as a float, if it is one or a small integer.
    fn float(&mut self, operand: Operand, otherwise: Block) -> Value {
        let bits = self.operand(operand);
        if let Some(small) = small_constant(operand) {
            return self.builder.ins().f64const(small as f64);
        } else if constant(operand).is_some_and(|bits| bits & MASK == FLOAT) {
            return self.contents(bits, F64);
        }
        let (float, [no_float, done]) =
            (self.builder.declare_var(F64), [(); 2].map(|()| self.builder.create_block()));
        if let Operand::Slot(slot) = operand
            && let Some(beside) = self.float_beside(slot)
        {
            self.builder.def_var(float, beside);
            let is_beside = self.builder.ins().icmp_imm_s(IntCC::Equal, bits, UNBOXED_FLOAT);
            self.leave_if(is_beside, true, done);
        }
        let is_other = self.differs(bits, MASK, FLOAT);
        self.leave_if(is_other, true, no_float);
        let contents = self.contents(bits, F64);
        self.builder.def_var(float, contents);
        self.builder.ins().jump(done, &[]);
        self.switch_to(no_float);
        let bits = self.integer(operand);
        let (is_integer, integer) =
            (self.builder.ins().band_imm_s(bits, 1), self.builder.ins().sshr_imm_u(bits, 1));
        self.leave_if(is_integer, false, otherwise);
        // A comparison with an integer that a float would round must be exact.
        let biased = self.builder.ins().iadd_imm_s(integer, 1 << f64::MANTISSA_DIGITS);
        let is_rounded = self.builder.ins().ushr_imm_u(biased, i64::from(f64::MANTISSA_DIGITS) + 1);
        self.leave_if(is_rounded, true, otherwise);
        let converted = self.builder.ins().fcvt_from_sint(F64, integer);
        self.builder.def_var(float, converted);
        self.builder.ins().jump(done, &[]);
        self.switch_to(done);
        self.builder.use_var(float)
    }

    pub(super) fn leave_unless_integers(
        &mut self,
        left: Value,
        right: Value,
        right_is_integer: bool,
        away: Block,
    ) {
        let both = if right_is_integer { left } else { self.builder.ins().band(left, right) };
        let are_integers = self.builder.ins().band_imm_s(both, 1);
        self.leave_if(are_integers, false, away);
    }

    /// Has `work` translate each case. It must end the block, and may go to the one that it is given,
    /// which is the last case.
    fn each_case(&mut self, left: Slot, right: Operand, work: impl Fn(&mut Self, Both, Block)) {
        let (left, facts, is_small) = (Operand::Slot(left), self.facts, small_constant(right).is_some());
        let [in_words, floats, others] = [(); 3].map(|()| self.builder.create_block());
        if constant(right).is_some_and(|bits| bits & MASK == FLOAT) {
            self.builder.ins().jump(floats, &[]);
        } else {
            let is_in_word = constant(right).is_some() && !is_small;
            let are_small = !self.is_unboxed(left) && !self.is_unboxed(right) && !is_in_word;
            let (first, second) =
                (self.operand(left), if is_in_word { self.integer(right) } else { self.operand(right) });
            self.leave_unless_integers(first, second, is_small, in_words);
            let (first, second) = (self.whole(left), if is_in_word { second } else { self.whole(right) });
            work(self, Both::Integers { left: first, right: second, are_small }, others);
            self.facts = facts;
            self.cold_path(in_words, |this| {
                let (left, right) = (this.integer(left), this.integer(right));
                this.leave_unless_integers(left, right, is_small, floats);
                work(this, Both::Integers { left, right, are_small: false }, others);
            });
        }
        self.facts = facts;
        self.cold_path(floats, |this| {
            if !this.around.provisions.has_floats {
                return this.jump_to(others);
            }
            let both = Both::Floats(this.float(left, others), this.float(right, others));
            work(this, both, others);
        });
        self.facts = facts;
        self.cold_path(others, |this| work(this, Both::Others, others));
    }

    pub(super) fn compute(&mut self, operation: Arithmetic, to: Slot, left: Slot, right: Operand) {
        let is_additive = matches!(operation, Arithmetic::Plus | Arithmetic::Difference);
        self.each_case(left, right, |this, both, others| {
            if let Both::Integers { left, right: bits, are_small: true } = both
                && is_additive
                && !this.stays_unboxed(to)
            {
                this.add_fields(operation, to, left, (bits, small_constant(right)));
            }
            let (bits, float) = match both {
                Both::Integers { left, right: bits, are_small } => (
                    this.on_integers(operation, left, (bits, small_constant(right)), are_small, others),
                    None,
                ),
                Both::Floats(left, right) => {
                    let ins = this.builder.ins();
                    let float = match operation {
                        Arithmetic::Plus => ins.fadd(left, right),
                        Arithmetic::Difference => ins.fsub(left, right),
                        Arithmetic::Times => ins.fmul(left, right),
                        Arithmetic::Quotient => ins.fdiv(left, right),
                        Arithmetic::Rem => return this.jump_to(others),
                    };
                    let zero = this.builder.ins().fsub(float, float);
                    let is_finite = this.builder.ins().fcmp(FloatCC::Ordered, zero, zero);
                    this.leave_if(is_finite, false, others);
                    (this.builder.ins().iconst(I64, UNBOXED_FLOAT), Some(float))
                }
                Both::Others => (this.perform(0), None),
            };
            this.set_number(to, bits, float);
            this.jump(this.pc + 1);
        });
    }

    /// Whether the result of the present instruction may be kept as it is.
    fn stays_unboxed(&self, to: Slot) -> bool {
        !self.around.provisions.counts_words
            && contains(self.unboxed[(self.pc + 1 - self.routine.start) as usize], to)
    }

    pub(super) fn set_number(&mut self, to: Slot, bits: Value, float: Option<Value>) {
        if !self.stays_unboxed(to) {
            let field = self.in_field(bits, float);
            self.set(to, field);
        } else {
            self.set_whole(to, bits);
            self.set_float(to, float);
        }
    }

    /// Not zero unless the value is a number in a word or beside its slot.
    pub(super) fn no_stored_number(&mut self, bits: Value) -> Value {
        let plus_two = self.builder.ins().iadd_imm_s(bits, i64::from(STORED + 1 - NUMBER));
        self.differs(plus_two, STORED, 0)
    }

    /// Adds or subtracts small integers within the width of a field. It goes on here only if that overflows.
    fn add_fields(
        &mut self,
        operation: Arithmetic,
        to: Slot,
        left: Value,
        (right, constant): (Value, Option<i64>),
    ) {
        let (left, right) = (self.low(left), self.low(right));
        let double = match constant {
            Some(constant) => self.builder.ins().iconst(I32, i64::from((2 * constant) as u32)),
            None => self.builder.ins().iadd_imm_s(right, -1),
        };
        let ins = self.builder.ins();
        let (field, overflows) = if operation == Arithmetic::Plus {
            ins.sadd_overflow(left, double)
        } else {
            ins.ssub_overflow(left, double)
        };
        let (wider, facts) = (self.builder.create_block(), self.facts);
        self.leave_if(overflows, true, wider);
        let field = self.builder.ins().uextend(I64, field);
        self.set(to, field);
        self.jump(self.pc + 1);
        self.switch_to_cold(wider);
        (self.facts, self.cold) = (facts, self.cold + 1);
    }

    /// The right operand comes with its value, if that is a constant. Small operands cannot overflow.
    fn on_integers(
        &mut self,
        operation: Arithmetic,
        left: Value,
        (right, constant): (Value, Option<i64>),
        are_small: bool,
        others: Block,
    ) -> Value {
        let double = match constant {
            Some(constant) => self.builder.ins().iconst(I64, 2 * constant),
            None => self.builder.ins().iadd_imm_s(right, -1),
        };
        let is_additive = matches!(operation, Arithmetic::Plus | Arithmetic::Difference);
        let left = if is_additive { left } else { self.builder.ins().sshr_imm_u(left, 1) };
        let ins = self.builder.ins();
        let (result, overflows) = match operation {
            Arithmetic::Plus if are_small => return ins.iadd(left, double),
            Arithmetic::Difference if are_small => return ins.isub(left, double),
            Arithmetic::Plus => ins.sadd_overflow(left, double),
            Arithmetic::Difference => ins.ssub_overflow(left, double),
            Arithmetic::Times => ins.smul_overflow(left, double),
            Arithmetic::Quotient | Arithmetic::Rem => {
                let divisor = ins.sshr_imm_u(right, 1);
                let result = self.divide(operation == Arithmetic::Rem, left, (divisor, constant), others);
                self.builder.ins().sadd_overflow(result, result)
            }
        };
        self.leave_if(overflows, true, others);
        if is_additive { result } else { self.builder.ins().iadd_imm_s(result, 1) }
    }

    /// The quotient or the remainder of plain integers. A constant divisor needs no division.
    fn divide(
        &mut self,
        wants_remainder: bool,
        dividend: Value,
        (divisor, constant): (Value, Option<i64>),
        others: Block,
    ) -> Value {
        let Some(constant) = constant.filter(|&constant| constant > 1) else {
            self.leave_if(divisor, false, others);
            let ins = self.builder.ins();
            return if wants_remainder { ins.srem(dividend, divisor) } else { ins.sdiv(dividend, divisor) };
        };
        let sign = self.builder.ins().sshr_imm_u(dividend, 63);
        let places = (constant - 1).ilog2();
        let quotient = if constant.count_ones() == 1 {
            let bias = self.builder.ins().band_imm_s(sign, constant - 1);
            let biased = self.builder.ins().iadd(dividend, bias);
            self.builder.ins().sshr_imm_u(biased, i64::from(places) + 1)
        } else {
            // A reciprocal of 63 bits is exact for dividends of 62 and a sign.
            let reciprocal = (1_i128 << (63 + places)) / i128::from(constant) + 1;
            let reciprocal = self.builder.ins().iconst(I64, reciprocal as i64);
            let high = self.builder.ins().smulhi(dividend, reciprocal);
            let floor = self.builder.ins().sshr_imm_u(high, i64::from(places) - 1);
            self.builder.ins().isub(floor, sign)
        };
        if !wants_remainder {
            return quotient;
        }
        let multiple = self.builder.ins().imul_imm_s(quotient, constant);
        self.builder.ins().isub(dividend, multiple)
    }

    pub(super) fn jump_if_ordered(
        &mut self,
        order: Ordering,
        left: Slot,
        right: Operand,
        sense: bool,
        target: u32,
    ) {
        let (of_integers, of_floats) = match order {
            Ordering::Less => (IntCC::SignedLessThan, FloatCC::LessThan),
            Ordering::Equal => (IntCC::Equal, FloatCC::Equal),
            Ordering::Greater => (IntCC::SignedGreaterThan, FloatCC::GreaterThan),
        };
        self.each_case(left, right, |this, both, _| {
            let holds = match both {
                Both::Integers { left, right, are_small: true } => {
                    let (left, right) = (this.low(left), this.low(right));
                    this.builder.ins().icmp(of_integers, left, right)
                }
                Both::Integers { left, right, .. } => this.builder.ins().icmp(of_integers, left, right),
                Both::Floats(left, right) => this.builder.ins().fcmp(of_floats, left, right),
                Both::Others => {
                    this.hand_over(&[Operand::Slot(left), right]);
                    this.demand(Request::Compare, 0)
                }
            };
            this.jump_if(holds, sense, target);
            this.jump(this.pc + 1);
        });
    }

    /// Only if one of the values is a number in a word or beside its slot can their bits mislead.
    pub(super) fn jump_if_same(&mut self, left: Slot, right: Operand, sense: bool, target: u32) {
        if constant(right).is_some_and(|bits| bits & STORED == NUMBER) {
            return self.jump_if_ordered(Ordering::Equal, left, right, sense, target);
        }
        let (numbers, facts) = (self.builder.create_block(), self.facts);
        let both = [self.get(left), self.operand(right)];
        for &bits in &both[..if constant(right).is_some() { 1 } else { 2 }] {
            let is_other = self.no_stored_number(bits);
            self.leave_if(is_other, false, numbers);
        }
        let both = match self.is_unboxed(Operand::Slot(left)) || self.is_unboxed(right) {
            true => [self.whole(Operand::Slot(left)), self.whole(right)],
            false => both.map(|field| self.low(field)),
        };
        let is_same = self.builder.ins().icmp(IntCC::Equal, both[0], both[1]);
        self.jump_if(is_same, sense, target);
        self.jump(self.pc + 1);
        self.facts = facts;
        self.cold_path(numbers, |this| this.jump_if_ordered(Ordering::Equal, left, right, sense, target));
    }

    pub(super) fn jump_if_number(&mut self, slot: Slot, sense: bool, target: u32) {
        let (bits, number) = (self.get(slot), self.block(if sense { target } else { self.pc + 1 }));
        let is_integer = self.builder.ins().band_imm_s(bits, 1);
        self.leave_if(is_integer, true, number);
        let is_stored = self.is_of_kind(bits, STORED, NUMBER);
        self.jump_if(is_stored, sense, target);
    }
}
