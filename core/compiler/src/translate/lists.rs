//! The loops that stand for `cons[a; f[…]]`; see `list_building`.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_frontend::Variable;
use lisp704_core::inner::code::{Operand, Slot};

use super::words::{ADDRESS, DECREMENT};
use super::{Facts, Phase, Translator};
use crate::list_building::{ListCall, tested_ending};
use crate::runtime::{HOLE, Request};

/// The list being built.
pub(super) struct List {
    pub(super) first: Variable,
    pub(super) last: Variable,
    /// Which call took the last word, as the complement of its place, which is no location.
    pub(super) call: Variable,
}

impl Translator<'_, '_> {
    /// Takes the word that the call would have been consed into, and starts the next turn.
    pub(super) fn extend_list(&mut self, call: ListCall, arguments: &[Value]) {
        let hole = self.builder.ins().iconst(I64, HOLE);
        let word = self.take(call.element, hole);
        if self.phase == Phase::Plain {
            self.builder.def_var(self.list.first, word);
        } else {
            let last = self.builder.use_var(self.list.last);
            self.store(last, DECREMENT, word);
        }
        self.builder.def_var(self.list.last, word);
        if self.list_calls.len() > 1 {
            let which = self.builder.ins().iconst(I64, !i64::from(call.pc));
            self.builder.def_var(self.list.call, which);
        }
        (0..).zip(arguments).for_each(|(slot, &argument)| self.set(slot, argument));
        let depth = self.builder.use_var(self.depth);
        let deeper = self.builder.ins().iadd_imm_s(depth, 1);
        self.builder.def_var(self.depth, deeper);
        let start = self.block_knowing(Phase::Building, self.routine.start, Facts::default());
        self.step_to(start, true, None);
    }

    /// The last turn has given this value.
    pub(super) fn end_list(&mut self, value: Value) {
        let last = self.builder.use_var(self.list.last);
        for call in self.list_calls.clone().into_iter().filter(|call| call.is_tested) {
            let other = self.builder.create_block();
            let no_pair = self.no_pair(value);
            self.leave_if(no_pair, false, other);
            if self.list_calls.len() > 1 {
                let which = self.builder.use_var(self.list.call);
                let is_this = self.builder.ins().icmp_imm_s(IntCC::Equal, which, !i64::from(call.pc));
                self.leave_if(is_this, false, other);
            }
            if let Operand::Slot(slot) = call.element {
                let element = self.load(last, ADDRESS);
                self.set(slot, element);
            }
            self.set(call.result, value);
            let tests = self.block_knowing(Phase::Testing(call.pc), call.pc + 1, Facts::default());
            self.builder.ins().jump(tests, &[]);
            self.switch_to(other);
        }
        self.store(last, DECREMENT, value);
        self.return_list();
    }

    /// The pair that the tests end in goes into the word that was taken for it.
    pub(super) fn refill_last(&mut self, address: Slot, decrement: Slot) {
        let (last, address, decrement) =
            (self.builder.use_var(self.list.last), self.boxed(address), self.boxed(decrement));
        self.store(last, ADDRESS, address);
        self.store(last, DECREMENT, decrement);
        self.return_list();
    }

    fn return_list(&mut self) {
        let first = self.builder.use_var(self.list.first);
        self.leave_with(first);
    }

    /// Translates the routine again for the turns after the first, and then the tests at the end.
    pub(super) fn finish_lists(&mut self, all: &[u32]) {
        let Some(&ListCall { pc, .. }) = self.list_calls.first() else { return };
        self.translate(Phase::Building, all);
        for call in self.list_calls.clone().into_iter().filter(|call| call.is_tested) {
            self.translate(Phase::Testing(call.pc), &tested_ending(self.routine, call).unwrap_or_default());
        }
        self.switch_to_cold(self.failed[1]);
        let first = self.builder.use_var(self.list.first);
        self.store_operands(&[first]);
        self.pc = pc;
        self.ask(Request::Unwind, 0);
        self.jump_to(self.failed[0]);
    }
}
