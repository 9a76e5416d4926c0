//! From a routine's instructions to Cranelift's, one by one. Each slot becomes a variable.
//!
//! Only the low half of a variable counts, unless its slot may be [unboxed](crate::unboxed). A pair's
//! high half is zero, so it is its own address.

mod bindings;
mod calls;
mod integers;
mod lists;
mod numbers;
mod structure;
mod words;

use std::cmp::Ordering;
use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, FuncRef, InstBuilder, Value};
use cranelift_frontend::{FunctionBuilder, Variable};
use cranelift_jit::JITModule;
use cranelift_module::{FuncId, Module};
use lisp704_core::inner::code::backend::{Provisions, Unit, encoding};
use lisp704_core::inner::code::{Op, Operand, Routine, Slot, live_slots};
use rustc_hash::FxHashMap;

use crate::list_building::{ListCall, list_calls};
use crate::runtime::{NO_VALUE, Request, Shared, SharedBlock, wide};
use crate::stubs::{self, Fields};
use crate::unboxed::{bit, contains, unboxed_slots};

/// What every routine of a machine is compiled against.
pub(crate) struct Surroundings<'a> {
    pub(crate) shared: &'a SharedBlock,
    pub(crate) fields: Fields,
    pub(crate) ask: [FuncId; 2],

    pub(crate) provisions: Provisions,
}

/// A routine that builds a list by a loop has its instructions translated more than once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Phase {
    /// No word has been taken yet.
    Plain,
    /// The value goes into the last word's decrement, and the first word is returned.
    Building,
    /// The last turn gave no pair, so the tests after this call are run on it.
    Testing(u32),
}

/// What earlier tests have shown of the first 128 slots, one bit each.
#[derive(Clone, Copy, Default)]
struct Facts {
    pair: u128,
    evaluated: u128,
    /// The code has been found valid, and has called nothing since.
    is_valid: bool,
}

struct Translator<'a, 'b> {
    builder: &'a mut FunctionBuilder<'b>,
    around: &'a Surroundings<'a>,
    routine: &'a Routine,
    ask: [FuncRef; 2],
    /// The routine's own code, if this is what starts at its start.
    itself: Option<FuncRef>,
    live: Vec<u64>,
    slots: Vec<Variable>,
    /// The float beside each slot that has needed one.
    floats: FxHashMap<Slot, Variable>,
    unboxed: Vec<u128>,
    ever_unboxed: u128,
    /// Present if the routine binds dynamic variables.
    binder: Option<bindings::Binder>,
    /// The tail call that is being translated must come back, for the bindings to be undone.
    comes_back: bool,
    fuel: Variable,
    depth: Variable,
    list: lists::List,
    list_calls: Vec<ListCall>,
    phase: Phase,
    pc: u32,
    /// How many rare paths the present block is inside.
    cold: u32,
    /// `None` where control cannot be.
    facts: Option<Facts>,
    blocks: FxHashMap<(Phase, u32), (Block, Option<Facts>)>,
    /// Where a failure goes: the plain way out, and the one that first notes the unfinished list.
    failed: [Block; 2],
}

pub(crate) fn routine(
    builder: &mut FunctionBuilder<'_>,
    module: &mut JITModule,
    around: &Surroundings<'_>,
    unit: &Unit,
    function: FuncId,
) {
    let given = stubs::parameters(builder);
    let [fuel, depth, first, last, call] = [(); 5].map(|()| builder.declare_var(I64));
    builder.def_var(fuel, given[0]);
    builder.def_var(depth, given[1]);
    let unboxed = unboxed_slots(&unit.routine, around.provisions.counts_words);
    let mut translator = Translator {
        ask: around.ask.map(|stub| module.declare_func_in_func(stub, builder.func)),
        itself: unit.resume.is_none().then(|| module.declare_func_in_func(function, builder.func)),
        live: live_slots(&unit.routine),
        failed: [builder.create_block(), builder.create_block()],
        builder,
        around,
        routine: &unit.routine,
        slots: Vec::new(),
        floats: FxHashMap::default(),
        ever_unboxed: unboxed.iter().fold(0, |all, slots| all | slots),
        unboxed,
        binder: None,
        comes_back: false,
        fuel,
        depth,
        list: lists::List { first, last, call },
        list_calls: if unit.resume.is_none() && !around.provisions.counts_words {
            list_calls(&unit.routine)
        } else {
            Vec::new()
        },
        phase: Phase::Plain,
        pc: 0,
        cold: 0,
        facts: Some(Facts::default()),
        blocks: FxHashMap::default(),
    };
    translator.whole_routine(&given[2..], unit.resume);
}

impl Translator<'_, '_> {
    fn whole_routine(&mut self, arguments: &[Value], resume: Option<u32>) {
        let mut slots = arguments.to_vec();
        if self.routine.reads_itself && resume.is_none() {
            slots.push(self.field(offset_of!(Shared, callee)));
        }
        for (slot, &value) in (0..).zip(&slots) {
            self.set(slot, value);
        }
        self.pc = self.routine.start;
        self.binder = self.routine.binds().then(|| self.start_binding());
        let start = self.block(resume.unwrap_or(self.pc));
        self.step_to(start, true, resume.is_none().then_some(&slots));
        let all: Vec<u32> = self.routine.extent().collect();
        self.translate(Phase::Plain, &all);
        self.finish_lists(&all);
        self.switch_to_cold(self.failed[0]);
        let results = [self.builder.ins().iconst(I64, NO_VALUE), self.builder.use_var(self.fuel)];
        self.builder.ins().return_(&results);
    }

    fn translate(&mut self, phase: Phase, pcs: &[u32]) {
        self.phase = phase;
        self.cold = 0;
        // Nothing is known where a loop comes round.
        for &pc in pcs {
            if let Op::Loop { target, .. } = self.routine.op(pc) {
                self.block_knowing(phase, target, Facts::default());
            }
        }
        for &pc in pcs {
            if self.blocks.contains_key(&(phase, pc)) {
                if self.facts.is_some() {
                    self.jump(pc);
                }
                let (block, facts) = self.blocks[&(phase, pc)];
                self.builder.switch_to_block(block);
                self.facts = facts;
                self.cold = 0;
                if matches!(self.routine.op(pc), Op::Fail | Op::Service { .. }) {
                    self.builder.set_cold_block(block);
                }
            }
            if self.facts.is_some() {
                self.pc = pc;
                self.instruction(self.routine.op(pc));
            }
        }
    }

    fn instruction(&mut self, op: Op) {
        match op {
            Op::Constant { to, value } => {
                let value = self.operand(Operand::Constant(value));
                self.set_evaluated(to, value);
            }
            Op::Move { to, from } => self.copy(to, from),
            Op::Address { to, from, otherwise } => self.part(to, from, words::ADDRESS, otherwise),
            Op::Decrement { to, from, otherwise } => self.part(to, from, words::DECREMENT, otherwise),
            Op::Cons { to, address, decrement, .. } => self.cons(to, address, decrement),
            Op::Close { to, field, carried } => self.close(to, field, carried),
            Op::Unpack { from, count } => self.unpack(from, count),
            Op::Jump { target } => self.jump(target),
            Op::JumpIfPair { slot, sense, target } => self.jump_if_pair(slot, sense, target),
            Op::JumpIfAtom { slot, sense, target } => self.jump_if_atom(slot, sense, target),
            Op::JumpIfIs { slot, value, sense, target } => {
                let own = self.get(slot);
                let same = self.is(own, encoding::bits(value));
                self.jump_if(same, sense, target);
            }
            Op::JumpIfNumber { slot, sense, target } => self.jump_if_number(slot, sense, target),
            Op::JumpIfSame { left, right, sense, target } => self.jump_if_same(left, right, sense, target),
            Op::JumpIfLess { left, right, sense, target } => {
                self.jump_if_ordered(Ordering::Less, left, right, sense, target)
            }
            Op::JumpIfGreater { left, right, sense, target } => {
                self.jump_if_ordered(Ordering::Greater, left, right, sense, target)
            }
            Op::Compute { operation, to, left, right, .. } => self.compute(operation, to, left, right),
            Op::OnIntegers { operation, to, left, right, otherwise, .. } => {
                self.integral(operation, to, [left, right], otherwise)
            }
            Op::Replace { half, pair, value, is_quiet, otherwise } => {
                self.replace(half, pair, value, is_quiet, otherwise)
            }
            Op::Walk { walk, slot, key, otherwise } => self.walk(walk, slot, key, otherwise),
            Op::JumpIfValid { target } => self.jump_if_valid(target),
            Op::Loop { target, .. } => {
                let start = self.block(target);
                self.step_to(start, false, None);
            }
            Op::Call { tail: true, .. } | Op::CallValue { tail: true, .. } => {
                self.tail_call(|this| this.any_call(op))
            }
            Op::Call { .. } | Op::CallValue { .. } => self.any_call(op),
            Op::Return { slot } => {
                let value = self.boxed(slot);
                self.give(value);
            }
            Op::Force { slot, .. } => self.force(slot, None),
            Op::Peek { slot, otherwise } => self.force(slot, Some(otherwise)),
            Op::Remember { delayed, value } => self.remember(delayed, value),
            Op::Service { to, .. } => {
                let value = self.perform(0);
                self.set(to, value);
                self.forget_validity();
            }
            Op::LookUp { to, name, otherwise } => self.look_up(to, name.index(), otherwise),

            Op::Bind { name, slot, again: true } => self.bind_again(name.index(), slot),
            Op::Bind { .. } => self.bind(),
            Op::Assign { name, slot, is_global, otherwise } => {
                self.assign(name.index(), slot, is_global, otherwise)
            }
            Op::Fail | Op::Halt => {
                self.store_own_operands();
                self.ask(Request::Perform, 0);
                self.jump_to(self.failure());
            }
        }
    }

    fn variable(&mut self, slot: Slot) -> Variable {
        while self.slots.len() <= usize::from(slot) {
            self.slots.push(self.builder.declare_var(I64));
        }
        self.slots[usize::from(slot)]
    }

    fn get(&mut self, slot: Slot) -> Value {
        let variable = self.variable(slot);
        self.builder.use_var(variable)
    }

    /// Puts a field in a slot.
    fn set(&mut self, slot: Slot, field: Value) {
        let value = if contains(self.ever_unboxed, slot) { self.extended(field) } else { field };
        self.set_whole(slot, value);
    }

    /// The same with all 64 bits.
    fn set_whole(&mut self, slot: Slot, value: Value) {
        let variable = self.variable(slot);
        self.builder.def_var(variable, value);
        self.set_float(slot, None);
        self.facts = self.facts.map(|facts| Facts {
            pair: facts.pair & !bit(slot),
            evaluated: facts.evaluated & !bit(slot),
            ..facts
        });
    }

    fn set_evaluated(&mut self, slot: Slot, value: Value) {
        self.set(slot, value);
        self.learn(0, bit(slot));
    }

    fn copy(&mut self, to: Slot, from: Slot) {
        let (value, known) = (self.get(from), self.known());
        let carried = |facts: u128| if facts & bit(from) == 0 { 0 } else { bit(to) };
        let float = self.float_beside(from);
        if self.is_unboxed(Operand::Slot(from)) {
            self.set_whole(to, value)
        } else {
            self.set(to, value)
        }
        self.set_float(to, float);
        self.learn(carried(known.pair), carried(known.evaluated));
    }

    fn known(&self) -> Facts {
        self.facts.unwrap_or_default()
    }

    /// Adds to the slots that are known to hold pairs, and to those that hold no delayed arguments.
    fn learn(&mut self, pair: u128, evaluated: u128) {
        self.facts = self.facts.map(|facts| Facts {
            pair: facts.pair | pair,
            evaluated: facts.evaluated | evaluated,
            ..facts
        });
    }

    fn forget_validity(&mut self) {
        self.facts = self.facts.map(|facts| Facts { is_valid: false, ..facts });
    }

    fn operand(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Slot(slot) => self.get(slot),
            Operand::Constant(value) => self.builder.ins().iconst(I64, wide(encoding::bits(value))),
        }
    }

    fn field(&mut self, offset: usize) -> Value {
        self.around.fields.load(self.builder, offset)
    }

    fn set_field(&mut self, offset: usize, value: Value) {
        self.around.fields.store(self.builder, offset, value);
    }

    /// The block of an instruction, which can be reached with these facts.
    fn block_knowing(&mut self, phase: Phase, pc: u32, facts: Facts) -> Block {
        let (block, known) =
            self.blocks.entry((phase, pc)).or_insert_with(|| (self.builder.create_block(), None));
        let both = |known: Facts| Facts {
            pair: known.pair & facts.pair,
            evaluated: known.evaluated & facts.evaluated,
            is_valid: known.is_valid && facts.is_valid,
        };
        *known = Some(known.map_or(facts, both));
        *block
    }

    fn block(&mut self, pc: u32) -> Block {
        self.block_knowing(self.phase, pc, self.known())
    }

    fn jump_to(&mut self, block: Block) {
        self.builder.ins().jump(block, &[]);
        self.facts = None;
    }

    fn jump(&mut self, pc: u32) {
        let block = self.block(pc);
        self.jump_to(block);
    }

    /// Leaves for the block if the condition is `sense`, and else goes on.
    fn leave_if(&mut self, condition: Value, sense: bool, away: Block) {
        let on = self.builder.create_block();
        // Cranelift would put a block of its own on this edge, and in the way of the usual path.
        let exit = if self.cold > 0 { self.builder.create_block() } else { away };
        let (yes, no) = if sense { (exit, on) } else { (on, exit) };
        self.builder.ins().brif(condition, yes, &[], no, &[]);
        if exit != away {
            self.switch_to(exit);
            self.builder.ins().jump(away, &[]);
        }
        self.switch_to(on);
    }

    fn jump_if(&mut self, condition: Value, sense: bool, pc: u32) {
        let away = self.block(pc);
        self.leave_if(condition, sense, away);
    }

    fn switch_to_cold(&mut self, block: Block) {
        self.builder.set_cold_block(block);
        self.builder.switch_to_block(block);
    }

    /// Translates `work` from this block on. The blocks that it opens are cold too.
    fn cold_path(&mut self, block: Block, work: impl FnOnce(&mut Self)) {
        self.switch_to_cold(block);
        self.cold += 1;
        work(self);
        self.cold -= 1;
    }

    /// Does `work` first if the condition holds, which it seldom does.
    fn rarely(&mut self, condition: Value, work: impl FnOnce(&mut Self)) {
        let (rare, on) = (self.builder.create_block(), self.builder.create_block());
        self.leave_if(condition, true, rare);
        self.builder.ins().jump(on, &[]);
        self.cold_path(rare, work);
        self.builder.ins().jump(on, &[]);
        self.switch_to(on);
    }

    fn switch_to(&mut self, block: Block) {
        self.builder.switch_to_block(block);
        if self.cold > 0 {
            self.builder.set_cold_block(block);
        }
    }

    fn failure(&self) -> Block {
        self.failed[usize::from(self.phase != Phase::Plain)]
    }

    /// Asks the machine, on behalf of a caller `shallower` calls up, and gives its answer.
    fn ask(&mut self, request: Request, shallower: i64) -> Value {
        let depth = self.builder.use_var(self.depth);
        let arguments = [
            self.builder.ins().iconst(I64, request as i64),
            self.builder.ins().iconst(I64, i64::from(self.pc)),
            self.builder.ins().iadd_imm_s(depth, -shallower),
            self.builder.use_var(self.fuel),
        ];
        self.builder.ins().call(self.ask[usize::from(matches!(request, Request::Replenish))], &arguments);
        self.around.fields.load_next_free(self.builder);
        if !matches!(request, Request::Replenish | Request::Compare) {
            let fuel = self.field(offset_of!(Shared, fuel));
            self.builder.def_var(self.fuel, fuel);
        }
        self.field(offset_of!(Shared, result))
    }

    /// The same, and fails if the machine does.
    fn demand(&mut self, request: Request, shallower: i64) -> Value {
        let answer = self.ask(request, shallower);
        let has_failed = self.is(answer, NO_VALUE as u32);
        self.leave_if(has_failed, true, self.failure());
        answer
    }

    fn store_operands(&mut self, operands: &[Value]) {
        for (index, &value) in operands.iter().enumerate() {
            self.set_field(offset_of!(Shared, operands) + 8 * index, value);
        }
        let count = self.builder.ins().iconst(I64, operands.len() as i64);
        self.set_field(offset_of!(Shared, operand_count), count);
    }

    fn store_own_operands(&mut self) {
        self.hand_over(self.routine.operands(self.pc));
    }

    /// Stores operands as they are. The machine gives a word to any that needs one.
    fn hand_over(&mut self, operands: &[Operand]) {
        let values: Vec<Value> = operands.iter().map(|&operand| self.whole(operand)).collect();
        self.store_operands(&values);
        for (index, &operand) in operands.iter().enumerate() {
            if let Operand::Slot(slot) = operand
                && let Some(float) = self.float_beside(slot)
            {
                self.set_field(offset_of!(Shared, floats) + 8 * index, float);
            }
        }
    }

    /// Has the machine carry out the present instruction.
    fn perform(&mut self, shallower: i64) -> Value {
        self.store_own_operands();
        self.demand(Request::Perform, shallower)
    }

    /// Counts a step, checks the depth if it is a call, and goes on. One branch does both, so that
    /// a loop needs no jump of its own. A call whose slots are given is interpreted if the stack is low.
    fn step_to(&mut self, next: Block, is_call: bool, slots: Option<&[Value]>) {
        let fuel = self.builder.use_var(self.fuel);
        let mut left = self.builder.ins().iadd_imm_s(fuel, 1);
        self.builder.def_var(self.fuel, left);
        if is_call {
            let depth = self.builder.use_var(self.depth);
            left = self.builder.ins().band(left, depth);
        }
        let is_left = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, left, 0);
        let refuel = self.builder.create_block();
        self.builder.ins().brif(is_left, next, &[], refuel, &[]);
        self.cold_path(refuel, |this| {
            let is_stack_low = this.demand(Request::Refuel, 0);
            let Some(slots) = slots else { return this.jump_to(next) };
            this.leave_if(is_stack_low, false, next);
            let slots: Vec<Value> = slots.iter().map(|&field| this.extended(field)).collect();
            this.store_operands(&slots);
            let value = this.demand(Request::Interpret, 1);
            this.leave_with(value);
        });
    }
}
