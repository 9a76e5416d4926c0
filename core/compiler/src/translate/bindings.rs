//! Dynamic variables. The code works on the machine's own cells and its stack of hidden bindings.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{InstBuilder, Value};
use lisp704_core::inner::code::backend::encoding::{DELAYED, MASK, UNBOUND};
use lisp704_core::inner::code::backend::{Cell, Hidden};
use lisp704_core::inner::code::{Op, Slot};

use super::words::{ADDRESS, DECREMENT};
use super::{Phase, Translator};
use crate::runtime::Shared;
use crate::stubs::TRUSTED;

const HIDDEN: i32 = size_of::<Hidden>() as i32;
const _: () = assert!(size_of::<Cell>().is_power_of_two());

/// What a routine that binds notes when it is entered.
#[derive(Clone, Copy)]
pub(super) struct Binder {
    level: Value,
    /// The level of the newest binding before its own.
    level_before: Value,
}

impl Translator<'_, '_> {
    fn level(&mut self) -> Value {
        let (depth, bias) = (self.builder.use_var(self.depth), self.field(offset_of!(Shared, level_bias)));
        let level = self.builder.ins().iadd(depth, bias);
        self.builder.ins().ireduce(I32, level)
    }

    fn newest_level(&mut self, next_hidden: Value) -> Value {
        self.builder.ins().load(I32, TRUSTED, next_hidden, offset_of!(Hidden, hidden_at) as i32 - HIDDEN)
    }

    pub(super) fn start_binding(&mut self) -> Binder {
        let next_hidden = self.field(offset_of!(Shared, counters.progress.next_hidden));
        Binder { level: self.level(), level_before: self.newest_level(next_hidden) }
    }

    /// A name's cell, as a base and an offset. The cells may move whenever the machine is asked.
    fn cell(&mut self, name: usize) -> (Value, i32) {
        (self.field(offset_of!(Shared, counters.cells)), (name * size_of::<Cell>()) as i32)
    }

    pub(super) fn look_up(&mut self, to: Slot, name: usize, otherwise: u32) {
        let ((cells, cell), value) = (self.cell(name), self.builder.declare_var(I64));
        let [shared, done] = [(); 2].map(|()| self.builder.create_block());
        let bound = self.builder.ins().uload32(TRUSTED, cells, cell + offset_of!(Cell, bound) as i32);
        self.builder.def_var(value, bound);
        let is_plain = self.differs(bound, MASK, DELAYED);
        self.leave_if(is_plain, true, done);
        let is_unbound = self.is(bound, UNBOUND);
        self.leave_if(is_unbound, false, shared);
        let defined = self.builder.ins().uload32(TRUSTED, cells, cell + offset_of!(Cell, defined) as i32);
        self.builder.def_var(value, defined);
        let is_undefined = self.is(defined, UNBOUND);
        self.jump_if(is_undefined, true, otherwise);
        self.builder.ins().jump(done, &[]);
        self.cold_path(shared, |this| {
            let pair = this.location(bound);
            let in_pair = this.load(pair, DECREMENT);
            this.builder.def_var(value, in_pair);
            this.builder.ins().jump(done, &[]);
        });
        self.switch_to(done);
        let value = self.builder.use_var(value);
        self.set(to, value);
    }

    /// As `Cell::assign` and `Cell::assign_global`.
    pub(super) fn assign(&mut self, name: usize, slot: Slot, is_global: bool, otherwise: u32) {
        let (value, (cells, cell)) = (self.boxed(slot), self.cell(name));
        let [others, done] = [(); 2].map(|()| self.builder.create_block());
        let global = |this: &mut Self| {
            let mirror = this.builder.ins().uload32(TRUSTED, cells, cell + offset_of!(Cell, mirror) as i32);
            this.jump_unless_pair(mirror, otherwise);
            this.overwrite(mirror, ADDRESS, value, true, otherwise);
            this.builder.ins().istore32(TRUSTED, value, cells, cell + offset_of!(Cell, defined) as i32);
        };
        if is_global {
            return global(self);
        }
        let bound = self.builder.ins().uload32(TRUSTED, cells, cell + offset_of!(Cell, bound) as i32);
        let is_plain = self.differs(bound, MASK, DELAYED);
        self.leave_if(is_plain, false, others);
        self.builder.ins().istore32(TRUSTED, value, cells, cell + offset_of!(Cell, bound) as i32);
        self.builder.ins().jump(done, &[]);
        self.cold_path(others, |this| {
            let (is_unbound, shared) = (this.is(bound, UNBOUND), this.builder.create_block());
            this.leave_if(is_unbound, false, shared);
            global(this);
            this.builder.ins().jump(done, &[]);
            this.switch_to(shared);
            let pair = this.location(bound);
            this.overwrite(pair, DECREMENT, value, true, otherwise);
            this.builder.ins().jump(done, &[]);
        });
        self.switch_to(done);
    }

    pub(super) fn bind_again(&mut self, name: usize, slot: Slot) {
        let (value, (cells, cell)) = (self.boxed(slot), self.cell(name));
        self.builder.ins().istore32(TRUSTED, value, cells, cell + offset_of!(Cell, bound) as i32);
    }

    /// The first of a row of such instructions does the work of all.
    pub(super) fn bind(&mut self) {
        let binding = |op: &Op| {
            if let Op::Bind { name, slot, again: false } = *op { Some((name.index(), slot)) } else { None }
        };
        let (before, from_here) = self.routine.ops.split_at((self.pc - self.routine.start) as usize);
        if before.last().and_then(binding).is_some() {
            return;
        }
        let row: Vec<_> =
            from_here.iter().map_while(binding).map(|(name, slot)| (name, self.boxed(slot))).collect();
        let [next, end] =
            [offset_of!(Shared, counters.progress.next_hidden), offset_of!(Shared, counters.end_of_hidden)]
                .map(|at| self.field(at));
        let needed = self.builder.ins().iadd_imm_s(next, row.len() as i64 * i64::from(HIDDEN));
        let is_full = self.builder.ins().icmp(IntCC::UnsignedGreaterThan, needed, end);
        self.rarely(is_full, |this| _ = this.perform(0));
        let (level, cells, next) = (self.level(), self.cell(0).0, self.builder.declare_var(I64));
        let first = self.field(offset_of!(Shared, counters.progress.next_hidden));
        self.builder.def_var(next, first);
        for (name, value) in row {
            let (cell, done) = ((name * size_of::<Cell>()) as i32, self.builder.create_block());
            let owner = self.builder.ins().load(I32, TRUSTED, cells, cell + offset_of!(Cell, owner) as i32);
            let is_own = self.builder.ins().icmp(IntCC::Equal, owner, level);
            self.leave_if(is_own, true, done);
            let bound = self.builder.ins().load(I32, TRUSTED, cells, cell + offset_of!(Cell, bound) as i32);
            let (number, hidden) = (self.builder.ins().iconst(I32, name as i64), self.builder.use_var(next));
            for (value, offset) in [
                (bound, offset_of!(Hidden, bound)),
                (owner, offset_of!(Hidden, owner)),
                (number, offset_of!(Hidden, name)),
                (level, offset_of!(Hidden, hidden_at)),
            ] {
                self.builder.ins().store(TRUSTED, value, hidden, offset as i32);
            }
            self.builder.ins().store(TRUSTED, level, cells, cell + offset_of!(Cell, owner) as i32);
            let after = self.builder.ins().iadd_imm_s(hidden, i64::from(HIDDEN));
            self.builder.def_var(next, after);
            self.builder.ins().jump(done, &[]);
            self.switch_to(done);
            self.builder.ins().istore32(TRUSTED, value, cells, cell + offset_of!(Cell, bound) as i32);
        }
        let after = self.builder.use_var(next);
        self.set_field(offset_of!(Shared, counters.progress.next_hidden), after);
    }

    /// Undoes the bindings of this call and of deeper ones.
    pub(super) fn unbind(&mut self, binder: Binder) {
        let ([again, done], next) =
            ([(); 2].map(|()| self.builder.create_block()), self.builder.declare_var(I64));
        let (first, cells) = (self.field(offset_of!(Shared, counters.progress.next_hidden)), self.cell(0).0);
        self.builder.def_var(next, first);
        self.builder.ins().jump(again, &[]);
        self.switch_to(again);
        let top = self.builder.use_var(next);
        let level = self.newest_level(top);
        let is_older = self.builder.ins().icmp(IntCC::UnsignedLessThan, level, binder.level);
        self.leave_if(is_older, true, done);
        let name = self.builder.ins().load(I32, TRUSTED, top, offset_of!(Hidden, name) as i32 - HIDDEN);
        // This also drops the highest bit, which is no part of the number.
        let offset = self.builder.ins().ishl_imm_u(name, i64::from(size_of::<Cell>().ilog2()));
        let offset = self.builder.ins().uextend(I64, offset);
        let cell = self.builder.ins().iadd(cells, offset);
        for (from, to) in [
            (offset_of!(Hidden, bound), offset_of!(Cell, bound)),
            (offset_of!(Hidden, owner), offset_of!(Cell, owner)),
        ] {
            let value = self.builder.ins().load(I32, TRUSTED, top, from as i32 - HIDDEN);
            self.builder.ins().store(TRUSTED, value, cell, to as i32);
        }
        let below = self.builder.ins().iadd_imm_s(top, -i64::from(HIDDEN));
        self.builder.def_var(next, below);
        self.builder.ins().jump(again, &[]);
        self.switch_to(done);
        self.set_field(offset_of!(Shared, counters.progress.next_hidden), top);
    }

    /// The bindings must outlast a tail call. The first routine to bind at a level waits to undo
    /// them, and those that take its place jump, so that a chain of tail calls takes constant space.
    pub(super) fn tail_call(&mut self, call: impl Fn(&mut Self)) {
        let Some(binder) = self.binder.filter(|_| self.phase == Phase::Plain) else { return call(self) };
        let (later, facts) = (self.builder.create_block(), self.facts);
        let is_first = self.builder.ins().icmp(IntCC::UnsignedLessThan, binder.level_before, binder.level);
        self.leave_if(is_first, false, later);
        self.comes_back = true;
        call(self);
        (self.comes_back, self.facts) = (false, facts);
        self.switch_to(later);
        call(self);
    }
}
