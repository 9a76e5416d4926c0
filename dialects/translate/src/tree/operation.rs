//! The operations of the common form, whose data are atoms and pairs, and whose lists end in NIL.

use std::ops::BitOr;

use strum::{EnumString, IntoStaticStr};

/// Each is spelt as helpers call it. Those that `lisp` has are spelt as there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, EnumString, IntoStaticStr)]
#[strum(serialize_all = "snake_case", ascii_case_insensitive)]
pub(crate) enum Operation {
    Car,
    Cdr,
    Cons,
    /// A cdr that is sure to be a list.
    Rest,
    /// A cons onto what is sure to be a list.
    Combine,
    /// A cons that is undefined onto anything but a list.
    ConsOntoList,
    Eq,
    Atom,
    Null,
    /// An atom that does not end lists.
    Symbol,

    FirstChar,
    RestChars,
    PrefixChar,
    SameChar,

    Plus,
    Difference,
    Times,
    Quotient,
    Rem,
    Expt,
    Minus,
    Abs,
    Lessp,
    Greaterp,
    Numberp,

    Get,
    Put,
    Read,
    Print,
    /// A cell holds a variable that a closure shares with an assignment.
    NewCell,
    Contents,
    SetCell,
    /// A value that differs from every other that it has given.
    NewKey,
    /// The halves of what a function gives if it changes the world. They cannot fail.
    ValueOf,
    WorldOf,

    /// Marks a λ of one variable as taking any number of arguments, in a list.
    Variadic,
    /// The λ that is so marked.
    OnList,
    IsVariadic,
    IsClosure,
    /// Its argument, which must not be a function.
    Data,
    /// The source's truth value for a test of the target's.
    Answer,
    /// A promise to evaluate the argument once, and its value.
    Delay,
    Force,
}

/// What an expression may do besides giving a value.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Effects {
    /// It depends on what has been done before, or changes that.
    pub(crate) uses: bool,
    pub(crate) changes: bool,
    pub(crate) prints: bool,
}

impl BitOr for Effects {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self {
            uses: self.uses || other.uses,
            changes: self.changes || other.changes,
            prints: self.prints || other.prints,
        }
    }
}

impl Operation {
    pub(crate) fn spelling(self) -> &'static str {
        self.into()
    }

    pub(crate) fn is_predicate(self) -> bool {
        let is_of_numbers = matches!(self, Self::Lessp | Self::Greaterp | Self::Numberp);
        let is_of_functions = matches!(self, Self::IsClosure | Self::IsVariadic);
        is_of_numbers
            || is_of_functions
            || matches!(self, Self::Eq | Self::Atom | Self::Null | Self::Symbol | Self::SameChar)
    }

    /// Whether it is undefined on anything but numbers.
    pub(crate) fn is_arithmetic(self) -> bool {
        use Operation::*;
        matches!(self, Plus | Difference | Times | Quotient | Rem | Expt | Minus | Abs | Lessp | Greaterp)
    }

    pub(crate) fn is_of_strings(self) -> bool {
        matches!(self, Self::FirstChar | Self::RestChars | Self::PrefixChar | Self::SameChar)
    }

    /// Which half of a pair it takes, if it takes one.
    pub(crate) fn half(self) -> Option<usize> {
        match self {
            Self::Car | Self::ValueOf => Some(0),
            Self::Cdr | Self::Rest | Self::WorldOf => Some(1),
            _ => None,
        }
    }

    pub(crate) fn effects(self) -> Effects {
        use Operation::*;
        let changes = matches!(self, Put | Read | Print | NewCell | SetCell | NewKey);
        Effects { uses: changes || matches!(self, Get | Contents), changes, prints: self == Print }
    }
}
