//! Calls and returns. What has no machine code is left to the machine.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, FuncRef, InstBuilder, Value};

use lisp704_core::inner::code::backend::RECENT_FORMS;
use lisp704_core::inner::code::backend::encoding::{
    DELAYED, MARK_MASK, MARK_SHIFT, MASK, OTHER, PENDING, ROUTINE, WORD,
};
use lisp704_core::inner::code::{Op, Operand, RoutineId, Slot};

use super::words::{ADDRESS, DECREMENT};
use super::{Facts, Phase, Translator, bit};
use crate::runtime::{MOST_ROUTINES, NO_VALUE, Request, Shared, TableEntry};
use crate::stubs::{TRUSTED, routine_signature};
use crate::unboxed::contains;

/// Where a routine's entry lies in the shared block.
fn entry_of(routine: RoutineId) -> usize {
    offset_of!(Shared, table) + routine.index() * size_of::<TableEntry>()
}

#[derive(Clone, Copy)]
enum Target {
    Known(FuncRef),
    Address(Value),
}

impl Translator<'_, '_> {
    pub(super) fn arguments(&mut self, first: Slot, count: Slot) -> Vec<Value> {
        (first..first + count).map(|slot| self.boxed(slot)).collect()
    }

    pub(super) fn give(&mut self, value: Value) {
        if self.phase != Phase::Plain {
            return self.end_list(value);
        }
        self.leave_with(value);
    }

    pub(super) fn leave_with(&mut self, value: Value) {
        if let Some(binder) = self.binder {
            self.unbind(binder);
        }
        self.exit(value);
    }

    fn exit(&mut self, value: Value) {
        let fuel = self.builder.use_var(self.fuel);
        self.builder.ins().return_(&[value, fuel]);
        self.facts = None;
    }

    /// The call's value goes to `first`, or is the routine's own.
    fn use_result(&mut self, value: Value, first: Slot, tail: bool) {
        if tail {
            return self.give(value);
        }
        self.set_evaluated(first, value);
        self.forget_validity();
    }

    /// While a list is being built, or bindings wait to be undone, a tail call must come back.
    fn is_jump(&self, tail: bool) -> bool {
        tail && self.phase == Phase::Plain && !self.comes_back
    }

    /// A tail call takes its caller's depth even if it comes back.
    fn call(&mut self, target: Target, arguments: &[Value], first: Slot, tail: bool) {
        let depth = self.builder.use_var(self.depth);
        let depth = if tail { depth } else { self.builder.ins().iadd_imm_s(depth, 1) };
        let all = [&[self.builder.use_var(self.fuel), depth], arguments].concat();
        let signature = self.builder.import_signature(routine_signature(arguments.len()));
        let is_jump = self.is_jump(tail);
        let call = match target {
            Target::Known(function) if is_jump => self.builder.ins().return_call(function, &all),
            Target::Address(code) if is_jump => {
                self.builder.ins().return_call_indirect(signature, code, &all)
            }
            Target::Known(function) => self.builder.ins().call(function, &all),
            Target::Address(code) => self.builder.ins().call_indirect(signature, code, &all),
        };
        if is_jump {
            self.facts = None;
            return;
        }
        let (returned, fuel) = (self.builder.inst_results(call)[0], self.builder.inst_results(call)[1]);
        let result = self.builder.declare_var(I64);
        self.builder.def_var(result, returned);
        self.builder.def_var(self.fuel, fuel);
        let is_no_value = self.is(returned, NO_VALUE as u32);
        self.rarely(is_no_value, |this| {
            let settled = this.demand(Request::Settle, tail.into());
            this.builder.def_var(result, settled);
        });
        let value = self.builder.use_var(result);
        self.use_result(value, first, tail);
    }

    /// Code that has become invalid leaves the rest of its call to the interpreter.
    pub(super) fn jump_if_valid(&mut self, target: u32) {
        if !self.known().is_valid {
            let (id, invalid, facts) = (self.routine.id.index(), self.builder.create_block(), self.known());
            let version = self.field(entry_of(self.routine.id) + offset_of!(TableEntry, version));
            let is_valid =
                self.builder.ins().icmp_imm_s(IntCC::Equal, version, self.around.shared.version(id));
            self.facts = Some(Facts { is_valid: true, ..facts });
            let valid = self.block(target);
            self.builder.ins().brif(is_valid, valid, &[], invalid, &[]);
            let slots = self.slots_to_resume_with();
            return self
                .cold_path(invalid, |this| this.tail_call(|this| this.call_by_machine(&slots, 0, true)));
        }
        self.jump(target);
    }

    fn slots_to_resume_with(&self) -> Vec<Operand> {
        let live = u128::from(self.live[(self.pc - self.routine.start) as usize]) | !0 << u64::BITS;
        let operand = |slot: Slot| match slot {
            _ if usize::from(slot) == self.routine.arity && !self.routine.reads_itself => {
                Operand::Constant(self.routine.id.field())
            }
            _ if contains(live, slot) => Operand::Slot(slot),
            _ => Operand::Constant(lisp704_core::Value::END),
        };
        (0..self.routine.slots as Slot).map(operand).collect()
    }

    fn call_by_machine(&mut self, operands: &[Operand], first: Slot, tail: bool) {
        self.hand_over(operands);
        if !self.is_jump(tail) {
            let value = self.demand(Request::Perform, tail.into());
            return self.use_result(value, first, tail);
        }
        let [pc, signal] =
            [i64::from(self.pc), NO_VALUE].map(|number| self.builder.ins().iconst(I64, number));
        self.set_field(offset_of!(Shared, tail_call), pc);
        self.exit(signal);
    }

    /// The place in the table of the routine whose number is in a field.
    fn entry_for(&mut self, field: Value) -> Value {
        let number = self.builder.ins().ushr_imm_u(field, i64::from(MARK_SHIFT));
        // The field of a stale value may hold any number.
        let number = self.builder.ins().band_imm_s(number, MOST_ROUTINES as i64 - 1);
        let offset = self.builder.ins().ishl_imm_u(number, i64::from(size_of::<TableEntry>().ilog2()));
        self.builder.ins().iadd_imm_s(offset, self.around.fields.0 as i64 + offset_of!(Shared, table) as i64)
    }

    /// The code that an entry has, if that takes so many arguments. Otherwise it leaves for `slow`.
    fn code_in(&mut self, entry: Value, count: usize, slow: Block) -> Value {
        let arity = self.builder.ins().load(I64, TRUSTED, entry, offset_of!(TableEntry, arity) as i32);
        let fits = self.builder.ins().icmp_imm_s(IntCC::Equal, arity, count as i64 + 1);
        self.leave_if(fits, false, slow);
        self.builder.ins().load(I64, TRUSTED, entry, offset_of!(TableEntry, code) as i32)
    }

    /// Calls the code that `find` finds in the table. If that leaves for its block, the machine makes the call.
    fn call_by_table(
        &mut self,
        find: impl FnOnce(&mut Self, Block) -> Value,
        arguments: &[Value],
        first: Slot,
        tail: bool,
    ) {
        let (slow, done, facts) = (self.builder.create_block(), self.builder.create_block(), self.facts);
        let code = find(self, slow);
        self.call(Target::Address(code), arguments, first, tail);
        if !tail {
            self.jump_to(done);
        }
        self.facts = facts;
        self.cold_path(slow, |this| this.call_by_machine(this.routine.operands(this.pc), first, tail));
        if !tail {
            self.builder.ins().jump(done, &[]);
            self.switch_to(done);
        }
    }

    pub(super) fn any_call(&mut self, op: Op) {
        match op {
            Op::Call { routine, first, count, tail } => self.call_routine(routine, first, count, tail),
            Op::CallValue { function, first, count, tail, has_pairs, .. } => {
                self.call_value(function, has_pairs, first, count, tail)
            }
            _ => {}
        }
    }

    fn call_routine(&mut self, routine: RoutineId, first: Slot, count: Slot, tail: bool) {
        let arguments = self.arguments(first, count);
        if let Some(&call) = self.list_calls.iter().find(|call| call.pc == self.pc) {
            return self.extend_list(call, &arguments);
        }
        if let Some(itself) = self.itself.filter(|_| routine == self.routine.id) {
            return self.call(Target::Known(itself), &arguments, first, tail);
        }
        // Going through the table lets the callee's code be replaced while this stays.
        let find = |this: &mut Self, slow| {
            let code = this.field(entry_of(routine) + offset_of!(TableEntry, code));
            this.leave_if(code, false, slow);
            code
        };
        self.call_by_table(find, &arguments, first, tail);
    }

    /// The function that a list or a symbol was last found to represent. Any other value is itself.
    fn represented(&mut self, form: Value) -> Value {
        let function = self.builder.declare_var(I64);
        self.builder.def_var(function, form);
        let (is_other, done) = (self.differs(form, MASK, OTHER), self.builder.create_block());
        self.leave_if(is_other, false, done);
        let (table, last) =
            (self.field(offset_of!(Shared, counters.recent_forms)), (RECENT_FORMS as u32 - 1) * WORD);
        let offset = self.builder.ins().band_imm_s(form, i64::from(last));
        let entry = self.builder.ins().iadd(table, offset);
        let (known, low) = (self.builder.ins().load(I32, TRUSTED, entry, ADDRESS), self.low(form));
        let is_known = self.builder.ins().icmp(IntCC::Equal, known, low);
        self.leave_if(is_known, false, done);
        let made = self.builder.ins().uload32(TRUSTED, entry, DECREMENT);
        self.builder.def_var(function, made);
        self.builder.ins().jump(done, &[]);
        self.switch_to(done);
        self.builder.use_var(function)
    }

    fn call_value(&mut self, function: Slot, has_pairs: bool, first: Slot, count: Slot, tail: bool) {
        let (mut function, arguments) = (self.get(function), self.arguments(first, count));
        if !has_pairs {
            function = self.represented(function);
        }
        self.set_field(offset_of!(Shared, callee), function);
        let call = self.builder.ins().iconst(I64, if tail { self.pc.into() } else { 0 });
        self.set_field(offset_of!(Shared, counters.progress.last_call), call);
        let find = |this: &mut Self, slow| {
            let is_other = this.differs(function, MASK, OTHER);
            this.leave_if(is_other, true, slow);
            let word = this.location(function);
            let field = this.load(word, ADDRESS);
            let is_other = this.differs(field, MARK_MASK, ROUTINE);
            this.leave_if(is_other, true, slow);
            let entry = this.entry_for(field);
            this.code_in(entry, arguments.len(), slow)
        };
        self.call_by_table(find, &arguments, first, tail);
    }

    /// Replaces a delayed argument by its value. If it has none yet, evaluates it or goes to `otherwise`.
    pub(super) fn force(&mut self, slot: Slot, otherwise: Option<u32>) {
        if self.known().evaluated & bit(slot) != 0 {
            return;
        }
        let delayed = self.get(slot);
        let is_delayed = self.is_of_kind(delayed, MASK, DELAYED);
        self.rarely(is_delayed, |this| {
            let word = this.word_in(slot);
            let field = this.load(word, ADDRESS);
            let is_pending = this.is_of_kind(field, MARK_MASK, PENDING);
            if let Some(otherwise) = otherwise {
                this.jump_if(is_pending, true, otherwise);
                return this.set(slot, field);
            }
            this.set(slot, field);
            this.rarely(is_pending, |this| {
                this.set(slot, delayed);
                this.set_field(offset_of!(Shared, callee), delayed);
                // This is no call of the program's, so it takes no depth.
                let depth = this.builder.use_var(this.depth);
                let shallower = this.builder.ins().iadd_imm_s(depth, -1);
                this.builder.def_var(this.depth, shallower);
                let entry = this.entry_for(field);
                this.call_by_table(|this, slow| this.code_in(entry, 0, slow), &[], slot, false);
                this.builder.def_var(this.depth, depth);
            });
        });
        self.learn(0, bit(slot));
    }
}
