//! Crossing between arguments that are substituted and arguments that are evaluated first.

mod delay;
mod force;
mod safety;
mod strictness;

pub(crate) use delay::{Delays, delay_arguments};
pub(crate) use force::force_statements;
