//! The arithmetic that `lisp` lacks (§4.2).

use std::cmp::Ordering;
use std::f64::consts::LOG10_2;
use std::ops::{BitAnd, BitOr, BitXor};

use lisp704_core::Arity::{AtLeast, Exactly};
use lisp704_core::inner::Open::Integers;
use lisp704_core::inner::{Integral, Numeric, Subr};
use lisp704_core::{Failure, Limit, Machine, Number, Reply, Value};
use lisp704_lisp::inner::{answer, number};
use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{Signed, ToPrimitive, Zero};

use super::truth;
use crate::library::Replied;

#[rustfmt::skip]
pub(super) const SUBRS: &[Subr] = &[
    Subr::new("max[n; …]", AtLeast(1), |machine, all| extreme(machine, "max", all, Ordering::Greater))
        .opens(Integers(Integral::Max))
        .takes_numbers().gives("the greatest, as a float if any is one", "floatp[max[3; 2.0]] = T"),
    Subr::new("min[n; …]", AtLeast(1), |machine, all| extreme(machine, "min", all, Ordering::Less))
        .opens(Integers(Integral::Min))
        .takes_numbers().gives("the least, likewise", "min[1; 3; 2] = 1"),
    Subr::new("expt[x; y]", Exactly(2), expt).computes(Numeric::Power)
        .gives("as in `lisp`, but every integer power of 1 or −1 is an integer", "expt[−1; −3] = −1"),
    Subr::new("fixp[n]", Exactly(1), |machine, one| has_mode(machine, "fixp", one[0], false))
        .takes_numbers().gives("whether the number is an integer", "fixp[1.0] = NIL"),
    Subr::new("floatp[n]", Exactly(1), |machine, one| has_mode(machine, "floatp", one[0], true))
        .takes_numbers().gives("whether it is a float", "floatp[1.0] = T"),
    Subr::new("logand[n; …]", AtLeast(0), |machine, all| logical(machine, "logand", all, BitAnd::bitand))
        .opens(Integers(Integral::And))
        .takes_numbers().gives("the bits that all the integers have", "logand[14Q; 12Q] = 10Q"),
    Subr::new("logor[n; …]", AtLeast(0), |machine, all| logical(machine, "logor", all, BitOr::bitor))
        .opens(Integers(Integral::Or))
        .takes_numbers().gives("the bits that any of them has", "logor[14Q; 12Q] = 16Q"),
    Subr::new("logxor[n; …]", AtLeast(0), |machine, all| logical(machine, "logxor", all, BitXor::bitxor))
        .opens(Integers(Integral::Xor))
        .takes_numbers().gives("the bits that an odd number of them have", "logxor[14Q; 12Q] = 6"),
    Subr::new("leftshift[n; k]", Exactly(2), leftshift)
        .opens(Integers(Integral::Shift))
        .takes_numbers().gives("n × 2ᵏ, without its fraction", "leftshift[7; −1] = 3"),
];

/// A word has a sign and 35 bits of magnitude.
const SIGN_BIT: u64 = 35;

fn is_float(number: &Number) -> bool {
    matches!(number, Number::Float(_))
}

pub(super) fn integer(machine: &mut Machine, function: &str, value: Value) -> Result<BigInt, Failure> {
    let integer = machine.memory().number(value).and_then(|number| number.integer());
    integer.ok_or_else(|| machine.needs(function, "an integer", value))
}

fn has_mode(machine: &mut Machine, function: &str, value: Value, float: bool) -> Replied {
    let holds = is_float(&number(machine, function, value)?) == float;
    truth(machine, holds)
}

/// If any of the numbers is a float, so is the value.
fn extreme(machine: &mut Machine, function: &str, values: &[Value], beyond: Ordering) -> Replied {
    let mut best = (values[0], number(machine, function, values[0])?);
    let mut has_float = is_float(&best.1);
    for &value in &values[1..] {
        let other = number(machine, function, value)?;
        has_float |= is_float(&other);
        if other.compare(&best.1) == beyond {
            best = (value, other);
        }
    }
    if has_float { answer(machine, &Number::Float(best.1.float())) } else { Ok(Reply::Value(best.0)) }
}

/// `lisp`'s, but every integer power of 1 or −1 is an integer.
pub fn expt(machine: &mut Machine, both: &[Value]) -> Replied {
    match (number(machine, "expt", both[0])?, number(machine, "expt", both[1])?) {
        (Number::Small(base @ (1 | -1)), exponent) if let Some(exponent) = exponent.integer() => {
            answer(machine, &Number::Small(if exponent.bit(0) { base } else { 1 }))
        }
        _ => lisp704_lisp::inner::expt(machine, both),
    }
}

/// Where an operand is negative, all must be words, and the first bit of a word is its sign.
fn logical(
    machine: &mut Machine,
    function: &str,
    values: &[Value],
    combine: fn(BigUint, BigUint) -> BigUint,
) -> Replied {
    let operands: Vec<BigInt> =
        values.iter().map(|&value| integer(machine, function, value)).collect::<Result<_, _>>()?;
    let is_signed = operands.iter().any(BigInt::is_negative);
    let is_too_long = |operand: &BigInt| operand.bits() > SIGN_BIT + u64::from(operand.is_positive());
    if let Some(index) = operands.iter().position(is_too_long).filter(|_| is_signed) {
        return Err(machine.needs(function, "words of 36 bits where one is negative", values[index]));
    }
    let word = |operand: BigInt| operand.magnitude() | BigUint::from(operand.is_negative()) << SIGN_BIT;
    // With no operands it is the word that changes no other.
    let ones = BigUint::from((1_u64 << (SIGN_BIT + 1)) - 1);
    let neutral = if combine(ones.clone(), BigUint::zero()).is_zero() { ones } else { BigUint::zero() };
    let mut bits = operands.into_iter().map(word).reduce(combine).unwrap_or(neutral);
    let is_negative = is_signed && bits.bit(SIGN_BIT);
    if is_negative {
        bits.set_bit(SIGN_BIT, false);
    }
    answer(machine, &BigInt::from_biguint(if is_negative { Sign::Minus } else { Sign::Plus }, bits).into())
}

/// The magnitude is shifted, and the sign stays.
fn leftshift(machine: &mut Machine, both: &[Value]) -> Replied {
    let (sign, magnitude) = integer(machine, "leftshift", both[0])?.into_parts();
    let places = integer(machine, "leftshift", both[1])?;
    let count = places.magnitude().to_u64().unwrap_or(u64::MAX);
    let most = machine.options().limits.digits;
    let shifted = if places.is_negative() || magnitude.is_zero() {
        &magnitude >> count.min(magnitude.bits())
    } else if count as f64 * LOG10_2 > most as f64 {
        return Err(Limit::Digits(most).into());
    } else {
        magnitude << count
    };
    answer(machine, &BigInt::from_biguint(sign, shifted).into())
}
