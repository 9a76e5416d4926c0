//! The small pieces of code by which the machine enters compiled routines, and they call back.

use std::mem::offset_of;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    AbiParam, BlockCall, ExceptionTableData, FuncRef, InstBuilder, MemFlagsData, Signature, Value,
};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::FunctionBuilder;
use lisp704_core::inner::code::backend::Run;

use crate::runtime::{Shared, answer};

pub(crate) const TRUSTED: MemFlagsData = MemFlagsData::trusted();

pub(crate) fn signature(convention: CallConv, parameters: usize, results: usize) -> Signature {
    Signature {
        params: vec![AbiParam::new(I64); parameters],
        returns: vec![AbiParam::new(I64); results],
        call_conv: convention,
    }
}

/// `(fuel, depth, arguments…) → (value, fuel)`. The next free register is in the pinned register.
pub(crate) fn routine_signature(arity: usize) -> Signature {
    signature(CallConv::Tail, arity + 2, 2)
}

/// `(request, pc, depth, fuel)`. It keeps every register, so a rare path costs the usual one nothing.
pub(crate) fn ask_signature() -> Signature {
    signature(CallConv::PreserveAll, 4, 0)
}

/// The address of the shared block, for reading and writing its fields.
#[derive(Clone, Copy)]
pub(crate) struct Fields(pub(crate) *mut Shared);

impl Fields {
    pub(crate) fn load(self, builder: &mut FunctionBuilder<'_>, offset: usize) -> Value {
        let block = builder.ins().iconst(I64, self.0 as i64);
        builder.ins().load(I64, TRUSTED, block, offset as i32)
    }

    pub(crate) fn store(self, builder: &mut FunctionBuilder<'_>, offset: usize, value: Value) {
        let block = builder.ins().iconst(I64, self.0 as i64);
        builder.ins().store(TRUSTED, value, block, offset as i32);
    }

    pub(crate) fn load_next_free(self, builder: &mut FunctionBuilder<'_>) {
        let next = self.load(builder, offset_of!(Shared, next_free));
        builder.ins().set_pinned_reg(next);
    }

    fn store_counters(self, builder: &mut FunctionBuilder<'_>, fuel: Value) {
        let next = builder.ins().get_pinned_reg(I64);
        self.store(builder, offset_of!(Shared, next_free), next);
        self.store(builder, offset_of!(Shared, fuel), fuel);
    }
}

pub(crate) fn parameters(builder: &mut FunctionBuilder<'_>) -> Vec<Value> {
    let entry = builder.create_block();
    builder.append_block_params_for_function_params(entry);
    builder.switch_to_block(entry);
    builder.block_params(entry).to_vec()
}

/// `(code, depth, slots) → value`, called by the host. It reads the slots itself, because copies that the
/// host left in its registers would be saved where the collector looks, and keep garbage alive.
pub(crate) fn enter(builder: &mut FunctionBuilder<'_>, fields: Fields, arity: usize) {
    let given = parameters(builder);
    let hosts_register = builder.ins().get_pinned_reg(I64);
    fields.load_next_free(builder);
    let mut arguments = vec![fields.load(builder, offset_of!(Shared, fuel)), given[1]];
    arguments.extend(
        (0..arity).map(|index| builder.ins().sload32(TRUSTED, given[2], (index * size_of::<u32>()) as i32)),
    );
    let callee = builder.import_signature(routine_signature(arity));
    let call = builder.ins().call_indirect(callee, given[0], &arguments);
    let results = builder.inst_results(call).to_vec();
    fields.store_counters(builder, results[1]);
    builder.ins().set_pinned_reg(hosts_register);
    builder.ins().return_(&results[..1]);
}

/// Saves every register on the stack, where the collector looks, and calls `relay`.
pub(crate) fn ask(builder: &mut FunctionBuilder<'_>, fields: Fields, relay: FuncRef) {
    let given = parameters(builder);
    fields.store_counters(builder, given[3]);
    // No register survives a call that may throw, so the prologue must save them all.
    let (done, callee) = (builder.create_block(), builder.func.dfg.ext_funcs[relay].signature);
    let normal = BlockCall::new(done, [], &mut builder.func.dfg.value_lists);
    let handlers = builder.func.dfg.exception_tables.push(ExceptionTableData::new(callee, normal, []));
    builder.ins().try_call(relay, &given[..3], handlers);
    builder.switch_to_block(done);
    builder.ins().return_(&[]);
}

/// Passes a request on to the host, with the place where the saved registers start.
pub(crate) fn relay(builder: &mut FunctionBuilder<'_>, fields: Fields, host: CallConv) {
    let given = parameters(builder);
    let (block, lowest) = (builder.ins().iconst(I64, fields.0 as i64), builder.ins().get_stack_pointer(I64));
    let (callee, address) = (
        builder.import_signature(signature(host, 5, 0)),
        builder.ins().iconst(I64, answer as *const () as i64),
    );
    builder.ins().call_indirect(callee, address, &[block, given[0], given[1], given[2], lowest]);
    builder.ins().return_(&[]);
}

/// Takes the next hole, which needs few registers saved. Only if there is none does it call `ask`.
pub(crate) fn replenish(builder: &mut FunctionBuilder<'_>, fields: Fields, ask: FuncRef) {
    let (given, [some, none]) = (parameters(builder), [(); 2].map(|()| builder.create_block()));
    let count = fields.load(builder, offset_of!(Shared, counters.progress.holes));
    builder.ins().brif(count, some, &[], none, &[]);
    builder.switch_to_block(some);
    let (holes, left) =
        (fields.load(builder, offset_of!(Shared, counters.holes)), builder.ins().iadd_imm_s(count, -1));
    fields.store(builder, offset_of!(Shared, counters.progress.holes), left);
    fields.store(builder, offset_of!(Shared, result), left);
    let offset = builder.ins().ishl_imm_u(left, i64::from(size_of::<Run>().ilog2()));
    let hole = builder.ins().iadd(holes, offset);
    for (from, to) in [
        (offset_of!(Run, next), offset_of!(Shared, next_free)),
        (offset_of!(Run, end), offset_of!(Shared, end_of_run)),
    ] {
        let bound = builder.ins().uload32(TRUSTED, hole, from as i32);
        fields.store(builder, to, bound);
    }
    builder.ins().return_(&[]);
    builder.switch_to_block(none);
    builder.ins().call(ask, &given);
    builder.ins().return_(&[]);
}
