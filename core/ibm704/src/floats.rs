//! The 704's floats: a sign, a characteristic of 8 bits, and a fraction of 27.

use crate::instruction::SIGN;

const BITS: u32 = 27;
const FRACTION: u64 = (1 << BITS) - 1;
/// The characteristic of the numbers from a half to one.
const BIAS: i32 = 128;

/// What an operation leaves in the registers.
pub(crate) struct Outcome {
    pub(crate) is_negative: bool,
    /// A characteristic that is out of range runs into the bits Q and P.
    pub(crate) accumulator: u64,
    pub(crate) mq: u64,
    pub(crate) accumulator_overflows: bool,
    pub(crate) mq_overflows: bool,
}

#[derive(Clone, Copy)]
struct Float {
    is_negative: bool,
    characteristic: i32,
    fraction: u64,
}

impl From<u64> for Float {
    fn from(word: u64) -> Self {
        Self {
            is_negative: word & SIGN != 0,
            characteristic: (word >> BITS & 0o377) as i32,
            fraction: word & FRACTION,
        }
    }
}

impl Float {
    fn is_in_range(self) -> bool {
        (0..2 * BIAS).contains(&self.characteristic)
    }

    /// With so many bits of its characteristic.
    fn magnitude(self, bits: u32) -> u64 {
        (self.characteristic.rem_euclid(1 << bits) as u64) << BITS | self.fraction
    }
}

fn outcome(accumulator: Float, mq: Float) -> Outcome {
    Outcome {
        is_negative: accumulator.is_negative,
        accumulator: accumulator.magnitude(10),
        mq: mq.magnitude(8) | if mq.is_negative { SIGN } else { 0 },
        accumulator_overflows: !accumulator.is_in_range(),
        mq_overflows: !mq.is_in_range(),
    }
}

/// Shares a fraction of 54 bits between the AC and the MQ.
fn double(is_negative: bool, characteristic: i32, fraction: u64) -> Outcome {
    let [high, low] = if fraction == 0 { [0, 0] } else { [characteristic, characteristic - BITS as i32] };
    outcome(
        Float { is_negative, characteristic: high, fraction: fraction >> BITS },
        Float { is_negative, characteristic: low, fraction: fraction & FRACTION },
    )
}

/// FAD. The 704 stops shifting the sum to the left if the part in the AC is zero.
pub(crate) fn add(accumulator: u64, stored: u64) -> Outcome {
    let (first, second) = (Float::from(accumulator), Float::from(stored));
    let (small, large) =
        if first.characteristic > second.characteristic { (second, first) } else { (first, second) };
    let lesser = (small.fraction << BITS).unbounded_shr((large.characteristic - small.characteristic) as u32);
    let (greater, mut characteristic) = (large.fraction << BITS, large.characteristic);
    let mut sum =
        if small.is_negative == large.is_negative { greater + lesser } else { greater.abs_diff(lesser) };
    if sum >> (2 * BITS) != 0 {
        (sum, characteristic) = (sum >> 1, characteristic + 1);
    }
    while sum >> BITS != 0 && sum >> (2 * BITS - 1) == 0 {
        (sum, characteristic) = (sum << 1, characteristic - 1);
    }
    double(if greater > lesser { large.is_negative } else { small.is_negative }, characteristic, sum)
}

/// FMP
pub(crate) fn multiply(mq: u64, stored: u64) -> Outcome {
    let (first, second) = (Float::from(mq), Float::from(stored));
    let product = first.fraction * second.fraction;
    let shift = i32::from(product >> (2 * BITS - 1) == 0);
    let characteristic = first.characteristic + second.characteristic - BIAS - shift;
    double(first.is_negative != second.is_negative, characteristic, product << shift)
}

/// FDP leaves the quotient in the MQ and the remainder in the AC. Nothing happens if the quotient would not fit.
pub(crate) fn divide(accumulator: u64, stored: u64) -> Option<Outcome> {
    let (dividend, divisor) = (Float::from(accumulator), Float::from(stored));
    let is_negative = dividend.is_negative != divisor.is_negative;
    if dividend.fraction >= 2 * divisor.fraction {
        return None;
    } else if dividend.fraction == 0 {
        let zero = Float { characteristic: 0, ..dividend };
        return Some(outcome(zero, Float { is_negative, ..zero }));
    }
    let shift = u32::from(dividend.fraction >= divisor.fraction);
    let (whole, characteristic) =
        (dividend.fraction << (BITS - shift), dividend.characteristic + shift as i32);
    let remainder = Float {
        characteristic: characteristic - BITS as i32,
        fraction: whole % divisor.fraction,
        ..dividend
    };
    let characteristic = characteristic - divisor.characteristic + BIAS;
    let quotient = Float { is_negative, characteristic, fraction: whole / divisor.fraction };
    Some(Outcome { accumulator_overflows: false, ..outcome(remainder, quotient) })
}

/// The word of the nearest float, which is zero for a tiny number; `None` if it is too large.
pub(crate) fn nearest(number: f64) -> Option<u64> {
    const SPARE_BITS: u32 = f64::MANTISSA_DIGITS - BITS;
    // Rounding the double's own bits carries into its exponent where that is needed.
    let rounded = (number.abs().to_bits() + (1 << (SPARE_BITS - 1))) >> SPARE_BITS;
    let characteristic = (rounded >> (BITS - 1)) as i32 - (f64::MAX_EXP - 2) + BIAS;
    let float =
        Float { is_negative: number < 0.0, characteristic, fraction: rounded & FRACTION | 1 << (BITS - 1) };
    match characteristic {
        ..0 => Some(0),
        _ => float.is_in_range().then(|| float.magnitude(8) | if float.is_negative { SIGN } else { 0 }),
    }
}
