//! Arithmetic, for the examples of the paper's section 2. Integers are exact; floats are doubles.

use std::cmp::Ordering;

use lisp704_core::Arity::{AtLeast, Exactly};
use lisp704_core::inner::Arithmetic::{Difference, Plus, Quotient, Rem, Times};
use lisp704_core::inner::Numeric::{Binary, Fold};
use lisp704_core::inner::{Arithmetic, Numeric, Subr};
use lisp704_core::{Failure, Limit, Machine, Number, Reply, Value};
use num_traits::ToPrimitive;

use crate::products;

/// The built-in functions on numbers.
#[rustfmt::skip]
pub const ARITHMETIC: &[Subr] = &[
    Subr::new("plus[x; …]", AtLeast(0), |machine, all| fold(machine, Plus, all)).computes(Fold(Plus))
        .gives("the sum, `x + y`", "plus[1; 2; 3] = 6"),
    Subr::new("times[x; …]", AtLeast(0), |machine, all| fold(machine, Times, all)).computes(Fold(Times))
        .gives("the product, `x · y`", "times[2; 3; 4] = 24"),
    Subr::new("difference[x; y]", Exactly(2), |machine, both| fold(machine, Difference, both))
        .computes(Binary(Difference)).gives("`x − y`", "difference[2; 5] = −3"),
    Subr::new("quotient[x; y]", Exactly(2), |machine, both| fold(machine, Quotient, both))
        .computes(Binary(Quotient)).gives("`x / y`, truncated if both are integers", "quotient[7; 2] = 3"),
    Subr::new("rem[x; y]", Exactly(2), |machine, both| fold(machine, Rem, both)).computes(Binary(Rem))
        .gives("the remainder of that division, with the sign of x", "rem[−7; 2] = −1"),
    Subr::new("minus[x]", Exactly(1), |machine, one| negate(machine, "minus", one[0], false))
        .computes(Numeric::Minus).gives("`−x`", "minus[4] = −4"),
    Subr::new("abs[x]", Exactly(1), |machine, one| negate(machine, "abs", one[0], true))
        .computes(Numeric::Abs).gives("x without its sign", "abs[−2.5] = 2.5"),
    Subr::new("lessp[x; y]", Exactly(2), |machine, both| ordered(machine, "lessp", both, Ordering::Less))
        .computes(Numeric::Less).gives("`x < y`", "lessp[1; 2] = T"),
    Subr::new("greaterp[x; y]", Exactly(2), |machine, both| ordered(machine, "greaterp", both, Ordering::Greater))
        .computes(Numeric::Greater).gives("`x > y`", "greaterp[1; 2] = F"),
    Subr::new("expt[x; y]", Exactly(2), expt).computes(Numeric::Power)
        .gives("x to the power y, `x^y`", "expt[2; 10] = 1024"),
    Subr::new("numberp[x]", Exactly(1), numberp).computes(Numeric::IsNumber)
        .gives("whether x is a number", "numberp[ONE] = F"),
];

/// An argument of `function` that must be a number.
pub fn number(machine: &mut Machine, function: &str, value: Value) -> Result<Number, Failure> {
    machine.memory().number(value).ok_or_else(|| machine.needs(function, "a number", value))
}

fn check(machine: &mut Machine, number: &Number) -> Result<(), Failure> {
    let most = machine.options().limits.digits;
    match number {
        Number::Float(float) if !float.is_finite() => {
            Err(Failure::undefined("the result is beyond the range of a float"))
        }
        _ if number.digits() > most => Err(Limit::Digits(most).into()),
        Number::Large(_) => Ok(machine.poll()?),
        _ => Ok(()),
    }
}

/// Stores a result, if it is within the limits.
pub fn answer(machine: &mut Machine, number: &Number) -> Result<Reply, Failure> {
    check(machine, number)?;
    Ok(Reply::Value(machine.memory().store_number(number)?))
}

fn apply(
    machine: &mut Machine,
    arithmetic: Arithmetic,
    left: Number,
    right: Number,
) -> Result<Number, Failure> {
    if let (Times, Number::Large(first), Number::Large(second)) = (arithmetic, &left, &right)
        && !products::is_quick(first.magnitude(), second.magnitude())
    {
        let most = machine.options().limits.digits;
        if left.digits() + right.digits() - 1 > most {
            return Err(Limit::Digits(most).into());
        }
        return Ok(products::product(machine, first, second)?.into());
    }
    arithmetic.apply(left, right).ok_or_else(|| Failure::undefined("division by zero"))
}

fn fold(machine: &mut Machine, arithmetic: Arithmetic, values: &[Value]) -> Result<Reply, Failure> {
    let mut result = Number::Small(i64::from(arithmetic == Times));
    for (index, &value) in values.iter().enumerate() {
        let operand = number(machine, arithmetic.into(), value)?;
        if index > 1 {
            check(machine, &result)?;
        }
        result = if index == 0 { operand } else { apply(machine, arithmetic, result, operand)? };
    }
    answer(machine, &result)
}

fn negate(machine: &mut Machine, function: &str, value: Value, if_negative: bool) -> Result<Reply, Failure> {
    let negated = match number(machine, function, value)? {
        number if if_negative && number.float().is_sign_positive() => return Ok(Reply::Value(value)),
        Number::Float(float) => Number::Float(-float),
        integer => apply(machine, Difference, Number::Small(0), integer)?,
    };
    answer(machine, &negated)
}

fn ordered(
    machine: &mut Machine,
    function: &str,
    both: &[Value],
    wanted: Ordering,
) -> Result<Reply, Failure> {
    let order = number(machine, function, both[0])?.compare(&number(machine, function, both[1])?);
    Ok(Reply::Value(machine.truth(order == wanted)))
}

fn numberp(machine: &mut Machine, one: &[Value]) -> Result<Reply, Failure> {
    let is_number = machine.memory().number(one[0]).is_some();
    Ok(Reply::Value(machine.truth(is_number)))
}

pub fn expt(machine: &mut Machine, arguments: &[Value]) -> Result<Reply, Failure> {
    let (base, exponent) = (number(machine, "expt", arguments[0])?, number(machine, "expt", arguments[1])?);
    let (Some(integer), Some(times)) =
        (base.integer(), exponent.integer().and_then(|exponent| exponent.to_biguint()))
    else {
        let mut power = base.float().powf(exponent.float());
        // As a float, a large odd exponent would be even.
        if let Some(exponent) = exponent.integer().filter(|_| base.float() < 0.0) {
            power = power.copysign(if exponent.bit(0) { -1.0 } else { 1.0 });
        }
        return answer(machine, &Number::Float(power));
    };
    // Checked beforehand, since computing a power that is too large would itself not end.
    let most = machine.options().limits.digits;
    if integer.bits() > 1
        && (integer.bits() - 1) as f64 * times.to_f64().unwrap_or(f64::INFINITY) * std::f64::consts::LOG10_2
            > most as f64
    {
        return Err(Limit::Digits(most).into());
    }
    let power = products::power(machine, &integer, &times)?;
    answer(machine, &power.into())
}
