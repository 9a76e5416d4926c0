//! The word and its fields (paper §4a).
//!
//! The host keeps the address and the decrement apart, 32 bits each, so that car and cdr are
//! one load and memory can widen. [`Word::packed`] gives the same word in the 704's 36 bits.

/// What one field holds: usually the location of a register, which is how LISP names a value.
///
/// The low three bits say what kind of field it is; the rest is a location or a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Value(pub(crate) u32);

/// The encoding of fields, which compiled code shares.
pub(crate) mod kind {
    /// How far a field's location or number is shifted, to make room for its kind.
    pub const SHIFT: u32 = 3;
    /// Covers the kind.
    pub const MASK: u32 = 7;
    /// The location of an argument that may not have been evaluated yet.
    pub const DELAYED: u32 = 1;
    /// Set in the address field of every word that is a value but no pair.
    pub const NO_PAIR: u32 = 2;
    /// A field still to be filled in. In a delayed argument it numbers the routine that will.
    pub const PENDING: u32 = 4;
    /// The number of a routine; the word is a function.
    pub const ROUTINE: u32 = 6;
    pub(crate) const FREE: u32 = 3;
    pub(crate) const HALF_OF_FULL_WORD: u32 = 7;
}

const SIGN: u32 = 1 << 31;
const FIELD_LIMIT: u32 = 1 << 15;
const HALF_MASK: u64 = (1 << 18) - 1;

impl Value {
    /// Location 0, which ends every list: the atom NIL, or the null expression.
    pub const END: Self = Self(0);
    /// Location 1, the indicator that starts each symbol's association list.
    pub(crate) const PNAME: Self = Self::at(1);
    pub(crate) const ATOM_MARK: Self = Self::of_kind(0o77777, kind::NO_PAIR);
    pub(crate) const NULL_MARK: Self = Self::of_kind(0o77776, kind::NO_PAIR);
    pub(crate) const UNBOUND: Self = Self::of_kind(0, kind::NO_PAIR);
    pub(crate) const FREE_MARK: Self = Self::of_kind(0, kind::FREE);
    /// Stands in a slot for the delayed argument that is being evaluated for it.
    pub(crate) const AWAITED: Self = Self::of_kind(1, kind::FREE);

    pub(crate) const fn of_kind(number: u32, kind: u32) -> Self {
        Self(number << kind::SHIFT | kind)
    }

    pub(crate) const fn at(location: u32) -> Self {
        Self::of_kind(location, 0)
    }

    /// The register that this value names.
    pub const fn location(self) -> u32 {
        self.0 >> kind::SHIFT
    }

    pub(crate) const fn kind(self) -> u32 {
        self.0 & kind::MASK
    }

    pub(crate) const fn is_pointer(self) -> bool {
        self.0 & (kind::NO_PAIR | kind::PENDING) == 0
    }

    pub(crate) const fn is_delayed(self) -> bool {
        self.0 & kind::DELAYED != 0
    }

    pub(crate) const fn delayed(self) -> Self {
        Self(self.0 | kind::DELAYED)
    }

    pub(crate) const fn undelayed(self) -> Self {
        Self(self.0 & !kind::DELAYED)
    }
}

/// The contents of one register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub(crate) struct Word {
    pub(crate) address: Value,
    pub(crate) decrement: Value,
}

impl Word {
    pub(crate) const FREE: Self = Self { address: Value::FREE_MARK, decrement: Value::END };

    /// A word of 36 bits of data: six characters, or part of a number.
    pub(crate) fn full(bits: u64) -> Self {
        let half = |bits: u64| Value::of_kind((bits & HALF_MASK) as u32, kind::HALF_OF_FULL_WORD);
        Self { address: half(bits), decrement: half(bits >> 18) }
    }

    pub(crate) fn is_full(self) -> bool {
        self.address.kind() == kind::HALF_OF_FULL_WORD
    }

    pub(crate) fn full_bits(self) -> u64 {
        u64::from(self.decrement.location()) << 18 | u64::from(self.address.location())
    }

    pub(crate) fn is_pair(self) -> bool {
        self.address.0 & kind::NO_PAIR == 0
    }

    pub(crate) fn is_negative(self) -> bool {
        self.decrement.0 & SIGN != 0
    }

    pub(crate) fn negative(self) -> Self {
        Self { decrement: Value(self.decrement.0 | SIGN), ..self }
    }

    pub(crate) fn positive(self) -> Self {
        Self { decrement: Value(self.decrement.0 & !SIGN), ..self }
    }

    /// The word as the 704 holds it, if its fields fit: prefix, decrement, tag, address.
    pub(crate) fn packed(self) -> Option<u64> {
        if self.is_full() {
            return Some(self.positive().full_bits());
        }
        let (address, decrement) = (self.address.location(), self.positive().decrement.location());
        let tag = match self.address.kind() {
            kind::NO_PAIR | kind::FREE => 0,
            other => other,
        };
        (address < FIELD_LIMIT && decrement < FIELD_LIMIT).then(|| {
            u64::from(self.is_negative()) << 35 | u64::from(decrement) << 18 | u64::from(tag << 15 | address)
        })
    }
}
