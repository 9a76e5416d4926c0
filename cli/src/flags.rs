//! The flags that several subcommands share.

use std::fmt::Debug;
use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, Args, value_parser};
use lisp704::DialectName;
use lisp704_core::text::Notation;
use lisp704_core::{Engine, Limits, Options, Storage};
use strum::VariantNames;

/// Accepts the names of a strum enum.
pub(crate) fn one_of<T>() -> impl TypedValueParser<Value = T>
where
    T: VariantNames + FromStr<Err: Debug + std::error::Error + Send + Sync> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(T::VARIANTS).try_map(|name| name.parse::<T>())
}

fn storage(text: &str) -> Result<Storage, String> {
    match text.parse() {
        Ok(704) => Ok(Storage::Ibm704),
        Ok(words @ 1..=Storage::MOST_WORDS) => Ok(Storage::Words(words)),
        _ => Err(format!("give 704, or a number of words from 1 to {}", Storage::MOST_WORDS)),
    }
}

/// Keeps flags out of the help of a subcommand that they do nothing for. Scripts may still give them.
pub(crate) fn unlisted(flags: &'static [&str]) -> impl FnMut(Arg) -> Arg {
    |flag| if flags.contains(&flag.get_id().as_str()) { flag.hide(true) } else { flag }
}

/// How sources are read and values written.
#[derive(Args, Clone)]
#[command(next_help_heading = "Text")]
pub(crate) struct TextArguments {
    /// What separates the elements of lists [default: whichever a source uses more]
    #[arg(long, value_parser = one_of::<Notation>())]
    notation: Option<Notation>,
    /// Print with ASCII signs
    #[arg(long)]
    ascii: bool,
    /// How deep expressions may be nested
    #[arg(help_heading = "Limits", long, value_name = "N", default_value_t = Limits::default().nesting, value_parser = value_parser!(u32).range(1..=i64::from(Limits::MOST_NESTING)))]
    max_nesting: u32,
    /// Digits in an integer
    #[arg(help_heading = "Limits", long, value_name = "N", default_value_t = Limits::default().digits, value_parser = value_parser!(u64).range(1..=100_000_000))]
    max_digits: u64,
    /// Bytes in a source, and in a printed value
    #[arg(help_heading = "Limits", long, value_name = "N", default_value_t = Limits::default().text as u32, value_parser = value_parser!(u32).range(1..=1 << 30))]
    max_text: u32,
}

impl TextArguments {
    pub(crate) fn options(&self) -> Options {
        let mut options = Options::default();
        (options.notation, options.ascii) = (self.notation, self.ascii);
        (options.limits.nesting, options.limits.digits, options.limits.text) =
            (self.max_nesting, self.max_digits, self.max_text as usize);
        options
    }
}

/// How programs are run.
#[derive(Args, Clone)]
#[command(next_help_heading = "The machine")]
pub(crate) struct MachineArguments {
    /// The dialect [default: from the file's ending, else lisp]
    #[arg(help_heading = "Dialect", short, long, value_parser = one_of::<DialectName>())]
    pub(crate) dialect: Option<DialectName>,
    /// Make equality undefined on anything but atoms
    #[arg(help_heading = "Dialect", long)]
    strict: bool,
    /// In lisp15, give the undefined cases the values that sectorlisp programs rely on
    #[arg(help_heading = "Dialect", long)]
    lenient: bool,
    /// Which functions to compile to the host's code; or 704, to run the 704's own instructions
    #[arg(long, default_value = "auto", value_parser = PossibleValuesParser::new(Engine::VARIANTS.iter().chain(&["704"])))]
    engine: String,
    /// 704 for the 704 itself, or the most words [default: 100000000]
    #[arg(long, value_name = "704|N", value_parser = storage)]
    memory: Option<Storage>,
    /// Start with only so many free registers [default: 15000]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=30_000))]
    free: Option<u32>,
    /// Reclaim at every allocation
    #[arg(long)]
    gc_stress: bool,
    /// Steps for each item, and for each case of a law [default: no limit, but 10000000 for a tiny case]
    #[arg(help_heading = "Limits", long, value_name = "N")]
    max_steps: Option<u64>,
    /// Cases on which to try each law [default: up to 70000, fewer if they are slow]
    #[arg(help_heading = "Laws", long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    cases: Option<u64>,
    /// Chooses the random cases of laws
    #[arg(help_heading = "Laws", long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Calls in progress at once
    #[arg(help_heading = "Limits", long, value_name = "N", default_value_t = Limits::default().depth, value_parser = value_parser!(u32).range(..=2_000_000_000))]
    max_depth: u32,
    /// Show the calls and values of these functions on standard error
    #[arg(long, value_name = "F,G", value_delimiter = ',')]
    trace: Vec<String>,
    #[command(flatten)]
    text: TextArguments,
}

impl MachineArguments {
    pub(crate) fn wants_the_704(&self) -> bool {
        self.engine == "704"
    }

    /// The flags that a compiled program cannot heed, and whether each is given.
    pub(crate) fn fixed_in_a_deck(&self) -> [(&'static str, bool); 7] {
        [
            ("--engine", !self.wants_the_704() && self.engine != "auto"),
            ("--strict", self.strict),
            ("--trace", !self.trace.is_empty()),
            ("--free", self.free.is_some()),
            ("--cases", self.cases.is_some()),
            ("--gc-stress", self.gc_stress),
            ("--memory", self.memory.is_some_and(|storage| storage != Storage::Ibm704)),
        ]
    }

    pub(crate) fn options(&self) -> Options {
        let mut options = self.text.options();
        (options.mode.strict, options.mode.lenient) = (self.strict, self.lenient);
        (options.engine, options.gc_stress, options.free) =
            (self.engine.parse().unwrap_or_default(), self.gc_stress, self.free);
        (options.limits.steps, options.limits.depth) = (self.max_steps, self.max_depth);
        options.limits.cases = self.cases;
        (options.inner.waits_for_large_cases, options.inner.seed) = (self.max_steps.is_some(), self.seed);
        options.storage = self.memory.unwrap_or_default();
        options.trace = self.trace.iter().map(|name| name.trim().to_owned()).collect();
        options
    }
}
