//! Computations that a built-in function waits for, and traps that end them.

use easy_ext::ext;

use super::{Backtrace, carry_out, services, take_steps};
use crate::code::Position;
use crate::host::{Span, check_depth};
use crate::{Failure, Limit, Machine, Name, Reply, Value, deeper};

/// Attempts that may be inside one another. Each has frames on the host's stack.
const DEEPEST: usize = 100_000;

/// What `errorset`, the cons counter and long computations need.
#[ext(Attempts)]
pub impl Machine {
    /// Carries out a reply at once, so that the built-in function sees how it ends. A failure that
    /// is not passed on must be followed by `recover`.
    fn attempt(&mut self, reply: Reply) -> Result<Value, Failure> {
        check_depth(self.attempts, DEEPEST)?;
        let trace_depth = self.console.trace_depth;
        self.attempts += 1;
        let result = deeper(|| carry_out(self, reply));
        self.attempts -= 1;
        self.console.trace_depth = trace_depth;
        result
    }

    /// Counts a piece of long work, which the limit of steps and the console may then put an end to.
    #[inline]
    fn take_steps(&mut self, steps: u64) -> Result<(), Limit> {
        take_steps(self, steps)
    }

    /// Counts as steps the words that the host has gone through for the program.
    #[inline]
    fn count_effort(&mut self) -> Result<(), Failure> {
        services::count_effort(self)
    }

    /// Adds to the calls that have led to a failure the next one outward: a place in a function.
    fn note_call(&mut self, function: Option<Name>, span: Span) {
        self.backtrace.add(&Position { span, function, called_at: None }, 1);
    }

    /// Forgets the calls that led to a failure.
    fn recover(&mut self) {
        self.backtrace = Backtrace::default();
    }

    /// Makes the computation undefined once it has taken so many more words, or as many steps.
    /// `None` removes the trap, as springing it does.
    fn set_trap(&mut self, allowance: Option<u64>) {
        self.code.tiers.counts_words = true;
        self.fuel.set_trap(allowance, self.words_counted());
    }

    /// What the trap still allows, if it is set.
    fn trap(&self) -> Option<u64> {
        self.fuel.allowance(self.words_counted())
    }

    /// A count that goes up with each word that the program takes, alike in every engine.
    fn words_counted(&self) -> u64 {
        self.memory.words_taken().saturating_sub(self.functions.words)
    }
}
