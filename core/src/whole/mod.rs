//! A whole program, lowered before any of it runs, for a back end that is not to come back for more.

mod data_as_functions;
mod tasks;
mod written_forms;

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::code::{Origin, Routine, RoutineId};
use crate::diagnostics::DiagnosticInner;
use crate::dialect::read_program;
use crate::law::Sets;
use crate::program::ItemKindInner;
use crate::run::loading::Body;
use crate::run::{MachineInner, Subr};
use crate::term::{Namespace, TermInner};
use crate::text::{Notation, Span, Style};
use crate::{
    Datum, Diagnostic, Dialect, Expr, Failure, ItemKind, Machine, Name, Number, Options, Shape, Tree, Value,
};

pub const NO_EVAL: &str = "the compiled program has no eval, unless it defines its own";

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
    /// Each routine gives a function of a case. The first is the condition, which has a value only where
    /// it is true. The others are the sides.
    Law(Vec<RoutineId>, Rc<Sets>),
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
    Builtin(Rc<Subr>),
}

/// What a routine was made from.
pub struct Description {
    pub name: Option<Name>,
    pub source: Option<Expr>,
    pub is_item: bool,
    pub is_delayed: bool,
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
    defined: FxHashSet<Name>,
    used_undefined: FxHashSet<Name>,
}

pub fn refusal(what: &str, why: &str, span: Span) -> Diagnostic {
    let mut refusal = Diagnostic::new(format!("{what} cannot be compiled for the 704"), span);
    refusal.notes.push(why.to_owned());
    refusal
}

impl Whole {
    /// Loads the definition of this name in the text, as a function of the library.
    pub fn add_substitute(&mut self, name: &Name, text: &str) -> Option<RoutineId> {
        let items = read_program(self.dialect, &Options::default(), text, None).items;
        let (_, value) = items.iter().filter_map(|item| item.kind.defined()).find(|(own, _)| *own == name)?;
        let function = self.machine.loader().load(value, Some(name), Origin::Library, None).ok()?;
        self.machine.keep(function);
        Some(self.routine_of(function))
    }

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
            _ => match self.machine.functions.body(self.routine_of(value)) {
                Body::Builtin(subr) => Part::Builtin(subr.clone()),
                _ => Part::Function,
            },
        }
    }

    pub fn library_value(&mut self, name: &Name) -> Option<Value> {
        self.machine.loader().library_value(name).ok().flatten().filter(|_| !self.defined.contains(name))
    }

    /// What a name that is looked up holds before it is defined.
    pub fn first_value(&self, name: &Name) -> Value {
        let library = self.machine.definitions.value(Namespace::Library, name, &self.machine.memory);
        library.filter(|_| self.used_undefined.contains(name)).unwrap_or(Value::UNBOUND)
    }

    /// Whether the name's symbol could be used as a function.
    pub fn names_function(&self, name: &Name) -> bool {
        self.defined.contains(name)
            || self.machine.definitions.value(Namespace::Library, name, &self.machine.memory).is_some()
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
