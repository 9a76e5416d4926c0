//! One routine, with its block of temporary registers (paper §4e).
//!
//! Each slot of the routine is a register of its block of temporaries, and the first register of the
//! block holds the place to return to. A routine that waits for another has SAVE keep the block's
//! earlier contents meanwhile. The others all share one block.

mod operations;

use lisp704_core::inner::code::{Op, Operand, Routine, RoutineId, Slot};
use lisp704_core::{Expr, ItemKind, Kind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::lines::Lines;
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
    is_in_memos_eval: bool,
    /// What is passed for a slot of a call, where that need not be copied to the slot first.
    passed: FxHashMap<(u32, Slot), Operand>,
    lines: Lines,
    /// The M-expression that the next instructions come from.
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
        let waits = |op: &Op| match *op {
            Op::Call { routine, tail: false, .. } => self.may_call_back(routine),
            Op::CallValue { tail, .. } => !tail,
            _ => matches!(op, Op::Force { .. }),
        };
        let saves = routine.ops.iter().any(waits);
        let block = if saves { format!("T{}", self.blocks.len()) } else { "COMMON".to_owned() };
        let mut labels = FxHashMap::default();
        for target in routine.ops.iter().filter_map(|op| op.target()) {
            if routine.op(target) != Op::Fail {
                labels.entry(target).or_insert_with(|| self.fresh_label());
            }
        }
        let mut written = vec![Line::remark("")];
        if let Some(source) = function.source {
            written.extend(self.remarks(&match (&function.name, source.kind()) {
                (Some(name), Kind::Lambda(..)) => ItemKind::Definition(name.clone(), source),
                _ => ItemKind::Expression(source),
            }));
        }
        let mut lines = Lines { written, label };
        if !function.is_item && !function.is_delayed {
            let sign = if self.variadic.contains(&id) { "MZE" } else { "PZE" };
            lines.add("", &format!("{sign} 0,0,{}", routine.arity), "the number of arguments");
        }
        let name = lines.label.clone();
        if let Some(traced) =
            function.name.as_ref().filter(|_| self.whole.traced.is_some() && !function.is_systems)
        {
            lines.emit(&["TSX ENTER,1", &format!("PZE 0,0,{}", self.held_symbol(traced)?)]);
        }
        let mut writer = Writer {
            is_in_memos_eval: function.is_systems && !self.whole.universal_function().is_empty(),
            compiler: self,
            routine: &routine,
            block,
            saves,
            slots: Vec::new(),
            labels,
            passed: FxHashMap::default(),
            lines,
            source: None,
        };
        writer.whole(&name)?;
        let name = function.name.filter(|_| !function.is_systems);
        Ok(Code { name, is_delayed: function.is_delayed, lines: writer.lines.written })
    }
}

impl Writer<'_> {
    fn emit(&mut self, instruction: impl AsRef<str>) {
        let mut line = Line::new(&std::mem::take(&mut self.lines.label), instruction.as_ref(), "");
        // The accumulator still holds what it has just stored.
        let is_known = |last: &Line| last.operation == "STO" && last.fields == line.fields;
        if line.operation != "CLA"
            || !line.label.is_empty()
            || !self.lines.written.last().is_some_and(is_known)
        {
            line.source = self.source.clone();
            self.lines.written.push(line);
        }
    }

    fn emit_all(&mut self, instructions: &[&str]) {
        instructions.iter().for_each(|instruction| self.emit(instruction));
    }

    fn slot(&mut self, slot: Slot) -> String {
        let known = self.slots.iter().position(|&own| own == slot);
        if known.is_none() {
            self.slots.push(slot);
        }
        format!("{}+{}", self.block, known.map_or(self.slots.len(), |index| index + 1))
    }

    /// Emits an operation on a slot or a constant.
    fn on(&mut self, operation: &str, operand: Operand) -> Compiled {
        let register = match operand {
            Operand::Slot(slot) => self.slot(slot),
            Operand::Constant(value) => self.compiler.constant(value)?,
        };
        if let Operand::Constant(value) = operand
            && let Some(limit) = self.compiler.data.too_large.get(&value)
        {
            self.emit(format!("TRA {limit}"));
        }
        self.emit(format!("{operation} {register}"));
        Ok(())
    }

    fn on_slot(&mut self, operation: &str, slot: Slot, tag: &str) {
        let register = self.slot(slot);
        self.emit(format!("{operation} {register}{tag}"));
    }

    fn whole(&mut self, name: &str) -> Compiled {
        self.emit(format!("SXD {},4", self.block));
        let description = self.lines.written.len() + 1;
        if self.saves {
            self.emit_all(&["TSX SAVE,4", "MZE 0"]);
        }
        let arity = self.routine.arity as Slot;
        for slot in 0..arity {
            if slot > 1 {
                self.emit(format!("CLA ARGS-{}", slot + 1));
            }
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
            if let Some(label) = self.labels.get(&pc) {
                self.lines.at(label);
                is_reached = true;
            }
            self.source = self.routine.source(pc).cloned();
            if let Some(source) = &self.source {
                self.compiler.place = source.span.or(self.compiler.place);
            }
            if is_reached && !skipped.contains(&pc) {
                self.op(pc, op)?;
            }
            is_reached &= op.falls_through();
        }
        let size = self.slots.len() + 1;
        self.compiler.most_arguments = self.compiler.most_arguments.max(self.routine.arity);
        if self.saves {
            self.lines.written[description].fields = format!("{}+{size},0,{size}", self.block);
            let block = Line::new(&self.block, &format!("BSS {size}"), &format!("the block of {name}"));
            self.compiler.blocks.push(block);
            self.compiler.code_words += size;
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
}
