//! The elementary functions are `lisp`'s, except that lenient rules give NIL a car and a cdr.

use lisp704_core::Action::{self, Address, Decrement};
use lisp704_core::Guard::{End, Pair};
use lisp704_core::{Elementary, Mode};
use lisp704_lisp::inner::{ATOM, CAR, CDR, CONS, EQ, STRICT_EQ};

const LENIENT_CAR: Elementary =
    Elementary { rules: &[(&[Pair(0)], Address), (&[End(0)], Action::End)], ..CAR };
const LENIENT_CDR: Elementary =
    Elementary { rules: &[(&[Pair(0)], Decrement), (&[End(0)], Action::End)], ..CDR };

pub(crate) fn functions(mode: Mode) -> &'static [Elementary] {
    match (mode.lenient, mode.strict) {
        (false, false) => &[CAR, CDR, CONS, ATOM, EQ],
        (false, true) => &[CAR, CDR, CONS, ATOM, STRICT_EQ],
        (true, false) => &[LENIENT_CAR, LENIENT_CDR, CONS, ATOM, EQ],
        (true, true) => &[LENIENT_CAR, LENIENT_CDR, CONS, ATOM, STRICT_EQ],
    }
}
