//! The command line. Each subcommand's own arguments are in its file.

use std::ffi::OsString;
use std::path::Path;

use clap::{CommandFactory, Parser, Subcommand};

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
