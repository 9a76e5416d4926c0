//! The machine that runs routines, and its parts.
//!
//! `loading` keeps names, functions and their instructions, and runs nothing. `engine` runs the
//! instructions. `console` reads, prints and puts values into words. `published.rs` and `inner.rs` are
//! what a built-in function may ask of the whole.

mod builtin;
pub(crate) mod console;
pub(crate) mod engine;
mod inner;
mod language;
pub(crate) mod loading;
mod published;

use std::any::Any;

use crate::memory::Reclaim;
use crate::rules::TruthValues;
use crate::syntax::{ExprInner, NameInner};
use crate::text::{Notation, Style};
use crate::{Expr, Failure, Host, Limit, Memory, Name, Options, Rules, Storage, Value};
pub use builtin::{Builtin, Subr};
use console::Console;
use engine::{Backtrace, Fuel, Haste};
pub use inner::MachineInner;
pub(crate) use language::{FormContext, Language};
pub use language::{Mishap, Occasion};
use loading::{CodeCache, Definitions, FormCache, Functions};

/// A memory with one dialect's definitions, as a built-in function sees it.
pub struct Machine {
    pub(crate) language: Box<dyn Language>,
    options: Options,
    /// A call's arguments are made to fit its function.
    is_lenient: bool,
    pub(crate) memory: Memory,
    pub(crate) truth: TruthValues,
    pub(crate) definitions: Definitions,
    pub(crate) functions: Functions,
    forms: FormCache,
    pub(crate) code: CodeCache,
    pub(crate) fuel: Fuel,
    pub(crate) console: Console,
    pub(crate) backtrace: Backtrace,
    haste: Option<Haste>,
    /// Built-in functions that are waiting for a computation.
    attempts: usize,
    /// What the dialect's built-in functions remember from one call to the next, a type for each crate.
    states: Vec<Box<dyn Any>>,
}

impl Machine {
    /// A machine that takes the system's own words until [`Machine::open`] is called.
    pub(crate) fn new(
        language: Box<dyn Language>,
        rules: &Rules,
        options: Options,
        host: Box<dyn Host>,
    ) -> Result<Self, Limit> {
        let mut memory = Memory::new(options.storage, rules.end)?;
        memory.hangs_numbers |= options.inner.hangs_numbers;
        memory.base.push_down.most_frames = options.limits.frames();
        Ok(Self {
            truth: TruthValues::store(rules, options.mode, &mut memory)?,
            definitions: Definitions::new(&options.trace, language.redefines()),
            functions: Functions::new(&mut memory)?,
            is_lenient: rules.forgiving,
            forms: FormCache::default(),
            code: CodeCache::default(),
            fuel: Fuel::default(),
            console: Console::new(host, Style { notation: Notation::default(), ascii: options.ascii }),
            backtrace: Backtrace::default(),
            haste: None,
            attempts: 0,
            states: Vec::new(),
            language,
            options,
            memory,
        })
    }

    /// Forms the free-storage list, once the library has been loaded. `delays` says that arguments are
    /// delayed, and that no binding or assignment makes it matter when.
    pub(crate) fn open(&mut self, notation: Notation, delays: bool) {
        self.console.style.notation = self.options.notation.unwrap_or(notation);
        self.memory.open(self.options.free, self.options.gc_stress);
        self.functions.words = 0;
        self.definitions.is_exposed = false;
        // On the 704 itself, what fits in the memory should be what the dialect's own rules take.
        if delays && self.functions.have_no_effects() && self.options.storage != Storage::Ibm704 {
            self.definitions.haste = Some(self.definitions.cell(&Name::system("haste"), &mut self.memory));
        }
    }

    /// Makes ready for the next item, however the last one ended.
    pub(crate) fn begin_item(&mut self, notation: Notation) {
        self.console.begin_item(notation);
        self.fuel.begin_item(self.options.limits.steps);
        self.backtrace = Backtrace::default();
        self.forms.begin_item();
        self.definitions.begin_item();
        self.memory.take_effort();
        self.memory.base.unwind();
        self.memory.base.push_down.most_frames = self.options.limits.frames();
        self.code.release_stale(&mut self.memory, self.options.storage);
    }

    /// Gives one case of a law a budget of steps to itself.
    pub(crate) fn begin_case(&mut self, steps: u64) {
        self.fuel.begin_item(Some(steps));
        self.memory.take_effort();
        self.backtrace = Backtrace::default();
        self.console.trace_depth = 0;
    }

    /// Evaluates an expression that has no free variables but the global ones.
    pub(crate) fn evaluate(&mut self, expr: &Expr) -> Result<Value, Failure> {
        let item = self.loader().load_item(expr)?;
        engine::run_item(self, item)
    }

    /// The same, with only so many registers free once the expression itself is in the memory.
    pub(crate) fn evaluate_with_free(&mut self, expr: &Expr, free: u32) -> Result<Value, Failure> {
        self.memory.leave_free(None);
        let item = self.loader().load_item(expr)?;
        self.memory.base.held.push(item);
        self.memory.leave_free(Some(free));
        engine::call(self, item, &[])
    }

    /// Defines a name as a λ or the label of one, or else as the value of the expression.
    pub(crate) fn define(&mut self, name: &Name, expr: &Expr) -> Result<(), Failure> {
        let keeper = self.definitions.keeper_of(name);
        if expr.parameters().is_some() {
            return (keeper.function)(self, name, expr);
        }
        let value = self.evaluate(expr)?;
        (keeper.value)(self, name, value)
    }

    /// Lets the dialect read a form that runs on no pairs.
    pub(crate) fn read_form<T>(&self, read: impl FnOnce(&FormContext<'_>) -> T) -> T {
        self.definitions.read_form(&self.memory, self.console.style, &[], read).0
    }
}
