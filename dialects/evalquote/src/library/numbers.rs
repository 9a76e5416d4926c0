//! The arithmetic in which the manual differs from `lisp15` (§4.2).

use lisp704_core::Arity::Exactly;
use lisp704_core::inner::Subr;
use lisp704_core::{Machine, Number, Reply, Value};
use lisp704_lisp::inner::{answer, number};

use super::Replied;
use crate::atoms::{self, MINUS_ZERO};
use crate::codes::Code;

pub(super) const SUBRS: &[Subr] = &[
    Subr::new("numberp", Exactly(1), |machine, one| {
        Ok(Reply::Value(machine.truth(atoms::is_number(machine, one[0]))))
    }),
    Subr::new("minusp", Exactly(1), minusp),
    Subr::new("expt", Exactly(2), expt),
];

fn minusp(machine: &mut Machine, one: &[Value]) -> Replied {
    let has_sign = atoms::number(machine, one[0]).is_some_and(|number| number.float().is_sign_negative());
    Ok(Reply::Value(machine.truth(has_sign || machine.tree(one[0]).is(MINUS_ZERO))))
}

/// The power of two integers is an integer.
fn expt(machine: &mut Machine, both: &[Value]) -> Replied {
    let (base, exponent) = (number(machine, "expt", both[0])?, number(machine, "expt", both[1])?);
    if base.float() < 0.0 {
        return Err(Code::I2.error("the first argument of EXPT is negative", Some(machine.brief(both[0]))));
    }
    let are_integers = base.integer().is_some() && exponent.integer().is_some();
    if are_integers && exponent.float() < 0.0 && base.float() > 1.0 {
        return answer(machine, &Number::Small(0));
    }
    lisp704_lisp15::inner::expt(machine, both)
}
