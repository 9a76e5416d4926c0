//! The operations that are simple only on integers: the greatest and the least, and those on bits.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use lisp704_core::inner::Integral;
use lisp704_core::inner::code::{Operand, Slot};

use super::Translator;

impl Translator<'_, '_> {
    /// As `Integral::apply`. An integer n is held as 2n + 1.
    pub(super) fn integral(
        &mut self,
        operation: Integral,
        to: Slot,
        [left, right]: [Slot; 2],
        otherwise: u32,
    ) {
        let (left, right) = (self.integer(Operand::Slot(left)), self.integer(Operand::Slot(right)));
        let away = self.block(otherwise);
        self.leave_unless_integers(left, right, false, away);
        let signs = match operation {
            Integral::Max | Integral::Min => None,
            Integral::Shift => Some(left),
            _ => Some(self.builder.ins().bor(left, right)),
        };
        if let Some(signs) = signs {
            let is_negative = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, signs, 0);
            self.jump_if(is_negative, true, otherwise);
        }
        let ins = self.builder.ins();
        let bits = match operation {
            Integral::Max => ins.smax(left, right),
            Integral::Min => ins.smin(left, right),
            Integral::And => ins.band(left, right),
            Integral::Or => ins.bor(left, right),
            Integral::Xor => ins.bxor(left, right),
            Integral::Shift => self.shifted(left, right, otherwise),
        };
        let bits = self.builder.ins().bor_imm_s(bits, 1);
        self.set_number(to, bits, None);
    }

    fn shifted(&mut self, number: Value, places: Value, otherwise: u32) -> Value {
        let (double, places) =
            (self.builder.ins().iadd_imm_s(number, -1), self.builder.ins().sshr_imm_u(places, 1));
        let count = self.builder.ins().iabs(places);
        let is_far = self.builder.ins().icmp_imm_s(IntCC::UnsignedGreaterThan, count, 63);
        self.jump_if(is_far, true, otherwise);
        let (up, down) = (self.builder.ins().ishl(double, count), self.builder.ins().sshr(double, count));
        let back = self.builder.ins().sshr(up, count);
        let is_down = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, places, 0);
        let kept = self.builder.ins().select(is_down, double, back);
        let overflows = self.builder.ins().icmp(IntCC::NotEqual, kept, double);
        self.jump_if(overflows, true, otherwise);
        self.builder.ins().select(is_down, down, up)
    }
}
