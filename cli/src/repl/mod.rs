//! The read-eval-print loop.

mod commands;
mod editor;

use std::collections::HashMap;
use std::sync::atomic::Ordering;

use lisp704::DialectName;
use lisp704_core::{Options, Outcome, Program, Session};
use rustyline::error::ReadlineError;

use crate::commands::each_item;
use crate::console::{Console, Exit, INTERRUPTED, Printing};
use crate::input::{self, Source};
use commands::COMMANDS;

/// What has been done in one dialect.
struct Workspace {
    session: Session,
    /// The text of each definition made, for the commands that start afresh.
    definitions: Vec<String>,
}

struct Repl<'a> {
    console: &'a Console,
    options: Options,
    dialect: DialectName,
    current: Workspace,
    /// The other dialects that have been used keep their definitions.
    others: HashMap<DialectName, Workspace>,
    is_over: bool,
}

impl Workspace {
    fn new(dialect: DialectName, mut options: Options, console: &Console) -> Result<Self, Exit> {
        options.mode.lenient &= dialect.dialect().rules(options.mode).forgiving;
        Ok(Self { session: console.session(dialect, options, Printing::Text)?, definitions: Vec::new() })
    }
}

fn typed(text: &str) -> Source {
    Source::new("entry", text)
}

impl Repl<'_> {
    fn read(&mut self, source: Source) -> Result<Vec<Program>, Exit> {
        input::read(&mut self.current.session, &[source], self.console)
    }

    fn run(&mut self, source: Source) -> Result<Exit, Exit> {
        let (programs, console, Workspace { session, definitions }) =
            (self.read(source)?, self.console, &mut self.current);
        Ok(each_item(session, &programs, console, |session, item, notation| {
            let answer = session.run(item, notation);
            if let Some(line) = answer.outcome.line() {
                console.line(line);
            }
            definitions.extend(
                (answer.outcome == Outcome::Done).then(|| session.sources().text(item.span).to_owned()),
            );
            answer
        }))
    }

    fn enter(&mut self, entry: &str) -> Result<Exit, Exit> {
        let Some(command) = entry.trim().strip_prefix(':') else { return self.run(typed(entry)) };
        let (name, argument) = command.split_once(char::is_whitespace).unwrap_or((command, ""));
        match COMMANDS.iter().find(|command| command.name.starts_with(name)) {
            Some(command) if argument.is_empty() && command.argument.starts_with(char::is_uppercase) => {
                Err(self.console.refuse(format!("write `:{} {}`", command.name, command.argument), None))
            }
            Some(command) => (command.run)(self, argument.trim()),
            None => {
                Err(self.console.refuse(format!("there is no command :{name}"), Some("`:help` lists them")))
            }
        }
    }
}

pub(crate) fn main(dialect: DialectName, options: Options, console: &Console) -> Result<Exit, Exit> {
    let current = Workspace::new(dialect, options.clone(), console)?;
    let mut repl = Repl { console, options, dialect, current, others: HashMap::new(), is_over: false };
    let cannot =
        |error: &dyn std::fmt::Display| console.refuse(format!("cannot use the terminal: {error}"), None);
    let mut editor = editor::open().map_err(|error| cannot(&error))?;
    ctrlc::set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed)).map_err(|error| cannot(&error))?;
    console.line(concat!(
        "lisp704 ",
        env!("CARGO_PKG_VERSION"),
        ". Type an expression, or :help. Ctrl-D ends."
    ));
    while !repl.is_over {
        if let Some(assistant) = editor.helper_mut() {
            (assistant.dialect, assistant.names) =
                (repl.dialect, repl.current.session.names().iter().map(ToString::to_string).collect());
        }
        console.end_line();
        console.flush();
        match editor.readline(&format!("{}> ", repl.dialect)) {
            Ok(entry) => {
                // A history that cannot be saved is no reason to stop.
                if let Some(file) = editor::history_file() {
                    _ = editor.append_history(&file);
                }
                INTERRUPTED.store(false, Ordering::Relaxed);
                console.restart_clock();
                // What went wrong has been said, and the loop goes on.
                _ = repl.enter(&entry);
            }
            Err(ReadlineError::Interrupted) => {}
            Err(ReadlineError::Eof) => break,
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                _ = cannot(&error)
            }
            Err(error) => return Err(cannot(&error)),
        }
    }
    Ok(Exit::Success)
}
