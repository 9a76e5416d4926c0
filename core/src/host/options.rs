//! What a user may choose about a run.

use strum::{Display, EnumString, VariantNames};

/// What separates the elements of a list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumString, VariantNames)]
#[strum(serialize_all = "lowercase")]
pub enum Notation {
    /// `(A, B, C)`, as in the papers.
    #[default]
    Commas,
    /// `(A B C)`, as ever since.
    Blanks,
}

/// How large the memory may grow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Storage {
    /// The 704 itself: 15,000 free registers and 15-bit addresses.
    Ibm704,
    /// Starts as the 704 and widens when needed, up to this many words.
    Words(u32),
}

impl Storage {
    /// The most words that any memory can have.
    pub const MOST_WORDS: u32 = 1 << 28;

    pub(crate) fn words(self) -> u32 {
        match self {
            Self::Ibm704 => 1 << 15,
            Self::Words(words) => words.min(Self::MOST_WORDS),
        }
    }
}

impl Default for Storage {
    fn default() -> Self {
        Self::Words(100_000_000)
    }
}

/// Which functions are compiled to machine code. It never changes an answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumString, VariantNames)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Engine {
    /// Those that get hot.
    #[default]
    Auto,
    /// None.
    Interpret,
    /// All.
    Compile,
}

/// Switches that change what programs mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mode {
    /// Equality is undefined on anything but atoms.
    pub strict: bool,
    /// The dialect's lenient rules, if it has any.
    pub lenient: bool,
    /// Other dialects' spellings of the elementary functions and constants are accepted.
    pub synonyms: bool,
}

/// Where a run gives up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Steps for each item.
    pub steps: Option<u64>,
    /// Calls in progress at once.
    pub depth: u32,
    /// How deep expressions may be nested. Data may be nested to any depth.
    pub nesting: u32,
    /// Decimal digits in an integer.
    pub digits: u64,
    /// Bytes in a source, and in a printed value.
    pub text: usize,
    /// Cases on which a law is tried. By default they are as many as can be tried in a moment.
    pub cases: Option<u64>,
}

impl Limits {
    /// The highest setting of [`Limits::nesting`].
    pub const MOST_NESTING: u32 = 30_000;

    /// The frames that an item may have at once. The first is its own.
    pub(crate) fn frames(&self) -> usize {
        (self.depth as usize).saturating_add(1)
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            steps: None,
            depth: 5_000_000,
            nesting: 10_000,
            digits: 1_000_000,
            text: 64 << 20,
            cases: None,
        }
    }
}

/// Everything about a run but the dialect and the program.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Switches that change what programs mean.
    pub mode: Mode,
    /// Where a run gives up.
    pub limits: Limits,
    /// How large the memory may grow.
    pub storage: Storage,
    /// Free registers at the start, if not the paper's 15,000.
    pub free: Option<u32>,
    /// Reclaim at every allocation.
    pub gc_stress: bool,
    /// Which functions are compiled.
    pub engine: Engine,
    /// The notation of every source, if it is not to be found out.
    pub notation: Option<Notation>,
    /// Print with ASCII signs.
    pub ascii: bool,
    /// Functions whose calls and values are shown.
    pub trace: Vec<String>,
    #[doc(hidden)]
    pub inner: InnerOptions,
}

/// What only lisp704's own programs choose.
#[derive(Clone, Copy, Debug, Default)]
pub struct InnerOptions {
    /// Numbers hang on association lists, as they always do on the pinned 704.
    pub hangs_numbers: bool,
    /// Not only a law's tiny cases may take as many steps as the limit allows.
    pub waits_for_large_cases: bool,
    /// A law's search takes a small part of its usual time, because there are a great many to make.
    pub is_hasty: bool,
    /// Each side of a chain must be reached from the one before by reduction.
    pub checks_reductions: bool,
    /// Chooses the random cases of laws.
    pub seed: u64,
}
