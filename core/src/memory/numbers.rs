//! Numbers, which hang on association lists as print names do (paper §4b).
//!
//! After the indicator FIX or FLO comes a list of full words. An integer below 2³⁵ is one word
//! of sign and magnitude, as on the 704. A larger one has 32 bits a word, the least first and
//! the sign in it. A float is the two halves of a double.

use num_bigint::{BigInt, BigUint, Sign};

use super::{Memory, Value, Word};
use crate::{Limit, Number};

const SIGN: u64 = 1 << 35;

fn integer_words(integer: &BigInt) -> Vec<u64> {
    let mut words: Vec<u64> = integer.iter_u32_digits().map(u64::from).collect();
    words[0] |= if integer.sign() == Sign::Minus { SIGN } else { 0 };
    words
}

impl Memory {
    /// Stores a number.
    pub fn store_number(&mut self, number: &Number) -> Result<Value, Limit> {
        self.has_numbers = true;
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
        self.cons(Value::ATOM_MARK, entry)
    }

    /// The number that a value is, if it is one.
    #[inline]
    pub fn number(&self, value: Value) -> Option<Number> {
        let entry = self.is_atom(value).then(|| self.word(self.word(value).decrement))?;
        if entry.address == Value::PNAME {
            return None;
        }
        let link = self.word(entry.decrement);
        let first = self.word(link.address).full_bits();
        if link.decrement != Value::END {
            return Some(self.long_number(entry, first));
        }
        Some(Number::Small(if first & SIGN != 0 { -((first & !SIGN) as i64) } else { first as i64 }))
    }

    #[inline(never)]
    fn long_number(&self, entry: Word, first: u64) -> Number {
        let words = self.bits_of(entry.decrement);
        if entry.address == self.symbols.flo {
            return Number::Float(f64::from_bits(words.fold(0, |high, low| high << 32 | low)));
        }
        let magnitude = BigUint::new(words.map(|bits| bits as u32).collect());
        BigInt::from_biguint(if first & SIGN != 0 { Sign::Minus } else { Sign::Plus }, magnitude).into()
    }

    /// eq: the same location, or equal numbers.
    pub fn equal_atoms(&self, left: Value, right: Value) -> bool {
        left == right
            || self
                .number(left)
                .is_some_and(|number| self.number(right).is_some_and(|other| number.equals(&other)))
    }
}
