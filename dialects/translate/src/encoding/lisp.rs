//! Numbers, for the dialects that have none: the atoms that spell them, or numerals.

use lisp704_core::{Datum, Number};

use super::ways::{Way, nil, rebuild, starred, unstarred, without_marks};

pub(super) const AS_ATOMS: Way = Way {
    encode: |datum| {
        rebuild(
            datum,
            |leaf| if matches!(leaf, Datum::Number(_)) { spelt(leaf) } else { starred(leaf, spells_number) },
            Datum::pair,
        )
    },
    decode: |datum| {
        Some(rebuild(
            datum,
            |leaf| number(leaf).map_or_else(|| unstarred(leaf, spells_number), Datum::Number),
            Datum::pair,
        ))
    },
};

/// An integer is the list of NUMBER, then MINUS if it is negative, then its digits.
pub(super) const AS_NUMERALS: Way = Way {
    encode: |datum| {
        let leaf = |leaf: &Datum| match leaf {
            Datum::Number(number) => {
                let sign = |sign: char| if sign == '-' { "MINUS".to_owned() } else { sign.to_string() };
                let digits: Vec<Datum> =
                    number.to_string().chars().map(|own| Datum::atom(&sign(own))).collect();
                Datum::pair(Datum::atom("NUMBER"), Datum::list(digits, nil()))
            }
            other => starred(other, is_mark),
        };
        rebuild(datum, leaf, Datum::pair)
    },
    decode: |datum| {
        // The null expression marks a numeral on the way.
        let leaf = |leaf: &Datum| if leaf.is("NUMBER") { Datum::Null } else { unstarred(leaf, is_mark) };
        without_marks(rebuild(datum, leaf, |first, rest| match first {
            Datum::Null => integer(&rest).map_or(Datum::pair(first, rest), Datum::Number),
            _ => Datum::pair(first, rest),
        }))
    },
};

/// An atom of a dialect with no numbers becomes the number that it spells.
pub(super) const OUT: Way = Way {
    encode: |datum| {
        rebuild(
            datum,
            |leaf| number(leaf).filter(equals_no_other).map_or_else(|| leaf.clone(), Datum::Number),
            Datum::pair,
        )
    },
    decode: |datum| Some(spelt(datum)),
};

fn is_mark(name: &str) -> bool {
    name == "NUMBER"
}

/// The integer that has this list of signs.
fn integer(signs: &Datum) -> Option<Number> {
    let sign = |sign: &Datum| match sign {
        Datum::Atom(name) => Some(if &**name == "MINUS" { "-".to_owned() } else { name.to_string() }),
        _ => None,
    };
    let text: String = signs.elements().0.into_iter().map(sign).collect::<Option<_>>()?;
    Number::parse(&text).filter(|number| number.integer().is_some())
}

/// The expression with an atom for each number.
pub(crate) fn spelt(datum: &Datum) -> Datum {
    let leaf = |leaf: &Datum| match leaf {
        Datum::Number(number) => Datum::atom(&number.to_string()),
        other => other.clone(),
    };
    rebuild(datum, leaf, Datum::pair)
}

/// The number that is printed exactly as the atom is.
fn number(leaf: &Datum) -> Option<Number> {
    let Datum::Atom(name) = leaf else { return None };
    Number::parse(name).filter(|number| number.to_string() == **name)
}

fn spells_number(name: &str) -> bool {
    Number::is_numeral(name) && number(&Datum::atom(name)).is_some()
}

/// As numbers 1.0 and 1 are equal, and as atoms they are not.
fn equals_no_other(number: &Number) -> bool {
    !matches!(number, Number::Float(float) if float.fract() == 0.0)
}
