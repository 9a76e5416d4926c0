//! The elementary functions and predicates (memo §2.2).

use lisp704_core::Action::{Address, Answer, Cons, Decrement};
use lisp704_core::Guard::{Atom, End, Pair};
use lisp704_core::{Elementary, Role};

const FIRST: Elementary = Elementary {
    name: "first",
    role: Role::First,
    rules: &[(&[Pair(0)], Address)],
    undefined: "first of {0}",
    meaning: "is a list's first element",
};

const REST: Elementary = Elementary {
    name: "rest",
    role: Role::Rest,
    rules: &[(&[Pair(0)], Decrement)],
    undefined: "rest of {0}",
    meaning: "is the list of the other elements",
};

const COMBINE: Elementary = Elementary {
    name: "combine",
    role: Role::Combine,
    rules: &[(&[Pair(1)], Cons), (&[End(1)], Cons)],
    undefined: "combine onto {1}",
    meaning: "puts an element in front of a list",
};

const NULL: Elementary = Elementary {
    name: "null",
    role: Role::Predicate,
    rules: &[(&[End(0)], Answer(true)), (&[], Answer(false))],
    undefined: "",
    meaning: "holds of ⋀ alone",
};

const ATOM: Elementary = Elementary {
    name: "atom",
    role: Role::Predicate,
    rules: &[(&[Atom(0)], Answer(true)), (&[], Answer(false))],
    undefined: "",
    meaning: "holds of symbols, and ⋀ is none",
};

pub(crate) const FUNCTIONS: &[Elementary] = &[FIRST, REST, COMBINE, NULL, ATOM, Elementary::EQUAL];
pub(crate) const STRICT_FUNCTIONS: &[Elementary] =
    &[FIRST, REST, COMBINE, NULL, ATOM, Elementary::STRICT_EQUAL];
