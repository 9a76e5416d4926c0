//! Keeps the machine code of one machine.
#![allow(unsafe_code)]

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

use cranelift_codegen::inline::{Inline, InlineCommand};
use cranelift_codegen::ir::{self, ExternalName, FuncRef, Function, Inst, Opcode, Signature};
use cranelift_codegen::isa::CallConv;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITModule};
use cranelift_module::{FuncId, Module};
use lisp704_core::inner::code::RoutineId;
use lisp704_core::inner::code::backend::{Backend, Exit, Provisions, Region, Runtime, Unit};
use lisp704_core::{Failure, Limit, Value};
use rustc_hash::FxHashMap;

use crate::runtime::{EntryPoint, SharedBlock, TableEntry};
use crate::stubs::{self, Fields};
use crate::translate::{self, Surroundings};

/// Address space for code, in one piece so that every call can reach.
const CODE_SPACE: usize = 256 << 20;

/// The most of Cranelift's instructions that a function may have and still be written out in itself.
const MOST_UNROLLED: usize = 900;
const FLAGS: [(&str, &str); 8] = [
    ("log2_min_function_alignment", "6"),
    // The optimiser could keep an address where the collector looks for a location.
    ("opt_level", "none"),
    ("enable_pinned_reg", "true"),
    ("preserve_frame_pointers", "true"),
    ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
    ("unwind_info", "false"),
    ("is_pic", "false"),
    ("use_colocated_libcalls", "false"),
];

/// A compiler for one machine. It costs nothing until it is first used.
#[derive(Default)]
pub struct Jit {
    state: RefCell<State>,
    /// Entries into the code that have not returned.
    running: Cell<usize>,
}

#[derive(Default)]
enum State {
    #[default]
    Unused,
    Ready(Box<Code>),
    /// There is no back end for this processor.
    Unavailable,
}

struct Code {
    module: Option<JITModule>,
    shared: SharedBlock,
    /// A compilation failed. Earlier code may be running, so the module stays, but takes no more.
    is_full: bool,
    /// The stubs `ask` and `replenish`.
    ask: Option<[FuncId; 2]>,
    stubs: FxHashMap<usize, FuncId>,
    /// Where each routine can be entered.
    routines: FxHashMap<RoutineId, Vec<u32>>,
    entries: FxHashMap<u32, EntryPoint>,
}

fn define(
    module: &mut JITModule,
    function: FuncId,
    build: impl FnOnce(&mut FunctionBuilder<'_>, &mut JITModule),
) -> Option<FuncId> {
    let (mut context, mut scratch) = (module.make_context(), FunctionBuilderContext::new());
    context.func.signature = module.declarations().get_function_decl(function).signature.clone();
    let mut builder = FunctionBuilder::new(&mut context.func, &mut scratch);
    build(&mut builder, module);
    builder.seal_all_blocks();
    builder.finalize(module.target_config());
    if context.func.dfg.num_insts() <= MOST_UNROLLED {
        let copy = Unrolling { function, body: context.func.clone() };
        context.inline(copy).ok()?;
    }
    let defined = module.define_function(function, &mut context);
    debug_assert!(defined.is_ok(), "{defined:?}");
    defined.ok().map(|()| function)
}

/// Writes a function's calls of itself out once, which spares every other one of them a frame.
struct Unrolling {
    function: FuncId,
    body: Function,
}

impl Inline for Unrolling {
    fn inline(
        &mut self,
        caller: &Function,
        _: Inst,
        opcode: Opcode,
        callee: FuncRef,
        _: &[ir::Value],
    ) -> InlineCommand<'_> {
        match caller.dfg.ext_funcs[callee].name {
            ExternalName::User(name)
                if opcode == Opcode::Call
                    && caller.params.user_named_funcs()[name].index == self.function.as_u32() =>
            {
                InlineCommand::Inline { callee: Cow::Borrowed(&self.body), visit_callee: false }
            }
            _ => InlineCommand::KeepCall,
        }
    }
}

fn define_new(
    module: &mut JITModule,
    signature: &Signature,
    build: impl FnOnce(&mut FunctionBuilder<'_>, &mut JITModule),
) -> Option<FuncId> {
    let function = module.declare_anonymous_function(signature).ok()?;
    define(module, function, build)
}

impl Code {
    fn new(memory: &Rc<Region>) -> Option<Self> {
        let mut flags = settings::builder();
        FLAGS.iter().try_for_each(|(name, value)| flags.set(name, value)).ok()?;
        // Only these back ends have a pinned register.
        let isa = cranelift_native::builder()
            .ok()
            .filter(|_| cfg!(all(unix, any(target_arch = "x86_64", target_arch = "aarch64"))))?;
        let mut builder = JITBuilder::with_isa(
            isa.finish(settings::Flags::new(flags)).ok()?,
            cranelift_module::default_libcall_names(),
        );
        builder.memory_provider(Box::new(ArenaMemoryProvider::new_with_size(CODE_SPACE).ok()?));
        Some(Self {
            shared: SharedBlock::new(memory.clone())?,
            module: Some(JITModule::new(builder)),
            is_full: false,
            ask: None,
            stubs: Default::default(),
            routines: Default::default(),
            entries: Default::default(),
        })
    }

    fn compile(&mut self, units: &[Unit], provisions: Provisions) -> Option<()> {
        let (module, fields) = (self.module.as_mut()?, Fields(self.shared.pointer()));
        let host = module.isa().default_call_conv();
        if self.ask.is_none() {
            let relay = define_new(module, &stubs::signature(CallConv::Tail, 3, 0), |builder, _| {
                stubs::relay(builder, fields, host)
            })?;
            let ask = define_new(module, &stubs::ask_signature(), |builder, module| {
                let relay = module.declare_func_in_func(relay, builder.func);
                stubs::ask(builder, fields, relay);
            })?;
            let replenish = define_new(module, &stubs::ask_signature(), |builder, module| {
                let ask = module.declare_func_in_func(ask, builder.func);
                stubs::replenish(builder, fields, ask);
            })?;
            self.ask = Some([ask, replenish]);
        }
        let mut functions = Vec::new();
        for unit in units {
            let function = module.declare_anonymous_function(&stubs::routine_signature(unit.arity)).ok()?;
            functions.push(function);

            if let std::collections::hash_map::Entry::Vacant(place) = self.stubs.entry(unit.arity) {
                place.insert(define_new(module, &stubs::signature(host, 3, 1), |builder, _| {
                    stubs::enter(builder, fields, unit.arity)
                })?);
            }
        }
        let around = Surroundings { shared: &self.shared, fields, ask: self.ask?, provisions };
        for (unit, &function) in units.iter().zip(&functions) {
            define(module, function, |builder, module| {
                translate::routine(builder, module, &around, unit, function)
            })?;
        }
        module.finalize_definitions().ok()?;
        for (unit, &function) in units.iter().zip(&functions) {
            let [code, stub] = [function, self.stubs[&unit.arity]]
                .map(|function| module.get_finalized_function(function) as usize);
            let (id, pc) = (unit.routine.id, unit.resume.unwrap_or(unit.routine.start));
            self.entries.insert(pc, EntryPoint { code, stub, arity: unit.arity });
            self.routines.entry(id).or_default().push(pc);
            if unit.resume.is_none() {
                let version = self.shared.version(id.index());
                self.shared.set_entry(id.index(), TableEntry { code, arity: unit.arity + 1, version });
            }
        }
        Some(())
    }
}

impl Drop for Code {
    fn drop(&mut self) {
        if let Some(module) = self.module.take() {
            // SAFETY: code is released only when none is running.
            unsafe { module.free_memory() }
        }
    }
}

impl Jit {
    fn entry(&self, pc: u32) -> Option<(EntryPoint, *const SharedBlock)> {
        match &*self.state.borrow() {
            State::Ready(code) => code.entries.get(&pc).map(|&entry| (entry, &raw const code.shared)),
            _ => None,
        }
    }
}

impl Backend for Jit {
    fn compile(&self, memory: &Rc<Region>, units: &[Unit], provisions: Provisions) -> bool {
        let mut state = self.state.borrow_mut();
        if matches!(*state, State::Unused) {
            *state = Code::new(memory).map_or(State::Unavailable, |code| State::Ready(Box::new(code)));
        }
        let State::Ready(code) = &mut *state else { return false };
        // Cranelift would panic where the host refuses to execute what it has written.
        code.is_full = code.is_full || !Region::may_execute() || code.compile(units, provisions).is_none();
        !code.is_full
    }

    fn has_entry(&self, pc: u32) -> bool {
        self.entry(pc).is_some()
    }

    unsafe fn run(
        &self,
        runtime: &mut dyn Runtime,
        pc: u32,
        slots: &[Value],
        depth: usize,
    ) -> Result<Exit, Failure> {
        let (entry, shared) = self.entry(pc).ok_or(Limit::Interrupted)?;
        self.running.update(|running| running + 1);
        // SAFETY: the caller vouches for the routines. Their code and the shared block last until
        // `release`, which does nothing while this runs.
        let result = unsafe { (*shared).enter(runtime, entry, slots, depth) };
        self.running.update(|running| running - 1);
        result.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }

    fn invalidate(&self, routine: RoutineId) {
        if let State::Ready(code) = &mut *self.state.borrow_mut() {
            for pc in code.routines.remove(&routine).unwrap_or_default() {
                code.entries.remove(&pc);
            }
            let version = code.shared.version(routine.index()) + 1;
            code.shared.set_entry(routine.index(), TableEntry { code: 0, arity: 0, version });
        }
    }

    fn release(&self) {
        if self.running.get() == 0 {
            self.state.take();
        }
    }
}
