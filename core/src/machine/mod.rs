//! The machinery under every dialect's eval.
//!
//! An expression is lowered to the instructions of `op`, with its names resolved. `interpret`
//! runs them on the public push-down list, or a compiler turns them into machine code.

mod code;
mod dispatch;
mod early;
mod execute;
mod explain;
mod globals;
mod interpret;
mod lower;
pub mod native;
mod op;
mod reasons;
mod routine;
mod services;
pub mod steps;

use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use op::{Op, Operand, Slot};

use crate::memory::RoutineId;
use crate::text::{Notation, Style};
use crate::{
    Constant, Datum, Dialect, Expr, Failure, Host, Kind, Limit, Memory, Name, Number, Options, Rules, Scope,
    Statistics, Surroundings, Tree, Value,
};
use code::Code;
use dispatch::FormCache;
pub(crate) use explain::Backtrace;
use globals::Globals;
use native::Compiler;
use routine::{Function, Origin, Routine};

/// The most steps between two looks at the limits and the console.
const SLICE: u64 = 4096;

/// One dialect's evaluator with its memory and definitions.
pub struct Machine {
    pub(crate) dialect: &'static dyn Dialect,
    pub(crate) rules: Rules,
    pub(crate) options: Options,
    pub(crate) memory: Memory,
    pub(crate) style: Style,
    pub(crate) host: Box<dyn Host>,
    pub(crate) backtrace: Backtrace,
    /// What a test takes for false, then for true. Predicates answer with the first of each.
    truth: [Vec<Value>; 2],
    globals: Globals,
    routines: Vec<Routine>,
    code: Code,
    forms: FormCache,
    compiler: Option<Rc<dyn Compiler>>,
    compiled: u64,
    /// Steps left in this slice.
    fuel: u64,
    /// Steps taken or granted, in all and before this item.
    granted: u64,
    steps_before_item: u64,
    /// Calls in progress in compiled code, which have no frame on the interpreter's list.
    compiled_depth: usize,
    /// While arguments that are sure to be used are evaluated early: which those are.
    early: Option<FxHashMap<RoutineId, Vec<bool>>>,
    trace_depth: usize,
    input: std::collections::VecDeque<Datum>,
    symbols_made: u64,
}

impl Machine {
    pub(crate) fn new(
        dialect: &'static dyn Dialect,
        options: Options,
        host: Box<dyn Host>,
    ) -> Result<Self, Limit> {
        let rules = dialect.rules(options.mode);
        let notation = options.notation.unwrap_or(dialect.lexicon().notation);
        let mut machine = Self {
            dialect,
            rules,
            memory: Memory::new(options.storage, rules.end)?,
            style: Style { notation, ascii: options.ascii },
            options,
            host,
            backtrace: Backtrace::default(),
            truth: Default::default(),
            globals: Globals::default(),
            routines: Vec::new(),
            code: Code::default(),
            forms: FormCache::default(),
            compiler: None,
            compiled: 0,
            fuel: 0,
            granted: 0,
            steps_before_item: 0,
            compiled_depth: 0,
            early: None,
            trace_depth: 0,
            input: Default::default(),
            symbols_made: 0,
        };
        machine.store_truth_values()?;
        machine.load_library()?;
        machine.memory.open(machine.options.free, machine.options.gc_stress);
        Ok(machine)
    }

    fn store_truth_values(&mut self) -> Result<(), Limit> {
        let sides = [(self.rules.truth.no, ["F", "0"]), (self.rules.truth.yes, ["T", "1"])];
        for (side, (own, synonyms)) in sides.into_iter().enumerate() {
            let foreign = synonyms.iter().filter(|name| self.options.mode.synonyms && !own.contains(name));
            for name in own.iter().chain(foreign) {
                let number = Number::parse(name).filter(|_| self.rules.program_feature);
                let value = self.memory.store(&number.map_or_else(|| Datum::atom(name), Datum::Number))?;
                self.memory.base.permanent.push(value);
                self.truth[side].push(value);
            }
        }
        Ok(())
    }

    /// The memory.
    pub fn memory(&mut self) -> &mut Memory {
        &mut self.memory
    }

    /// A value, to be taken apart or printed.
    pub fn tree(&self, value: Value) -> Tree<'_> {
        Tree::Stored(&self.memory, value)
    }

    /// The address and the decrement of a pair.
    #[doc(hidden)]
    pub fn halves(&self, value: Value) -> Option<[Value; 2]> {
        self.memory.pair(value).map(|(address, decrement)| [address.undelayed(), decrement])
    }

    /// What the user chose.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// What predicates answer.
    pub fn truth(&self, holds: bool) -> Value {
        self.truth[usize::from(holds)][0]
    }

    /// What a test makes of a value.
    pub(crate) fn as_test(&self, value: Value) -> Option<bool> {
        let side =
            self.truth.iter().position(|side| side.iter().any(|&own| self.memory.equal_atoms(own, value)));
        side.map(|side| side == 1).or(self.rules.truth.others_are_true.then_some(true))
    }

    /// The whole text of a value.
    pub fn print(&self, value: Value) -> Result<String, Limit> {
        let most = self.options.limits.text;
        self.style.print(self.dialect, self.tree(value), most).map_err(|_| Limit::Text(most))
    }

    /// The text of a value, short enough for a message.
    pub fn brief(&self, value: Value) -> String {
        self.style.brief(self.dialect, self.tree(value))
    }

    /// Names a value in a message: "the atom X".
    pub fn describe(&self, value: Value) -> String {
        self.dialect.describe(self.tree(value), &self.brief(value))
    }

    pub(crate) fn statistics(&self) -> Statistics {
        Statistics {
            steps: self.granted - self.fuel,
            words: self.memory.words_taken(),
            live_words: self.memory.words_live(),
            reclamations: self.memory.reclamations(),
            compiled: self.compiled,
        }
    }

    fn is_dynamic(&self) -> bool {
        self.rules.scope == Scope::Dynamic
    }

    /// Lets the dialect's eval look at a form that stands where `variables` are bound.
    pub(crate) fn with_surroundings<T>(
        &self,
        variables: &[Name],
        look: impl FnOnce(&Surroundings<'_>) -> T,
    ) -> T {
        look(&Surroundings {
            mode: self.options.mode,
            nesting: self.options.limits.nesting,
            is_bound: &|name| variables.contains(name) || self.is_dynamic() && self.has_users_value(name),
            show: &|tree| self.style.brief(self.dialect, tree),
        })
    }

    /// Stores the constants of an expression, each at a location of its own. They are held
    /// until the caller's [`Memory::holding`] ends.
    pub(crate) fn load(&mut self, expr: &Expr) -> Result<Expr, Limit> {
        let (name, constant) = match expr.kind() {
            Kind::Constant(constant) => (None, constant),
            Kind::NameOr(name, constant) => (Some(name.clone()), constant),
            _ => return expr.try_map(|child| self.load(child)),
        };
        let value = self.constant(constant)?;
        self.memory.base.held.push(value);
        let stored = Constant::Stored(value);
        Ok(Expr::new(
            name.map_or(Kind::Constant(stored.clone()), |name| Kind::NameOr(name, stored)),
            expr.span,
        ))
    }

    fn constant(&mut self, constant: &Constant) -> Result<Value, Limit> {
        match constant {
            Constant::Written(datum) => self.memory.store(datum),
            Constant::Stored(value) => Ok(*value),
            Constant::Truth(holds) => Ok(self.truth(*holds)),
        }
    }

    /// Runs `work`, and lets go of whatever it left held.
    pub(crate) fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let held = self.memory.base.held.len();
        let result = work(self);
        self.memory.base.held.truncate(held);
        result
    }

    /// Makes ready for the next item. Nothing is running, so stale code can go.
    pub(crate) fn begin_item(&mut self, notation: Notation) {
        self.style.notation = notation;
        self.restart_steps(self.statistics().steps);
        self.backtrace = Backtrace::default();
        self.trace_depth = 0;
        self.memory.base.retired.clear();
        self.release_stale_code();
    }

    fn restart_steps(&mut self, taken: u64) {
        (self.granted, self.steps_before_item, self.fuel) = (taken, taken, 0);
    }

    /// Evaluates an expression that has no free variables but the global ones.
    pub(crate) fn evaluate(&mut self, expr: &Expr) -> Result<Value, Failure> {
        self.scoped(|machine| {
            let item = machine.make_function(Function::new(Origin::Item, Vec::new(), expr.clone()), None)?;
            machine.memory.base.held.push(item);
            if machine.rules.arguments == crate::Arguments::Substituted && machine.globals.traced.is_empty() {
                machine.call_evaluating_early(item)
            } else {
                machine.call(item, &[])
            }
        })
    }

    /// Gives the console a chance to interrupt. A slow built-in function calls this.
    pub fn poll(&mut self) -> Result<(), Limit> {
        let statistics = self.statistics();
        if self.host.may_continue(&statistics) { Ok(()) } else { Err(Limit::Interrupted) }
    }

    /// Grants another slice of steps, when the last is used up.
    fn refuel(&mut self) -> Result<(), Limit> {
        self.poll()?;
        if !self.memory.base.bindings.has_room() {
            return Err(Limit::PushDownList);
        }
        let most = self.options.limits.steps.unwrap_or(u64::MAX);
        // Slices of one length could all end at the same place in a loop, and hide what is hot.
        let slice = SLICE - (self.granted.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 54);
        self.fuel = slice.min(most - (self.granted - self.steps_before_item));
        self.granted += self.fuel;
        if self.fuel == 0 { Err(Limit::Steps(most)) } else { Ok(()) }
    }
}
