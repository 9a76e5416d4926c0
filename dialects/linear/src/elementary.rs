//! The three functions and three predicates of strings (memo §4.1). Each takes constant time.

use lisp704_core::Action::{self, Address, Answer, Argument, Cons, Decrement};
use lisp704_core::Guard::{Atom, End, Pair};
use lisp704_core::{Elementary, Role};

const FIRST: Elementary = Elementary {
    name: "first",
    role: Role::First,
    rules: &[(&[Pair(0)], Address), (&[Atom(0)], Argument(0))],
    undefined: "first of {0}",
    meaning: "is the first character",
};

const REST: Elementary = Elementary {
    name: "rest",
    role: Role::Rest,
    rules: &[(&[Pair(0)], Decrement), (&[Atom(0)], Action::End)],
    undefined: "rest of {0}",
    meaning: "drops the first character",
};

const COMBINE: Elementary = Elementary {
    name: "combine",
    role: Role::Combine,
    rules: &[(&[Atom(0), Pair(1)], Cons), (&[Atom(0), Atom(1)], Cons), (&[Atom(0), End(1)], Argument(0))],
    undefined: "combine needs a character and a string, not {0} and {1}",
    meaning: "puts one character in front of a string",
};

const CHAR: Elementary = Elementary {
    name: "char",
    role: Role::Predicate,
    rules: &[(&[Atom(0)], Answer(true)), (&[], Answer(false))],
    undefined: "",
    meaning: "holds of one character",
};

const NULL: Elementary = Elementary {
    name: "null",
    role: Role::Predicate,
    rules: &[(&[End(0)], Answer(true)), (&[], Answer(false))],
    undefined: "",
    meaning: "holds of the empty string",
};

const EQUAL: Elementary = Elementary {
    undefined: "= is defined for characters only, not for {0} and {1}",
    meaning: "compares characters",
    ..Elementary::STRICT_EQUAL
};

pub(crate) const FUNCTIONS: &[Elementary] = &[FIRST, REST, COMBINE, CHAR, NULL, EQUAL];
