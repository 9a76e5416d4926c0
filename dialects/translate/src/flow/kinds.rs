//! The kinds of value that the analysis tells apart. A set of them is a mask of bits.

pub(crate) type Kinds = u16;

pub(super) const T: Kinds = 1;
pub(super) const F: Kinds = 1 << 1;
pub(super) const ONE: Kinds = 1 << 2;
pub(super) const ZERO: Kinds = 1 << 3;
pub(super) const OTHER_ATOM: Kinds = 1 << 4;
/// What ends a list: the null expression, or the atom NIL in `lisp`.
pub(crate) const END: Kinds = 1 << 5;
pub(crate) const PAIR: Kinds = 1 << 6;
pub(crate) const FUNCTION: Kinds = 1 << 7;

// The rest only say more about the kinds above.

/// An atom that could name a function.
pub(crate) const NAME: Kinds = 1 << 8;
/// The atom LAMBDA or LABEL.
pub(super) const HEAD: Kinds = 1 << 9;
/// An atom that names a built-in function which the target lacks.
pub(crate) const UNCARRIED: Kinds = 1 << 10;
/// A list that could represent a function.
pub(crate) const FORM: Kinds = 1 << 11;
/// A pair that could have been made anywhere.
pub(super) const ANY_PAIR: Kinds = 1 << 12;
/// Something that comes from outside the program.
pub(crate) const UNKNOWN: Kinds = 1 << 13;

pub(crate) const LETTER: Kinds = T | F;
pub(crate) const DIGIT: Kinds = ONE | ZERO;
/// Atoms that end no list.
pub(crate) const ATOMS: Kinds = LETTER | DIGIT | OTHER_ATOM | NAME | HEAD | UNCARRIED;
pub(crate) const PAIRS: Kinds = PAIR | FORM | ANY_PAIR;
/// Data that could be used as a function.
pub(crate) const CODE: Kinds = NAME | FORM;
pub(crate) const DATA: Kinds = ATOMS | END | PAIRS;
pub(super) const ANYTHING: Kinds = Kinds::MAX;
