//! Numbers on their way into or out of the memory.

use std::borrow::Cow;
use std::cell::RefCell;
use std::cmp::Ordering;
use std::fmt;

use nom::character::complete::{char, digit1, one_of};
use nom::combinator::{opt, recognize};
use nom::{IResult, Parser};
use num_bigint::BigInt;
use num_traits::{FromPrimitive, Pow, ToPrimitive};

/// An exact integer or a double.
#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    /// An integer that fits 64 bits.
    Small(i64),
    /// Any other integer.
    Large(Box<BigInt>),
    /// A finite double.
    Float(f64),
}

impl From<BigInt> for Number {
    fn from(integer: BigInt) -> Self {
        integer.to_i64().map_or_else(|| Self::Large(Box::new(integer)), Self::Small)
    }
}

/// The longest numeral at the start of the text.
pub(crate) fn numeral(text: &str) -> IResult<&str, &str, ()> {
    let exponent = (one_of("eE"), opt(one_of("+-")), digit1);
    recognize((opt(one_of("+-")), digit1, opt((char('.'), digit1)), opt(exponent))).parse(text)
}

impl Number {
    /// Whether all of the text is a numeral.
    pub fn is_numeral(text: &str) -> bool {
        numeral(text).is_ok_and(|(rest, _)| rest.is_empty())
    }

    /// The number that a numeral stands for; `None` for other text, or a float out of range.
    pub fn parse(text: &str) -> Option<Self> {
        if !Self::is_numeral(text) {
            None
        } else if text.contains(['.', 'e', 'E']) {
            text.parse().ok().filter(|float: &f64| float.is_finite()).map(Self::Float)
        } else {
            text.parse().map(Self::Small).ok().or_else(|| text.parse::<BigInt>().ok().map(Self::from))
        }
    }

    /// The value, if it is an integer.
    pub fn integer(&self) -> Option<BigInt> {
        self.whole().map(Cow::into_owned)
    }

    /// The same, with no copy made of a large one.
    pub(crate) fn whole(&self) -> Option<Cow<'_, BigInt>> {
        match self {
            Self::Small(small) => Some(Cow::Owned((*small).into())),
            Self::Large(large) => Some(Cow::Borrowed(large)),
            Self::Float(_) => None,
        }
    }

    /// The nearest double, which is infinite for a huge integer.
    pub fn float(&self) -> f64 {
        match self {
            Self::Small(small) => *small as f64,
            Self::Large(large) => large.to_f64().unwrap_or(f64::INFINITY),
            Self::Float(float) => *float,
        }
    }

    /// The exact order of two numbers, of whatever kinds.
    #[inline]
    pub fn compare(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Small(left), Self::Small(right)) => left.cmp(right),
            (Self::Float(left), Self::Float(right)) => left.partial_cmp(right).unwrap_or(Ordering::Equal),
            (Self::Float(_), _) => other.compare(self).reverse(),
            (Self::Small(small), Self::Float(_)) if small.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS => {
                Self::Float(*small as f64).compare(other)
            }
            (_, Self::Float(float)) => {
                let fraction = if *float > float.floor() { Ordering::Less } else { Ordering::Equal };
                self.integer().cmp(&BigInt::from_f64(float.floor())).then(fraction)
            }
            _ => self.whole().cmp(&other.whole()),
        }
    }

    pub(crate) fn equals(&self, other: &Self) -> bool {
        self.compare(other).is_eq()
    }

    /// About how many decimal digits an integer has; never more than it has.
    pub fn digits(&self) -> u64 {
        match self {
            Self::Large(large) => ((large.bits() - 1) as f64 * std::f64::consts::LOG10_2) as u64 + 1,
            Self::Small(small) => small.unsigned_abs().checked_ilog10().map_or(1, |log| u64::from(log) + 1),
            Self::Float(_) => 1,
        }
    }

    /// At least the first `length` characters of its text. All of a large integer's take long to find.
    pub(crate) fn leading_text(&self, length: usize) -> String {
        thread_local! {
            /// The last power of ten. A reduction shows numbers of about one size again and again.
            static POWER: RefCell<(u64, BigInt)> = RefCell::new((0, 1.into()));
        }
        let dropped = self.digits().saturating_sub(length as u64) / 256 * 256;
        let (Self::Large(large), 1..) = (self, dropped) else { return self.to_string() };
        POWER.with_borrow_mut(|(exponent, power)| {
            if *exponent != dropped {
                (*exponent, *power) = (dropped, Pow::pow(BigInt::from(10), dropped));
            }
            (&**large / &*power).to_string()
        })
    }
}

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Small(small) => write!(out, "{small}"),
            Self::Large(large) => write!(out, "{large}"),
            Self::Float(float) => write!(out, "{float:?}"),
        }
    }
}
