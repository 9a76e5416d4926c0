//! The elementary functions and predicates (memo §4.2).

use lisp704_core::Action::{Address, Answer, Cons, Decrement};
use lisp704_core::Guard::{Atom, Pair};
use lisp704_core::{Elementary, Role};

const FIRST: Elementary = Elementary {
    name: "first",
    role: Role::First,
    rules: &[(&[Pair(0)], Address)],
    undefined: "first of {0}",
    meaning: "is the first of two elements",
};

const REST: Elementary = Elementary {
    name: "rest",
    role: Role::Rest,
    rules: &[(&[Pair(0)], Decrement)],
    undefined: "rest of {0}",
    meaning: "is the second element itself",
};

const COMBINE: Elementary = Elementary {
    name: "combine",
    role: Role::Combine,
    rules: &[(&[], Cons)],
    undefined: "",
    meaning: "makes a list of its two arguments",
};

const ATOM: Elementary = Elementary {
    name: "atom",
    role: Role::Predicate,
    rules: &[(&[Atom(0)], Answer(true)), (&[], Answer(false))],
    undefined: "",
    meaning: "holds of symbols",
};

pub(crate) const FUNCTIONS: &[Elementary] = &[FIRST, REST, COMBINE, ATOM, Elementary::EQUAL];
pub(crate) const STRICT_FUNCTIONS: &[Elementary] = &[FIRST, REST, COMBINE, ATOM, Elementary::STRICT_EQUAL];
