//! The dynamic bindings as a list of pairs, which closures carry and programs may look at.
//!
//! A binding gets its pair when one is first asked for. From then on the pair is the binding, so an
//! assignment is seen by all who have it.

use rustc_hash::FxHashMap;

use super::Loader;
use crate::memory::{NameId, ObjectList, PropertyLists};
use crate::syntax::NameInner;
use crate::term::Namespace;
use crate::{Failure, Limit, Memory, Name, Tree, Value};

/// The names that something may bind or assign.
#[derive(Default)]
pub(super) struct VariableTable {
    /// By the number of the cell.
    entries: Vec<Option<Entry>>,
    /// So that print names need not be read. An atom that can be reclaimed is good only until the
    /// count of reclamations has passed the one that is beside it.
    by_atom: FxHashMap<Value, (NameId, u64)>,
    /// How many lists of pairs have been gone through.
    turn: u64,
    /// Room for one such list and for the visible variables, since closures are made and called very often.
    pairs: Vec<(NameId, Value)>,
    visible: Vec<NameId>,
}

struct Entry {
    name: Name,
    /// Its symbol, once that has been needed, if it will last.
    symbol: Option<Value>,
    /// The last turn whose list had a pair for it.
    turn: u64,
}

impl VariableTable {
    pub(super) fn add(&mut self, name: &Name, cell: NameId) {
        self.entries.resize_with(self.entries.len().max(cell.index() + 1), || None);
        self.entries[cell.index()] =
            Some(Entry { name: name.clone(), symbol: name.unlisted_symbol(), turn: 0 });
    }

    pub(super) fn contains(&self, cell: NameId) -> bool {
        self.entries.get(cell.index()).is_some_and(Option::is_some)
    }

    fn entry(&mut self, cell: NameId) -> &mut Entry {
        self.entries[cell.index()].as_mut().expect("only a variable is ever bound")
    }

    /// The cell of an atom that has been met as a variable.
    #[inline]
    pub(super) fn cell_of(&self, atom: Value, memory: &Memory) -> Option<NameId> {
        self.by_atom.get(&atom).filter(|&&(_, last)| memory.reclamations() <= last).map(|&(cell, _)| cell)
    }

    /// The variables that have bindings. Unless `is_ordered`, they need not be oldest first.
    fn visible(&mut self, memory: &mut Memory, is_ordered: bool) -> Vec<NameId> {
        let mut visible = std::mem::take(&mut self.visible);
        visible.clear();
        memory.base.bindings.list_bound(&mut visible, is_ordered);
        visible
    }
}

/// The machine as far as it is needed for binding variables dynamically.
pub struct DynamicVariables<'a> {
    /// A name that is bound for the first time outdates the routines that took its value for granted.
    pub(in crate::run) loader: Loader<'a>,
}

/// Which bindings are to be hidden.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hiding {
    /// None.
    Nothing,
    /// Every one.
    All,
    /// Those of names that have global values.
    OfGlobals,
}

impl Loader<'_> {
    /// The cell of an atom that is about to be bound or assigned. `None` if the value is no atom.
    #[inline]
    pub(super) fn variable_cell(&mut self, atom: Value) -> Result<Option<NameId>, Limit> {
        match self.definitions.variables.cell_of(atom, self.memory) {
            None => self.meet_variable(atom),
            known => Ok(known),
        }
    }

    fn meet_variable(&mut self, atom: Value) -> Result<Option<NameId>, Limit> {
        let Some(name) = Name::of_atom(Tree::Stored(self.memory, atom)) else { return Ok(None) };
        let cell = self.dynamic_cell(&name)?;
        if !atom.is_number() {
            let last = if name.is_read() { u64::MAX } else { self.memory.reclamations() };
            self.definitions.variables.by_atom.insert(atom, (cell, last));
        }
        Ok(Some(cell))
    }
}

impl DynamicVariables<'_> {
    #[inline]
    pub(super) fn bind_cell(&mut self, cell: NameId, value: Value) {
        let base = &mut self.loader.memory.base;
        base.bindings.bind(cell, value, base.push_down.frames.len());
    }

    pub(crate) fn bind(&mut self, name: &Name, value: Value) -> Result<(), Limit> {
        let cell = self.loader.holding(&[value], |loader| loader.dynamic_cell(name))?;
        self.bind_cell(cell, value);
        Ok(())
    }

    /// The newest binding of a name, or else its global value.
    pub fn look_up(&self, name: &Name) -> Option<Value> {
        self.loader.definitions.value(Namespace::Dynamic, name, self.loader.memory)
    }

    /// Whether a name has a binding.
    pub fn is_bound(&self, name: &Name) -> bool {
        self.loader.definitions.is_bound(name, self.loader.memory)
    }

    /// Assigns the variable that a symbol names, if that takes no more than storing the value.
    pub fn assign_at_once(&mut self, symbol: Value, value: Value) -> Result<bool, Limit> {
        let cell = if symbol.is_number() { None } else { self.loader.variable_cell(symbol)? };
        Ok(cell.is_some_and(|cell| self.loader.memory.assign(cell, value)))
    }

    /// `FUNCTION`: the function with the dynamic bindings that are visible now.
    pub fn funarg(&mut self, function: Value) -> Result<Value, Limit> {
        self.loader.holding(&[function], |loader| {
            let field = loader.entrance_of(function)?.field();
            let pairs = visible_pairs(loader, false, |_| true)?;
            let carried = loader.memory.cons(function, pairs)?;
            loader.memory.cons(field, carried)
        })
    }

    /// The visible bindings of the wanted variables, the newest first, for the program to have.
    pub fn visible_pairs(&mut self, is_wanted: impl Fn(&Name) -> bool) -> Result<Value, Limit> {
        self.loader.expose();
        visible_pairs(&mut self.loader, true, is_wanted)
    }

    /// Makes dotted pairs the bindings of their variables, and takes away some of the others, for as long as
    /// [`Machine::bind`](crate::Machine::bind) would bind one. Of a repeated name the first counts.
    /// The list is an argument of `function`, and must be safe from reclamation.
    pub fn bind_pairs(&mut self, function: &str, list: Value, hiding: Hiding) -> Result<(), Failure> {
        let pairs = self.cells_of(function, list)?;
        let Loader { definitions, memory, .. } = &mut self.loader;
        let (table, frames) = (&mut definitions.variables, memory.base.push_down.frames.len());
        if hiding != Hiding::Nothing {
            let (visible, turn) = (table.visible(memory, false), table.turn);
            let bindings = &mut memory.base.bindings;
            for &cell in &visible {
                if table.entry(cell).turn != turn
                    && (hiding == Hiding::All || bindings.defined(cell).is_some())
                {
                    bindings.bind(cell, Value::UNBOUND, frames);
                }
            }
            table.visible = visible;
        }
        for &(cell, pair) in pairs.iter().rev() {
            if hiding != Hiding::All || memory.base.bindings.cell(cell).bound != pair.delayed() {
                memory.base.bindings.bind(cell, pair.delayed(), frames);
            }
        }
        table.pairs = pairs;
        Ok(())
    }

    /// The first pair of each variable in a list, with its cell. This starts a new turn.
    fn cells_of(&mut self, function: &str, list: Value) -> Result<Vec<(NameId, Value)>, Failure> {
        let loader = &mut self.loader;
        let mut pairs = std::mem::take(&mut loader.definitions.variables.pairs);
        pairs.clear();
        let mut end = list;
        for word in loader.memory.tails(list).map(|tail| loader.memory.word(tail)) {
            pairs.push((NameId(0), word.address));
            end = word.decrement;
        }
        if end != Value::END {
            return Err(loader.wording().needs(function, "a list", list));
        }
        for (cell, pair) in pairs.iter_mut().rev() {
            let found = loader.memory.pair(*pair).map(|(variable, _)| loader.variable_cell(variable));
            let wrong =
                || loader.wording().needs(function, "dotted pairs of a variable and its value", *pair);
            *cell = found.transpose()?.flatten().ok_or_else(wrong)?;
        }
        let table = &mut loader.definitions.variables;
        table.turn += 1;
        let turn = table.turn;
        pairs.retain(|&(cell, _)| std::mem::replace(&mut table.entry(cell).turn, turn) != turn);
        Ok(pairs)
    }

    /// Has a symbol's spelling read as a new symbol. The old one, which is then another name, keeps what
    /// the library made of it. False for the machine's own symbols.
    pub fn unintern(&mut self, symbol: Value, name: &Name) -> Result<bool, Limit> {
        let loader = &mut self.loader;
        if loader.memory.is_indicator(symbol) || loader.truth.of(symbol).is_some() {
            return Ok(false);
        }
        let table = &mut loader.definitions.variables;
        table.by_atom.remove(&symbol);
        if let Some(&cell) = loader.definitions.cells.get(name).filter(|&&cell| table.contains(cell)) {
            table.entry(cell).symbol = None;
        }
        loader.forms.pair_index.truncate(0);
        loader.memory.unintern(symbol);
        loader.forget_forms();
        loader.code.invalidate(&crate::code::Assumption::Value(name.clone()), loader.memory);
        if let Some((word, renamed)) =
            loader.library_value(name)?.zip(Name::of(Tree::Stored(loader.memory, symbol)))
        {
            loader.enter_in_library(&renamed, word);
        }
        Ok(true)
    }
}

fn visible_pairs(
    loader: &mut Loader<'_>,
    is_ordered: bool,
    is_wanted: impl Fn(&Name) -> bool,
) -> Result<Value, Limit> {
    let Loader { definitions, memory, .. } = loader;
    let table = &mut definitions.variables;
    let (visible, mut pairs) = (table.visible(memory, is_ordered), Value::END);
    for &cell in &visible {
        let Entry { name, symbol, .. } = table.entry(cell);
        if name.is_systems() || !is_wanted(name) {
            continue;
        }
        let mut bound = memory.base.bindings.cell(cell).bound;
        if !bound.is_delayed() {
            bound = memory.holding(&[pairs], |memory| {
                let atom = symbol.map_or_else(|| name.stored(memory), Ok)?;
                *symbol = Some(atom).filter(|atom| !atom.is_number());
                memory.cons(atom, bound).map(Value::delayed)
            })?;
            memory.base.bindings.cell(cell).bound = bound;
        }
        pairs = memory.cons(bound.undelayed(), pairs)?;
    }
    table.visible = visible;
    Ok(pairs)
}
