//! The kinds of value that the analysis tells apart. A set of them is a mask of bits.

pub(crate) type Kinds = u32;

pub(super) const T: Kinds = 1;
pub(super) const F: Kinds = 1 << 1;
/// These two may be atoms or integers.
pub(super) const ONE: Kinds = 1 << 2;
pub(super) const ZERO: Kinds = 1 << 3;
pub(super) const OTHER_ATOM: Kinds = 1 << 4;
/// What ends a list: the null expression, or the atom NIL in `lisp`.
pub(crate) const END: Kinds = 1 << 5;
pub(crate) const PAIR: Kinds = 1 << 6;
pub(crate) const FUNCTION: Kinds = 1 << 7;
pub(crate) const INTEGER: Kinds = 1 << 8;
pub(crate) const FLOAT: Kinds = 1 << 9;

// The rest only say more about the kinds above.

/// An atom that could name a function.
pub(crate) const NAME: Kinds = 1 << 10;
/// The atom LAMBDA or LABEL.
pub(super) const HEAD: Kinds = 1 << 11;
/// An atom that names a built-in function which cannot be translated.
pub(crate) const UNCARRIED: Kinds = 1 << 12;
/// One that names a built-in function for which the target needs numerals or a world.
pub(crate) const COSTLY: Kinds = 1 << 13;
/// A list that could represent a function.
pub(crate) const FORM: Kinds = 1 << 14;
/// A pair that could have been made anywhere.
pub(super) const ANY_PAIR: Kinds = 1 << 15;
/// Something that comes from outside the program.
pub(crate) const UNKNOWN: Kinds = 1 << 16;

pub(crate) const LETTER: Kinds = T | F;
pub(crate) const DIGIT: Kinds = ONE | ZERO;
pub(crate) const NUMBER: Kinds = INTEGER | FLOAT;
/// Atoms that end no list.
pub(crate) const ATOMS: Kinds = LETTER | DIGIT | OTHER_ATOM | NUMBER | NAME | HEAD | UNCARRIED | COSTLY;
pub(crate) const PAIRS: Kinds = PAIR | FORM | ANY_PAIR;
/// Data that could be used as a function.
pub(crate) const CODE: Kinds = NAME | FORM;
pub(crate) const DATA: Kinds = ATOMS | END | PAIRS;
pub(crate) const ANYTHING: Kinds = Kinds::MAX;
