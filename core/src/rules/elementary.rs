//! How a dialect declares its elementary functions: as rules over the 704's words.
//!
//! The evaluator of terms and the lowering both work from these declarations,
//! so a dialect says what `first` means once.

use crate::{Limit, Memory, Value};

/// What an elementary function is for. Functions with one role are synonyms to `compare`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumIter)]
#[non_exhaustive]
pub enum Role {
    /// `car` or `first`.
    First,
    /// `cdr` or `rest`.
    Rest,
    /// `cons` or `combine`.
    Combine,
    /// `eq`, and the sign `=`.
    Equal,
    /// Any other predicate of one argument.
    Predicate,
}

impl Role {
    pub(crate) fn spellings(self) -> &'static [&'static str] {
        match self {
            Self::First => &["car", "first"],
            Self::Rest => &["cdr", "rest"],
            Self::Combine => &["cons", "combine"],
            Self::Equal => &["eq"],
            Self::Predicate => &[],
        }
    }
}

/// A question about the arguments, which are numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Guard {
    /// It has an address and a decrement.
    Pair(usize),
    /// It is a symbol or a number.
    Atom(usize),
    /// It is what ends a list: NIL or the null expression.
    End(usize),
    /// The two arguments are at one location, or are equal numbers.
    Same,
}

/// What an elementary function gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// The address of the first argument. The rule's only guard must be `Pair(0)`.
    Address,
    /// The decrement of the first argument, under the same guard.
    Decrement,
    /// A new register that holds the two arguments.
    Cons,
    /// One of the arguments.
    Argument(usize),
    /// NIL or the null expression.
    End,
    /// The dialect's truth or falsehood.
    Answer(bool),
}

/// When all the guards hold, the action gives the value.
pub type Rule = (&'static [Guard], Action);

/// The action of the first rule whose guards all hold.
pub fn first_action(rules: &[Rule], holds: impl Fn(&Guard) -> bool) -> Option<Action> {
    rules.iter().find(|(guards, _)| guards.iter().all(&holds)).map(|&(_, action)| action)
}

/// An elementary function or predicate.
#[derive(Clone, Copy, Debug)]
pub struct Elementary {
    /// Its name in M-expressions, or `=`.
    pub name: &'static str,
    /// What it is for.
    pub role: Role,
    /// The first rule whose guards hold applies. If none does, the value is undefined.
    pub rules: &'static [Rule],
    /// Why it is undefined then; `{0}` and `{1}` stand for descriptions of the arguments.
    pub undefined: &'static str,
    /// What it gives, to follow its name in a sentence.
    pub meaning: &'static str,
}

impl Elementary {
    /// `=` as the 704 did it (paper §4d). Both texts apply it to lists in their own examples.
    pub const EQUAL: Self = Self {
        name: "=",
        role: Role::Equal,
        rules: &[(&[Guard::Same], Action::Answer(true)), (&[], Action::Answer(false))],
        undefined: "",
        meaning: "compares locations",
    };

    /// `=` as both texts define it, for `--strict`.
    pub const STRICT_EQUAL: Self = Self {
        rules: &[
            (&[Guard::Atom(0), Guard::Atom(1), Guard::Same], Action::Answer(true)),
            (&[Guard::Atom(0), Guard::Atom(1)], Action::Answer(false)),
        ],
        undefined: "equality is defined for atoms only, not for {0} and {1}",
        meaning: "compares atoms",
        ..Self::EQUAL
    };

    /// The number of its arguments.
    pub fn arity(&self) -> usize {
        if matches!(self.role, Role::Combine | Role::Equal) { 2 } else { 1 }
    }

    /// Whether its values are truth values.
    pub fn is_predicate(&self) -> bool {
        matches!(self.role, Role::Equal | Role::Predicate)
    }

    /// Refuses a rule that speaks of an argument that there is not, or takes a part of what may have none.
    pub(crate) fn check(&self) -> Result<(), Limit> {
        let refuse = |fault| Err(Limit::Rules { name: self.name, fault });
        for &(guards, action) in self.rules {
            let asked = guards.iter().map(|guard| match *guard {
                Guard::Pair(index) | Guard::Atom(index) | Guard::End(index) => index,
                Guard::Same => 1,
            });
            let used = match action {
                Action::Argument(index) => index,
                Action::Address | Action::Decrement if guards != [Guard::Pair(0)] => {
                    return refuse("a rule that takes a part must have Pair(0) as its only guard");
                }
                other => usize::from(other == Action::Cons),
            };
            if asked.fold(used, usize::max) >= self.arity() {
                return refuse("a rule needs an argument that a function with this role does not have");
            }
        }
        Ok(())
    }

    /// The action of the first rule that applies.
    pub(crate) fn action(&self, memory: &Memory, arguments: &[Value]) -> Option<Action> {
        let holds = |guard: &Guard| match *guard {
            Guard::Pair(index) => memory.pair(arguments[index]).is_some(),
            Guard::Atom(index) => memory.is_atom(arguments[index]),
            Guard::End(index) => arguments[index] == Value::END,
            Guard::Same => memory.equal_atoms(arguments[0], arguments[1]),
        };
        first_action(self.rules, holds)
    }

    /// What that rule gives.
    pub(crate) fn apply(
        &self,
        memory: &mut Memory,
        arguments: &[Value],
        truth: impl Fn(bool) -> Value,
    ) -> Result<Option<Value>, Limit> {
        let Some(action) = self.action(memory, arguments) else { return Ok(None) };
        Ok(Some(match action {
            Action::Address => memory.word(arguments[0]).address,
            Action::Decrement => memory.word(arguments[0]).decrement,
            Action::Cons => memory.cons(arguments[0], arguments[1])?,
            Action::Argument(index) => arguments[index],
            Action::End => Value::END,
            Action::Answer(holds) => truth(holds),
        }))
    }
}
