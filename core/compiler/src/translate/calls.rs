//! Calls and returns. What has no machine code is left to the machine.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{FuncRef, InstBuilder, Value};
use cranelift_module::Module;
use lisp704_core::code::backend::encoding::{DELAYED, MASK, PENDING, ROUTINE, SHIFT};
use lisp704_core::code::{RoutineId, Slot};

use super::words::ADDRESS;
use super::{Phase, Translator, bit};
use crate::runtime::{MOST_ROUTINES, Request, Shared, TAIL_CALL, TableEntry};
use crate::stubs::{TRUSTED, routine_signature};

#[derive(Clone, Copy)]
enum Target {
    Known(FuncRef),
    Address(Value),
}

impl Translator<'_, '_> {
    pub(super) fn arguments(&mut self, first: Slot, count: Slot) -> Vec<Value> {
        (first..first + count).map(|slot| self.get(slot)).collect()
    }

    pub(super) fn give(&mut self, value: Value) {
        if self.phase != Phase::Plain {
            return self.end_list(value);
        }
        self.leave_with(value);
    }

    pub(super) fn leave_with(&mut self, value: Value) {
        let fuel = self.builder.use_var(self.fuel);
        self.builder.ins().return_(&[value, fuel]);
        self.facts = None;
    }

    /// The call's value goes to `first`, or is the routine's own.
    fn use_result(&mut self, value: Value, first: Slot, tail: bool) {
        if tail { self.give(value) } else { self.set_evaluated(first, value) }
    }

    /// While a list is being built a tail call must come back, but still takes its caller's depth.
    fn call(&mut self, target: Target, arguments: &[Value], first: Slot, tail: bool) {
        let depth = self.builder.use_var(self.depth);
        let depth = if tail { depth } else { self.builder.ins().iadd_imm_s(depth, 1) };
        let all = [&[self.builder.use_var(self.fuel), depth], arguments].concat();
        let signature = self.builder.import_signature(routine_signature(arguments.len()));
        let is_jump = tail && self.phase == Phase::Plain;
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
        let is_no_value = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, returned, 0);
        self.rarely(is_no_value, |this| {
            this.set_field(offset_of!(Shared, result), returned);
            let settled = this.demand(Request::Settle, tail.into());
            this.builder.def_var(result, settled);
        });
        let value = self.builder.use_var(result);
        self.use_result(value, first, tail);
    }

    fn call_by_machine(&mut self, first: Slot, tail: bool) {
        if !tail || self.phase != Phase::Plain {
            let value = self.perform(tail.into());
            return self.use_result(value, first, tail);
        }
        self.store_own_operands();
        let [pc, signal] =
            [i64::from(self.pc), TAIL_CALL].map(|number| self.builder.ins().iconst(I64, number));
        self.set_field(offset_of!(Shared, tail_call), pc);
        self.leave_with(signal);
    }

    /// Calls the routine whose number is in `field`, if the table has it with this arity and
    /// `is_wrong` is zero. The machine does it otherwise.
    fn call_by_table(
        &mut self,
        field: Value,
        is_wrong: Option<Value>,
        arguments: &[Value],
        first: Slot,
        tail: bool,
    ) {
        let (slow, done, facts) = (self.builder.create_block(), self.builder.create_block(), self.facts);
        if let Some(is_wrong) = is_wrong {
            self.leave_if(is_wrong, true, slow);
        }
        let number = self.builder.ins().ushr_imm_u(field, i64::from(SHIFT));
        // The field of a stale value may hold any number.
        let number = self.builder.ins().band_imm_s(number, MOST_ROUTINES as i64 - 1);
        let offset = self.builder.ins().ishl_imm_u(number, i64::from(size_of::<TableEntry>().ilog2()));
        let entry = self
            .builder
            .ins()
            .iadd_imm_s(offset, self.around.fields.0 as i64 + offset_of!(Shared, table) as i64);
        let arity = self.builder.ins().load(I64, TRUSTED, entry, offset_of!(TableEntry, arity) as i32);
        let fits = self.builder.ins().icmp_imm_s(IntCC::Equal, arity, arguments.len() as i64 + 1);
        self.leave_if(fits, false, slow);
        let code = self.builder.ins().load(I64, TRUSTED, entry, offset_of!(TableEntry, code) as i32);
        self.call(Target::Address(code), arguments, first, tail);
        if !tail {
            self.jump_to(done);
        }
        self.facts = facts;
        self.cold_path(slow, |this| this.call_by_machine(first, tail));
        if !tail {
            self.builder.ins().jump(done, &[]);
            self.switch_to(done);
        }
    }

    pub(super) fn call_routine(&mut self, routine: RoutineId, first: Slot, count: Slot, tail: bool) {
        let arguments = self.arguments(first, count);
        if let Some(&call) = self.list_calls.iter().find(|call| call.pc == self.pc) {
            return self.extend_list(call, &arguments);
        }
        match self.around.routines.get(&routine) {
            Some(&function) => {
                let function = self.module.declare_func_in_func(function, self.builder.func);
                self.call(Target::Known(function), &arguments, first, tail);
            }
            None => {
                let field = self.builder.ins().iconst(I64, (routine.index() as i64) << SHIFT);
                self.call_by_table(field, None, &arguments, first, tail);
            }
        }
    }

    pub(super) fn call_value(&mut self, function: Slot, first: Slot, count: Slot, tail: bool) {
        let (function, arguments) = (self.get(function), self.arguments(first, count));
        self.set_field(offset_of!(Shared, callee), function);
        let field = self.load(function, ADDRESS);
        let kind = self.builder.ins().band_imm_s(field, i64::from(MASK));
        let is_no_function = self.builder.ins().icmp_imm_s(IntCC::NotEqual, kind, i64::from(ROUTINE));
        self.call_by_table(field, Some(is_no_function), &arguments, first, tail);
    }

    /// Replaces a delayed argument by its value. If it has none yet, evaluates it or goes to `otherwise`.
    pub(super) fn force(&mut self, slot: Slot, otherwise: Option<u32>) {
        if self.known().evaluated & bit(slot) != 0 {
            return;
        }
        let delayed = self.get(slot);
        let is_delayed = self.builder.ins().band_imm_s(delayed, i64::from(DELAYED));
        self.rarely(is_delayed, |this| {
            let word = this.undelayed(slot);
            let field = this.load(word, ADDRESS);
            let is_pending = this.builder.ins().band_imm_s(field, i64::from(PENDING));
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
                this.call_by_table(field, None, &[], slot, false);
                this.builder.def_var(this.depth, depth);
            });
        });
        let value = self.get(slot);
        self.set_evaluated(slot, value);
    }
}
