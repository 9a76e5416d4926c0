//! The dynamic bindings as a list of pairs, which closures carry and programs may look at.
//!
//! A binding gets its pair when one is first asked for. From then on the pair is the binding, so an
//! assignment is seen by all who have it.

use rustc_hash::FxHashMap;

use super::Machine;
use crate::code::Assumption;
use crate::memory::{NameId, ObjectList};
use crate::term::Namespace;
use crate::{Failure, Limit, Name, Shape, Value};

#[derive(Default)]
pub(super) struct DynamicVariables {
    all: Vec<(Name, NameId)>,
    /// The interned symbols that have stood for them, so that their print names need not be read.
    cells: FxHashMap<Value, NameId>,
}

impl Machine {
    /// The cell of a name that is about to be bound dynamically.
    pub(super) fn dynamic_cell(&mut self, name: &Name) -> Result<NameId, Limit> {
        self.derive(name)?;
        let cell = self.definitions.cell(name, &mut self.memory);
        if self.definitions.dynamic.insert(name.clone()) {
            self.forms.forget_recent();
            self.invalidate(&Assumption::Value(name.clone()));
            self.variables.all.push((name.clone(), cell));
        }
        Ok(cell)
    }

    fn bind_cell(&mut self, cell: NameId, value: Value) {
        let base = &mut self.memory.base;
        base.bindings.bind(cell, value, base.push_down.frames.len());
    }

    /// Binds a dynamic variable until the running built-in function, or its tail call, returns.
    pub fn bind(&mut self, name: &Name, value: Value) -> Result<(), Limit> {
        let cell = self.holding(&[value], |machine| machine.dynamic_cell(name))?;
        self.bind_cell(cell, value);
        Ok(())
    }

    /// Changes the newest binding of a dynamic variable, or else the name's global value.
    pub fn assign(&mut self, name: &Name, value: Value) -> Result<(), Failure> {
        let is_assigned =
            self.definitions.cells.get(name).is_some_and(|&cell| self.memory.assign(cell, value));
        if is_assigned { Ok(()) } else { (self.definitions.keeper.value)(self, name, value) }
    }

    /// `FUNCTION`: the function with the dynamic bindings that are visible now.
    #[doc(hidden)]
    pub fn funarg(&mut self, function: Value) -> Result<Value, Limit> {
        let pairs = self.holding(&[function], |machine| machine.visible_pairs(|_| true))?;
        let carried = self.memory.cons(function, pairs)?;
        self.memory.cons(self.functions.funarg.field(), carried)
    }
}

#[doc(hidden)]
impl Machine {
    /// The newest binding of a name, or else its global value.
    pub fn look_up(&self, name: &Name) -> Option<Value> {
        self.definitions.value(Namespace::Dynamic, name, &self.memory)
    }

    /// The visible bindings of the wanted variables, the newest first.
    pub fn visible_pairs(&mut self, is_wanted: impl Fn(&Name) -> bool) -> Result<Value, Limit> {
        let (bindings, all) = (&self.memory.base.bindings, &self.variables.all);
        let is_visible = |&index: &usize| bindings.is_bound(all[index].1) && is_wanted(&all[index].0);
        let mut visible: Vec<usize> = (0..all.len()).filter(is_visible).collect();
        visible.sort_by_cached_key(|&index| bindings.rank(all[index].1));
        visible.into_iter().try_fold(Value::END, |pairs, index| {
            let pair = self.holding(&[pairs], |machine| machine.pair_of(index))?;
            self.memory.cons(pair, pairs)
        })
    }

    fn pair_of(&mut self, variable: usize) -> Result<Value, Limit> {
        let (name, cell) = &self.variables.all[variable];
        let mut bound = self.memory.base.bindings.cell(*cell).bound;
        if !bound.is_delayed() {
            let symbol = self.memory.intern(name.symbol())?;
            bound = self.memory.cons(symbol, bound)?.delayed();
            self.memory.base.bindings.cell(*cell).bound = bound;
        }
        Ok(bound.undelayed())
    }

    /// Leaves no variable bound, for as long as [`Machine::bind`] would bind one.
    pub fn hide_bindings(&mut self) {
        for index in 0..self.variables.all.len() {
            let (_, cell) = self.variables.all[index];
            if self.memory.base.bindings.is_bound(cell) {
                self.bind_cell(cell, Value::UNBOUND);
            }
        }
    }

    /// Makes dotted pairs the bindings of their variables. Of a repeated name the first counts.
    /// The list is an argument of `function`, and must be safe from reclamation.
    pub fn bind_pairs(&mut self, function: &str, pairs: Value) -> Result<(), Failure> {
        for pair in self.list_argument(function, pairs)?.into_iter().rev() {
            let cell = self.memory.pair(pair).map(|(variable, _)| self.cell_of(variable)).transpose()?;
            let wrong = || self.needs(function, "dotted pairs of a variable and its value", pair);
            self.bind_cell(cell.flatten().ok_or_else(wrong)?, pair.delayed());
        }
        Ok(())
    }

    fn cell_of(&mut self, variable: Value) -> Result<Option<NameId>, Limit> {
        if let Some(&cell) = self.variables.cells.get(&variable) {
            return Ok(Some(cell));
        }
        let cell = self.dynamic_cell(&match self.tree(variable).shape() {
            Shape::Atom(name) => Name::of_symbol(&name),
            Shape::Number(number) => Name::new(&number.to_string()),
            _ => return Ok(None),
        })?;
        self.variables.cells.extend(self.memory.is_interned(variable).then_some((variable, cell)));
        Ok(Some(cell))
    }

    /// Lets a symbol be reclaimed, and its name be read as a new one. False for the machine's own.
    pub fn unintern(&mut self, symbol: Value) -> bool {
        let is_own = self.memory.is_indicator(symbol) || self.truth.of(symbol).is_some();
        if !is_own {
            self.variables.cells.remove(&symbol);
            self.forms.forget_recent();
            self.memory.unintern(symbol);
        }
        !is_own
    }
}
