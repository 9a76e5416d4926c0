//! Each instruction of a routine as a few of the 704's (paper §4d).

use lisp704_core::Value;
use lisp704_core::inner::Arithmetic;
use lisp704_core::inner::code::{Op, Operand, Service, Slot};

use super::{Compiled, Writer, arguments};

impl Writer<'_> {
    fn jump(&mut self, operation: &str, target: u32, more: &str) {
        self.emit(format!("{operation} {}{more}", self.labels[&target]));
    }

    /// Fetches the word that a slot points to, and puts its address in index register 4.
    fn fetch(&mut self, slot: Slot) {
        self.on_slot("LXD", slot, ",4");
        self.emit_all(&["CLA 0,4", "PAX 0,4"]);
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
                self.jump("TXH", otherwise, ",4,LISTS");
                if matches!(op, Op::Address { .. }) {
                    self.on_slot("SXD", to, ",4")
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
                self.jump("TRA", target, "")
            }
            Op::JumpIfPair { slot, sense, target } => {
                self.fetch(slot);
                self.jump(either(sense, "TXL", "TXH"), target, ",4,LISTS");
            }
            Op::JumpIfAtom { slot, sense, target } => {
                self.fetch(slot);
                self.jump(either(sense, "TXH", "TXL"), target, ",4,NUMBER-1");
            }
            Op::JumpIfNumber { slot, sense, target } => {
                self.fetch(slot);
                self.emit_all(&["ANA ADDRES", "SUB NUMBRA"]);
                self.jump(either(sense, "TZE", "TNZ"), target, "");
            }
            Op::JumpIfIs { slot, value, sense, target } => {
                self.same(slot, Operand::Constant(value), false)?;
                self.jump(either(sense, "TZE", "TNZ"), target, "");
            }
            Op::JumpIfSame { left, right, sense, target } => {
                self.same(left, right, self.compiler.whole.has_numbers)?;
                self.jump(either(sense, "TZE", "TNZ"), target, "");
            }
            Op::JumpIfLess { left, right, sense, target }
            | Op::JumpIfGreater { left, right, sense, target } => {
                let left = Operand::Slot(left);
                let (greater, less) =
                    if matches!(op, Op::JumpIfLess { .. }) { (right, left) } else { (left, right) };
                self.call_on("VALUES", greater, less)?;
                if !sense {
                    self.emit("TLQ *+2");
                }
                self.jump(either(sense, "TLQ", "TRA"), target, "");
            }
            Op::Compute { operation, to, left, right, .. } => {
                let routine = match operation {
                    Arithmetic::Plus => "PLUS",
                    Arithmetic::Difference => "DIFFER",
                    Arithmetic::Times => "TIMES",
                    Arithmetic::Quotient => "QUOTNT",
                    Arithmetic::Rem => "REMAIN",
                };
                self.compiler.has_arithmetic = true;
                self.call_on(routine, Operand::Slot(left), right)?;
                self.on_slot("STO", to, "");
            }
            Op::Call { routine, .. } => {
                let label = self.compiler.label(routine);
                self.call(pc, &label, false)?;
            }
            Op::CallValue { function, .. } => {
                self.on_slot("CLA", function, "");
                self.emit("STO OWN");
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
                self.jump("TRA", otherwise, "");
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
            Op::Fail | Op::Halt => self.emit("TRA UNDEF"),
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
