//! The memory of the IBM 704 (paper §4). Every value of every dialect lives here.

mod adjoining;
pub(crate) mod barrier;
mod base;
mod bindings;
mod bitmap;
mod changes;
mod events;
mod free_storage;
mod image;
mod listing;
mod mark;
mod numbers;
mod properties;
mod push_down;
mod registers;
mod routines;
mod symbols;
#[cfg(test)]
mod tests;
mod trees;
mod wide;
mod word;

pub(crate) use bindings::Bindings;
pub use bindings::{Cell, Hidden, NameId};
pub use changes::Places;
pub use events::{Cycle, Event, Events};
pub use free_storage::{Reclaim, Reclamation};
pub use image::Images;
pub use listing::{Contents, Inspect, Register};
pub(crate) use numbers::Scalar;
pub use properties::PropertyLists;
pub(crate) use push_down::{Frame, PushDownList, WINDOW};
pub(crate) use registers::{Registers, Words};
pub use routines::RoutineId;
pub use symbols::{ObjectList, character_of, encode};
pub use word::Value;
pub(crate) use word::{WORD, Word, kind};

use crate::{Limit, Storage};
use barrier::Barrier;
use base::BaseRegisters;
use bitmap::Wide;
use changes::Changes;
use free_storage::FreeStorage;
use routines::RoutineTable;
use symbols::Symbols;

/// Registers free when the user's program is read (paper §4c).
const FREE_AT_START: u32 = 15_000;
/// Locations from here up do not fit a 15-bit field, or are the marks of atoms.
const NARROW_LIMIT: u32 = 0o77776;

/// Consecutive free registers, as byte offsets, from which cons takes without further ado.
/// Empty while the memory is the 704's, whose free registers form a list.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
#[allow(missing_docs)]
pub struct Run {
    pub next: u32,
    pub end: u32,
}

impl Run {
    fn length(self) -> u32 {
        (self.end - self.next) / WORD
    }
}

/// The simulated memory with its collector.
///
/// Any allocation may reclaim. A value survives it if the push-down list or a base register
/// reaches it; [`Memory::holding`] protects the others. One that has not survived, or that is
/// another memory's, gives wrong answers or errors and does no other harm.
pub struct Memory {
    pub(crate) registers: Registers,
    pub(crate) run: Run,
    /// The runs that come next, last first. Short ones are found many at a time.
    pub(crate) holes: Vec<Run>,
    pub(crate) base: BaseRegisters,
    pub(crate) routines: RoutineTable,
    pub(crate) barrier: Barrier,
    symbols: Symbols,
    free: FreeStorage,
    wide: Option<Wide>,
    storage: Storage,
    stress: bool,
    /// Registers in use or free; those above have never been touched.
    size: u32,
    /// Words handed out, counting the whole of the current run and of the holes.
    taken: u64,
    /// Words that the host has gone through for the program, and not yet counted as steps.
    effort: std::cell::Cell<u64>,
    reclamations: u64,
    live: u64,
    /// Every number hangs on an association list, as on the 704.
    pub(crate) hangs_numbers: bool,
    /// Until a float exists, compiled code need not provide for any.
    pub(crate) has_floats: bool,
    newest_large: adjoining::NewestLarge,
    /// Absent unless programs may change list structure.
    changes: Option<Changes>,
    image: Option<image::Image>,
}

/// Runs `work` on whatever has a memory, with the values safe from reclamation, and lets go of all that it left held.
#[inline]
pub(crate) fn holding<Owner, T>(
    owner: &mut Owner,
    memory: impl Fn(&mut Owner) -> &mut Memory,
    values: &[Value],
    work: impl FnOnce(&mut Owner) -> T,
) -> T {
    let before = memory(owner).base.held.len();
    memory(owner).base.held.extend_from_slice(values);
    let result = work(owner);
    memory(owner).base.held.truncate(before);
    result
}

impl Memory {
    /// A memory whose lists end in the atom `end`, or else in the null expression.
    /// It takes the system's own words until [`Memory::open`] forms the free-storage list.
    pub(crate) fn new(storage: Storage, end: Option<&str>) -> Result<Self, Limit> {
        let mut memory = Self {
            registers: Registers::new(storage.words().max(1)),
            run: Run::default(),
            holes: Vec::new(),
            effort: std::cell::Cell::new(0),
            base: BaseRegisters::default(),
            routines: RoutineTable::default(),
            barrier: Barrier::default(),
            symbols: Symbols::default(),
            free: FreeStorage::default(),
            wide: None,
            storage,
            stress: false,
            size: 0,
            taken: 0,
            reclamations: 0,
            live: 0,
            hangs_numbers: storage == Storage::Ibm704,
            has_floats: false,
            newest_large: Default::default(),
            changes: None,
            image: None,
        };
        memory.barrier.cover(memory.capacity().min(NARROW_LIMIT));
        memory.lay_foundation(end)?;
        Ok(memory)
    }

    /// Makes the free-storage list, of `free` registers or the paper's 15,000.
    pub(crate) fn open(&mut self, free: Option<u32>, stress: bool) {
        let system = Value(self.run.next).location();
        let wanted =
            free.unwrap_or(if self.capacity() < NARROW_LIMIT { NARROW_LIMIT } else { FREE_AT_START });
        self.size = self.registers.grow(system.saturating_add(wanted).min(NARROW_LIMIT));
        self.run = Run::default();
        self.taken = 0;
        self.live = system.into();
        self.stress = stress;
        self.form_free_storage(system);
    }

    fn capacity(&self) -> u32 {
        self.registers.capacity
    }

    fn may_widen(&self) -> bool {
        self.capacity() > NARROW_LIMIT + 2
    }

    fn exhausted(&self) -> Limit {
        Limit::Storage(if self.storage == Storage::Ibm704 {
            self.free.ceiling.unwrap_or(self.size)
        } else {
            self.capacity()
        })
    }

    #[inline]
    pub(crate) fn word(&self, value: Value) -> Word {
        self.registers.word(value)
    }

    /// The address and decrement of a pair; `None` for any other value.
    #[inline]
    pub fn pair(&self, value: Value) -> Option<(Value, Value)> {
        value.is_pair().then(|| self.word(value)).map(|word| (word.address, word.decrement))
    }

    /// Whether the value is a symbol or a number.
    #[inline]
    pub fn is_atom(&self, value: Value) -> bool {
        if value == Value::END { self.word(value).address == Value::ATOM_MARK } else { value.is_atomic() }
    }

    /// Whether the value is a closure or a built-in function.
    pub fn is_function(&self, value: Value) -> bool {
        value.kind() == kind::OTHER && self.word(value).address.mark_kind() == kind::ROUTINE
    }

    /// The routine of a function's word or a delayed argument's.
    pub(crate) fn routine_in(&self, word: Value) -> RoutineId {
        RoutineId(self.word(word).address.mark_number())
    }

    /// The same, if the value is a function.
    pub(crate) fn routine_of(&self, value: Value) -> Option<RoutineId> {
        self.is_function(value).then(|| self.routine_in(value))
    }

    /// The value of an argument, unless that is delayed and still to be evaluated.
    pub(crate) fn remembered(&self, argument: Value) -> Option<Value> {
        let value = if argument.is_delayed() { self.word(argument).address } else { argument };
        (!value.is_mark()).then_some(value)
    }

    /// The addresses along a chain of decrements, up to the first that is no pair.
    pub fn elements(&self, list: Value) -> impl Iterator<Item = Value> {
        self.tails(list).map(|tail| self.word(tail).address)
    }

    /// The elements, if the value is a list that ends properly.
    pub fn list_elements(&self, list: Value) -> Option<Vec<Value>> {
        let elements: Vec<Value> = self.elements(list).collect();
        let end = elements.iter().fold(list, |tail, _| self.word(tail).decrement);
        (end == Value::END).then_some(elements)
    }

    /// Takes a register from free storage and fills it. Both arguments survive the allocation.
    #[inline]
    pub fn cons(&mut self, address: Value, decrement: Value) -> Result<Value, Limit> {
        if self.run.next == self.run.end {
            self.holding(&[address, decrement], Self::replenish)?;
        }
        Ok(self.fill_next(Word { address, decrement }).with_kind(address.kind_of_word()))
    }

    /// Takes the next register of a run that has one.
    #[inline]
    fn fill_next(&mut self, word: Word) -> Value {
        let register = Value(self.run.next);
        self.run.next += WORD;
        self.registers.set_word(register, word);
        register
    }

    /// A list of the values.
    pub fn list(&mut self, elements: &[Value]) -> Result<Value, Limit> {
        self.add_effort(elements.len());
        self.holding(elements, |memory| {
            elements.iter().rev().try_fold(Value::END, |rest, &first| memory.cons(first, rest))
        })
    }

    /// Runs `work` with the values safe from reclamation.
    #[inline]
    pub fn holding<T>(&mut self, values: &[Value], work: impl FnOnce(&mut Self) -> T) -> T {
        holding(self, |memory| memory, values, work)
    }

    /// Overwrites a word that is in use.
    #[inline]
    pub(crate) fn overwrite(&mut self, register: Value, word: Word) {
        self.barrier.overwrite(&mut self.registers[..], register, word);
    }

    pub(crate) fn set_decrement(&mut self, register: Value, decrement: Value) {
        self.overwrite(register, Word { decrement, ..self.word(register) });
    }

    /// Makes the run of free registers non-empty, reclaiming if need be.
    pub(crate) fn replenish(&mut self) -> Result<(), Limit> {
        if self.size == 0 {
            // The system's own words are never reclaimed.
            self.run.end =
                Value::at(self.registers.grow((Value(self.run.end).location() + 1024).min(NARROW_LIMIT))).0;
            return if self.run.next < self.run.end { Ok(()) } else { Err(self.exhausted()) };
        }
        if let Some(hole) = self.holes.pop() {
            self.run = hole;
            return Ok(());
        }
        let run = if self.wide.is_some() { self.next_wide_run(1)? } else { self.next_free_register()? };
        self.start_run(run);
        self.gather_holes();
        Ok(())
    }

    fn start_run(&mut self, run: Run) {
        self.taken = self.words_taken() + u64::from(run.length());
        self.run = run;
        self.holes.clear();
    }

    /// Words that the user's program has taken from free storage.
    pub fn words_taken(&self) -> u64 {
        self.taken - self.holes.iter().chain([&self.run]).map(|run| u64::from(run.length())).sum::<u64>()
    }

    pub(crate) fn add_effort(&self, words: usize) {
        self.effort.update(|effort| effort + words as u64);
    }

    pub(crate) fn take_effort(&self) -> u64 {
        self.effort.take()
    }

    /// Words that the last reclamation found to be in use.
    pub(crate) fn words_live(&self) -> u64 {
        self.live
    }

    /// Reclamation cycles so far.
    pub(crate) fn reclamations(&self) -> u64 {
        self.reclamations
    }
}
