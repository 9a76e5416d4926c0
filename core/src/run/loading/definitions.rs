//! What each name stands for: a dynamic binding, the user's definition, or the library's.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::variables::VariableTable;
use crate::memory::NameId;
use crate::run::{FormContext, Language, MachineInner};
use crate::term::Namespace;
use crate::text::Style;
use crate::{Expr, Failure, Machine, Memory, Name, Value};

/// After so many, a name is taken for a variable, and is looked up.
const MOST_UPHEAVALS: u32 = 2;

/// What reading a form asked about names, with the answers: were they the user's?
pub(super) type Answers = Vec<(Name, bool)>;

/// How a dialect whose definitions are data carries out those that the machine meets.
#[derive(Clone, Copy)]
pub struct Keeper {
    /// Defines a name as a λ or the label of one.
    pub function: fn(&mut Machine, &Name, &Expr) -> Result<(), Failure>,
    /// Gives a name a value, by a definition or an assignment.
    pub value: fn(&mut Machine, &Name, Value) -> Result<(), Failure>,
}

impl Default for Keeper {
    fn default() -> Self {
        Self {
            function: |machine, name, function| machine.loader().define_function(name, function),
            value: Machine::set_global,
        }
    }
}

#[derive(Default)]
pub(crate) struct Definitions {
    /// The names that have cells in the base registers, for their bindings and global values.
    pub(super) cells: FxHashMap<Name, NameId>,
    pub(super) library: FxHashMap<Name, Value>,
    pub(crate) defined: FxHashSet<Name>,
    /// The names that have been given a value since these were last taken.
    pub(crate) newly_defined: FxHashSet<Name>,
    pub(super) variables: VariableTable,
    /// The program may have a hold on a pair that a definition or a binding is made of.
    pub(crate) is_exposed: bool,
    /// How often, in this item, a new value of each name has made routines out of date.
    pub(super) upheavals: FxHashMap<Name, u32>,
    pub(crate) traced: FxHashSet<Name>,
    pub(super) may_change: bool,
    pub(crate) keeper: Keeper,
    /// The cell that is bound while an item is run in haste, if one can be.
    pub(crate) haste: Option<NameId>,
    /// The whole program is lowered before it runs, and never again.
    pub(crate) is_whole: bool,
    /// Such a program may have any of its functions traced as it runs.
    pub(crate) may_trace: bool,
}

impl Definitions {
    pub(crate) fn new(traced: &[String], may_change: bool) -> Self {
        Self { traced: traced.iter().map(|name| Name::new(name)).collect(), may_change, ..Self::default() }
    }

    pub(crate) fn value(&self, namespace: Namespace, name: &Name, memory: &Memory) -> Option<Value> {
        match (namespace, self.cells.get(name)) {
            (Namespace::Dynamic, Some(&cell)) => memory.look_up(cell),
            (Namespace::Global, Some(&cell)) => memory.base.bindings.defined(cell),
            _ => self.library.get(name).copied(),
        }
    }

    /// A definition that no form may mention is not kept as data.
    pub(crate) fn keeper_of(&self, name: &Name) -> Keeper {
        if name.is_systems() { Keeper::default() } else { self.keeper }
    }

    /// The name's cell, which starts with the library's value.
    pub(crate) fn cell(&mut self, name: &Name, memory: &mut Memory) -> NameId {
        let defined = self.library.get(name).copied().unwrap_or(Value::UNBOUND);
        *self
            .cells
            .entry(name.clone())
            .or_insert_with(|| memory.base.bindings.add(defined, name.unlisted_symbol()))
    }

    /// Whether something has bound or assigned the name, or is able to.
    pub(super) fn is_variable(&self, name: &Name) -> bool {
        self.cells.get(name).is_some_and(|&cell| self.variables.contains(cell))
    }

    /// Whether routines may take the name's global value for granted.
    pub(crate) fn is_steady(&self, name: &Name) -> bool {
        !self.is_variable(name) && self.upheavals.get(name).is_none_or(|&count| count < MOST_UPHEAVALS)
    }

    /// Has routines look the name up, until the next item.
    pub(crate) fn unsettle(&mut self, name: &Name) {
        self.upheavals.insert(name.clone(), MOST_UPHEAVALS);
    }

    pub(super) fn is_bound(&self, name: &Name, memory: &Memory) -> bool {
        self.cells.get(name).is_some_and(|&cell| memory.base.bindings.is_bound(cell))
    }

    /// Whether the user has defined the name, or it is a dynamic variable that is bound now.
    pub(super) fn is_users(&self, name: &Name, memory: &Memory) -> bool {
        self.defined.contains(name) || self.is_bound(name, memory)
    }

    pub(crate) fn begin_item(&mut self) {
        self.upheavals.clear();
    }

    /// [`Memory::assign`], for a name.
    pub(crate) fn assign(&self, name: &Name, value: Value, memory: &mut Memory) -> bool {
        self.cells.get(name).is_some_and(|&cell| memory.assign(cell, value))
    }

    /// The library's names and the elementary ones. One that ends in `_` is for the library's own use.
    pub(crate) fn system_names(&self, language: &dyn Language) -> impl Iterator<Item = Name> {
        let public = self.library.keys().filter(|name| !name.symbol().ends_with('_'));
        public.cloned().chain(language.elementary_names())
    }

    /// Those, and the names that the user has defined.
    pub(crate) fn known_names(&self, language: &dyn Language) -> Vec<Name> {
        let mut names: Vec<Name> = self.system_names(language).chain(self.defined.iter().cloned()).collect();
        names.retain(|name| name.is_read() && crate::text::is_name(name));
        names.sort();
        names.dedup();
        names
    }

    /// Lets the dialect read a form, and notes what that depended on.
    pub(crate) fn read_form<T>(
        &self,
        memory: &Memory,
        style: Style,
        pairs: &[Name],
        read: impl FnOnce(&FormContext<'_>) -> T,
    ) -> (T, Answers) {
        let answers = RefCell::new(Vec::new());
        let is_users = |name: &Name| {
            let answer = self.is_users(name, memory);
            answers.borrow_mut().push((name.clone(), answer));
            answer
        };
        let meaning = read(&FormContext { pairs, is_users: &is_users, style });
        let mut answers = answers.into_inner();
        answers.sort();
        answers.dedup();
        (meaning, answers)
    }
}
