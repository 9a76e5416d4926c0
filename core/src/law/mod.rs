//! Trying a law on a dialect's expressions. Trying proves nothing: it only fails to find a counterexample.
//!
//! `mentions` gathers what cases are made from, with the help of `reach` and `examples`. `smallest` lists
//! them in order, `random` invents large ones, and `shrink` lessens what is found. `hunt` takes those three
//! in turn, and knows no machine. `trial` and `search` run the cases on one, for as long as `patience`
//! allows, and `report` words the result.

mod examples;
mod expressions;
mod hunt;
mod mentions;
mod patience;
mod random;
mod reach;
mod report;
mod search;
mod shrink;
mod smallest;
mod trial;

pub(crate) use hunt::SMALLEST_CASES;
pub use hunt::{Counts, Fault, Judge, Ruling, hunt};
pub use mentions::Mentions;
pub use report::{Counterexample, Extent, Search};
pub(crate) use search::search;
pub use smallest::{Members, Sets, Smallest};
pub use trial::{Evaluated, Trial, Tried};
