//! The machine that runs routines. Each of its parts has one job and a file of its own.
//!
//! `load` turns expressions into functions, `execute` and `interpret` run their instructions,
//! `dispatch` applies any value, and `tiers` decides what a back end is to compile.

mod attempt;
mod backtrace;
mod builtin;
mod changes;
mod code_cache;
mod console;
mod definitions;
mod dispatch;
mod execute;
mod explain;
mod forms;
mod fuel;
mod functions;
mod interpret;
mod invalidate;
mod language;
mod load;
mod pairs;
mod runtime;
mod services;
mod stream;
mod subr;
mod tiers;

use std::any::Any;

use crate::code::Origin;
use crate::memory::Reclaim;
use crate::rules::TruthValues;
use crate::text::{Notation, Style};
use crate::{Expr, Failure, Host, Kind, Limit, Memory, Options, Rules, Statistics, Value};
use backtrace::Backtrace;
pub use builtin::{Builtin, Reply};
use changes::Watches;
use code_cache::CodeCache;
use console::Console;
use definitions::Definitions;
pub use definitions::Keeper;
pub(crate) use dispatch::{Application, Caller};
use forms::FormCache;
use fuel::Fuel;
pub(crate) use functions::Body;
use functions::Functions;
pub(crate) use language::{FormContext, Language};
pub use language::{Mishap, Occasion};
use pairs::DynamicVariables;
pub(crate) use stream::Cursor;
pub use subr::Subr;
use tiers::Tiers;

/// A memory with one dialect's definitions, as a built-in function sees it.
pub struct Machine {
    pub(crate) language: Box<dyn Language>,
    options: Options,
    pub(crate) memory: Memory,
    pub(crate) truth: TruthValues,
    pub(crate) definitions: Definitions,
    pub(crate) functions: Functions,
    variables: DynamicVariables,
    forms: FormCache,
    watches: Watches,
    code: CodeCache,
    pub(crate) tiers: Tiers,
    pub(crate) fuel: Fuel,
    pub(crate) console: Console,
    pub(crate) backtrace: Backtrace,
    /// Built-in functions that are waiting for a computation.
    attempts: usize,
    /// What the dialect's built-in functions remember from one call to the next.
    state: Box<dyn Any>,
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
            variables: DynamicVariables::default(),
            forms: FormCache::default(),
            watches: Watches::default(),
            code: CodeCache::default(),
            tiers: Tiers::default(),
            fuel: Fuel::default(),
            console: Console::new(host, Style { notation: Notation::default(), ascii: options.ascii }),
            backtrace: Backtrace::default(),
            attempts: 0,
            state: Box::new(()),
            language,
            options,
            memory,
        })
    }

    /// Forms the free-storage list, once the library has been loaded.
    pub(crate) fn open(&mut self, notation: Notation) {
        self.console.style.notation = self.options.notation.unwrap_or(notation);
        self.memory.open(self.options.free, self.options.gc_stress);
    }

    /// What the machine has done so far.
    #[doc(hidden)]
    pub fn statistics(&self) -> Statistics {
        Statistics {
            steps: self.fuel.taken(),
            words: self.memory.words_taken(),
            live_words: self.memory.words_live(),
            reclamations: self.memory.reclamations(),
            compiled: self.tiers.compiled,
        }
    }

    /// Runs `work`, and lets go of whatever it left held.
    pub(crate) fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let held = self.memory.base.held.len();
        let result = work(self);
        self.memory.base.held.truncate(held);
        result
    }

    /// Runs `work` with the values safe from reclamation.
    #[doc(hidden)]
    pub fn holding<T>(&mut self, values: &[Value], work: impl FnOnce(&mut Self) -> T) -> T {
        self.scoped(|machine| {
            machine.memory.base.held.extend_from_slice(values);
            work(machine)
        })
    }

    /// Makes ready for the next item, however the last one ended.
    pub(crate) fn begin_item(&mut self, notation: Notation) {
        self.console.begin_item(notation);
        self.fuel.begin_item(self.options.limits.steps);
        self.backtrace = Backtrace::default();
        self.forms.written.clear();
        self.definitions.upheavals.clear();
        self.memory.take_effort();
        self.memory.base.unwind();
        self.memory.base.push_down.most_frames = self.options.limits.frames();
        self.release_stale_code();
    }

    /// Gives one case of a law a budget of steps to itself.
    pub(crate) fn begin_case(&mut self, steps: u64) {
        self.fuel.begin_item(Some(steps));
        self.memory.take_effort();
        self.backtrace = Backtrace::default();
        self.console.trace_depth = 0;
    }

    /// The function of no arguments that evaluates an expression.
    pub(crate) fn load_item(&mut self, expr: &Expr) -> Result<Value, Limit> {
        self.load(&Kind::Lambda(Vec::new(), expr.clone()).into(), None, Origin::Item, None)
    }

    /// Evaluates an expression that has no free variables but the global ones.
    pub(crate) fn evaluate(&mut self, expr: &Expr) -> Result<Value, Failure> {
        let item = self.load_item(expr)?;
        self.call(Application::Function(item, Caller::default()), &[])
    }

    /// The same, with only so many registers free once the expression itself is in the memory.
    pub(crate) fn evaluate_with_free(&mut self, expr: &Expr, free: u32) -> Result<Value, Failure> {
        self.memory.leave_free(None);
        let item = self.load_item(expr)?;
        self.memory.base.held.push(item);
        self.memory.leave_free(Some(free));
        self.call(Application::Function(item, Caller::default()), &[])
    }
}
