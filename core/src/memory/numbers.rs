//! Numbers. On the 704 they hang on association lists as print names do (paper §4b).
//!
//! After the indicator FIX or FLO comes a list of full words. An integer below 2³⁵ is one word
//! of sign and magnitude. A larger one has 32 bits a word, the least first and the sign in it.
//! A float is the two halves of a double.
//!
//! A memory that is not pinned has quicker ways. An integer of 31 bits is its own field, one of 63
//! bits or a float is one word, and a larger one has [adjoining](super::adjoining) words.

use std::cmp::Ordering;

use num_bigint::{BigInt, BigUint, Sign};

use super::{Memory, Value, Word, Words, kind};
use crate::data::Arithmetic;
use crate::{Limit, Number};

const SIGN: u64 = 1 << 35;

fn integer_words(integer: &BigInt) -> Vec<u64> {
    let mut words: Vec<u64> = integer.iter_u32_digits().map(u64::from).collect();
    words[0] |= if integer.sign() == Sign::Minus { SIGN } else { 0 };
    words
}

/// A number that takes one word at the most.
#[derive(Clone, Copy)]
pub(crate) enum Scalar {
    Integer(i64),
    Float(f64),
}

impl Scalar {
    pub(crate) fn of_integer(integer: i64) -> Option<Self> {
        (-1 << 62..1 << 62).contains(&integer).then_some(Self::Integer(integer))
    }

    #[inline(always)]
    pub(crate) fn read(registers: &(impl Words + ?Sized), value: Value) -> Option<Self> {
        let bits = || registers.word(value).raw_bits();
        match value.kind() {
            _ if value.is_small() => Some(Self::Integer(value.integer().into())),
            kind::FLOAT => Some(Self::Float(f64::from_bits(bits()))),
            kind::NUMBER if bits() & 1 != 0 => Some(Self::Integer(bits() as i64 >> 1)),
            _ => None,
        }
    }

    /// The field that it is, or else the word that it needs and the kind of that.
    #[inline(always)]
    pub(crate) fn field(self) -> Result<Value, (Word, u32)> {
        match self {
            Self::Integer(whole) => {
                Value::small(whole).ok_or((Word::raw((whole << 1 | 1) as u64), kind::NUMBER))
            }
            Self::Float(float) => Err((Word::raw(float.to_bits()), kind::FLOAT)),
        }
    }

    fn float(self) -> f64 {
        match self {
            Self::Integer(integer) => integer as f64,
            Self::Float(float) => float,
        }
    }

    /// The result, if it has one and that is a scalar too.
    #[inline]
    pub(crate) fn compute(self, operation: Arithmetic, other: Self) -> Option<Self> {
        if let (Self::Integer(left), Self::Integer(right)) = (self, other) {
            return Self::of_integer(operation.small(left, right)?);
        }
        Some(operation.general(self.float(), other.float()))
            .filter(|float| float.is_finite())
            .map(Self::Float)
    }

    #[inline]
    pub(crate) fn compare(self, other: Self) -> Ordering {
        Number::from(self).compare(&other.into())
    }
}

impl From<Scalar> for Number {
    fn from(scalar: Scalar) -> Self {
        match scalar {
            Scalar::Integer(integer) => Self::Small(integer),
            Scalar::Float(float) => Self::Float(float),
        }
    }
}

impl Memory {
    /// Stores a number.
    pub fn store_number(&mut self, number: &Number) -> Result<Value, Limit> {
        let scalar = match *number {
            _ if self.hangs_numbers => return self.hang_number(number),
            Number::Small(integer) => Scalar::of_integer(integer),
            Number::Large(_) => None,
            Number::Float(float) => Some(Scalar::Float(float)),
        };
        match scalar.map(Scalar::field) {
            Some(Ok(small)) => Ok(small),
            Some(Err((word, kind))) => {
                self.has_floats |= kind == kind::FLOAT;
                if self.run.length() == 0 {
                    self.replenish()?;
                }
                Ok(self.fill_next(word).with_kind(kind))
            }
            None => (number.whole().and_then(|integer| self.store_adjoining(&integer)))
                .map_or_else(|| self.hang_number(number), Ok),
        }
    }

    fn hang_number(&mut self, number: &Number) -> Result<Value, Limit> {
        let (indicator, words) = match *number {
            Number::Small(small) if small.unsigned_abs() < SIGN => {
                let bits = small.unsigned_abs() | if small < 0 { SIGN } else { 0 };
                let Word { address, decrement } = Word::full(bits);
                let full = self.cons(address, decrement)?;
                (self.symbols.fix, self.cons(full, Value::END)?)
            }
            Number::Small(small) => (self.symbols.fix, self.full_words(&integer_words(&small.into()))?),
            Number::Large(ref large) => (self.symbols.fix, self.full_words(&integer_words(large))?),
            Number::Float(float) => {
                let bits = float.to_bits();
                (self.symbols.flo, self.full_words(&[bits >> 32, bits & 0xFFFF_FFFF])?)
            }
        };
        let entry = self.cons(indicator, words)?;
        Ok(self.cons(Value::ATOM_MARK, entry)?.with_kind(kind::NUMBER))
    }

    /// The number that a value is, if it is one.
    #[inline]
    pub fn number(&self, value: Value) -> Option<Number> {
        match Scalar::read(&self.registers[..], value) {
            Some(scalar) => Some(scalar.into()),
            None if !value.is_stored_number() => None,
            None if self.word(value).address == Value::ATOM_MARK => Some(self.hanging_number(value)),
            None => self.adjoining_integer(value).map(Number::from),
        }
    }

    fn hanging_number(&self, value: Value) -> Number {
        let entry = self.word(self.word(value).decrement);
        let link = self.word(entry.decrement);
        let first = self.word(link.address).full_bits();
        if link.decrement == Value::END {
            return Number::Small(if first & SIGN != 0 { -((first & !SIGN) as i64) } else { first as i64 });
        }
        let words = self.bits_of(entry.decrement);
        if entry.address == self.symbols.flo {
            return Number::Float(f64::from_bits(words.fold(0, |high, low| high << 32 | low)));
        }
        let magnitude = BigUint::new(words.map(|bits| bits as u32).collect());
        BigInt::from_biguint(if first & SIGN != 0 { Sign::Minus } else { Sign::Plus }, magnitude).into()
    }

    /// eq: the same location, or equal numbers.
    pub fn equal_atoms(&self, left: Value, right: Value) -> bool {
        let are_equal = || Some(self.number(left)?.equals(&self.number(right)?));
        left == right || left.is_number() && right.is_number() && are_equal() == Some(true)
    }
}
