//! Calls of built-in functions that are known: their usual cases as instructions, and the rest as services.

use super::assembler::Label;
use super::guards::Past;
use super::{Goal, Lowered, Lowering};
use crate::Value;
use crate::code::{Op, Operand, Slot, SlowPath, Walk};
use crate::data::Integral;
use crate::rules::{Half, Open};
use crate::term::Call;

/// Longer lists of arguments are left to `apply` itself.
const MOST_SPREAD: usize = 5;

impl Lowering<'_> {
    pub(super) fn builtin(
        &mut self,
        builtin: Value,
        operands: &[Operand],
        call: &Call,
        goal: Goal,
    ) -> Lowered {
        let (top, otherwise, done) = (self.top, self.assembler.label(), self.assembler.label());
        let open = self.known.opened(call);
        if let Some(open) = open {
            self.usual_case((builtin, open), operands, call, goal, [otherwise, done])?;
            self.assembler.jump(done);
        }
        self.assembler.place(otherwise);
        self.top = top;
        if open == Some(Open::Apply) {
            self.call_on_copies(Operand::Constant(builtin), operands, call, goal)?;
        } else {
            self.serve_on(SlowPath::Builtin(builtin), operands.to_vec(), goal)?;
        }
        self.assembler.place(done);
        if !self.known.calls_harmless(call) {
            self.staleness.note(Past::Anything);
        }
        Ok(())
    }

    fn usual_case(
        &mut self,
        (builtin, open): (Value, Open),
        operands: &[Operand],
        call: &Call,
        goal: Goal,
        [otherwise, done]: [Label; 2],
    ) -> Lowered {
        let (first, last) = (operands[0], operands[operands.len() - 1]);
        let value = match open {
            Open::Get(exceptions) => {
                let (holder, absent) =
                    (self.holder(operands, exceptions, otherwise)?, self.assembler.label());
                self.assembler.emit(Op::Address { to: holder, from: holder, otherwise: absent });
                self.assembler.place(absent);
                Operand::Slot(holder)
            }
            Open::Put(exceptions) => {
                let (pair, value) = (self.holder(operands, exceptions, otherwise)?, self.slot_of(last)?);
                self.assembler.emit(Op::Replace {
                    half: Half::Address,
                    pair,
                    value,
                    is_quiet: true,
                    otherwise,
                });
                last
            }
            Open::Replace(half) => {
                let (pair, value) = (self.slot_of(first)?, self.slot_of(last)?);
                self.assembler.emit(Op::Replace { half, pair, value, is_quiet: false, otherwise });
                first
            }
            Open::Join => {
                let (pair, value, target) =
                    (self.copy_of(first)?, self.slot_of(last)?, self.assembler.label());
                self.assembler.emit(Op::JumpIfIs { slot: pair, value: Value::END, sense: false, target });
                self.deliver(last, goal)?;
                self.assembler.jump(done);
                self.assembler.place(target);
                let key = Operand::Constant(Value::END);
                self.assembler.emit(Op::Walk { walk: Walk::Last, slot: pair, key, otherwise });
                let (watched, joined) = (self.assembler.label(), self.assembler.label());
                self.assembler.emit(Op::Replace {
                    half: Half::Decrement,
                    pair,
                    value,
                    is_quiet: false,
                    otherwise: watched,
                });
                self.assembler.jump(joined);
                // Whether a pair is watched depends on where it lies, so that must not decide the count of steps.
                self.assembler.place(watched);
                self.serve_on(SlowPath::Builtin(builtin), vec![Operand::Slot(pair), last], Goal::Effect)?;
                self.assembler.place(joined);
                first
            }
            Open::SetGlobal if let Some(name) = self.known.variable_set(call) => {
                let slot = self.slot_of(last)?;
                self.assembler.emit(Op::Assign { name, slot, is_global: true, otherwise });
                last
            }
            Open::Integers(operation) => self.on_integers(operation, operands, otherwise)?,
            Open::Apply => return self.spread(first, last, call, goal, [otherwise, done]),
            Open::SetGlobal | Open::List => {
                self.assembler.jump(otherwise);
                return Ok(());
            }
        };
        self.deliver(value, goal)
    }

    /// The slot of the word that holds a symbol's property, or of the end of lists.
    fn holder(&mut self, operands: &[Operand], exceptions: &[&str], otherwise: Label) -> Lowered<Slot> {
        let key = operands[1];
        for exception in exceptions.iter().filter_map(|name| self.known.world.symbol(name)) {
            self.jump_if_same(key, Operand::Constant(exception), true, otherwise)?;
        }
        let slot = self.copy_of(operands[0])?;
        self.assembler.emit(Op::Walk { walk: Walk::Property, slot, key, otherwise });
        Ok(slot)
    }

    fn on_integers(
        &mut self,
        operation: Integral,
        operands: &[Operand],
        otherwise: Label,
    ) -> Lowered<Operand> {
        let (to, mut left) = (self.copy_of(Operand::Constant(Value::END))?, self.slot_of(operands[0])?);
        for &next in &operands[1..] {
            let right = self.slot_of(next)?;
            self.assembler.emit(Op::OnIntegers { operation, to, left, right, top: self.top, otherwise });
            left = to;
        }
        Ok(Operand::Slot(to))
    }

    /// A call for each number of arguments that the list may turn out to have.
    fn spread(
        &mut self,
        function: Operand,
        list: Operand,
        call: &Call,
        goal: Goal,
        [otherwise, done]: [Label; 2],
    ) -> Lowered {
        let (function, rest) = (self.slot_of(function)?, self.copy_of(list)?);
        let (first, call) = (self.top, Call { pairs: Default::default(), ..call.clone() });
        for _ in 0..=MOST_SPREAD {
            let (top, target) = (self.top, self.assembler.label());
            self.assembler.emit(Op::JumpIfIs { slot: rest, value: Value::END, sense: false, target });
            self.call_value(function, first, &call, goal)?;
            self.assembler.jump(done);
            self.assembler.place(target);
            self.top = top;
            let to = self.push()?;
            self.assembler.emit(Op::Address { to, from: rest, otherwise });
            self.assembler.emit(Op::Decrement { to: rest, from: rest, otherwise });
        }
        self.assembler.jump(otherwise);
        Ok(())
    }
}
