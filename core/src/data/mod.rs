//! Constants and numbers while they are outside the memory.

mod arithmetic;
mod datum;
mod number;

pub use arithmetic::{Arithmetic, Integral, Numeric};
pub use datum::{Datum, Pair};
pub use number::Number;
pub(crate) use number::numeral;
