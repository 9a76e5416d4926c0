//! Open-coding arithmetic. The built-in function stays behind each instruction, for large
//! integers and for whatever is undefined.

use super::{Goal, Lowered, Lowering};
use crate::Value;
use crate::code::{Op, Operand, Slot, SlowPath};
use crate::data::{Arithmetic, Numeric};

fn small(integer: i64) -> Operand {
    Operand::Constant(Value::small(integer).unwrap_or(Value::END))
}

impl Lowering<'_> {
    pub(super) fn open_code(
        &mut self,
        (builtin, numeric): (Value, Numeric),
        operands: &[Operand],
        goal: Goal,
    ) -> Lowered {
        let (first, last, to) = (operands[0], operands[operands.len() - 1], self.destination(goal));
        // The operands are those that the built-in function gets, if it is needed.
        let compute = |this: &mut Self,
                       operation,
                       to: Slot,
                       [left, right]: [Operand; 2],
                       operands: &[Operand]| {
            let commutes = matches!(operation, Arithmetic::Plus | Arithmetic::Times);
            let (left, right) =
                if commutes && matches!(left, Operand::Constant(_)) { (right, left) } else { (left, right) };
            let op = Op::Compute { operation, to, left: this.slot_of(left)?, right, top: this.top };
            this.emit_at(op, SlowPath::Numeric(builtin), operands.to_vec());
            Lowered::Ok(())
        };
        match numeric {
            Numeric::Fold(operation) | Numeric::Binary(operation) => {
                let mut so_far = first;
                for &next in &operands[1..operands.len() - 1] {
                    let partial = self.top;
                    compute(self, operation, partial, [so_far, next], &[so_far, next])?;
                    self.top = partial;
                    so_far = Operand::Slot(self.push()?);
                }
                compute(self, operation, to, [so_far, last], &[so_far, last])?;
            }
            Numeric::Minus => compute(self, Arithmetic::Times, to, [first, small(-1)], operands)?,
            Numeric::Power => compute(self, Arithmetic::Times, to, [first, first], operands)?,
            Numeric::Abs => {
                let (left, target, done) =
                    (self.slot_of(first)?, self.assembler.label(), self.assembler.label());
                let op = Op::JumpIfLess { left, right: small(0), sense: false, target };
                self.emit_at(op, SlowPath::Numeric(builtin), Vec::new());
                let (top, number) = (self.top, Operand::Slot(left));
                compute(self, Arithmetic::Times, to, [number, small(-1)], operands)?;
                self.assembler.jump(done);
                self.assembler.place(target);
                self.top = top;
                // The sum takes the sign off a float that is −0.
                compute(self, Arithmetic::Plus, to, [number, small(0)], operands)?;
                self.assembler.place(done);
            }
            Numeric::Less | Numeric::Greater | Numeric::IsNumber => {
                let (left, right, sense) = (self.slot_of(first)?, last, false);
                return self.predicate(goal, |this, target| {
                    let op = match numeric {
                        Numeric::Less => Op::JumpIfLess { left, right, sense, target },
                        Numeric::Greater => Op::JumpIfGreater { left, right, sense, target },
                        _ => Op::JumpIfNumber { slot: left, sense, target },
                    };
                    this.emit_at(op, SlowPath::Numeric(builtin), Vec::new());
                });
            }
        }
        self.deliver(Operand::Slot(to), goal)
    }
}
