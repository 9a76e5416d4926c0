//! A whole program, lowered before any of it runs, for a back end that is not to come back for more.
//!
//! A name that is defined once, as a function, before anything can use it, is taken for granted.
//! Any other is looked up as the program runs.

mod data_as_functions;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::code::{Origin, Routine, RoutineId};
use crate::dialect::{self, written_call};
use crate::order::names_used_undefined;
use crate::run::{Body, FormContext};
use crate::term::Namespace;
use crate::text::{Notation, Span};
use crate::{
    Datum, Diagnostic, Dialect, Expr, Failure, Item, ItemKind, Kind, Limit, Machine, Name, Number, Options,
    Program, Scope, Shape, Value, deeper,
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
}

#[derive(Clone)]
pub struct Task {
    pub span: Span,
    pub notation: Notation,
    /// Its first expression.
    pub source: Option<Expr>,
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
    Builtin(&'static str),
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

/// The expression, with each `eval` or `apply` of a form that is written out replaced by what that means.
fn without_eval(
    expr: &Expr,
    hidden: &mut Vec<Name>,
    meaning: &dyn Fn(&Name, &[Expr]) -> Option<Expr>,
) -> Expr {
    if let Kind::Call(function, arguments) = expr.kind()
        && let Some(meant) =
            function.as_name().filter(|name| !hidden.contains(name)).and_then(|name| meaning(name, arguments))
        && !meant.free_names().iter().any(|name| hidden.contains(name))
    {
        // No `go` or `return` can leave a form, so it becomes a function.
        let inner =
            Expr::new(deeper(|| without_eval(&meant, &mut Vec::new(), meaning)).kind().clone(), expr.span);
        let function = Kind::Label(Name::of_symbol(""), Kind::Lambda(Vec::new(), inner).into());
        return Expr::new(Kind::Call(function.into(), Vec::new()), expr.span);
    }
    let outer = hidden.len();
    hidden.extend_from_slice(expr.bound_names());
    let changed = expr.map(|child| without_eval(child, hidden, meaning));
    hidden.truncate(outer);
    changed
}

impl Whole {
    pub fn of(
        dialect: &'static dyn Dialect,
        options: &Options,
        programs: &[Program],
    ) -> Result<Self, Diagnostic> {
        let items: Vec<(&Item, Notation)> = programs
            .iter()
            .flat_map(|program| program.items.iter().map(|item| (item, program.notation)))
            .collect();
        let first = items.first().map_or(Span::NOWHERE, |(item, _)| item.span);
        if dialect.rules(options.mode).scope == Scope::Dynamic {
            return Err(refusal(
                dialect.description().name,
                "its variables are dynamic, and its programs are data that may change as they run",
                first,
            ));
        }
        let own = Options { mode: options.mode, ascii: options.ascii, ..Options::default() };
        let mut machine = dialect::machine(dialect, own, Box::new(())).map_err(|limit| limit.at(first))?;
        machine.definitions.is_whole = true;
        let mut kinds = Vec::new();
        for (item, _) in &items {
            let read = |context: &FormContext<'_>| {
                dialect::with_surroundings(dialect, options, context, |around| {
                    dialect::meaning(dialect, item, around)
                })
            };
            kinds.push(
                machine
                    .read_form(&[], read)
                    .0
                    .map_err(|limit| limit.at(item.span))?
                    .pop()
                    .unwrap_or_else(|| item.kind.clone()),
            );
        }
        let mut counts: FxHashMap<Name, usize> = FxHashMap::default();
        kinds
            .iter()
            .filter_map(ItemKind::defined)
            .for_each(|(name, _)| *counts.entry(name.clone()).or_default() += 1);
        let meaning = |name: &Name, arguments: &[Expr]| {
            written_call(dialect, options, name, arguments).filter(|_| !counts.contains_key(name))
        };
        for kind in &mut kinds {
            kind.operands_mut().for_each(|expr| *expr = without_eval(expr, &mut Vec::new(), &meaning));
        }
        let used_undefined = names_used_undefined(kinds.iter());
        let (defined, functions) = (counts.keys().cloned().collect(), Vec::new());
        let is_number = |leaf: &Datum| matches!(leaf, Datum::Number(_));
        let has_numbers = kinds.iter().flat_map(ItemKind::operands).flat_map(Expr::descendants).any(|part| {
            part.as_datum().is_some_and(|datum| datum.leaves().any(is_number))
                || part.as_name().is_some_and(|name| matches!(name.symbol(), "PLUS" | "TIMES"))
        });
        let mut whole = Self { machine, tasks: Vec::new(), functions, has_numbers, defined, used_undefined };
        for (kind, (item, notation)) in kinds.iter().zip(items) {
            let work = whole
                .work(kind, &counts)
                .map_err(|failure| refusal("this", &failure.to_string(), item.span))?;
            let too_many =
                || refusal("a law", "its thousands of cases are too large for the 32,768 words", item.span);
            let source = kind.operands().first().map(|&expr| expr.clone());
            whole.tasks.push(Task { span: item.span, notation, source, work: work.ok_or_else(too_many)? });
        }
        match data_as_functions::find(&mut whole) {
            Some(span) => Err(refusal(
                "an expression that is used as a function",
                &format!("that is the built-in eval of a computed form, and {NO_EVAL}"),
                span,
            )
            .with_hint("pass the function itself, by its name in lower case or as a λ")),
            None => Ok(whole),
        }
    }

    fn load(&mut self, expr: &Expr) -> Result<RoutineId, Limit> {
        let word = self.machine.load_item(expr)?;
        self.machine.keep(word);
        Ok(self.routine_of(word))
    }

    fn work(&mut self, kind: &ItemKind, counts: &FxHashMap<Name, usize>) -> Result<Option<Work>, Failure> {
        Ok(Some(match kind {
            ItemKind::Definition(name, value) if value.parameters().is_some() => {
                let function = self.machine.load(value, Some(name), Origin::Definition, None)?;
                self.machine.keep(function);
                self.functions.push(function);
                if counts[name] == 1 && !self.used_undefined.contains(name) {
                    self.machine.set_global(name, function)?;
                    return Ok(Some(Work::Nothing));
                }
                self.machine.definitions.unsettle(name);
                Work::Redefine(name.clone(), function)
            }
            ItemKind::Definition(name, value) => {
                self.machine.definitions.unsettle(name);
                Work::Define(name.clone(), self.load(value)?)
            }
            ItemKind::Expression(expr) => Work::Print(self.load(expr)?),
            ItemKind::Claim(expr) => Work::Claim(self.load(expr)?),
            ItemKind::Equation(..) | ItemKind::Chain(_) => Work::Chain(
                kind.operands().into_iter().map(|side| self.load(side)).collect::<Result<_, _>>()?,
            ),
            _ => return Ok(None),
        }))
    }

    /// Loads the definition of this name among the items, as a function of the library.
    pub fn add_substitute(&mut self, name: &Name, items: &[Item]) -> Option<RoutineId> {
        let (_, value) = items.iter().filter_map(|item| item.kind.defined()).find(|(own, _)| *own == name)?;
        let function = self.machine.load(value, Some(name), Origin::Library, None).ok()?;
        self.machine.keep(function);
        Some(self.routine_of(function))
    }

    pub fn routine(&mut self, id: RoutineId) -> Result<Rc<Routine>, Failure> {
        self.machine.routine(id)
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
                Body::Builtin(builtin) => Part::Builtin(builtin.name),
                _ => Part::Function,
            },
        }
    }

    pub fn library_value(&mut self, name: &Name) -> Option<Value> {
        self.machine.library_value(name).ok().flatten().filter(|_| !self.defined.contains(name))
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

    pub fn symbol(&mut self, name: &str) -> Result<Value, Diagnostic> {
        self.machine.memory.intern(name).map_err(|limit| limit.at(Span::NOWHERE))
    }

    /// A constant, shortened.
    pub fn printed(&self, value: Value) -> String {
        self.machine.brief(value)
    }

    pub fn text(&self, expr: &Expr) -> String {
        self.machine.expression_text(expr)
    }
}
