//! The dynamic bindings as a list of pairs, which closures carry and programs may look at.
//!
//! A binding gets its pair when one is first asked for. From then on the pair is the binding, so an
//! assignment is seen by all who have it.

use super::Loader;
use crate::memory::NameId;
use crate::syntax::NameInner;
use crate::term::Namespace;
use crate::{Failure, Limit, Name, Tree, Value};

/// The machine as far as it is needed for binding variables dynamically.
pub struct DynamicVariables<'a> {
    /// A name that is bound for the first time outdates the routines that took its value for granted.
    pub(in crate::run) loader: Loader<'a>,
}

/// Which bindings are to be hidden.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hiding {
    /// Every one.
    All,
    /// Those of names that have global values.
    OfGlobals,
}

impl DynamicVariables<'_> {
    fn bind_cell(&mut self, cell: NameId, value: Value) {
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

    /// `FUNCTION`: the function with the dynamic bindings that are visible now.
    pub fn funarg(&mut self, function: Value) -> Result<Value, Limit> {
        let pairs = self.loader.holding(&[function], |loader| visible_pairs(loader, |_| true))?;
        let carried = self.loader.memory.cons(function, pairs)?;
        self.loader.memory.cons(self.loader.functions.funarg.field(), carried)
    }

    /// The visible bindings of the wanted variables, the newest first.
    pub fn visible_pairs(&mut self, is_wanted: impl Fn(&Name) -> bool) -> Result<Value, Limit> {
        visible_pairs(&mut self.loader, is_wanted)
    }

    /// Takes away the bindings of some variables, for as long as [`Machine::bind`](crate::Machine::bind) would bind one.
    pub fn hide_bindings(&mut self, which: Hiding) {
        for index in 0..self.loader.definitions.variables.len() {
            let (cell, bindings) =
                (self.loader.definitions.variables[index].1, &self.loader.memory.base.bindings);
            if bindings.is_bound(cell) && (which == Hiding::All || bindings.defined(cell).is_some()) {
                self.bind_cell(cell, Value::UNBOUND);
            }
        }
    }

    /// Makes dotted pairs the bindings of their variables. Of a repeated name the first counts.
    /// The list is an argument of `function`, and must be safe from reclamation.
    pub fn bind_pairs(&mut self, function: &str, pairs: Value) -> Result<(), Failure> {
        let list = self.loader.memory.list_elements(pairs);
        for pair in
            list.ok_or_else(|| self.loader.wording().needs(function, "a list", pairs))?.into_iter().rev()
        {
            let cell =
                self.loader.memory.pair(pair).map(|(variable, _)| self.cell_of(variable)).transpose()?;
            let wrong =
                || self.loader.wording().needs(function, "dotted pairs of a variable and its value", pair);
            self.bind_cell(cell.flatten().ok_or_else(wrong)?, pair.delayed());
        }
        Ok(())
    }

    fn cell_of(&mut self, variable: Value) -> Result<Option<NameId>, Limit> {
        let loader = &mut self.loader;
        if let Some(&cell) = loader.definitions.variables_by_symbol.get(&variable) {
            return Ok(Some(cell));
        }
        let Some(name) = Name::of_atom(Tree::Stored(loader.memory, variable)) else { return Ok(None) };
        let cell = loader.dynamic_cell(&name)?;
        if name.is_read() {
            loader.definitions.variables_by_symbol.insert(variable, cell);
        }
        Ok(Some(cell))
    }

    /// Has a symbol's spelling read as a new symbol. The old one, which is then another name, keeps what
    /// the library made of it. False for the machine's own symbols.
    pub fn unintern(&mut self, symbol: Value, name: &Name) -> Result<bool, Limit> {
        let loader = &mut self.loader;
        if loader.memory.is_indicator(symbol) || loader.truth.of(symbol).is_some() {
            return Ok(false);
        }
        loader.definitions.variables_by_symbol.remove(&symbol);
        loader.memory.unintern(symbol);
        loader.forget_forms();
        if let Some((word, renamed)) =
            loader.library_value(name)?.zip(Name::of(Tree::Stored(loader.memory, symbol)))
        {
            loader.enter_in_library(&renamed, word);
        }
        Ok(true)
    }
}

fn visible_pairs(loader: &mut Loader<'_>, is_wanted: impl Fn(&Name) -> bool) -> Result<Value, Limit> {
    let (bindings, all) = (&loader.memory.base.bindings, &loader.definitions.variables);
    let is_visible =
        |(name, cell): &(Name, NameId)| bindings.is_bound(*cell) && !name.is_systems() && is_wanted(name);
    let mut visible: Vec<usize> = (0..all.len()).filter(|&index| is_visible(&all[index])).collect();
    visible.sort_by_cached_key(|&index| bindings.rank(all[index].1));
    visible.into_iter().try_fold(Value::END, |pairs, index| {
        let cell = loader.definitions.variables[index].1;
        let mut bound = loader.memory.base.bindings.cell(cell).bound;
        if !bound.is_delayed() {
            bound = loader.holding(&[pairs], |loader| {
                let symbol = loader.definitions.variables[index].0.stored(loader.memory)?;
                loader.memory.cons(symbol, bound).map(Value::delayed)
            })?;
            loader.memory.base.bindings.cell(cell).bound = bound;
        }
        loader.memory.cons(bound.undelayed(), pairs)
    })
}
