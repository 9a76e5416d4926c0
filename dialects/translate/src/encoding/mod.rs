//! How one dialect's values are held in another. Users have stored these encodings, so they never change.

mod binary;
mod linear;
mod lines;
mod lisp;
mod memo8;
mod ways;

use lisp704_core::{Datum, Dialect, Mode};
use strum::{Display, EnumString, VariantNames};

pub(crate) use lisp::spelt;
pub(crate) use ways::rebuild;
use ways::{Way, starred, unstarred};

/// How numbers are held in a dialect that has none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumString, VariantNames)]
#[strum(serialize_all = "lowercase")]
pub enum Numbers {
    /// As the atoms that spell them, for a program that does no arithmetic.
    #[default]
    Atoms,
    /// As lists of digits.
    Numerals,
}

/// A value goes into the common form, loses its numbers there if it must, and goes out to the target.
#[derive(Clone)]
pub struct Encoding {
    from: &'static dyn Dialect,
    to: &'static dyn Dialect,
    way_in: Way,
    way_out: Way,
    pub numbers: Numbers,
    /// A list that begins with PRINTED holds several lines of output.
    pub has_printing: bool,
}

/// A text of values that has been encoded or decoded.
#[derive(Default)]
pub struct Lines {
    pub text: String,
    pub has_numbers: bool,
}

fn is_printed(name: &str) -> bool {
    name == "PRINTED"
}

impl Encoding {
    /// The encoding that a translation from one dialect to the other uses, or why there is none.
    pub fn new(from: &'static dyn Dialect, to: &'static dyn Dialect) -> Result<Self, String> {
        let names = (from.description().name, to.description().name);
        let way_in = match names {
            (from, to) if from == to => Way::SAME,
            ("memo8", _) => memo8::IN,
            ("linear", _) => linear::IN,
            ("binary", "memo8" | "linear") => binary::IN_AS_LISTS,
            ("lisp" | "binary", _) => Way::SAME,
            ("lisp15", _) => {
                return Err("translation from lisp15 is refused, except to common-lisp: its variables are \
                            dynamic, so what a name means is known only when the program runs"
                    .to_owned());
            }
            (other, _) => return Err(format!("there is no translation from {other}")),
        };
        let way_out = match names {
            (from, to) if from == to => Way::SAME,
            ("lisp", "lisp15") | (_, "binary") => Way::SAME,
            (_, "lisp" | "lisp15") => lisp::OUT,
            (_, "memo8") => memo8::OUT,
            (_, "linear") => linear::OUT,
            (_, other) => return Err(format!("there is no translation to {other}")),
        };
        Ok(Self { from, to, way_in, way_out, numbers: Numbers::Atoms, has_printing: false })
    }

    /// Whether the source has numbers and printing, and the target has not.
    pub fn loses_numbers(&self) -> bool {
        let has_them = |dialect: &dyn Dialect| dialect.rules(Mode::default()).program_feature;
        has_them(self.from) && !has_them(self.to)
    }

    /// Whether a pair of the source's is a list of two elements in the common form.
    pub(crate) fn has_pairs_as_lists(&self) -> bool {
        self.from.description().name == "binary" && self.to.rules(Mode::default()).has_null
    }

    pub(crate) fn to_common(&self, value: &Datum) -> Datum {
        (self.way_in.encode)(value)
    }

    pub(crate) fn back_to_source(&self, common: &Datum) -> Option<Datum> {
        (self.way_in.decode)(common)
    }

    pub(crate) fn without_printed(&self, common: &Datum) -> Datum {
        if self.has_printing && self.loses_numbers() {
            return rebuild(common, |leaf| starred(leaf, is_printed), Datum::pair);
        }
        common.clone()
    }

    fn way_of_numbers(&self) -> Way {
        match self.numbers {
            _ if !self.loses_numbers() => Way::SAME,
            Numbers::Atoms => lisp::AS_ATOMS,
            Numbers::Numerals => lisp::AS_NUMERALS,
        }
    }

    pub(crate) fn without_numbers(&self, common: &Datum) -> Datum {
        (self.way_of_numbers().encode)(common)
    }

    pub(crate) fn to_target(&self, common: &Datum) -> Datum {
        (self.way_out.encode)(common)
    }

    pub fn encode(&self, value: &Datum) -> Datum {
        self.to_target(&self.without_numbers(&self.without_printed(&self.to_common(value))))
    }

    /// The value that this is the encoding of, if there is one.
    pub fn decode(&self, encoded: &Datum) -> Option<Datum> {
        let mut common = (self.way_of_numbers().decode)(&(self.way_out.decode)(encoded)?)?;
        if self.has_printing && self.loses_numbers() {
            common = rebuild(&common, |leaf| unstarred(leaf, is_printed), Datum::pair);
        }
        self.back_to_source(&common).filter(|value| self.encode(value) == *encoded)
    }

    /// The lines of output that an answer stands for.
    pub fn decode_lines(&self, encoded: &Datum) -> Option<Vec<Datum>> {
        let common = (self.way_out.decode)(encoded)?;
        match common.elements() {
            (elements, end)
                if self.has_printing
                    && end.is("NIL")
                    && elements.first().is_some_and(|own| own.is("PRINTED")) =>
            {
                elements[1..].iter().map(|line| self.decode(&self.to_target(line))).collect()
            }
            _ => Some(vec![self.decode(encoded)?]),
        }
    }
}
