//! The read-eval-print loop.

#[cfg(feature = "faults")]
mod breaks;
mod commands;
mod definitions;
mod editor;

use std::collections::HashMap;
use std::path::PathBuf;

use lisp704::DialectName;
use lisp704_core::inner::SessionInner;
use lisp704_core::{Name, Options, Outcome, Program, Session};
use rustyline::error::ReadlineError;

use crate::commands::{Job, each_item};
use crate::console::{Console, Exit, Printing};
use crate::input::{self, Source};
use commands::COMMANDS;
use definitions::Definitions;

/// What has been done in one dialect.
struct Workspace {
    session: Session,
    definitions: Definitions,
}

struct Repl<'a> {
    console: &'a Console,
    options: Options,
    dialect: DialectName,
    current: Workspace,
    /// The other dialects that have been used keep their definitions.
    others: HashMap<DialectName, Workspace>,
    /// The files loaded that hold more than definitions, which `:save` would lose.
    precious: Vec<PathBuf>,
    is_over: bool,
    editor: editor::Editor,
    /// The functions at whose calls to stop.
    #[cfg(feature = "faults")]
    breaks: Vec<Name>,
}

impl Workspace {
    fn new(dialect: DialectName, mut options: Options, console: &Console) -> Result<Self, Exit> {
        options.mode.lenient &= dialect.dialect().rules(options.mode).forgiving;
        Ok(Self {
            session: console.session(dialect, options, Printing::Text)?,
            definitions: Definitions::default(),
        })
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
            #[cfg(feature = "faults")]
            let mut debugger = breaks::Debugger::new(console, &mut self.editor, self.dialect, &self.breaks);
            #[cfg(feature = "faults")]
            let answer =
                session.run_watched(item, notation, (!self.breaks.is_empty()).then_some(&mut debugger));
            #[cfg(not(feature = "faults"))]
            let answer = session.run(item, notation);
            if let Some(line) = answer.outcome.line() {
                console.line(line);
            }
            if answer.outcome == Outcome::Done {
                definitions.add(session, item);
            }
            answer
        }))
    }

    /// Runs a file, and notes whether `:save` may write over it.
    fn load(&mut self, source: Source) -> Result<Exit, Exit> {
        let program =
            lisp704_core::inner::read_program(self.dialect.dialect(), &self.options, &source.text, None);
        let (file, before) = (PathBuf::from(&source.name), self.current.definitions.count());
        let exit = self.run(source);
        if self.current.definitions.count() - before
            < program.items.len() + program.errors.len() + program.comments.len()
        {
            self.precious.extend(file.canonicalize());
        }
        exit
    }

    /// The definition that an entry asks for, if it is a function's name alone.
    fn definition(&mut self, entry: &str) -> Option<String> {
        let name = Some(Name::new(entry))
            .filter(|name| lisp704_core::inner::is_name(name) && name.to_string() == entry)?;
        let Workspace { session, definitions } = &mut self.current;
        match definitions.of(&name) {
            Some(text) => session.names_function(&name).then(|| text.to_owned()),
            None => definitions::in_library(self.dialect.dialect(), &self.options, &name),
        }
    }

    fn enter(&mut self, entry: &str) -> Result<Exit, Exit> {
        let word = entry.trim();
        if let Some(definition) = self.definition(word) {
            self.console.line(definition);
            return Ok(Exit::Success);
        }
        let plain = word.trim_matches(['(', ')']).trim_end_matches("[]");
        let command = match plain.to_lowercase().as_str() {
            _ if let Some(command) = word.strip_prefix(':') => command,
            // In capitals and alone it is an atom, and a user's own definition comes first.
            _ if word.starts_with(char::is_uppercase)
                || self.current.definitions.of(&Name::new(plain)).is_some() =>
            {
                return self.run(typed(entry));
            }
            "help" => "help",
            "exit" | "quit" | "bye" => "quit",
            _ => return self.run(typed(entry)),
        };
        let (name, argument) = command.split_once(char::is_whitespace).unwrap_or((command, ""));
        match COMMANDS
            .iter()
            .find(|command| command.name.starts_with(if name == "exit" { "quit" } else { name }))
        {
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

pub(crate) fn main(job: &Job, console: &Console) -> Result<Exit, Exit> {
    let dialect = job.inputs.dialect(job.machine.dialect, console)?;
    job.stay_on_the_host(console)?;
    let options = job.machine.options();
    let sources = if job.inputs.0.is_empty() { Vec::new() } else { job.inputs.open(&options, console)? };
    let current = Workspace::new(dialect, options.clone(), console)?;
    let cannot =
        |error: &dyn std::fmt::Display| console.refuse(format!("cannot use the terminal: {error}"), None);
    let mut repl = Repl {
        console,
        options,
        dialect,
        current,
        others: HashMap::new(),
        precious: Vec::new(),
        is_over: false,
        editor: editor::open().map_err(|error| cannot(&error))?,
        #[cfg(feature = "faults")]
        breaks: Vec::new(),
    };
    ctrlc::set_handler(|| lisp704_core::inner::set_interrupted(true)).map_err(|error| cannot(&error))?;
    console.line(concat!(
        "lisp704 ",
        env!("CARGO_PKG_VERSION"),
        ". Type an expression, or :help. Ctrl-D ends."
    ));
    for source in sources {
        // As with an entry, what goes wrong is said and ends nothing.
        _ = repl.load(source);
    }
    while !repl.is_over {
        if let Some(assistant) = repl.editor.helper_mut() {
            assistant.names = repl.current.session.names().iter().map(ToString::to_string).collect();
        }
        console.end_line();
        console.flush();
        match editor::read_entry(&mut repl.editor, &repl.dialect.to_string(), repl.dialect) {
            Ok(entry) => {
                // A history that cannot be saved is no reason to stop.
                if let Some(file) = editor::history_file() {
                    _ = repl.editor.append_history(&file);
                }
                lisp704_core::inner::set_interrupted(false);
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
