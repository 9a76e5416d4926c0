//! Open-coding the elementary functions from their rules, as the paper's compiler did (§4f).

use super::assembler::Label;
use super::{Goal, Lowered, Lowering};
use crate::machine::code::Duty;
use crate::machine::reasons::wrong_count;
use crate::machine::{Op, Operand, Slot};
use crate::text::Span;
use crate::{Action, Arity, Elementary, Expr, Guard, Name, Value};

impl Lowering<'_> {
    pub(super) fn elementary(
        &mut self,
        function: &'static Elementary,
        arguments: &[Expr],
        goal: Goal,
        span: Span,
    ) -> Lowered {
        let mut operands =
            arguments.iter().map(|argument| self.operand(argument)).collect::<Lowered<Vec<_>>>()?;
        if operands.len() != function.arity() && !self.machine.rules.forgiving {
            let name = Name::new(function.name);
            return self
                .undefined(wrong_count(Some(&name), Arity::Exactly(function.arity()), operands.len()), span);
        }
        operands.resize(function.arity(), Operand::Constant(Value::END));
        let (top, done) = (self.top, self.assembler.label());
        for &(guards, action) in function.rules {
            let otherwise = self.assembler.label();
            let value = if matches!(action, Action::Address | Action::Decrement) {
                let (to, from) = (self.destination(goal), self.slot_of(operands[0])?);
                let is_address = action == Action::Address;
                self.assembler.emit(if is_address {
                    Op::Address { to, from, otherwise }
                } else {
                    Op::Decrement { to, from, otherwise }
                });
                Operand::Slot(to)
            } else {
                guards.iter().try_for_each(|&guard| self.guard(guard, &operands, otherwise))?;
                self.action(action, &operands, goal, span)?
            };
            self.deliver(value, goal, span)?;
            self.assembler.jump(done);
            self.assembler.place(otherwise);
            self.top = top;
        }
        self.fail(Duty::Elementary(function), operands, span)?;
        self.assembler.place(done);
        Ok(())
    }

    pub(super) fn cons(&mut self, to: Slot, address: Slot, decrement: Slot, span: Span) {
        self.emit_at(Op::Cons { to, address, decrement, top: self.top }, span, Duty::Nothing, Vec::new());
    }

    fn action(&mut self, action: Action, operands: &[Operand], goal: Goal, span: Span) -> Lowered<Operand> {
        Ok(match action {
            Action::Argument(index) => operands[index],
            Action::Answer(holds) => Operand::Constant(self.machine.truth(holds)),
            Action::Cons => {
                let (address, decrement) = (self.slot_of(operands[0])?, self.slot_of(operands[1])?);
                let to = self.destination(goal);
                self.cons(to, address, decrement, span);
                Operand::Slot(to)
            }
            _ => Operand::Constant(Value::END),
        })
    }

    /// Jumps to `target` unless the guard holds. What can be decided now costs no instruction.
    fn guard(&mut self, guard: Guard, operands: &[Operand], target: Label) -> Lowered {
        let (Guard::Pair(index) | Guard::Atom(index) | Guard::End(index)) = guard else {
            return self.jump_if_same(operands[0], operands[1], false, target);
        };
        let (memory, sense) = (&self.machine.memory, false);
        let op = match (guard, operands[index]) {
            (Guard::Pair(_), Operand::Slot(slot)) => Op::JumpIfPair { slot, sense, target },
            (Guard::Atom(_), Operand::Slot(slot)) => Op::JumpIfAtom { slot, sense, target },
            (Guard::Pair(_), Operand::Constant(value)) if memory.pair(value).is_some() => return Ok(()),
            (Guard::Atom(_), Operand::Constant(value)) if memory.is_atom(value) => return Ok(()),
            (Guard::End(_), operand) => {
                return self.jump_if_same(operand, Operand::Constant(Value::END), sense, target);
            }
            _ => Op::Jump { target },
        };
        self.assembler.emit(op);
        Ok(())
    }

    fn jump_if_same(&mut self, left: Operand, right: Operand, sense: bool, target: Label) -> Lowered {
        let op = match (left, right) {
            (Operand::Constant(left), Operand::Constant(right)) => {
                if self.machine.memory.equal_atoms(left, right) != sense {
                    return Ok(());
                }
                Op::Jump { target }
            }
            (Operand::Slot(slot), Operand::Constant(value))
            | (Operand::Constant(value), Operand::Slot(slot))
                if self.machine.memory.number(value).is_none() =>
            {
                Op::JumpIfIs { slot, value, sense, target }
            }
            _ => Op::JumpIfSame { left: self.slot_of(left)?, right: self.slot_of(right)?, sense, target },
        };
        self.assembler.emit(op);
        Ok(())
    }

    /// Takes a value as a test.
    pub(super) fn branch(&mut self, value: Operand, yes: Label, no: Label, span: Span) -> Lowered {
        let top = self.top;
        // The value may be in the first vacant slot.
        self.push()?;
        let [falsehoods, truths] = self.machine.truth.clone();
        let others_are_true = self.machine.rules.truth.others_are_true;
        let mut accepted: Vec<_> =
            falsehoods.into_iter().enumerate().map(|(rank, value)| (rank, value, no)).collect();
        accepted.extend(
            truths
                .into_iter()
                .enumerate()
                .filter(|_| !others_are_true)
                .map(|(rank, value)| (rank, value, yes)),
        );
        accepted.sort_by_key(|&(rank, ..)| rank);
        for (_, truth, target) in accepted {
            self.jump_if_same(value, Operand::Constant(truth), true, target)?;
        }
        self.top = top;
        if others_are_true {
            self.assembler.jump(yes);
            return Ok(());
        }
        self.fail(Duty::NoTruthValue, vec![value], span)
    }
}
