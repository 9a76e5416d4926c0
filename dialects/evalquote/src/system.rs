//! The symbols that the interpreter knows, and what else lasts from one doublet to the next.

use std::rc::Rc;

use lisp704_core::inner::{MachineInner, ObjectList, PropertyLists};
use lisp704_core::text::Span;
use lisp704_core::{Limit, Machine, Memory, Name, Value};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) const NIL: Value = Value::END;
/// What predicates answer (§3.3). It prints as T, and is the value of T.
pub(crate) const TRUTH: &str = "*T*";

/// The properties that make a symbol a function, in the order in which eval looks for them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Indicator {
    Expr,
    Fexpr,
    Subr,
    Fsubr,
}

const INDICATORS: [&str; 4] = ["EXPR", "FEXPR", "SUBR", "FSUBR"];

pub(crate) struct System {
    pub(crate) expr: Value,
    pub(crate) fexpr: Value,
    pub(crate) subr: Value,
    pub(crate) fsubr: Value,
    pub(crate) apval: Value,
    pub(crate) pname: Value,
    pub(crate) trace: Value,
    pub(crate) lambda: Value,
    pub(crate) label: Value,
    pub(crate) funarg: Value,
    pub(crate) oblist: Value,
    /// The address of an atom's first word points to no list structure. What lay there printed as `(T NIL)`.
    pub(crate) car_of_atoms: Value,
}

/// What lasts from one doublet to the next.
#[derive(Default)]
pub(crate) struct State {
    system: Option<Rc<System>>,
    /// The symbols that REMOB may not take away.
    pub(crate) own_symbols: Vec<Value>,
    /// How many pairs the program has overwritten.
    pub(crate) changes: u64,
    /// Where each list of a source is written, with the halves that it had: the word may have been used again.
    pub(crate) places: FxHashMap<Value, (Span, [Value; 2])>,
    /// The functions that have been lost when the memory was restored.
    pub(crate) forgotten: FxHashSet<Name>,
}

pub(crate) fn state(machine: &mut Machine) -> &mut State {
    machine.state()
}

pub(crate) fn system(machine: &mut Machine) -> Rc<System> {
    state(machine).system.clone().expect("the machine is prepared before anything runs")
}

/// A symbol's property list as it stands, which is NIL if it has only its name.
#[inline]
pub(crate) fn properties(memory: &Memory, symbol: Value) -> Value {
    memory.after_pname(symbol).and_then(|start| memory.pair(start)).map_or(NIL, |(_, list)| list)
}

/// What follows the indicator there, unless that is NIL.
#[inline]
pub(crate) fn get(memory: &Memory, symbol: Value, indicator: Value) -> Option<Value> {
    let mut elements = memory.elements(properties(memory, symbol));
    elements.find(|&own| own == indicator)?;
    elements.next().filter(|&property| property != NIL)
}

impl System {
    /// The property that eval would use if the symbol began a form.
    #[inline]
    pub(crate) fn definition(&self, memory: &Memory, symbol: Value) -> Option<(Indicator, Value)> {
        let defining = |(own, rest): (Value, Value)| {
            let indicator = match own {
                _ if own == self.expr => Indicator::Expr,
                _ if own == self.fexpr => Indicator::Fexpr,
                _ if own == self.subr => Indicator::Subr,
                _ if own == self.fsubr => Indicator::Fsubr,
                _ => return None,
            };
            Some((indicator, memory.pair(rest).filter(|&(property, _)| property != NIL)?.0))
        };
        let entries = memory.tails(properties(memory, symbol)).filter_map(|tail| memory.pair(tail));
        entries.filter_map(defining).min_by_key(|&(indicator, _)| indicator)
    }
}

pub(crate) fn prepare(machine: &mut Machine) -> Result<(), Limit> {
    let truth = machine.truth(true);
    let memory = machine.memory();
    let car_of_atoms = memory.list(&[truth, NIL])?;
    let mut own_symbols = vec![NIL, truth, memory.intern("FIX")?, memory.intern("FLO")?];
    let mut symbol = |name| memory.intern(name).inspect(|&symbol| own_symbols.push(symbol));
    let system = Rc::new(System {
        expr: symbol("EXPR")?,
        fexpr: symbol("FEXPR")?,
        subr: symbol("SUBR")?,
        fsubr: symbol("FSUBR")?,
        apval: symbol("APVAL")?,
        pname: symbol("PNAME")?,
        trace: symbol("TRACE")?,
        lambda: symbol("LAMBDA")?,
        label: symbol("LABEL")?,
        funarg: symbol("FUNARG")?,
        oblist: symbol("OBLIST")?,
        car_of_atoms,
    });
    machine.keep(car_of_atoms);
    *state(machine) = State { system: Some(system), own_symbols, ..State::default() };
    Ok(())
}

/// The names that could begin a form.
pub(crate) fn function_names(machine: &Machine) -> Vec<Name> {
    let memory = machine.memory_to_look_at();
    let indicators = INDICATORS.map(|name| memory.symbol_named(name).unwrap_or(NIL));
    let is_function = |symbol| indicators.iter().any(|&own| get(memory, symbol, own).is_some());
    let functions = memory.object_list().into_iter().filter(|&(_, symbol)| is_function(symbol));
    let mut names: Vec<Name> = functions.map(|(name, _)| Name::of_symbol(&name)).collect();
    names.sort();
    names
}
