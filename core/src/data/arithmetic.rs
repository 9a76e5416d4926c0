//! The operations on two numbers. The library and the engines both compute with these.

use num_bigint::BigInt;
use num_traits::{Float, NumOps, ToPrimitive};

use crate::Number;

/// An operation on two numbers. The quotient of integers truncates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
#[allow(missing_docs)]
pub enum Arithmetic {
    Plus,
    Difference,
    Times,
    Quotient,
    Rem,
}

impl Arithmetic {
    #[inline(always)]
    pub(crate) fn small(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Self::Plus => left.checked_add(right),
            Self::Difference => left.checked_sub(right),
            Self::Times => left.checked_mul(right),
            Self::Quotient => left.checked_div(right),
            Self::Rem => left.checked_rem(right),
        }
    }

    #[inline]
    pub(crate) fn general<N: NumOps>(self, left: N, right: N) -> N {
        match self {
            Self::Plus => left + right,
            Self::Difference => left - right,
            Self::Times => left * right,
            Self::Quotient => left / right,
            Self::Rem => left % right,
        }
    }

    /// The result, which as a float may be infinite; `None` for a division by zero.
    pub fn apply(self, left: Number, right: Number) -> Option<Number> {
        let is_zero = matches!(right, Number::Small(0) | Number::Float(0.0));
        let exact = |number| match number {
            Number::Large(large) => Some(*large),
            other => other.integer(),
        };
        Some(match (&left, &right) {
            _ if is_zero && matches!(self, Self::Quotient | Self::Rem) => return None,
            (&Number::Small(left), &Number::Small(right)) if let Some(result) = self.small(left, right) => {
                Number::Small(result)
            }
            (Number::Float(_), _) | (_, Number::Float(_)) => Number::Float(self.on_floats(&left, &right)),
            _ => self.general(exact(left)?, exact(right)?).into(),
        })
    }

    /// An integer may be beyond the range of a float although the result is not.
    fn on_floats(self, left: &Number, right: &Number) -> f64 {
        if left.float().is_finite() && right.float().is_finite() {
            return self.general(left.float(), right.float());
        }
        let ((left, left_power), (right, right_power)) = (scaled(left), scaled(right));
        match self {
            Self::Times => nearest(left * right, left_power + right_power),
            Self::Quotient => {
                let more = right.bits() + 2 * u64::from(f64::MANTISSA_DIGITS);
                nearest((left << more) / right, left_power - right_power - more as i64)
            }
            _ => {
                let power = left_power.min(right_power);
                nearest(self.general(left << (left_power - power), right << (right_power - power)), power)
            }
        }
    }
}

/// The number as an integer and a power of two.
fn scaled(number: &Number) -> (BigInt, i64) {
    number.integer().map_or_else(
        || {
            let (mantissa, power, sign) = number.float().integer_decode();
            (BigInt::from(mantissa) * sign, power.into())
        },
        |integer| (integer, 0),
    )
}

/// The inverse of [`scaled`].
fn nearest(integer: BigInt, power: i64) -> f64 {
    let excess = integer.bits().saturating_sub(512);
    let power = (power + excess as i64).clamp(-2000, 2000) as i32;
    // Neither half of the power is beyond the range, and only the second can round.
    (integer >> excess).to_f64().unwrap_or(f64::INFINITY) * 2.0.powi(power / 2) * 2.0.powi(power - power / 2)
}

/// An operation that is simple on two integers, whatever it may do with other numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
#[allow(missing_docs)]
pub enum Integral {
    Max,
    Min,
    And,
    Or,
    Xor,
    /// To the left, or to the right if the second operand is negative.
    Shift,
}

impl Integral {
    /// `None` if the result is large, or if it depends on how the sign of a word is kept.
    #[inline]
    pub(crate) fn apply(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Self::Max => Some(left.max(right)),
            Self::Min => Some(left.min(right)),
            Self::Shift if left < 0 || right.unsigned_abs() >= i64::BITS.into() => None,
            Self::Shift if right < 0 => Some(left >> -right),
            Self::Shift => Some(left << right).filter(|shifted| shifted >> right == left),
            _ if left < 0 || right < 0 => None,
            Self::And => Some(left & right),
            Self::Or => Some(left | right),
            Self::Xor => Some(left ^ right),
        }
    }
}

/// What a built-in function on numbers computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Numeric {
    /// An operation on any number of arguments, from the left.
    Fold(Arithmetic),
    Binary(Arithmetic),
    Minus,
    Abs,
    Less,
    Greater,
    /// Only a square is open-coded.
    Power,
    IsNumber,
}

impl Numeric {
    /// Whether it gives a truth value.
    pub fn is_predicate(self) -> bool {
        matches!(self, Self::Less | Self::Greater | Self::IsNumber)
    }
}
