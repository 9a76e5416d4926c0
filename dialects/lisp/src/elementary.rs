//! The five elementary S-functions (paper §3c).

use lisp704_core::Action::{Address, Answer, Cons, Decrement};
use lisp704_core::Guard::{Atom, Pair};
use lisp704_core::{Elementary, Role};

pub const CAR: Elementary = Elementary {
    name: "car",
    role: Role::First,
    rules: &[(&[Pair(0)], Address)],
    undefined: "car of {0}",
    meaning: "is the first half of a pair",
};

pub const CDR: Elementary = Elementary {
    name: "cdr",
    role: Role::Rest,
    rules: &[(&[Pair(0)], Decrement)],
    undefined: "cdr of {0}",
    meaning: "is the second half of a pair, so the rest of a list",
};

pub const CONS: Elementary = Elementary {
    name: "cons",
    role: Role::Combine,
    rules: &[(&[], Cons)],
    undefined: "",
    meaning: "makes a pair of any two expressions",
};

pub const ATOM: Elementary = Elementary {
    name: "atom",
    role: Role::Predicate,
    rules: &[(&[Atom(0)], Answer(true)), (&[], Answer(false))],
    undefined: "",
    meaning: "holds of NIL, as of any atom",
};

pub const EQ: Elementary = Elementary { name: "eq", ..Elementary::EQUAL };
pub const STRICT_EQ: Elementary = Elementary { name: "eq", ..Elementary::STRICT_EQUAL };
