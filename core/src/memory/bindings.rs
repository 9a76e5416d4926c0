//! What each global name stands for, and the bindings of dynamic variables.
//!
//! A dynamic variable has one cell, which holds its newest binding, so that looking it up
//! takes constant time. The bindings that it hides wait on a stack.

use super::{Memory, Value};

/// The number of a global or dynamic name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NameId(pub(crate) u32);

impl NameId {
    /// The place of its cell.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a name stands for. Compiled code works on these and on the hidden bindings directly.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Cell {
    /// The newest binding. Once it is on a list of pairs, the delayed location of its pair.
    pub bound: Value,
    /// The level of the call that made that binding.
    pub owner: u32,
    /// The global value.
    pub defined: Value,
}

/// The first two fields of a cell, as they were before the call at the level `hidden_at` bound it.
#[derive(Clone, Copy)]
#[repr(C)]
#[allow(missing_docs)]
pub struct Hidden {
    pub bound: Value,
    pub owner: u32,
    pub name: NameId,
    pub hidden_at: u32,
}

/// The bottom of the stack, which no call has hidden.
const FLOOR: Hidden = Hidden { bound: Value::END, owner: 0, name: NameId(0), hidden_at: 0 };

pub(crate) struct Bindings {
    pub(crate) cells: Vec<Cell>,
    /// The cells of symbols that are not on the object list. Such a symbol lives while it has a binding or a value.
    unlisted: Vec<(NameId, Value)>,
    /// The first `height` are in use.
    pub(crate) hidden: Vec<Hidden>,
    pub(crate) height: usize,
    /// A call's level is the number of the interpreter's frames and of these calls of compiled code.
    pub(crate) compiled_calls: u32,
}

impl Default for Bindings {
    fn default() -> Self {
        Self { cells: Vec::new(), unlisted: Vec::new(), hidden: vec![FLOOR], height: 1, compiled_calls: 0 }
    }
}

impl Bindings {
    pub(crate) fn add(&mut self, defined: Value, unlisted: Option<Value>) -> NameId {
        let name = NameId(self.cells.len() as u32);
        self.cells.push(Cell { bound: Value::UNBOUND, owner: 0, defined });
        self.unlisted.extend(unlisted.map(|symbol| (name, symbol)));
        name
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
        let first = self.hidden[..self.height].partition_point(|hidden| hidden.hidden_at < owner);
        first + self.hidden[first..self.height].iter().take_while(|hidden| hidden.name != name).count()
    }

    pub(crate) fn defined(&self, name: NameId) -> Option<Value> {
        Some(self.cells[name.0 as usize].defined).filter(|&value| value != Value::UNBOUND)
    }

    /// The level of the call that has so many frames of the interpreter.
    #[inline(always)]
    pub(crate) fn level(&self, frames: usize) -> u32 {
        (frames as u32).wrapping_add(self.compiled_calls)
    }

    /// Binds the name for the call that has so many frames. A tail call overwrites what its caller
    /// bound, which keeps loops in constant space.
    #[inline(always)]
    pub(crate) fn bind(&mut self, name: NameId, value: Value, frames: usize) {
        let (level, Cell { bound, owner, .. }) = (self.level(frames), *self.cell(name));
        if owner != level {
            if self.height == self.hidden.len() {
                self.grow();
            }
            self.hidden[self.height] = Hidden { bound, owner, name, hidden_at: level };
            self.height += 1;
        }
        let cell = self.cell(name);
        (cell.bound, cell.owner) = (value, level);
    }

    #[cold]
    pub(crate) fn grow(&mut self) {
        self.hidden.resize(self.hidden.len() + 1024, FLOOR);
    }

    /// Undoes the bindings of the call that has so many frames, and of deeper ones.
    #[inline(always)]
    pub(crate) fn unbind(&mut self, frames: usize) {
        while self.height > 1 && self.hidden[self.height - 1].hidden_at >= self.level(frames) {
            self.height -= 1;
            let hidden = self.hidden[self.height];
            let cell = self.cell(hidden.name);
            (cell.bound, cell.owner) = (hidden.bound, hidden.owner);
        }
    }

    /// Whether there is room to hide another batch of bindings.
    pub(crate) fn has_room(&mut self) -> bool {
        self.height < 1 << 25 && self.hidden.try_reserve(1 << 16).is_ok()
    }

    pub(super) fn values(&self) -> impl Iterator<Item = Value> {
        let hidden = self.hidden[..self.height].iter().map(|hidden| hidden.bound);
        let is_used = |name: NameId| self.cells[name.index()].owner != 0 || self.defined(name).is_some();
        let symbols = self.unlisted.iter().filter(move |(name, _)| is_used(*name)).map(|&(_, symbol)| symbol);
        self.cells.iter().flat_map(|cell| [cell.bound, cell.defined]).chain(hidden).chain(symbols)
    }

    pub(super) fn count(&self) -> usize {
        self.cells.len() + self.height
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
