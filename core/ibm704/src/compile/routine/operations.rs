//! Each instruction of a routine as a few of the 704's (paper §4d).

use lisp704_core::Value;
use lisp704_core::inner::Arithmetic;
use lisp704_core::inner::code::{Op, Operand, Service, Slot};

use super::{Compiled, Writer, arguments};
use crate::compile::failures::Cause;

impl Writer<'_> {
    fn cause(&self, pc: u32) -> Cause {
        Cause::of(self.routine.fault(pc), self.routine.operands(pc), self.is_in_memos_eval)
    }

    /// A `Fail` instruction needs lines of its own only to fetch the value at fault.
    fn destination(&mut self, target: u32) -> Compiled<String> {
        if let Some(label) = self.labels.get(&target) {
            return Ok(label.clone());
        }
        let cause = self.cause(target);
        if cause.culprit.is_none() {
            return self.compiler.failure(&cause, false);
        }
        let label = self.compiler.fresh_label();
        self.labels.insert(target, label.clone());
        Ok(label)
    }

    fn jump(&mut self, operation: &str, target: u32, more: &str) -> Compiled {
        let label = self.destination(target)?;
        self.emit(format!("{operation} {label}{more}"));
        Ok(())
    }

    /// Fetches the word that a slot points to, by index register 4, and puts its address in index register 2.
    fn fetch(&mut self, slot: Slot) {
        self.on_slot("LXD", slot, ",4");
        self.emit_all(&["CLA 0,4", "PAX 0,2"]);
    }

    /// Lists the caller's variables for a function that turns out to be an expression.
    fn share_variables(&mut self, pc: u32) -> Compiled {
        let variables =
            if self.compiler.whole.evaluates { self.routine.shared_variables(pc) } else { Vec::new() };
        if !variables.is_empty() {
            self.emit_all(&["TSX PAIRS,4", &format!("TRA *+{}", variables.len() + 1)]);
        }
        for (index, variable) in variables.iter().enumerate() {
            let Operand::Slot(slot) = variable.slot else { continue };
            let fields =
                format!(",{},{}", u8::from(variable.is_boxed), self.compiler.held_symbol(variable.name)?);
            self.on_slot(if index + 1 < variables.len() { "PZE" } else { "MZE" }, slot, &fields);
        }
        Ok(())
    }

    fn call_on(&mut self, routine: &str, left: Operand, right: Operand) -> Compiled {
        self.on("CLA", left)?;
        self.on("LDQ", right)?;
        self.emit(format!("TSX {routine},4"));
        Ok(())
    }

    /// Gives the block back, and has the place to return to in index register 4.
    fn leave(&mut self) {
        if self.saves {
            self.emit("TSX UNSAVE,4");
        }
        self.emit(format!("LXD {},4", self.block));
    }

    fn call(&mut self, pc: u32, routine: &str, is_counted: bool) -> Compiled {
        let Some((slots, is_tail)) = arguments(self.routine.op(pc)) else { return Ok(()) };
        self.compiler.most_arguments = self.compiler.most_arguments.max(slots.len());
        for (index, slot) in slots.clone().enumerate().rev() {
            let operand = self.passed.get(&(pc, slot)).copied().unwrap_or(Operand::Slot(slot));
            self.on(if index == 1 { "LDQ" } else { "CLA" }, operand)?;
            if index > 1 {
                self.emit(format!("STO ARGS-{}", index + 1));
            }
        }
        if is_tail {
            self.leave();
        }
        if is_counted {
            let count = self.compiler.count(slots.len());
            self.emit(format!("LXD {count},2"));
        }
        if is_tail {
            self.emit(format!("TRA {routine}"));
        } else {
            self.emit(format!("TSX {routine},4"));
            self.on_slot("STO", slots.start, "");
        }
        Ok(())
    }

    fn same(&mut self, left: Slot, right: Operand, may_be_numbers: bool) -> Compiled {
        if may_be_numbers {
            return self.call_on("EQ", Operand::Slot(left), right);
        }
        self.on_slot("CLA", left, "");
        if right == Operand::Constant(Value::END) { Ok(()) } else { self.on("SUB", right) }
    }

    pub(super) fn op(&mut self, pc: u32, op: Op) -> Compiled {
        let either = |sense: bool, yes: &'static str, no: &'static str| if sense { yes } else { no };
        match op {
            Op::Constant { to, value } => {
                self.on("CLA", Operand::Constant(value))?;
                self.on_slot("STO", to, "");
            }
            Op::Move { to, from } => {
                self.on_slot("CLA", from, "");
                self.on_slot("STO", to, "");
            }
            Op::Address { to, from, otherwise } | Op::Decrement { to, from, otherwise } => {
                self.fetch(from);
                let cause = (self.routine.op(otherwise) == Op::Fail).then(|| self.cause(otherwise));
                let label = match cause.filter(|cause| cause.culprit.is_some()) {
                    Some(cause) => self.compiler.failure(&cause, true)?,
                    None => self.destination(otherwise)?,
                };
                self.emit(format!("TXH {label},2,LISTS"));
                if matches!(op, Op::Address { .. }) {
                    self.on_slot("SXD", to, ",2")
                } else {
                    self.on_slot("STD", to, "")
                }
            }
            Op::Cons { to, address, decrement, .. } => {
                self.call_on("CONS", Operand::Slot(address), Operand::Slot(decrement))?;
                self.on_slot("STO", to, "");
            }
            Op::Close { to, field, carried } => {
                let entry = self.compiler.entry(field)?;
                let routine = self.compiler.data.held(&format!("-{entry}"), "");
                self.emit(format!("CLA {routine}"));
                self.on_slot("LDQ", carried, "");
                self.emit("TSX CONS,4");
                self.on_slot("STO", to, "");
            }
            Op::Unpack { from, count } => {
                self.on_slot("LXD", from, ",4");
                self.emit("CLA 0,4");
                self.on_slot("STD", from + count + 1, "");
                for slot in from + 1..=from + count {
                    self.emit_all(&["PDX 0,4", "CLA 0,4", "PAX 0,4"]);
                    self.on_slot("SXD", slot, ",4");
                }
            }
            Op::Jump { target } | Op::Loop { target, .. } | Op::JumpIfValid { target } => {
                self.jump("TRA", target, "")?
            }
            Op::JumpIfPair { slot, sense, target } => {
                self.fetch(slot);
                self.jump(either(sense, "TXL", "TXH"), target, ",2,LISTS")?;
            }
            Op::JumpIfAtom { slot, sense, target } => {
                self.fetch(slot);
                self.jump(either(sense, "TXH", "TXL"), target, ",2,NUMBER-1")?;
            }
            Op::JumpIfNumber { slot, sense, target } => {
                self.fetch(slot);
                self.emit_all(&["ANA ADDRES", "SUB NUMBRA"]);
                self.jump(either(sense, "TZE", "TNZ"), target, "")?;
            }
            Op::JumpIfIs { slot, value, sense, target } => {
                self.same(slot, Operand::Constant(value), false)?;
                self.jump(either(sense, "TZE", "TNZ"), target, "")?;
            }
            Op::JumpIfSame { left, right, sense, target } => {
                self.same(left, right, self.compiler.whole.has_numbers)?;
                self.jump(either(sense, "TZE", "TNZ"), target, "")?;
            }
            Op::JumpIfLess { left, right, sense, target }
            | Op::JumpIfGreater { left, right, sense, target } => {
                let left = Operand::Slot(left);
                let (greater, less) =
                    if matches!(op, Op::JumpIfLess { .. }) { (right, left) } else { (left, right) };
                self.call_on("VALUES", greater, less)?;
                // Floats are in the order that their words have as integers.
                self.emit("TRA *+1");
                if !sense {
                    self.emit("TLQ *+2");
                }
                self.jump(either(sense, "TLQ", "TRA"), target, "")?;
            }
            Op::Compute { operation, to, left, right, .. } => {
                let routine = match operation {
                    Arithmetic::Plus => "PLUS",
                    Arithmetic::Difference => "DIFFER",
                    Arithmetic::Times => "TIMES",
                    Arithmetic::Quotient => "QUOTNT",
                    Arithmetic::Rem => "REMAIN",
                };
                self.call_on(routine, Operand::Slot(left), right)?;
                self.on_slot("STO", to, "");
            }
            Op::Call { routine, .. } => {
                let label = self.compiler.start_of(routine)?;
                self.call(pc, &label, false)?;
            }
            Op::CallValue { function, .. } => {
                self.on_slot("CLA", function, "");
                self.emit("STO OWN");
                self.share_variables(pc)?;
                self.call(pc, "APPLY", true)?;
            }
            Op::Return { slot } => {
                self.on_slot("CLA", slot, "");
                self.leave();
                self.emit("TRA 1,4");
            }
            Op::Force { slot, .. } => {
                self.on_slot("CLA", slot, "");
                self.emit("TSX FORCE,4");
                self.on_slot("STO", slot, "");
            }
            Op::Peek { slot, otherwise } => {
                self.on_slot("CLA", slot, "");
                self.emit("TSX PEEK,4");
                self.jump("TRA", otherwise, "")?;
                self.on_slot("STO", slot, "");
            }
            Op::Remember { delayed, value } => {
                self.on_slot("CLA", value, "");
                self.emit("ORA KNOWNA");
                self.on_slot("LXD", delayed, ",4");
                self.emit("STO 0,4");
            }
            Op::Service { to, .. } => {
                match self.routine.service(pc) {
                    Some(Service::Global(name)) => {
                        let register = self.compiler.global(name)?;
                        self.emit(format!("CLA {register}"));
                    }
                    Some(Service::SetBox { word, value }) => {
                        self.on("CLA", word)?;
                        self.emit("PDX 0,4");
                        self.on("CLA", value)?;
                        self.emit("STD 0,4");
                    }
                    None => return Err(self.compiler.refusal("this", "it needs a service of the host's")),
                }
                self.on_slot("STO", to, "");
            }
            Op::Fail | Op::Halt => {
                let cause = self.cause(pc);
                if let Some(culprit) = cause.culprit {
                    self.on("CLA", culprit)?;
                }
                let label = self.compiler.failure(&cause, false)?;
                self.emit(format!("TRA {label}"));
            }
            Op::Replace { .. } | Op::Walk { .. } | Op::OnIntegers { .. } => {
                return Err(self.compiler.refusal("this", "it needs an instruction of the host's"));
            }
            Op::LookUp { .. } | Op::Bind { .. } | Op::Assign { .. } => {
                return Err(self.compiler.refusal("a dynamic variable", "the run-time has none"));
            }
        }
        Ok(())
    }
}
