//! What a built-in function may do beside giving a value.

/// What a function may look at or change, beyond its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resource {
    /// The property lists.
    Properties,
    /// The halves of the pairs that there are.
    Pairs,
    /// The object list, and the buffer in which names are spelt.
    Symbols,
    /// The dynamic bindings.
    Variables,
    /// What global names stand for.
    Definitions,
    /// Which functions are traced.
    Traces,
    /// The counts of words and steps.
    Counts,
    /// What is still to be read.
    Input,
    /// What has been printed.
    Output,
}

/// All that a call may do. Taking words and being undefined do not count.
#[derive(Clone, Copy, Debug)]
pub struct Effects {
    /// What it may look at.
    pub reads: &'static [Resource],
    /// What it may change.
    pub changes: &'static [Resource],
    /// It may apply a function or evaluate a form, and so do whatever the program can.
    pub calls_back: bool,
    /// It changes a definition only if the argument with this index is one of these symbols.
    pub defines_only_by: Option<(usize, &'static [&'static str])>,
}

impl Effects {
    pub(crate) const NONE: Self = Self { reads: &[], changes: &[], calls_back: false, defines_only_by: None };

    /// Whether it reads or changes this.
    pub fn touches(&self, resource: Resource) -> bool {
        self.reads.contains(&resource) || self.changes.contains(&resource)
    }
}
