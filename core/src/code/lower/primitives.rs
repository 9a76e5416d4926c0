//! Open-coding the elementary functions from their rules, as the paper's compiler did (§4f).

use super::assembler::Label;
use super::{Goal, Lowered, Lowering};
use crate::code::{Class, Op, Operand, Slot, SlowPath};
use crate::term::Term;
use crate::{Action, Elementary, Guard, Value};

impl Lowering<'_> {
    pub(super) fn primitive(
        &mut self,
        function: &'static Elementary,
        arguments: &[Term],
        goal: Goal,
    ) -> Lowered {
        let operands = self.operands(arguments)?;
        let (top, done) = (self.top, self.assembler.label());
        for &(guards, action) in function.rules {
            let otherwise = self.assembler.label();
            // The instruction that takes a part is its own guard.
            if !matches!(action, Action::Address | Action::Decrement) {
                guards.iter().try_for_each(|&guard| self.guard(guard, &operands, otherwise))?;
            }
            let value = self.action(action, &operands, goal, otherwise)?;
            self.deliver(value, goal)?;
            self.assembler.jump(done);
            self.assembler.place(otherwise);
            self.top = top;
        }
        self.fail(SlowPath::OutsideDomain(function), operands)?;
        self.assembler.place(done);
        Ok(())
    }

    pub(super) fn cons(&mut self, to: Slot, address: Slot, decrement: Slot) {
        self.emit_at(Op::Cons { to, address, decrement, top: self.top }, SlowPath::None, Vec::new());
    }

    fn action(
        &mut self,
        action: Action,
        operands: &[Operand],
        goal: Goal,
        otherwise: Label,
    ) -> Lowered<Operand> {
        let to = self.destination(goal);
        match action {
            Action::Argument(index) => return Ok(operands[index]),
            Action::Answer(holds) => return Ok(Operand::Constant(self.known.world.truth().answer(holds))),
            Action::End => return Ok(Operand::Constant(Value::END)),
            Action::Cons => {
                let (address, decrement) = (self.slot_of(operands[0])?, self.slot_of(operands[1])?);
                self.cons(to, address, decrement);
            }
            Action::Address => {
                let from = self.slot_of(operands[0])?;
                self.assembler.emit(Op::Address { to, from, otherwise });
            }
            Action::Decrement => {
                let from = self.slot_of(operands[0])?;
                self.assembler.emit(Op::Decrement { to, from, otherwise });
            }
        }
        Ok(Operand::Slot(to))
    }

    /// Jumps to `target` unless the guard holds. What can be decided now costs no instruction.
    fn guard(&mut self, guard: Guard, operands: &[Operand], target: Label) -> Lowered {
        let (Guard::Pair(index) | Guard::Atom(index) | Guard::End(index)) = guard else {
            return self.jump_if_same(operands[0], operands[1], false, target);
        };
        let op = match (guard, operands[index]) {
            (Guard::End(_), operand) => {
                return self.jump_if_same(operand, Operand::Constant(Value::END), false, target);
            }
            (Guard::Pair(_), Operand::Slot(slot)) => Op::JumpIfPair { slot, sense: false, target },
            (_, Operand::Slot(slot)) => {
                // The instruction takes what ends a list for an atom.
                if self.known.world.class(Value::END) != Class::Symbol {
                    self.assembler.emit(Op::JumpIfIs { slot, value: Value::END, sense: true, target });
                }
                Op::JumpIfAtom { slot, sense: false, target }
            }
            (_, Operand::Constant(value)) => match (guard, self.known.world.class(value)) {
                (Guard::Pair(_), Class::Pair) | (Guard::Atom(_), Class::Symbol | Class::Number) => {
                    return Ok(());
                }
                _ => Op::Jump { target },
            },
        };
        self.assembler.emit(op);
        Ok(())
    }

    /// Two numbers may be equal at different locations, so they need more than a comparison of fields.
    pub(super) fn jump_if_same(
        &mut self,
        left: Operand,
        right: Operand,
        sense: bool,
        target: Label,
    ) -> Lowered {
        let op = match (left, right) {
            (other, Operand::Constant(value)) | (Operand::Constant(value), other)
                if self.known.world.class(value) != Class::Number =>
            {
                match other {
                    Operand::Slot(slot) => Op::JumpIfIs { slot, value, sense, target },
                    Operand::Constant(other) if (other == value) == sense => Op::Jump { target },
                    Operand::Constant(_) => return Ok(()),
                }
            }
            (right @ Operand::Constant(_), left) | (left, right) => {
                Op::JumpIfSame { left: self.slot_of(left)?, right, sense, target }
            }
        };
        self.assembler.emit(op);
        Ok(())
    }

    /// Gives the truth value that a jump decides. `jump` is told where to go if it is false.
    pub(super) fn predicate(&mut self, goal: Goal, jump: impl FnOnce(&mut Self, Label)) -> Lowered {
        let (no, done) = (self.assembler.label(), self.assembler.label());
        jump(self, no);
        self.deliver(Operand::Constant(self.known.world.truth().answer(true)), goal)?;
        self.assembler.jump(done);
        self.assembler.place(no);
        self.deliver(Operand::Constant(self.known.world.truth().answer(false)), goal)?;
        self.assembler.place(done);
        Ok(())
    }

    /// Takes a value as a test.
    pub(super) fn branch(&mut self, value: Operand, yes: Label, no: Label) -> Lowered {
        let top = self.top;
        // The value may be in the first vacant slot, or in the one that was just given up.
        self.top = if let Operand::Slot(slot) = value { top.max(slot) } else { top };
        self.push()?;
        let truth = self.known.world.truth();
        for &(accepted, holds) in &truth.accepted {
            if !(holds && truth.others_are_true) {
                self.jump_if_same(value, Operand::Constant(accepted), true, if holds { yes } else { no })?;
            }
        }
        self.top = top;
        if truth.others_are_true {
            self.assembler.jump(yes);
            return Ok(());
        }
        self.fail(SlowPath::NoTruthValue, vec![value])
    }
}
