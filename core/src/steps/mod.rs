//! Watching the evaluator of terms reduce an expression, as the papers do by hand.
//!
//! The reduction uses the machine's own memory, push-down list, closures and delayed arguments.
//! So at any step it can hand a call to the interpreter, and does once nobody watches.

mod display;
mod folding;
mod moment;
mod pause;
mod reaching;
mod reduction;
mod rewriting;
mod rule;
mod state;

pub use moment::{Activation, Event, Format, Moment, Situation, Step, Watcher};
pub(crate) use reaching::reduces;
pub(crate) use reduction::reduce;
