//! Products and powers of very large integers. They are computed in pieces, each of which counts as
//! steps, so that the limit of steps and Ctrl-C can cut them short.

use lisp704_core::inner::Attempts;
use lisp704_core::{Limit, Machine};
use num_bigint::{BigInt, BigUint};
use num_traits::{One, Pow, ToPrimitive, Zero};

/// Factors of so many bits are multiplied in about a hundredth of a second.
const PIECE: u64 = 1 << 20;

/// Whether the product can be left to one operation.
pub(crate) fn is_quick(left: &BigUint, right: &BigUint) -> bool {
    left.bits().saturating_mul(right.bits()) <= PIECE * PIECE
}

pub(crate) fn product(machine: &mut Machine, left: &BigInt, right: &BigInt) -> Result<BigInt, Limit> {
    Ok(BigInt::from_biguint(
        left.sign() * right.sign(),
        multiply(machine, left.magnitude(), right.magnitude())?,
    ))
}

/// Karatsuba's method.
fn multiply(machine: &mut Machine, left: &BigUint, right: &BigUint) -> Result<BigUint, Limit> {
    if is_quick(left, right) {
        machine.take_steps((left.bits() * right.bits()).isqrt() / 64)?;
        return Ok(left * right);
    }
    let half = left.bits().max(right.bits()).div_ceil(128) * 64;
    let halves = |whole: &BigUint| (whole >> half, whole & ((BigUint::one() << half) - 1_u32));
    let ((left_high, left_low), (right_high, right_low)) = (halves(left), halves(right));
    let low = multiply(machine, &left_low, &right_low)?;
    if left_high.is_zero() || right_high.is_zero() {
        let middle = multiply(machine, &left_high, &right_low)? + multiply(machine, &left_low, &right_high)?;
        return Ok((middle << half) + low);
    }
    let high = multiply(machine, &left_high, &right_high)?;
    let middle = multiply(machine, &(left_high + left_low), &(right_high + right_low))? - &high - &low;
    Ok((((high << half) + middle) << half) + low)
}

pub(crate) fn power(machine: &mut Machine, base: &BigInt, times: &BigUint) -> Result<BigInt, Limit> {
    let bits = times.to_u64().map_or(u64::MAX, |times| times.saturating_mul(base.bits()));
    if base.bits() <= 1 || bits <= PIECE || times.is_one() {
        return Ok(Pow::pow(base, times));
    }
    let root = power(machine, base, &(times >> 1))?;
    let square = product(machine, &root, &root)?;
    if times.bit(0) { product(machine, &square, base) } else { Ok(square) }
}
