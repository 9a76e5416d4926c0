//! The command line. Each subcommand's own arguments are in its file.

use std::ffi::OsString;
use std::fmt::Debug;
use std::path::Path;
use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, CommandFactory, Parser, Subcommand, value_parser};
use lisp704::DialectName;
use lisp704_core::text::Notation;
use lisp704_core::{Engine, Limits, Options, Storage};
use strum::VariantNames;

use crate::commands::{compare, draw, examples, explore, memory, run, steps, test, translate};

/// The first LISPs, as John McCarthy wrote them down, on a simulated IBM 704.
///
/// `lisp704 FILE` is short for `lisp704 run FILE`. With no arguments at a terminal, it starts a REPL.
#[derive(Parser)]
#[command(name = "lisp704", version, after_help = EXIT_STATUS)]
pub(crate) struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

const EXIT_STATUS: &str = "Exit status:
  0  every item had a value
  1  an item was undefined, or a check failed
  2  bad usage, or a source that cannot be read
  3  a limit was hit

Example:
  lisp704 -e 'ff[((A . B) . C)]'";

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Run sources in order, sharing their definitions
    #[command(after_help = "Example:\n  lisp704 run -d memo8 -e 'rest[(A,B,C)]'")]
    Run(run::Arguments),
    /// Check the equations and claims in files and folders
    #[command(after_help = "Example:\n  lisp704 examples lisp/diff | lisp704 test -")]
    Test(test::Arguments),
    /// Run the same text under each dialect's rules, side by side
    #[command(after_help = "Example:\n  lisp704 compare -e 'rest[(A,B)]'")]
    Compare(compare::Arguments),
    /// Translate a program or data into another dialect or form
    #[command(after_help = "Example:\n  lisp704 translate --to memo8 -e 'second[x] = car[cdr[x]]'")]
    Translate(translate::Arguments),
    /// Show a computation step by step, as the papers do by hand
    #[command(after_help = "Example:\n  lisp704 steps -e 'ff[((A . B) . C)]'")]
    Steps(steps::Arguments),
    /// Draw a value's list structure, or a prog's flowchart
    #[command(after_help = "Example:\n  lisp704 draw -e '(A, (B, C), D)'")]
    Draw(draw::Arguments),
    /// Run on the 704 itself and list its registers
    #[command(after_help = "Example:\n  lisp704 memory --symbol DIFFERENTIATE")]
    Memory(memory::Arguments),
    /// Write a page on which to step through a computation and its memory
    #[command(
        after_help = "Example:\n  lisp704 explore --free 12 -e 'subst[X; B; (A, B, C, B, A, B)]' -o page.html"
    )]
    Explore(explore::Arguments),
    /// Show the dialects side by side
    #[command(after_help = "Example:\n  lisp704 dialects")]
    Dialects,
    /// List the built-in programs, or print one
    #[command(after_help = "Example:\n  lisp704 examples memo8/turing")]
    Examples(examples::Arguments),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  lisp704 completions bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page, in roff
    #[command(after_help = "Example:\n  lisp704 man")]
    Man,
}

/// Reads the command line, supplying `run` where no subcommand is named.
pub(crate) fn parse(mut words: Vec<OsString>) -> Command {
    let names_subcommand = |word: &str| {
        let is_misspelt = || {
            CommandLine::command()
                .get_subcommands()
                .any(|known| strsim::osa_distance(known.get_name(), word) <= 2)
        };
        Command::has_subcommand(word)
            || matches!(word, "help" | "-h" | "--help" | "-V" | "--version")
            || word.bytes().all(|byte| byte.is_ascii_lowercase())
                && !Path::new(word).exists()
                && is_misspelt()
    };
    if !words.get(1).and_then(|word| word.to_str()).is_some_and(names_subcommand) {
        words.insert(words.len().min(1), "run".into());
    }
    CommandLine::parse_from(words).command
}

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
    #[arg(long, value_name = "N", default_value_t = Limits::default().nesting, value_parser = value_parser!(u32).range(1..=i64::from(Limits::MOST_NESTING)))]
    max_nesting: u32,
    /// Digits in an integer
    #[arg(long, value_name = "N", default_value_t = Limits::default().digits, value_parser = value_parser!(u64).range(1..=100_000_000))]
    max_digits: u64,
    /// Bytes in a source, and in a printed value
    #[arg(long, value_name = "N", default_value_t = Limits::default().text as u32, value_parser = value_parser!(u32).range(1..=1 << 30))]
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
#[command(next_help_heading = "Machine")]
pub(crate) struct MachineArguments {
    /// The dialect [default: from the file's ending, else lisp]
    #[arg(short, long, value_parser = one_of::<DialectName>())]
    pub(crate) dialect: Option<DialectName>,
    /// Make equality undefined on anything but atoms
    #[arg(long)]
    strict: bool,
    /// In lisp15, give the undefined cases the values that sectorlisp programs rely on
    #[arg(long)]
    lenient: bool,
    /// Which functions to compile to machine code
    #[arg(long, default_value_t, value_parser = one_of::<Engine>())]
    engine: Engine,
    /// 704 for the 704 itself, or the most words [default: 100000000]
    #[arg(long, value_name = "704|N", value_parser = storage)]
    memory: Option<Storage>,
    /// Start with only so many free registers [default: 15000]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=30_000))]
    free: Option<u32>,
    /// Reclaim at every allocation
    #[arg(long)]
    gc_stress: bool,
    /// Steps for each item
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// Calls in progress at once
    #[arg(long, value_name = "N", default_value_t = Limits::default().depth, value_parser = value_parser!(u32).range(..=2_000_000_000))]
    max_depth: u32,
    /// Show the calls and values of these functions on standard error
    #[arg(long, value_name = "F,G", value_delimiter = ',')]
    trace: Vec<String>,
    #[command(flatten)]
    text: TextArguments,
}

impl MachineArguments {
    pub(crate) fn options(&self) -> Options {
        let mut options = self.text.options();
        (options.mode.strict, options.mode.lenient) = (self.strict, self.lenient);
        (options.engine, options.gc_stress, options.free) = (self.engine, self.gc_stress, self.free);
        (options.limits.steps, options.limits.depth) = (self.max_steps, self.max_depth);
        options.storage = self.memory.unwrap_or_default();
        options.trace = self.trace.iter().map(|name| name.trim().to_owned()).collect();
        options
    }
}
