//! What each global name stands for, and the bindings of dynamic variables.
//!
//! A dynamic variable has one cell, which holds its newest binding, so that looking it up
//! takes constant time. The bindings that it hides wait on a stack.

use super::{Memory, Value};

/// The number of a global or dynamic name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NameId(pub(crate) u32);

#[derive(Clone, Copy)]
pub(crate) struct Cell {
    /// The newest binding. Once it is on a list of pairs, the delayed location of its pair.
    pub(crate) bound: Value,
    /// The depth of the call that made that binding.
    owner: u32,
    pub(crate) defined: Value,
}

#[derive(Clone, Copy)]
struct Hidden {
    name: NameId,
    bound: Value,
    owner: u32,
    hidden_at: u32,
}

#[derive(Default)]
pub(crate) struct Bindings {
    cells: Vec<Cell>,
    hidden: Vec<Hidden>,
}

impl Bindings {
    pub(crate) fn add(&mut self, defined: Value) -> NameId {
        self.cells.push(Cell { bound: Value::UNBOUND, owner: 0, defined });
        NameId(self.cells.len() as u32 - 1)
    }

    #[inline(always)]
    pub(crate) fn cell(&mut self, name: NameId) -> &mut Cell {
        &mut self.cells[name.0 as usize]
    }

    pub(crate) fn is_bound(&self, name: NameId) -> bool {
        self.cells[name.0 as usize].bound != Value::UNBOUND
    }

    /// How many bindings were made before the newest one of a name.
    pub(crate) fn rank(&self, name: NameId) -> usize {
        let owner = self.cells[name.0 as usize].owner;
        let first = self.hidden.partition_point(|hidden| hidden.hidden_at < owner);
        first + self.hidden[first..].iter().take_while(|hidden| hidden.name != name).count()
    }

    pub(crate) fn defined(&self, name: NameId) -> Option<Value> {
        Some(self.cells[name.0 as usize].defined).filter(|&value| value != Value::UNBOUND)
    }

    /// Binds the name for the call at `depth`. A tail call overwrites what its caller bound,
    /// which keeps loops in constant space.
    #[inline(always)]
    pub(crate) fn bind(&mut self, name: NameId, value: Value, depth: u32) {
        let cell = &mut self.cells[name.0 as usize];
        if cell.owner != depth {
            self.hidden.push(Hidden { name, bound: cell.bound, owner: cell.owner, hidden_at: depth });
            cell.owner = depth;
        }
        cell.bound = value;
    }

    /// Undoes the bindings of the calls at `depth` and deeper.
    #[inline(always)]
    pub(crate) fn unbind(&mut self, depth: u32) {
        while let Some(hidden) = self.hidden.pop_if(|hidden| hidden.hidden_at >= depth) {
            let cell = self.cell(hidden.name);
            (cell.bound, cell.owner) = (hidden.bound, hidden.owner);
        }
    }

    /// Whether there is room to hide another batch of bindings.
    pub(crate) fn has_room(&mut self) -> bool {
        self.hidden.len() < 1 << 25 && self.hidden.try_reserve(1 << 16).is_ok()
    }

    pub(super) fn values(&self) -> impl Iterator<Item = Value> {
        let hidden = self.hidden.iter().map(|hidden| hidden.bound);
        self.cells.iter().flat_map(|cell| [cell.bound, cell.defined]).chain(hidden)
    }

    pub(super) fn count(&self) -> usize {
        self.cells.len() + self.hidden.len()
    }
}

impl Memory {
    /// The newest binding of a name, or else its definition.
    pub(crate) fn look_up(&self, name: NameId) -> Option<Value> {
        let cell = self.base.bindings.cells[name.0 as usize];
        let value = match cell.bound {
            Value::UNBOUND => cell.defined,
            shared if shared.is_delayed() => self.word(shared).decrement,
            value => value,
        };
        (value != Value::UNBOUND).then_some(value)
    }

    /// Changes the newest binding of a name. False if it has none.
    pub(crate) fn assign(&mut self, name: NameId, value: Value) -> bool {
        match self.base.bindings.cell(name).bound {
            Value::UNBOUND => return false,
            shared if shared.is_delayed() => self.set_decrement(shared, value),
            _ => self.base.bindings.cell(name).bound = value,
        }
        true
    }
}
