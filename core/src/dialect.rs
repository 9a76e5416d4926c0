//! What a crate supplies to be a dialect.

use crate::text::{Lexicon, Parsed, Printer, Reading};
use crate::{
    Datum, Elementary, Expr, Failure, Item, ItemKind, Kind, Limit, Machine, Mode, Name, Role, Tree, Value,
};

/// A dialect in words, for `lisp704 dialects` and for messages.
#[derive(Clone, Copy, Debug)]
pub struct Description {
    /// Its name for `--dialect`, which is also its file ending.
    pub name: &'static str,
    /// Where it was published.
    pub origin: &'static str,
    /// What its expressions are.
    pub expressions: &'static str,
    /// Where its elementary functions are undefined.
    pub undefined: &'static str,
    /// An expression or two, as it prints them.
    pub example: &'static str,
}

/// How arguments reach a defined function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Arguments {
    /// Evaluated first, from left to right.
    ByValue,
    /// Evaluated only if used, and at most once.
    Substituted,
}

/// Which bindings a function sees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scope {
    /// Those of the place where it stands. An expression used as a function sees none.
    Lexical,
    /// The same, but an expression used as a function sees its caller's.
    CallersPairs,
    /// Those of the calls in progress.
    Dynamic,
}

/// The truth values, as names of atoms.
#[derive(Clone, Copy, Debug)]
pub struct Truth {
    /// What a test takes for true; predicates answer with the first.
    pub yes: &'static [&'static str],
    /// What a test takes for false; predicates answer with the first.
    pub no: &'static [&'static str],
    /// Any other value is true. If not, it is undefined as a test.
    pub others_are_true: bool,
}

impl Truth {
    /// Answers with T and F, and accepts no others.
    pub const LETTERS: Self = Self { yes: &["T"], no: &["F"], others_are_true: false };
    /// Answers with 1 and 0, and accepts T and F too.
    pub const DIGITS: Self = Self { yes: &["1", "T"], no: &["0", "F"], others_are_true: false };
}

/// How a dialect evaluates. Start from [`Rules::new`] and change what differs.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Rules {
    /// Its elementary functions and predicates.
    pub elementary: &'static [Elementary],
    /// Its truth values.
    pub truth: Truth,
    /// How arguments are bound.
    pub arguments: Arguments,
    /// Which bindings a function sees.
    pub scope: Scope,
    /// What ends a list: an atom, the null expression, or nothing if there is no such thing.
    pub end: Option<&'static str>,
    /// Whether there is a null expression.
    pub has_null: bool,
    /// Whether it has numbers and `prog`.
    pub program_feature: bool,
    /// An unbound variable, a missing argument and a conditional with no true test give the
    /// end of lists, and extra arguments are dropped.
    pub forgiving: bool,
    /// Library functions that no variable or definition can hide.
    pub fixed_names: &'static [&'static str],
}

impl Rules {
    /// Arguments by value, lexical scope, and neither NIL nor a null expression.
    pub const fn new(elementary: &'static [Elementary], truth: Truth) -> Self {
        Self {
            elementary,
            truth,
            arguments: Arguments::ByValue,
            scope: Scope::Lexical,
            end: None,
            has_null: false,
            program_feature: false,
            forgiving: false,
            fixed_names: &[],
        }
    }

    /// The elementary function with this name.
    pub fn elementary_named(&self, name: &Name, mode: Mode) -> Option<&'static Elementary> {
        let is_it = |spelling: &&str| spelling.eq_ignore_ascii_case(name.symbol());
        let named = |function: &&Elementary| {
            is_it(&function.name) || mode.synonyms && function.role.spellings().iter().any(is_it)
        };
        self.elementary.iter().find(named).filter(|function| function.name != "=" || name.symbol() != "=")
    }

    /// The elementary function with this role.
    pub fn elementary_for(&self, role: Role) -> Option<&'static Elementary> {
        self.elementary.iter().find(|function| function.role == role)
    }

    /// The expression that ends a list.
    pub fn end_of_list(&self) -> Option<Datum> {
        self.end.map(Datum::atom).or(self.has_null.then_some(Datum::Null))
    }
}

/// How many arguments a built-in function takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Arity {
    /// Just so many.
    Exactly(usize),
    /// So many or more.
    AtLeast(usize),
}

/// What a built-in function does when it is finished.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Reply {
    /// Gives a value.
    Value(Value),
    /// Has a function applied in its place, as a tail call.
    Apply(Value, Vec<Value>),
    /// Has a form evaluated in its place, with these bindings. Of a repeated name the first counts.
    Evaluate(Value, Vec<(Name, Value)>),
}

/// A library function that the dialect cannot express. Its arguments are evaluated first.
#[derive(Clone, Copy, Debug)]
pub struct Builtin {
    /// Its name.
    pub name: &'static str,
    /// How many arguments it takes.
    pub arity: Arity,
    /// What it does. The arguments are safe from reclamation meanwhile.
    pub run: fn(&mut Machine, &[Value]) -> Result<Reply, Failure>,
}

impl Builtin {
    /// `eval[e]`, for a dialect whose forms are evaluated with no bindings.
    pub const EVAL: Self = Self {
        name: "eval",
        arity: Arity::Exactly(1),
        run: |_, form| Ok(Reply::Evaluate(form[0], Vec::new())),
    };
}

/// What an eval may ask about the place where a form stands.
pub struct Surroundings<'a> {
    /// The switches.
    pub mode: Mode,
    /// How many levels deep the form may be nested.
    pub nesting: u32,
    /// Whether a variable of this name is bound there.
    pub is_bound: &'a dyn Fn(&Name) -> bool,
    /// Prints an expression, shortened, for a message.
    pub show: &'a dyn Fn(Tree<'_>) -> String,
}

/// The ways of being undefined for which a dialect may have a hint.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Mishap<'a> {
    /// This value was used as a test.
    NoTruthValue(Tree<'a>),
    /// An elementary function is undefined on these arguments.
    Elementary(Role, &'a [Tree<'a>]),
    /// This name has no value.
    Unbound(&'a Name),
    /// A name has no value here, but is a variable of a function that may be the caller.
    CallersVariable,
}

/// A language on the 704: its expressions, elementary functions, library and eval.
pub trait Dialect: Sync {
    /// The dialect in words.
    fn description(&self) -> Description;

    /// How it evaluates.
    fn rules(&self, mode: Mode) -> Rules;

    /// What the scanner must know of its constants.
    fn lexicon(&self) -> Lexicon {
        Lexicon::default()
    }

    /// Reads a constant from the start of the text.
    fn read<'a>(&self, text: &'a str, reading: &Reading<'a>) -> Parsed<'a, Datum>;

    /// Reads an expression where only data can stand, as a program's input does.
    fn read_datum<'a>(&self, text: &'a str, reading: &Reading<'a>) -> Parsed<'a, Datum> {
        self.read(text, reading)
    }

    /// Prints an expression so that it reads back as itself.
    fn print(&self, tree: Tree<'_>, printer: &mut Printer);

    /// Names an expression in a message: "the atom X". `printed` is its text.
    fn describe(&self, tree: Tree<'_>, printed: &str) -> String {
        crate::text::describe(tree, printed)
    }

    /// The library functions that it can express, as M-expressions.
    fn library(&self) -> Vec<&'static str> {
        Vec::new()
    }

    /// The definition of a library function that belongs to an endless family.
    fn derived_function(&self, _name: &Name) -> Option<Expr> {
        None
    }

    /// What a call of a built-in function amounts to, if that can be said without it.
    fn open_coded(&self, _name: &Name, _arguments: &[Expr]) -> Option<Expr> {
        None
    }

    /// The other library functions. Of two with one name the later counts.
    fn builtins(&self) -> Vec<Builtin> {
        Vec::new()
    }

    /// Its eval: the expression that a form represents.
    fn eval(&self, form: Tree<'_>, surroundings: &Surroundings<'_>) -> Result<Expr, Limit> {
        Ok(Kind::Malformed(format!("{} represents no expression", (surroundings.show)(form))).into())
    }

    /// The function that an expression represents: a name, a λ or a label.
    fn function(&self, _form: Tree<'_>, _surroundings: &Surroundings<'_>) -> Result<Option<Expr>, Limit> {
        Ok(None)
    }

    /// The form that represents an expression, or the part that has none, with the reason.
    fn represent(&self, expr: &Expr) -> Result<Datum, (Expr, String)> {
        Err((expr.clone(), format!("{} has no programs as data", self.description().name)))
    }

    /// What a constant means when it is a whole item.
    fn form_item(&self, form: &Datum, _surroundings: &Surroundings<'_>) -> Result<Vec<ItemKind>, Limit> {
        Ok(vec![ItemKind::Expression(form.clone().into())])
    }

    /// Reads the text of one item as a series of constants, if the dialect takes it so.
    fn read_forms<'a>(&self, _text: &'a str, _reading: &Reading<'a>) -> Option<Vec<Item>> {
        None
    }

    /// Rearranges the items of a source once all have been read.
    fn regroup(&self, items: Vec<Item>) -> Vec<Item> {
        items
    }

    /// What a constant means when it is a whole operand of an M-expression.
    fn operand(&self, datum: Datum) -> Datum {
        datum
    }

    /// A hint for an undefined value.
    fn hint(&self, _mishap: Mishap<'_>) -> Option<String> {
        None
    }
}
