//! What the machine has loaded: names, functions, and the instructions made from them.
//!
//! Each of the first few modules is a table with its own methods. The [`Loader`] keeps them in step.
//! It takes words, but it cannot run a routine, take a step or touch the console.

mod changes;
mod code_cache;
mod define;
mod definitions;
mod forms;
mod functions;
mod listing;
mod load;
mod long_lists;
mod tiers;
mod variables;
mod watches;
mod world;

pub(crate) use code_cache::{CodeCache, EntryPoint};
pub(crate) use definitions::Definitions;
pub use definitions::Keeper;
pub(super) use forms::FormCache;
pub(crate) use functions::{Body, Functions};
pub use listing::Stage;
pub use variables::{DynamicVariables, Hiding};

use super::Language;
use super::console::Wording;
use crate::memory::holding;
use crate::rules::TruthValues;
use crate::text::Style;
use crate::{Memory, Options, Value};

/// The machine as far as it is needed for defining names and making functions.
pub struct Loader<'a> {
    pub(super) memory: &'a mut Memory,
    pub(super) language: &'a dyn Language,
    pub(super) truth: &'a TruthValues,
    pub(super) options: &'a Options,
    pub(super) style: Style,
    pub(super) definitions: &'a mut Definitions,
    pub(super) functions: &'a mut Functions,
    pub(super) forms: &'a mut FormCache,
    pub(super) code: &'a mut CodeCache,
}

impl Loader<'_> {
    /// Runs `work` with the values safe from reclamation, and lets go of whatever it left held.
    fn holding<T>(&mut self, values: &[Value], work: impl FnOnce(&mut Self) -> T) -> T {
        holding(self, |loader| loader.memory, values, work)
    }

    fn wording(&self) -> Wording<'_> {
        let Self { memory, language, truth, style, .. } = self;
        Wording { memory, language: *language, truth, style: *style, most: self.options.limits.text }
    }
}
