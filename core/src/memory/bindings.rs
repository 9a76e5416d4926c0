//! What each global name stands for, and the bindings of dynamic variables.
//!
//! A dynamic variable has one cell, which holds its newest binding, so that looking it up
//! takes constant time. The bindings that it hides wait on a stack.

use super::barrier::Barrier;
use super::{Memory, Value, Word, Words};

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
    /// A pair whose address is kept the same as the global value. While there is one, nothing else depends on
    /// that value, so an assignment need only store it.
    pub mirror: Value,
}

impl Cell {
    /// A variable's newest binding, or else its global value.
    #[inline(always)]
    pub(crate) fn value(&self, memory: &(impl Words + ?Sized)) -> Option<Value> {
        if !self.bound.is_delayed() {
            return Some(self.bound);
        }
        let value =
            if self.bound == Value::UNBOUND { self.defined } else { memory.word(self.bound).decrement };
        (value != Value::UNBOUND).then_some(value)
    }

    /// [`Memory::assign`], for those who have the memory's parts at hand.
    #[inline(always)]
    pub(crate) fn assign(
        &mut self,
        value: Value,
        memory: &mut (impl Words + ?Sized),
        barrier: &mut Barrier,
    ) -> bool {
        match self.bound {
            plain if !plain.is_delayed() => self.bound = value,
            Value::UNBOUND => return self.assign_global(value, memory, barrier),
            pair => barrier.overwrite(memory, pair, Word { decrement: value, ..memory.word(pair) }),
        }
        true
    }

    /// The same for the global value, whatever is bound.
    #[inline(always)]
    pub(crate) fn assign_global(
        &mut self,
        value: Value,
        memory: &mut (impl Words + ?Sized),
        barrier: &mut Barrier,
    ) -> bool {
        if self.mirror.is_pair() {
            self.defined = value;
            barrier.overwrite(memory, self.mirror, Word { address: value, ..memory.word(self.mirror) });
        }
        self.mirror.is_pair()
    }
}

/// The first two fields of a cell, as they were before the call at the level `hidden_at` bound it.
#[derive(Clone, Copy)]
#[repr(C)]
#[allow(missing_docs)]
pub struct Hidden {
    pub bound: Value,
    pub owner: u32,
    /// The number of the name. The highest bit is no part of that.
    pub name: u32,
    pub hidden_at: u32,
}

/// The binding has been gone through in search of the names that are bound. Since a new one lacks this bit, all that
/// lie below one that has it are unchanged.
const SURVEYED: u32 = 1 << 31;

impl Hidden {
    #[inline(always)]
    fn name(self) -> NameId {
        NameId(self.name & !SURVEYED)
    }
}

/// So many are quicker to go through than to survey.
const FEW_BINDINGS: usize = 32;

/// The bottom of the stack, which no call has hidden.
const FLOOR: Hidden = Hidden { bound: Value::END, owner: 0, name: SURVEYED, hidden_at: 0 };

pub(crate) struct Bindings {
    pub(crate) cells: Vec<Cell>,
    /// The cells of symbols that are not on the object list. Such a symbol lives while it has a binding or a value.
    unlisted: Vec<(NameId, Value)>,
    /// The first `height` are in use.
    pub(crate) hidden: Vec<Hidden>,
    pub(crate) height: usize,
    /// Each name among those that have been surveyed, with the place of its oldest binding.
    oldest: Vec<(usize, NameId)>,
    /// A call's level is the number of the interpreter's frames and of these calls of compiled code.
    pub(crate) compiled_calls: u32,
}

impl Default for Bindings {
    fn default() -> Self {
        Self {
            cells: Vec::new(),
            unlisted: Vec::new(),
            hidden: vec![FLOOR],
            height: 1,
            oldest: Vec::new(),
            compiled_calls: 0,
        }
    }
}

impl Bindings {
    pub(crate) fn add(&mut self, defined: Value, unlisted: Option<Value>) -> NameId {
        let name = NameId(self.cells.len() as u32);
        self.cells.push(Cell { bound: Value::UNBOUND, owner: 0, defined, mirror: Value::END });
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

    /// Adds the names that have bindings to a list, in time that does not depend on the depth of the calls.
    /// Unless `is_ordered`, they need not be in the order in which the newest binding of each was made.
    pub(crate) fn list_bound(&mut self, names: &mut Vec<NameId>, is_ordered: bool) {
        if self.height <= FEW_BINDINGS {
            let is_newest = |hidden: &&Hidden| self.cells[hidden.name().index()].owner == hidden.hidden_at;
            let newest = self.hidden[1..self.height].iter().filter(is_newest).map(|hidden| hidden.name());
            return names.extend(newest.filter(|&name| self.is_bound(name)));
        }
        let fresh = self.hidden[..self.height]
            .iter()
            .rposition(|own| own.name & SURVEYED != 0)
            .map_or(1, |last| last + 1);
        self.oldest.truncate(self.oldest.partition_point(|&(place, _)| place < fresh));
        for (hidden, place) in self.hidden[fresh..self.height].iter_mut().zip(fresh..) {
            if hidden.owner == 0 {
                self.oldest.push((place, hidden.name()));
            }
            hidden.name |= SURVEYED;
        }
        names.extend(self.oldest.iter().map(|&(_, name)| name).filter(|&name| self.is_bound(name)));
        if is_ordered {
            names.sort_by_cached_key(|&name| self.rank(name));
        }
    }

    /// How many bindings were made before the newest one of a name.
    fn rank(&self, name: NameId) -> usize {
        let owner = self.cells[name.0 as usize].owner;
        let first = self.hidden[..self.height].partition_point(|hidden| hidden.hidden_at < owner);
        first + self.hidden[first..self.height].iter().take_while(|hidden| hidden.name() != name).count()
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
            self.hidden[self.height] = Hidden { bound, owner, name: name.0, hidden_at: level };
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
            let cell = self.cell(hidden.name());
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
        self.cells
            .iter()
            .flat_map(|cell| [cell.bound, cell.defined, cell.mirror])
            .chain(hidden)
            .chain(symbols)
    }

    pub(super) fn count(&self) -> usize {
        self.cells.len() + self.height
    }
}

impl Memory {
    /// The newest binding of a name, or else its definition.
    pub(crate) fn look_up(&self, name: NameId) -> Option<Value> {
        self.base.bindings.cells[name.index()].value(&self.registers[..])
    }

    /// Changes the newest binding of a name, or else a global value that has a mirror. False if it has neither.
    pub(crate) fn assign(&mut self, name: NameId, value: Value) -> bool {
        self.base.bindings.cell(name).assign(value, &mut self.registers[..], &mut self.barrier)
    }
}
