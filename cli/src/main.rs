//! The `lisp704` program.

mod arguments;
mod commands;
mod console;
mod flags;
mod input;
#[cfg(feature = "faults")]
mod lsp;
mod output;
mod repl;
mod standard_input;

use std::process::ExitCode;

use arguments::{Command, CommandLine};
use clap::CommandFactory;
use console::{Console, Exit};

fn main() -> ExitCode {
    let command = arguments::parse(std::env::args_os().collect());
    let console = Console::new();
    let (Ok(exit) | Err(exit)) =
        lisp704_views::inner::with_stack_for_compiling(|| carry_out(command, &console));
    console.flush();
    ExitCode::from(exit as u8)
}

fn carry_out(command: Command, console: &Console) -> Result<Exit, Exit> {
    match command {
        Command::Run(arguments) if arguments.is_interactive() => repl::main(&arguments.job, console),
        Command::Repl(job) => repl::main(&job, console),
        Command::Run(arguments) => commands::run::main(&arguments, console),
        Command::Test(arguments) => commands::test::main(&arguments, console),
        #[cfg(feature = "faults")]
        Command::Check(arguments) => commands::check::main(&arguments, console),
        #[cfg(feature = "faults")]
        Command::Fmt(arguments) => commands::fmt::main(&arguments, console),
        #[cfg(feature = "faults")]
        Command::Lsp(arguments) => lsp::main(&arguments, console),
        Command::Mark(arguments) => commands::mark::main(&arguments, console),
        Command::Compare(arguments) => commands::compare::main(&arguments, console),
        Command::Translate(arguments) => commands::translate::main(&arguments, console),
        Command::Compile(arguments) => commands::compile::main(&arguments, console),
        Command::Steps(arguments) => commands::steps::main(&arguments, console),
        Command::Draw(arguments) => commands::draw::main(&arguments, console),
        Command::Memory(arguments) => commands::memory::main(&arguments, console),
        Command::Explore(arguments) => commands::explore::main(&arguments, console),
        Command::Dialects => commands::dialects::main(console),
        Command::Examples(arguments) => commands::examples::main(&arguments, console),
        Command::Completions { shell } => commands::help::completions(CommandLine::command(), shell, console),
        Command::Man => commands::help::man(CommandLine::command(), console),
    }
}
