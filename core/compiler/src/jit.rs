//! Keeps the machine code of one machine.
#![allow(unsafe_code)]

use std::cell::RefCell;

use cranelift_codegen::ir::Signature;
use cranelift_codegen::isa::CallConv;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITModule};
use cranelift_module::{FuncId, Module};
use lisp704_core::machine::native::{Compiler, Exit, Listing};
use lisp704_core::memory::RoutineId;
use lisp704_core::{Failure, Limit, Machine, Value};
use rustc_hash::FxHashMap;

use crate::runtime::{SharedBlock, TableEntry};
use crate::stubs::{self, Fields};
use crate::translate::{self, Surroundings};

/// Address space for code, in one piece so that every call can reach.
const CODE_SPACE: usize = 256 << 20;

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
pub struct Jit(RefCell<State>);

#[derive(Default)]
enum State {
    #[default]
    Unused,
    Ready(Box<Code>),
    /// There is no back end for this processor.
    Unavailable,
}

#[derive(Clone, Copy)]
struct Entry {
    code: usize,
    stub: usize,
    arity: usize,
}

struct Code {
    module: Option<JITModule>,
    shared: SharedBlock,
    /// A compilation failed. Earlier code may be running, so the module stays, but takes no more.
    is_full: bool,
    ask: Option<FuncId>,
    stubs: FxHashMap<usize, FuncId>,
    routines: FxHashMap<RoutineId, FuncId>,
    entries: FxHashMap<u32, Entry>,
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
    let defined = module.define_function(function, &mut context);
    debug_assert!(defined.is_ok(), "{defined:?}");
    defined.ok().map(|()| function)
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
    fn new() -> Option<Self> {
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
        let (module, shared) = (Some(JITModule::new(builder)), SharedBlock::new()?);
        Some(Self {
            module,
            shared,
            is_full: false,
            ask: None,
            stubs: Default::default(),
            routines: Default::default(),
            entries: Default::default(),
        })
    }

    fn compile(&mut self, memory: *mut u8, listings: &[Listing]) -> Option<()> {
        let (module, fields) = (self.module.as_mut()?, Fields(self.shared.pointer()));
        let host = module.isa().default_call_conv();
        if self.ask.is_none() {
            let relay = define_new(module, &stubs::signature(CallConv::Tail, 3, 0), |builder, _| {
                stubs::relay(builder, fields, host)
            })?;
            self.ask = define_new(module, &stubs::ask_signature(), |builder, module| {
                let relay = module.declare_func_in_func(relay, builder.func);
                stubs::ask(builder, fields, relay);
            });
        }
        let mut functions = Vec::new();
        for listing in listings {
            let function =
                module.declare_anonymous_function(&stubs::routine_signature(listing.arity)).ok()?;
            functions.push(function);
            self.routines.extend(listing.resume.is_none().then_some((listing.routine, function)));
            if let std::collections::hash_map::Entry::Vacant(place) = self.stubs.entry(listing.arity) {
                place.insert(define_new(module, &stubs::signature(host, 2, 1), |builder, _| {
                    stubs::enter(builder, fields, listing.arity)
                })?);
            }
        }
        let around = Surroundings { memory, fields, ask: self.ask?, routines: &self.routines };
        for (listing, &function) in listings.iter().zip(&functions) {
            define(module, function, |builder, module| {
                translate::routine(builder, module, &around, listing)
            })?;
        }
        module.finalize_definitions().ok()?;
        for (listing, &function) in listings.iter().zip(&functions) {
            let [code, stub] = [function, self.stubs[&listing.arity]]
                .map(|function| module.get_finalized_function(function) as usize);
            self.entries
                .insert(listing.resume.unwrap_or(listing.start), Entry { code, stub, arity: listing.arity });
            if listing.resume.is_none() {
                self.shared.set_entry(listing.routine.index(), TableEntry { code, arity: listing.arity + 1 });
            }
        }
        Some(())
    }
}

impl Drop for Code {
    fn drop(&mut self) {
        if let Some(module) = self.module.take() {
            // SAFETY: the machine releases its code only between items, when none is running.
            unsafe { module.free_memory() }
        }
    }
}

impl Jit {
    fn entry(&self, pc: u32) -> Option<(Entry, *const SharedBlock)> {
        match &*self.0.borrow() {
            State::Ready(code) => code.entries.get(&pc).map(|&entry| (entry, &raw const code.shared)),
            _ => None,
        }
    }
}

impl Compiler for Jit {
    fn compile(&self, memory: *mut u8, listings: &[Listing]) -> bool {
        let mut state = self.0.borrow_mut();
        if matches!(*state, State::Unused) {
            *state = Code::new().map_or(State::Unavailable, |code| State::Ready(Box::new(code)));
        }
        let State::Ready(code) = &mut *state else { return false };
        code.is_full = code.is_full || code.compile(memory, listings).is_none();
        !code.is_full
    }

    fn run(&self, machine: &mut Machine, pc: u32, slots: &[Value], depth: usize) -> Result<Exit, Failure> {
        let (entry, shared) = self.entry(pc).ok_or(Limit::Interrupted)?;
        // SAFETY: the entry was compiled for this machine, and its code and the shared block last
        // until `release`, which is not called while anything runs.
        unsafe { (*shared).enter(machine, entry.stub, entry.code, slots, entry.arity, depth) }
    }

    fn has_entry(&self, pc: u32) -> bool {
        self.entry(pc).is_some()
    }

    fn invalidate(&self) {
        if let State::Ready(code) = &mut *self.0.borrow_mut() {
            code.entries.clear();
            for (routine, _) in code.routines.drain() {
                code.shared.set_entry(routine.index(), TableEntry { code: 0, arity: 0 });
            }
        }
    }

    fn release(&self) {
        self.0.take();
    }
}
