//! The 704's central processing unit, as far as the instructions in use need it.

use std::cmp::Ordering;

use strum::IntoEnumIterator;

use crate::devices::{Devices, Stop};
use crate::floats;
use crate::instruction::{FIELD, Operation, SIGN, WORDS};

const MAGNITUDE: u64 = SIGN - 1;
const WORD: u64 = (1 << 36) - 1;
/// The accumulator has two bits, Q and P, above the 35 of a word.
const ACCUMULATOR: u64 = (1 << 37) - 1;

#[derive(Clone)]
pub struct Processor {
    pub memory: Vec<u64>,
    /// The location of the next instruction.
    pub counter: usize,
    pub is_negative: bool,
    /// The accumulator without its sign.
    pub accumulator: u64,
    pub mq: u64,
    /// Index registers 1, 2 and 4.
    pub index: [u64; 3],
    pub overflow: bool,
    pub mq_overflow: bool,
    pub cycles: u64,
    /// The operation of each code of twelve bits.
    operations: Vec<Option<Operation>>,
}

impl Processor {
    pub fn new(mut memory: Vec<u64>, counter: usize) -> Self {
        memory.resize(WORDS, 0);
        let mut operations = vec![None; 1 << 12];
        for operation in Operation::iter() {
            let code = (operation.word() >> 24) as usize;
            operations[code..code + if operation.has_decrement() { 0o1000 } else { 1 }].fill(Some(operation));
        }
        Self {
            memory,
            counter,
            is_negative: false,
            accumulator: 0,
            mq: 0,
            index: [0; 3],
            overflow: false,
            mq_overflow: false,
            cycles: 0,
            operations,
        }
    }

    /// A machine as another program has left it, with something in every word and register.
    pub fn uncleared() -> Self {
        let rubbish = |location: u64| (location + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 28;
        let [accumulator, mq, index] = [1, 2, 3].map(rubbish);
        let used = Self::new((0..WORDS as u64).map(rubbish).collect(), 0);
        Self { accumulator, mq, index: [index & FIELD; 3], overflow: true, mq_overflow: true, ..used }
    }

    fn operation(&self, word: u64) -> Option<Operation> {
        let operation = self.operations[(word >> 24) as usize]?;
        match operation.own_address() {
            None => Some(operation),
            Some(_) => [Operation::Rnd, Operation::Ssp, Operation::Ssm, Operation::Com]
                .into_iter()
                .find(|it| it.word() == word),
        }
    }

    /// A tag may name several index registers, which are then read together.
    fn indexed(&self, tag: u64) -> u64 {
        (0..3).filter(|register| tag >> register & 1 == 1).fold(0, |all, register| all | self.index[register])
    }

    fn set_index(&mut self, tag: u64, value: u64) {
        for register in (0..3).filter(|register| tag >> register & 1 == 1) {
            self.index[register] = value & FIELD;
        }
    }

    fn load(&mut self, word: u64) {
        (self.is_negative, self.accumulator) = (word & SIGN != 0, word & MAGNITUDE);
    }

    /// The accumulator without Q and P.
    fn signed(&self) -> u64 {
        self.accumulator & MAGNITUDE | if self.is_negative { SIGN } else { 0 }
    }

    fn take(&mut self, outcome: floats::Outcome) {
        (self.is_negative, self.accumulator, self.mq) =
            (outcome.is_negative, outcome.accumulator, outcome.mq);
        self.overflow |= outcome.accumulator_overflows;
        self.mq_overflow |= outcome.mq_overflows;
    }

    fn shift_right(&mut self, places: u64) {
        let both = (u128::from(self.accumulator) << 35 | u128::from(self.mq & MAGNITUDE))
            .unbounded_shr(places as u32);
        self.accumulator = (both >> 35) as u64;
        self.mq = both as u64 & MAGNITUDE | self.signed() & SIGN;
    }

    /// Numbers have a sign and a magnitude. A result of zero keeps the accumulator's sign.
    fn add(&mut self, word: u64) {
        let (is_negative, magnitude) = (word & SIGN != 0, word & MAGNITUDE);
        if is_negative == self.is_negative {
            self.overflow |= (self.accumulator & MAGNITUDE) + magnitude > MAGNITUDE;
            self.accumulator = (self.accumulator + magnitude) & ACCUMULATOR;
        } else {
            self.is_negative ^= magnitude > self.accumulator;
            self.accumulator = self.accumulator.abs_diff(magnitude);
        }
    }

    fn multiply(&mut self, word: u64) {
        let (product, sign) =
            (u128::from(self.mq & MAGNITUDE) * u128::from(word & MAGNITUDE), (self.mq ^ word) & SIGN);
        self.load(sign | (product >> 35) as u64);
        self.mq = sign | product as u64 & MAGNITUDE;
    }

    /// Nothing happens if the quotient would not fit.
    fn divide(&mut self, word: u64) {
        let (dividend, divisor) =
            (u128::from(self.accumulator) << 35 | u128::from(self.mq & MAGNITUDE), word & MAGNITUDE);
        if self.accumulator < divisor {
            let sign = if self.is_negative { !word & SIGN } else { word & SIGN };
            self.mq = sign | (dividend / u128::from(divisor)) as u64;
            self.accumulator = (dividend % u128::from(divisor)) as u64;
        }
    }

    /// Shifts the accumulator left, with so many of the MQ's bits behind it.
    fn shift_left(&mut self, places: u64, bits: u32) {
        let joined = (1_u64 << bits) - 1;
        for _ in 0..places {
            self.overflow |= self.accumulator >> 34 & 1 == 1;
            self.accumulator =
                (self.accumulator << 1 | u64::from(self.mq & joined > joined >> 1)) & ACCUMULATOR;
            self.mq = self.mq & !joined | self.mq << 1 & joined;
        }
    }

    /// How the accumulator compares with a word, where −0 is less than +0.
    fn compare(&self, word: u64) -> Ordering {
        match (self.is_negative, word & SIGN != 0) {
            (false, false) => self.accumulator.cmp(&word),
            (true, true) => (word & MAGNITUDE).cmp(&self.accumulator),
            (is_negative, is_other) => is_other.cmp(&is_negative),
        }
    }

    /// The instructions of input and output. It gives how many others to skip.
    #[cold]
    fn transmit(&mut self, operation: Operation, at: usize, devices: &mut Devices) -> Result<usize, Stop> {
        match operation {
            Operation::Rds => return devices.select_to_read(at).map(|()| 0),
            Operation::Wrs => return devices.select_to_write(at).map(|()| 0),
            _ => {}
        }
        let skipped = devices.copy(&mut self.memory[at])?;
        if skipped == 0 {
            self.mq = self.memory[at];
        }
        if skipped == 0 && operation == Operation::Cad {
            self.accumulator = add_and_carry(self.accumulator & WORD, self.mq);
        }
        Ok(skipped)
    }

    /// Carries out one instruction. If it cannot, the counter stays on that.
    #[inline(always)]
    pub fn step(&mut self, devices: &mut Devices) -> Result<(), Stop> {
        use Operation::*;
        let (here, word) = (self.counter, self.memory[self.counter]);
        let operation = self.operation(word).ok_or(Stop::Unknown)?;
        let (decrement, tag, address) = (word >> 18 & FIELD, word >> 15 & 7, word & FIELD);
        let index = self.indexed(tag);
        // The tag of these names the register that they work on, and does not modify the address.
        let is_modified = !operation.has_decrement() && !matches!(operation, Tsx | Lxa | Lxd | Sxd);
        let at = (if is_modified { address.wrapping_sub(index) & FIELD } else { address }) as usize;
        let (stored, places, logical) = (self.memory[at], at as u64 & 0o377, self.accumulator & WORD);
        let with_field = |shift: u32, value: u64| stored & !(FIELD << shift) | value & FIELD << shift;
        let (mut transfers, mut skipped) = (false, 0);
        match operation {
            Htr => return Err(Stop::Halt),
            Rds | Wrs | Cpy | Cad => skipped = self.transmit(operation, at, devices)?,
            Tra => transfers = true,
            Txh | Txl => transfers = (index > decrement) == (operation == Txh),
            Tze | Tnz => transfers = (self.accumulator == 0) == (operation == Tze),
            Tmi | Tpl => transfers = self.is_negative == (operation == Tmi),
            Tov => transfers = std::mem::take(&mut self.overflow),
            Tqo => transfers = std::mem::take(&mut self.mq_overflow),
            Tlq => transfers = self.compare(self.mq).is_gt(),
            Cas => skipped = (1 - self.compare(stored) as isize) as usize,
            Txi | Tsx => {
                self.set_index(
                    tag,
                    if operation == Txi { index + decrement } else { (here as u64).wrapping_neg() },
                );
                transfers = true;
            }
            Tix | Tnx => {
                if index > decrement {
                    self.set_index(tag, index - decrement);
                }
                transfers = (index > decrement) == (operation == Tix);
            }
            Cal => (self.is_negative, self.accumulator) = (false, stored),
            Cla => self.load(stored),
            Cls => self.load(stored ^ SIGN),
            Ldq => self.mq = stored,
            Sto => self.memory[at] = self.signed(),
            Slw => self.memory[at] = logical,
            Stq => self.memory[at] = self.mq,
            Sta => self.memory[at] = with_field(0, logical),
            Std => self.memory[at] = with_field(18, logical),
            Sxd => self.memory[at] = with_field(18, index << 18),
            Add => self.add(stored),
            Sub => self.add(stored ^ SIGN),
            Mpy => self.multiply(stored),
            Dvp => self.divide(stored),
            Ana => (self.is_negative, self.accumulator) = (false, logical & stored),
            Ans => self.memory[at] &= logical,
            Ora => self.accumulator |= stored,
            Ors => self.memory[at] |= logical,
            Lxa => self.set_index(tag, stored),
            Lxd => self.set_index(tag, stored >> 18),
            Pax => self.set_index(tag, logical),
            Pdx => self.set_index(tag, logical >> 18),
            Pxd => self.load(index << 18),
            Als => self.shift_left(places, 0),
            Ars => self.accumulator >>= places.min(37),
            Lgl => self.shift_left(places, 36),
            Lls => {
                self.shift_left(places, 35);
                self.is_negative = self.mq & SIGN != 0;
            }
            Lrs => self.shift_right(places),
            Rnd => self.add(self.mq >> 34 & 1 | self.signed() & SIGN),
            Fad => self.take(floats::add(self.signed(), stored)),
            Fmp => self.take(floats::multiply(self.mq, stored)),
            Fdp => {
                if let Some(outcome) = floats::divide(self.signed(), stored) {
                    self.take(outcome);
                }
            }
            Ssp | Ssm => self.is_negative = operation == Ssm,
            Com => self.accumulator ^= ACCUMULATOR,
        }
        self.counter = if transfers { at } else { (here + 1 + skipped) % WORDS };
        self.cycles += operation.cycles(places);
        Ok(())
    }
}

/// The sum of two words of 36 bits, with the carry brought round to the lowest bit. Check sums are made so.
pub(crate) fn add_and_carry(first: u64, second: u64) -> u64 {
    let sum = first + second;
    (sum & WORD) + (sum >> 36)
}
