//! The word and its fields (paper §4a).
//!
//! The host keeps the address and the decrement apart, 32 bits each, so that car and cdr are
//! one load and memory can widen. [`Word::packed`] gives the same word in the 704's 36 bits.

/// What one field holds: usually the location of a register, which is how LISP names a value.
/// Unless the memory is pinned, it may be a small integer itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Value(pub(crate) u32);

/// The encoding of fields, which compiled code shares.
///
/// An odd field is an integer of 31 bits. In any other the highest bit and the lowest three give its
/// kind, so that what a value is can be told without reading its word.
pub(crate) mod kind {
    const HIGH: u32 = 1 << 31;
    /// Covers the kind.
    pub const MASK: u32 = HIGH | 7;
    /// Covers the location, as an offset in bytes.
    pub const LOCATION: u32 = !MASK;
    /// A word that has an address and a decrement.
    pub const PAIR: u32 = 0;
    /// An argument that may not have been evaluated yet.
    pub const DELAYED: u32 = 2;
    /// A function, or a full word.
    pub const OTHER: u32 = HIGH | 2;
    /// An atomic symbol, or what ends a list.
    pub const SYMBOL: u32 = 4;
    /// A word that is an integer of 63 bits, and so is odd, or else the first word of a longer number.
    pub const NUMBER: u32 = 6;
    /// A word that is a double.
    pub const FLOAT: u32 = HIGH | 6;
    /// Set in a symbol and in a number, and in no other value.
    pub const ATOMIC: u32 = 5;

    /// A mark is no value. It has three more bits of kind, and then a number.
    const MARK: u32 = HIGH | 4;
    /// Covers the kind of a mark.
    pub const MARK_MASK: u32 = MASK | 7 << 3;
    /// How far a mark's number is shifted.
    pub const MARK_SHIFT: u32 = 6;
    pub(crate) const HEAD: u32 = MARK;
    /// A field still to be filled in. In a delayed argument it numbers the routine that will.
    pub const PENDING: u32 = MARK | 1 << 3;
    /// The number of a routine; the word is a function.
    pub const ROUTINE: u32 = MARK | 2 << 3;
    pub(crate) const FREE: u32 = MARK | 3 << 3;
    pub(crate) const HALF_OF_FULL_WORD: u32 = MARK | 4 << 3;
    /// The sign of an integer. The decrement counts the words after this one, which hold its digits.
    pub(crate) const DIGITS: u32 = MARK | 5 << 3;
}

const FIELD_LIMIT: u32 = 1 << 15;
const HALF_MASK: u64 = (1 << 18) - 1;
/// Bytes in a word.
pub(crate) const WORD: u32 = size_of::<Word>() as u32;

impl Value {
    /// Location 0, which ends every list: the atom NIL, or the null expression.
    pub const END: Self = Self::at(0).with_kind(kind::SYMBOL);
    /// Location 1, the indicator that starts each symbol's association list.
    pub(crate) const PNAME: Self = Self::at(1).with_kind(kind::SYMBOL);
    pub(crate) const ATOM_MARK: Self = Self::mark(0o77777, kind::HEAD);
    pub(crate) const NULL_MARK: Self = Self::mark(0o77776, kind::HEAD);
    pub(crate) const FREE_MARK: Self = Self::mark(0, kind::FREE);
    /// These two look delayed, so that the usual case needs no test for them.
    pub(crate) const UNBOUND: Self = Self::END.delayed();
    /// Stands in a slot for the delayed argument that is being evaluated for it.
    pub(crate) const AWAITED: Self = Self::PNAME.delayed();

    pub(crate) const fn mark(number: u32, kind: u32) -> Self {
        Self(number << kind::MARK_SHIFT | kind)
    }

    /// The pair at a location.
    pub(crate) const fn at(location: u32) -> Self {
        Self(location * WORD)
    }

    /// The integer itself, if it is small enough.
    #[inline(always)]
    pub(crate) fn small(integer: i64) -> Option<Self> {
        (-1 << 30..1 << 30).contains(&integer).then_some(Self((integer << 1 | 1) as u32))
    }

    /// The register that this value names. A small integer names none, and gives a number of no meaning.
    pub const fn location(self) -> u32 {
        (self.0 & kind::LOCATION) / WORD
    }

    pub(crate) const fn with_kind(self, kind: u32) -> Self {
        Self(self.0 & kind::LOCATION | kind)
    }

    pub(crate) const fn kind(self) -> u32 {
        self.0 & kind::MASK
    }

    pub(crate) const fn mark_kind(self) -> u32 {
        self.0 & kind::MARK_MASK
    }

    pub(crate) const fn mark_number(self) -> u32 {
        (self.0 & kind::LOCATION) >> kind::MARK_SHIFT
    }

    pub(crate) const fn is_mark(self) -> bool {
        self.kind() == kind::HEAD
    }

    pub(crate) const fn is_small(self) -> bool {
        self.0 & 1 != 0
    }

    /// The integer that a small one is.
    pub(crate) const fn integer(self) -> i32 {
        self.0 as i32 >> 1
    }

    pub(crate) const fn is_pointer(self) -> bool {
        !self.is_small() && !self.is_mark()
    }

    pub(crate) const fn is_pair(self) -> bool {
        self.kind() == kind::PAIR
    }

    /// True of what ends a list too, be that an atom or not.
    pub(crate) const fn is_atomic(self) -> bool {
        self.0 & kind::ATOMIC != 0
    }

    /// Whether it is a number that has words, and so may be equal to another value.
    pub(crate) const fn is_stored_number(self) -> bool {
        self.0 & 7 == kind::NUMBER
    }

    pub(crate) const fn is_number(self) -> bool {
        self.is_small() || self.is_stored_number()
    }

    pub(crate) const fn is_delayed(self) -> bool {
        self.kind() == kind::DELAYED
    }

    pub(crate) const fn delayed(self) -> Self {
        self.with_kind(kind::DELAYED)
    }

    pub(crate) const fn undelayed(self) -> Self {
        if self.is_delayed() { self.with_kind(kind::PAIR) } else { self }
    }

    /// The kind of value that a word with this address field is.
    pub(crate) const fn kind_of_word(self) -> u32 {
        match self.mark_kind() {
            kind::HEAD => kind::SYMBOL,
            kind::PENDING => kind::DELAYED,
            kind::DIGITS => kind::NUMBER,
            _ if self.is_mark() => kind::OTHER,
            _ => kind::PAIR,
        }
    }

    /// What the 704 holds in a field of 15 bits, if this fits one.
    fn narrow(self) -> Option<u32> {
        let number = if self.is_mark() { self.mark_number() } else { self.location() };
        (number < FIELD_LIMIT && !self.is_small()).then_some(number)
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
        let half = |bits: u64| Value::mark((bits & HALF_MASK) as u32, kind::HALF_OF_FULL_WORD);
        Self { address: half(bits), decrement: half(bits >> 18) }
    }

    pub(crate) fn is_full(self) -> bool {
        self.address.mark_kind() == kind::HALF_OF_FULL_WORD
    }

    pub(crate) fn full_bits(self) -> u64 {
        u64::from(self.decrement.mark_number()) << 18 | u64::from(self.address.mark_number())
    }

    /// A word of the host's 64 bits of data. Only what points to it can tell that it has no fields.
    pub(crate) fn raw(bits: u64) -> Self {
        Self { address: Value(bits as u32), decrement: Value((bits >> 32) as u32) }
    }

    pub(crate) fn raw_bits(self) -> u64 {
        u64::from(self.decrement.0) << 32 | u64::from(self.address.0)
    }

    /// The word as the 704 holds it, if its fields fit: prefix, decrement, tag, address.
    pub(crate) fn packed(self) -> Option<u64> {
        if self.is_full() {
            return Some(self.full_bits());
        }
        let tag = match self.address.mark_kind() {
            kind::ROUTINE => 6,
            kind::PENDING => 4,
            _ => u32::from(self.address.is_delayed()),
        };
        Some(u64::from(self.decrement.narrow()?) << 18 | u64::from(tag << 15 | self.address.narrow()?))
    }
}
