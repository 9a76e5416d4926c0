//! Large integers in adjoining words: one for the sign and the length, and then 64 bits a word,
//! the least first.

use std::ops::Range;

use num_bigint::{BigInt, Sign};

use super::registers::halves;
use super::{Memory, NARROW_LIMIT, Value, WORD, Word, kind};

impl Word {
    /// The registers that hold the digits, if this is the first word of a large integer.
    pub(super) fn digits_after(self, first: Value) -> Range<u32> {
        let start = first.location() + 1;
        start..start + self.decrement.integer().max(0) as u32
    }
}

/// The large integer that was stored last. It is likely to be an operand next, and copying it is several times
/// quicker than building it from its words. Only a newer one can take its location, so it is never out of date.
#[derive(Default)]
pub(super) struct NewestLarge {
    location: u32,
    integer: BigInt,
}

impl Memory {
    /// `None` if the memory has no run that is long enough.
    pub(super) fn store_adjoining(&mut self, integer: &BigInt) -> Option<Value> {
        let digits = integer.iter_u64_digits();
        let length = Value::small(digits.len() as i64)?;
        self.find_run(1 + digits.len() as u32)?;
        self.add_effort(digits.len());
        let sign = Value::mark((integer.sign() == Sign::Minus).into(), kind::DIGITS);
        let first = self.fill_next(Word { address: sign, decrement: length });
        self.run.next += digits.len() as u32 * WORD;
        let places = &mut self.registers[first.location() as usize + 1..][..digits.len()];
        for (place, digit) in places.iter_mut().zip(digits) {
            *place = Word::raw(digit);
        }
        self.newest_large.location = first.location();
        self.newest_large.integer.clone_from(integer);
        Some(first.with_kind(kind::NUMBER))
    }

    fn find_run(&mut self, length: u32) -> Option<()> {
        if self.run.length() < length {
            if self.wide.is_none() {
                // A small memory cannot grow, but it can be swept for runs.
                if self.size == 0 || !self.may_widen() && self.size < self.capacity().min(NARROW_LIMIT) {
                    return None;
                }
                self.widen();
            }
            let run = self.next_wide_run(length).ok()?;
            self.start_run(run);
        }
        Some(())
    }

    pub(super) fn adjoining_integer(&self, first: Value) -> Option<BigInt> {
        let word = self.word(first);
        let Range { start, end } = word.digits_after(first);
        self.add_effort((end - start) as usize);
        if first.location() == self.newest_large.location {
            return Some(self.newest_large.integer.clone());
        }
        let sign = if word.address.mark_number() == 0 { Sign::Plus } else { Sign::Minus };
        Some(BigInt::from_slice(sign, halves(self.registers.get(start as usize..end as usize)?)))
    }
}
