//! A dialect's elementary functions and truth values, and its habits in brief.

mod effects;
mod elementary;
mod open;

pub use effects::{Effects, Resource};
pub use elementary::{Action, Elementary, Guard, Role, Rule, first_action};
pub use open::{Half, Open};

use crate::{Datum, Limit, Memory, Mode, Name, Number, Value};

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

/// What a dialect declares. Start from [`Rules::new`] and change what differs.
///
/// `arguments`, `scope`, `forgiving` and `fixed_names` decide what expressions mean only if the
/// dialect has no [eval](crate::Dialect::term) of its own. Otherwise they describe that eval, but
/// `forgiving` still has each call's arguments made to fit its function.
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

    /// Refuses rules that the engines could not follow.
    pub(crate) fn check(&self) -> Result<(), Limit> {
        if self.truth.yes.is_empty() || self.truth.no.is_empty() {
            return Err(Limit::Rules { name: "truth", fault: "they must name a truth and a falsehood" });
        }
        self.elementary.iter().try_for_each(Elementary::check)
    }
}

/// A dialect's truth values in the memory.
pub(crate) struct TruthValues {
    /// What a test accepts, and as what. The first two are the predicates' falsehood and truth.
    pub(crate) accepted: Vec<(Value, bool)>,
    pub(crate) others_are_true: bool,
    /// Their names, for a message.
    pub(crate) spelt: String,
}

impl TruthValues {
    pub(crate) fn store(rules: &Rules, mode: Mode, memory: &mut Memory) -> Result<Self, Limit> {
        let Truth { yes, no, others_are_true } = rules.truth;
        let mut ranked = Vec::new();
        for (holds, own, synonyms) in [(false, no, ["F", "0"]), (true, yes, ["T", "1"])] {
            let foreign = synonyms.iter().filter(|name| mode.synonyms && !own.contains(name));
            for (rank, name) in own.iter().chain(foreign).enumerate() {
                let number = Number::parse(name).filter(|_| rules.program_feature);
                let value = memory.store(&number.map_or_else(|| Datum::atom(name), Datum::Number))?;
                memory.base.permanent.push(value);
                ranked.push((rank, (value, holds)));
            }
        }
        ranked.sort_by_key(|&(rank, _)| rank);
        let accepted = ranked.into_iter().map(|(_, accepted)| accepted).collect();
        Ok(Self { accepted, others_are_true, spelt: [yes, no].concat().join(", ") })
    }

    /// What predicates answer.
    pub(crate) fn answer(&self, holds: bool) -> Value {
        self.accepted[usize::from(holds)].0
    }

    /// Which truth value lies at this very location, if one does.
    pub(crate) fn of(&self, value: Value) -> Option<bool> {
        self.accepted.iter().find(|&&(own, _)| own == value).map(|&(_, holds)| holds)
    }

    /// What a test makes of a value.
    pub(crate) fn test(&self, value: Value, memory: &Memory) -> Option<bool> {
        let found = self.accepted.iter().find(|&&(own, _)| memory.equal_atoms(own, value));
        found.map(|&(_, holds)| holds).or(self.others_are_true.then_some(true))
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

impl Arity {
    /// The number of arguments that it admits which is nearest to the one given.
    #[doc(hidden)]
    pub fn nearest(self, given: usize) -> usize {
        match self {
            Self::Exactly(count) => count,
            Self::AtLeast(count) => count.max(given),
        }
    }

    /// Why a call with another number of arguments is undefined.
    pub(crate) fn refusal(self, name: Option<&Name>, given: usize) -> String {
        let (least, wanted) = match self {
            Self::Exactly(count) => ("", count),
            Self::AtLeast(count) => ("at least ", count),
        };
        let function = name.map_or("the function".to_owned(), |name| format!("`{name}`"));
        let plural = if wanted == 1 { "" } else { "s" };
        format!("{function} takes {least}{wanted} argument{plural}, but is given {given}")
    }
}
