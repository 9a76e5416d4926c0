//! The command line. Each subcommand's own arguments are in its file.

use std::ffi::OsString;
use std::io::Write;
use std::path::Path;

use clap::{CommandFactory, Parser, Subcommand};
use lisp704_core::inner::nearest;

use crate::commands::{
    Job, compare, compile, draw, examples, explore, mark, memory, run, steps, test, translate,
};
use crate::console::stop_if_failed;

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
  1  an item was undefined, or `test`, `check` or `mark` found a fault
  2  bad usage, or a source that cannot be read
  3  a limit was hit

Example:
  lisp704 -e 'ff[((A . B) . C)]'";

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Run sources in order, sharing their definitions
    #[command(after_help = "Example:\n  lisp704 run -d memo8 -e 'rest[(A,B,C)]'")]
    Run(run::Arguments),
    /// Read and evaluate what you type, after running any sources
    #[command(after_help = "Example:\n  lisp704 repl -d memo8")]
    Repl(Job),
    /// Check the equations, claims, chains and laws in files and folders
    #[command(after_help = "Example:\n  lisp704 examples lisp/diff | lisp704 test -")]
    Test(test::Arguments),
    /// Find unbound names, wrong numbers of arguments and the like, without running anything
    #[cfg(feature = "faults")]
    #[command(after_help = "Example:\n  lisp704 check -e 'twice[x] = append[x; x]'")]
    Check(crate::commands::check::Arguments),
    /// Lay files out in the style of the paper; - is standard input and output
    #[cfg(feature = "faults")]
    #[command(after_help = "Example:\n  lisp704 fmt --paper -e 'ff[x]=[atom[x]->x;T->ff[car[x]]]'")]
    Fmt(crate::commands::fmt::Arguments),
    /// Serve an editor, by the Language Server Protocol on standard input and output
    #[cfg(feature = "faults")]
    #[command(after_help = "Example:\n  lisp704 lsp --help")]
    Lsp(crate::lsp::Arguments),
    /// Try one file of checks on each student's definitions
    #[command(
        after_help = "Example:\n  lisp704 mark --require reverse,last corpus/class/checks.lisp corpus/class"
    )]
    Mark(mark::Arguments),
    /// Run the same text under each dialect's rules, side by side
    #[command(after_help = "Example:\n  lisp704 compare -e 'rest[(A,B)]'")]
    Compare(compare::Arguments),
    /// Translate a program or data into another dialect or form, or into Common Lisp or Scheme
    #[command(
        after_help = "Example:\n  lisp704 translate --to memo8 -e 'second[x] = car[cdr[x]]' -e 'second[(A, B)]'"
    )]
    Translate(translate::Arguments),
    /// List a program in the IBM 704's own instructions, or as terms or routines
    #[command(after_help = "Example:\n  lisp704 compile --function ff -e 'ff[((A . B) . C)]'")]
    Compile(compile::Arguments),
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

/// The place of the first word that is neither a flag of `run` nor the value of one.
fn first_operand(words: &[OsString]) -> Option<usize> {
    let mut index = 1;
    let mut command = None;
    while let Some(word) = words.get(index)?.to_str().filter(|word| word.starts_with('-') && *word != "-") {
        let run = command.get_or_insert_with(CommandLine::command).find_subcommand("run")?;
        let is_named = |flag: &&clap::Arg| {
            flag.get_long().is_some_and(|long| word.strip_prefix("--") == Some(long))
                || flag.get_short().is_some_and(|short| word == format!("-{short}"))
        };
        if word == "--" {
            return None;
        }
        index += 1 + usize::from(
            run.get_arguments().find(is_named).is_some_and(|flag| flag.get_action().takes_values()),
        );
    }
    Some(index)
}

/// Reads the command line. The subcommand may follow flags, and is `run` if none is named.
pub(crate) fn parse(mut words: Vec<OsString>) -> Command {
    let is_misspelt = |word: &str| {
        word.bytes().all(|byte| byte.is_ascii_lowercase())
            && nearest(word, CommandLine::command().get_subcommands().map(clap::Command::get_name), |name| {
                name
            })
            .is_some()
    };
    let first = words.get(1).and_then(|word| word.to_str()).unwrap_or_default();
    // A file that is called `repl` is still run.
    let is_named = Command::has_subcommand(first) && first != "repl"
        || matches!(first, "help" | "-h" | "--help" | "-V" | "--version")
        || !first.is_empty() && !Path::new(first).exists() && is_misspelt(first);
    if !is_named {
        let is_subcommand = |word: &OsString| {
            word.to_str().is_some_and(Command::has_subcommand) && !Path::new(word).is_file()
        };
        let may_have_one = words.iter().skip(1).any(is_subcommand);
        let place = may_have_one
            .then(|| first_operand(&words))
            .flatten()
            .filter(|&place| is_subcommand(&words[place]));
        let subcommand = place.map_or_else(|| "run".into(), |place| words.remove(place));
        words.insert(words.len().min(1), subcommand);
    }
    CommandLine::try_parse_from(words).unwrap_or_else(|message| end_with(&message)).command
}

/// Shows the help, or a mistake in the command line. Clap's own exit would not notice a full device.
fn end_with(message: &clap::Error) -> ! {
    let shown = message.print().and_then(|()| std::io::stdout().flush());
    if !message.use_stderr() {
        stop_if_failed(shown);
    }
    std::process::exit(message.exit_code())
}
