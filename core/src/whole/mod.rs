//! A whole program, lowered before any of it runs, for a back end that is not to come back for more.

mod data_as_functions;
mod system;
mod tasks;
mod written_forms;

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::code::{Origin, Routine, RoutineId};
use crate::diagnostics::DiagnosticInner;
use crate::law::Sets;
use crate::run::{MachineInner, Subr};
use crate::term::{Namespace, TermInner};
use crate::text::{Notation, Span, Style};
use crate::{Datum, Diagnostic, Dialect, Expr, Failure, ItemKind, Machine, Name, Number, Shape, Tree, Value};

/// What running an item comes to. Each routine takes no arguments.
#[derive(Clone)]
pub enum Work {
    /// It defines a function that is taken for granted.
    Nothing,
    /// It gives the name a function.
    Redefine(Name, Value),
    Define(Name, RoutineId),
    Print(RoutineId),
    Claim(RoutineId),
    Chain(Vec<RoutineId>),
    Law(Rc<Trial>),
}

/// How a law is tried. Each routine gives a function of a case so far. That lists the values of the variables that
/// have ranges, and then those of the others, each time the last one first.
pub struct Trial {
    pub ranges: Vec<RoutineId>,
    /// The first is the condition, which has a value only where it is true. The others are the sides.
    pub parts: Vec<RoutineId>,
    pub sets: Sets,
    pub variables: usize,
    pub most_cases: u64,
}

#[derive(Clone)]
pub struct Task {
    pub span: Span,
    pub notation: Notation,
    pub source: ItemKind,
    pub work: Work,
}

/// What a constant is.
pub enum Part {
    End,
    /// What a name has when it has no value.
    Unbound,
    Pair(Value, Value),
    Symbol(String),
    Number(Number),
    Function,
}

/// What a routine was made from.
pub struct Description {
    pub name: Option<Name>,
    pub source: Option<Expr>,
    pub is_item: bool,
    pub is_delayed: bool,
    /// It is, or stands in, a function that the back end has added.
    pub is_systems: bool,
}

pub struct Whole {
    machine: Machine,
    dialect: &'static dyn Dialect,
    /// Expressions are strings.
    pub has_strings: bool,
    /// What ends a list, if anything does.
    pub end_of_list: Option<Datum>,
    pub tasks: Vec<Task>,
    /// The functions that the program defines.
    pub functions: Vec<Value>,
    pub has_numbers: bool,
    /// It may use an expression as a function, or give one to eval.
    pub evaluates: bool,
    /// It may look up what a symbol names.
    pub looks_up_names: bool,
    /// The functions that are traced from the start, if it may trace any.
    pub traced: Option<Vec<Name>>,
    defined: FxHashSet<Name>,
    used_undefined: FxHashSet<Name>,
}

pub fn refusal(what: &str, why: &str, span: Span) -> Diagnostic {
    let mut refusal = Diagnostic::new(format!("{what} cannot be compiled for the 704"), span);
    refusal.notes.push(why.to_owned());
    refusal
}

impl Whole {
    pub fn routine(&mut self, id: RoutineId) -> Result<Rc<Routine>, Failure> {
        self.machine.loader().routine(id)
    }

    /// The routine of a function, or of the field that its closures have.
    pub fn routine_of(&self, function: Value) -> RoutineId {
        if function.is_mark() {
            RoutineId(function.mark_number())
        } else {
            self.machine.memory.routine_in(function)
        }
    }

    pub fn function(&self, id: RoutineId) -> Description {
        let procedure = self.machine.functions.procedure(id);
        let (function, is_item) =
            (procedure.map(|it| &it.function), procedure.is_some_and(|it| it.origin == Origin::Item));
        Description {
            name: function.and_then(|it| it.name.clone()),
            source: function
                .and_then(|it| if is_item { it.body.source() } else { it.source.as_ref() })
                .cloned(),
            is_item,
            is_delayed: function.is_some_and(|it| it.is_delayed),
            is_systems: procedure.and_then(|it| it.owner.as_ref()).is_some_and(Name::is_systems)
                && procedure.is_some_and(|it| it.origin != Origin::Item),
        }
    }

    pub fn part(&self, value: Value) -> Part {
        match value {
            Value::END => return Part::End,
            Value::UNBOUND => return Part::Unbound,
            _ if value.is_mark() => return Part::Function,
            _ => {}
        }
        match (self.machine.halves(value), self.machine.tree(value).shape()) {
            (Some([first, rest]), _) => Part::Pair(first, rest),
            (_, Shape::Atom(name)) => Part::Symbol(name.into_owned()),
            (_, Shape::Number(number)) => Part::Number(number),
            _ => Part::Function,
        }
    }

    pub fn builtin(&self, id: RoutineId) -> Option<Rc<Subr>> {
        self.machine.functions.subr(id).cloned()
    }

    pub fn library_value(&mut self, name: &Name) -> Option<Value> {
        self.machine.loader().library_value(name).ok().flatten()
    }

    /// Whether the program defines the name.
    pub fn defines(&self, name: &Name) -> bool {
        self.defined.contains(name)
    }

    /// The names of the program, the library and the connectives, but for an endless family such as `cadr`.
    pub fn names(&self) -> Vec<Name> {
        let library = self.machine.definitions.system_names(&*self.machine.language).filter(Name::is_read);
        let connectives = ["and", "or", "not", "implies"].map(Name::new);
        let mut names: Vec<Name> = library.chain(self.defined.iter().cloned()).chain(connectives).collect();
        names.sort();
        names.dedup();
        names
    }

    pub fn is_elementary(&self, name: &Name) -> bool {
        self.machine.language.is_elementary(name)
    }

    /// What a name that is looked up holds before it is defined.
    pub fn first_value(&self, name: &Name) -> Value {
        let library = self.machine.definitions.value(Namespace::Library, name, &self.machine.memory);
        library.filter(|_| self.used_undefined.contains(name)).unwrap_or(Value::UNBOUND)
    }

    /// Whether the name's symbol could be used as a function.
    fn names_function(&self, name: &Name) -> bool {
        self.defined.contains(name) || self.library_has(name)
    }

    fn library_has(&self, name: &Name) -> bool {
        self.machine.definitions.value(Namespace::Library, name, &self.machine.memory).is_some()
            || self.machine.language.derived_function(name).is_some()
    }

    pub fn notations(&self) -> Vec<Notation> {
        [Notation::Commas, Notation::Blanks]
            .into_iter()
            .filter(|&notation| self.tasks.iter().any(|task| task.notation == notation))
            .collect()
    }

    pub fn truth(&self, holds: bool) -> Value {
        self.machine.truth(holds)
    }

    pub fn constant(&mut self, datum: &Datum) -> Result<Value, Diagnostic> {
        let value = self.machine.memory.store(datum).map_err(|limit| Diagnostic::of(limit, Span::NOWHERE))?;
        self.machine.keep(value);
        Ok(value)
    }

    /// A constant, shortened.
    pub fn printed(&self, value: Value) -> String {
        self.machine.brief(value)
    }

    /// The whole text of a constant.
    pub fn spelt(&self, datum: &Datum, notation: Notation) -> String {
        let style = Style { notation, ascii: self.machine.options().ascii };
        style.abridged(self.dialect, Tree::Written(datum), usize::MAX)
    }

    pub fn item_text(&self, item: &ItemKind, width: usize) -> String {
        self.machine.wording().laid_out(width, |layout| layout.item(item))
    }

    pub fn text(&self, expr: &Expr) -> String {
        self.machine.wording().expression_text(expr)
    }
}
