//! Arithmetic, for the examples of the paper's section 2. Integers are exact; floats are doubles.

use std::cmp::Ordering;

use lisp704_core::Arity::{AtLeast, Exactly};
use lisp704_core::inner::{Arithmetic, Numeric};
use lisp704_core::{Builtin, Failure, Limit, Machine, Number, Reply, Value};
use num_traits::{Pow, ToPrimitive};

pub(crate) const BUILTINS: &[Builtin] = &[
    Builtin { name: "plus", arity: AtLeast(0), run: |machine, terms| fold(machine, Arithmetic::Plus, terms) },
    Builtin {
        name: "times",
        arity: AtLeast(0),
        run: |machine, factors| fold(machine, Arithmetic::Times, factors),
    },
    Builtin {
        name: "difference",
        arity: Exactly(2),
        run: |machine, both| fold(machine, Arithmetic::Difference, both),
    },
    Builtin {
        name: "quotient",
        arity: Exactly(2),
        run: |machine, both| fold(machine, Arithmetic::Quotient, both),
    },
    Builtin { name: "rem", arity: Exactly(2), run: |machine, both| fold(machine, Arithmetic::Rem, both) },
    Builtin { name: "minus", arity: Exactly(1), run: |machine, one| negate(machine, "minus", one[0], false) },
    Builtin { name: "abs", arity: Exactly(1), run: |machine, one| negate(machine, "abs", one[0], true) },
    Builtin {
        name: "lessp",
        arity: Exactly(2),
        run: |machine, both| ordered(machine, "lessp", both, Ordering::Less),
    },
    Builtin {
        name: "greaterp",
        arity: Exactly(2),
        run: |machine, both| ordered(machine, "greaterp", both, Ordering::Greater),
    },
    Builtin { name: "expt", arity: Exactly(2), run: expt },
    Builtin { name: "numberp", arity: Exactly(1), run: numberp },
];

/// What the engines may do in place of calling these functions.
pub(crate) const OPEN_CODED: [(&str, Numeric); 11] = [
    ("plus", Numeric::Fold(Arithmetic::Plus)),
    ("times", Numeric::Fold(Arithmetic::Times)),
    ("difference", Numeric::Binary(Arithmetic::Difference)),
    ("quotient", Numeric::Binary(Arithmetic::Quotient)),
    ("rem", Numeric::Binary(Arithmetic::Rem)),
    ("minus", Numeric::Minus),
    ("abs", Numeric::Abs),
    ("lessp", Numeric::Less),
    ("greaterp", Numeric::Greater),
    ("expt", Numeric::Power),
    ("numberp", Numeric::IsNumber),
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

fn apply(arithmetic: Arithmetic, left: Number, right: Number) -> Result<Number, Failure> {
    arithmetic.apply(left, right).ok_or_else(|| Failure::undefined("division by zero"))
}

fn fold(machine: &mut Machine, arithmetic: Arithmetic, values: &[Value]) -> Result<Reply, Failure> {
    let mut result = Number::Small(i64::from(arithmetic == Arithmetic::Times));
    for (index, &value) in values.iter().enumerate() {
        let operand = number(machine, arithmetic.into(), value)?;
        if index > 1 {
            check(machine, &result)?;
        }
        result = if index == 0 { operand } else { apply(arithmetic, result, operand)? };
    }
    answer(machine, &result)
}

fn negate(machine: &mut Machine, function: &str, value: Value, if_negative: bool) -> Result<Reply, Failure> {
    let negated = match number(machine, function, value)? {
        number if if_negative && number.float().is_sign_positive() => return Ok(Reply::Value(value)),
        Number::Float(float) => Number::Float(-float),
        integer => apply(Arithmetic::Difference, Number::Small(0), integer)?,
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
    answer(machine, &Pow::pow(integer, times).into())
}
