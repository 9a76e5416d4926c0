//! One routine's instructions as the 704's (paper §4d).
//!
//! Each slot of the routine is a register of its block of temporaries, and the first register of the
//! block holds the place to return to. A routine that waits for another has SAVE keep the block's
//! earlier contents meanwhile. The others all share one block.

use lisp704_core::code::{Op, Operand, Routine, RoutineId, Service, Slot};
use lisp704_core::{Arithmetic, Expr, ItemKind, Kind, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Code, Compiled, Compiler};
use crate::assembler::Line;

struct Writer<'a> {
    compiler: &'a mut Compiler,
    routine: &'a Routine,
    /// The label of its block.
    block: String,
    saves: bool,
    /// The slots that are used, in the order of their registers.
    slots: Vec<Slot>,
    labels: FxHashMap<u32, String>,
    /// What is passed for a slot of a call, where that need not be copied to the slot first.
    passed: FxHashMap<(u32, Slot), Operand>,
    lines: Vec<Line>,
    /// What the next line gets.
    label: String,
    source: Option<Expr>,
}

/// The slots that a call takes its arguments from, and whether it is a tail call.
fn arguments(op: Op) -> Option<(std::ops::Range<Slot>, bool)> {
    let (Op::Call { first, count, tail, .. } | Op::CallValue { first, count, tail, .. }) = op else {
        return None;
    };
    Some((first..first + count, tail))
}

impl Compiler {
    pub(super) fn routine(&mut self, id: RoutineId) -> Compiled<Code> {
        let (function, label) = (self.whole.function(id), self.label(id));
        self.place = function.source.as_ref().map_or(self.place, |source| source.span.or(self.place));
        let routine = self.whole.routine(id).map_err(|failure| self.refusal("this", &failure.to_string()))?;
        let saves = routine
            .ops
            .iter()
            .any(|&op| matches!(op, Op::Force { .. }) || arguments(op).is_some_and(|(_, tail)| !tail));
        let block = if saves { format!("T{}", self.blocks.len()) } else { "COMMON".to_owned() };
        let mut labels = FxHashMap::default();
        for target in routine.ops.iter().filter_map(|op| op.target()) {
            labels.entry(target).or_insert_with(|| {
                if routine.op(target) == Op::Fail { "UNDEF".to_owned() } else { self.fresh_label() }
            });
        }
        let sign = if self.variadic.contains(&id) { "MZE" } else { "PZE" };
        let mut lines = vec![Line::remark("")];
        lines.extend(function.source.clone().iter().flat_map(|source| {
            self.remarks(&match (function.name.clone(), source.kind()) {
                (Some(name), Kind::Lambda(..)) => ItemKind::Definition(name, source.clone()),
                _ => ItemKind::Expression(source.clone()),
            })
        }));
        lines.extend(
            (!function.is_item && !function.is_delayed)
                .then(|| Line::new("", &format!("{sign} 0,0,{}", routine.arity), "the number of arguments")),
        );
        let mut writer = Writer {
            compiler: self,
            routine: &routine,
            block,
            saves,
            slots: Vec::new(),
            labels,
            passed: FxHashMap::default(),
            lines,
            label,
            source: None,
        };
        writer.whole()?;
        Ok(Code { name: function.name, is_delayed: function.is_delayed, lines: writer.lines })
    }
}

impl Writer<'_> {
    fn emit(&mut self, instruction: impl AsRef<str>) {
        let mut line = Line::new(&std::mem::take(&mut self.label), instruction.as_ref(), "");
        // The accumulator still holds what it has just stored.
        let is_known = |last: &Line| last.operation == "STO" && last.fields == line.fields;
        if line.operation != "CLA" || !line.label.is_empty() || !self.lines.last().is_some_and(is_known) {
            line.source = self.source.clone();
            self.lines.push(line);
        }
    }

    fn emit_all(&mut self, instructions: &[&str]) {
        instructions.iter().for_each(|instruction| self.emit(instruction));
    }

    fn slot(&mut self, slot: Slot) -> String {
        let known = self.slots.iter().position(|&own| own == slot);
        self.slots.extend(known.is_none().then_some(slot));
        format!("{}+{}", self.block, known.map_or(self.slots.len(), |index| index + 1))
    }

    /// Emits an operation on a slot or a constant.
    fn on(&mut self, operation: &str, operand: Operand) -> Compiled {
        let register = match operand {
            Operand::Slot(slot) => self.slot(slot),
            Operand::Constant(value) => self.compiler.constant(value)?,
        };
        self.emit(format!("{operation} {register}"));
        Ok(())
    }

    fn on_slot(&mut self, operation: &str, slot: Slot, tag: &str) {
        let register = self.slot(slot);
        self.emit(format!("{operation} {register}{tag}"));
    }

    fn whole(&mut self) -> Compiled {
        self.emit(format!("SXD {},4", self.block));
        let description = self.lines.len() + 1;
        if self.saves {
            self.emit_all(&["TSX SAVE,4", "MZE 0"]);
        }
        let arity = self.routine.arity as Slot;
        for slot in 0..arity {
            self.emit_all(&[&*format!("CLA ARGS-{}", slot + 1)][..usize::from(slot > 1)]);
            self.on_slot(if slot == 1 { "STQ" } else { "STO" }, slot, "");
        }
        if self.routine.reads_itself {
            self.emit("CLA OWN");
            self.on_slot("STO", arity, "");
        }
        let skipped = self.find_passed();
        let mut is_reached = true;
        for pc in self.routine.extent() {
            let op = self.routine.op(pc);
            if let Some(label) = self.labels.get(&pc).filter(|_| op != Op::Fail).cloned() {
                self.emit_all(&["EQU *"][..usize::from(!self.label.is_empty())]);
                (self.label, is_reached) = (label, true);
            }
            self.source = self.routine.source(pc).cloned();
            self.compiler.place = self
                .source
                .as_ref()
                .map_or(self.compiler.place, |source| source.span.or(self.compiler.place));
            if is_reached && !skipped.contains(&pc) {
                self.op(pc, op)?;
            }
            is_reached &= op.falls_through();
        }
        let size = self.slots.len() + 1;
        self.compiler.most_arguments = self.compiler.most_arguments.max(self.routine.arity);
        if self.saves {
            self.lines[description].fields = format!("{}+{size},0,{size}", self.block);
            self.compiler.blocks.push(Line::new(
                &self.block,
                &format!("BSS {size}"),
                &format!("the block of {}", self.lines[description - 2].label),
            ));
        } else {
            self.compiler.shared = self.compiler.shared.max(size);
        }
        Ok(())
    }

    /// Finds the copies that only make an argument ready, and gives their places.
    fn find_passed(&mut self) -> FxHashSet<u32> {
        let mut skipped = FxHashSet::default();
        for call in self.routine.extent() {
            let Some((slots, _)) = arguments(self.routine.op(call)) else { continue };
            let (mut open, mut written): (FxHashSet<Slot>, _) = (slots.collect(), FxHashSet::default());
            for pc in (self.routine.start..call).rev().take_while(|pc| !self.labels.contains_key(&(pc + 1))) {
                let op = self.routine.op(pc);
                let slot = if let Op::Force { slot, .. } | Op::Peek { slot, .. } = op {
                    Some(slot)
                } else {
                    op.destination()
                };
                let operand = match op {
                    Op::Move { from, .. } if !written.contains(&from) && !open.contains(&from) => {
                        Some(Operand::Slot(from))
                    }
                    Op::Constant { value, .. } => Some(Operand::Constant(value)),
                    _ => None,
                };
                written.extend(slot);
                if let Some((slot, operand)) = slot.filter(|slot| open.remove(slot)).zip(operand) {
                    self.passed.insert((call, slot), operand);
                    skipped.insert(pc);
                }
                if open.is_empty() {
                    break;
                }
            }
        }
        skipped
    }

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
        self.emit_all(&["TSX UNSAVE,4"][..usize::from(self.saves)]);
        self.emit(format!("LXD {},4", self.block));
    }

    fn call(&mut self, pc: u32, routine: &str, is_counted: bool) -> Compiled {
        let Some((slots, is_tail)) = arguments(self.routine.op(pc)) else { return Ok(()) };
        self.compiler.most_arguments = self.compiler.most_arguments.max(slots.len());
        for (index, slot) in slots.clone().enumerate().rev() {
            let operand = self.passed.get(&(pc, slot)).copied().unwrap_or(Operand::Slot(slot));
            self.on(if index == 1 { "LDQ" } else { "CLA" }, operand)?;
            self.emit_all(&[&*format!("STO ARGS-{}", index + 1)][..usize::from(index > 1)]);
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

    fn op(&mut self, pc: u32, op: Op) -> Compiled {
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
                self.emit_all(&["TLQ *+2"][..usize::from(!sense)]);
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
            Op::LookUp { .. } | Op::Bind { .. } | Op::Assign { .. } => {
                return Err(self.compiler.refusal("a dynamic variable", "the run-time has none"));
            }
        }
        Ok(())
    }
}
