//! The entries that start with a colon.

use std::path::Path;

use lisp704::{Comparison, DialectName};
use lisp704_core::Name;
use lisp704_core::inner::SessionInner;
use lisp704_core::text::Sources;
use lisp704_translate::Request;
use lisp704_views::inner::language_named;
use strum::VariantNames;

use super::{Repl, Workspace, typed};
use crate::commands::{compare, counted, draw, examples, memory, steps};
use crate::console::Exit;
use crate::input::{self, Source};
use crate::output::Output;

pub(super) struct Command {
    pub(super) name: &'static str,
    /// In brackets if it may be left out.
    pub(super) argument: &'static str,
    summary: &'static str,
    pub(super) run: fn(&mut Repl<'_>, &str) -> Result<Exit, Exit>,
}

pub(super) const COMMANDS: &[Command] = &[
    Command { name: "help", argument: "", summary: "show this", run: help },
    Command {
        name: "load",
        argument: "FILE",
        summary: "run a file or a built-in example, and keep its definitions",
        run: load,
    },
    Command {
        name: "dialect",
        argument: "[NAME]",
        summary: "change the dialect; each keeps its own definitions",
        run: dialect,
    },
    Command { name: "steps", argument: "EXPRESSION", summary: "reduce it step by step", run: reduce },
    Command {
        name: "draw",
        argument: "EXPRESSION",
        summary: "draw its value's list structure",
        run: picture,
    },
    Command {
        name: "memory",
        argument: "[EXPRESSION]",
        summary: "run it on a fresh 704 and list the registers",
        run: registers,
    },
    Command {
        name: "compare",
        argument: "EXPRESSION",
        summary: "run it under each dialect's rules",
        run: side_by_side,
    },
    Command {
        name: "translate",
        argument: "DIALECT [TEXT]",
        summary: "translate the text, or the definitions so far",
        run: translate,
    },
    Command {
        name: "save",
        argument: "FILE",
        summary: "write the definitions so far as a source",
        run: save,
    },
    #[cfg(feature = "faults")]
    Command {
        name: "break",
        argument: "[F, G]",
        summary: "stop at each call of these functions; alone, stop at none",
        run: set_breaks,
    },
    Command { name: "quit", argument: "", summary: "end", run: quit },
];

impl Repl<'_> {
    fn dialect_named(&self, name: &str) -> Result<DialectName, Exit> {
        name.parse().map_err(|_| self.no_dialect(name))
    }

    fn no_dialect(&self, name: &str) -> Exit {
        self.console.refuse(
            format!("there is no dialect {name}"),
            Some(&format!("the dialects are {}", DialectName::VARIANTS.join(", "))),
        )
    }

    fn change_to(&mut self, dialect: DialectName) -> Result<(), Exit> {
        if dialect != self.dialect {
            let next = self
                .others
                .remove(&dialect)
                .map_or_else(|| Workspace::new(dialect, self.options.clone(), self.console), Ok)?;
            self.others.insert(
                std::mem::replace(&mut self.dialect, dialect),
                std::mem::replace(&mut self.current, next),
            );
        }
        Ok(())
    }

    fn definitions(&self) -> Source {
        Source::new("definitions", &self.current.definitions.source(self.dialect.dialect(), &self.options))
    }
}

fn help(repl: &mut Repl<'_>, _: &str) -> Result<Exit, Exit> {
    repl.console
        .line("Type a definition, an expression or an equation. An entry goes on while a bracket is open.");
    repl.console.line("A function's name alone shows its definition, and a constant's name its value.");
    repl.console.line(
        "Tab completes a name, and Ctrl-C stops a computation. You may type -> for → and lambda for λ.\n",
    );
    for command in COMMANDS {
        repl.console.line(format_args!(
            "  :{:26}{}",
            format!("{} {}", command.name, command.argument),
            command.summary
        ));
    }
    Ok(Exit::Success)
}

fn load(repl: &mut Repl<'_>, file: &str) -> Result<Exit, Exit> {
    let file = file.trim_matches(['"', '\'']);
    let source = match examples::find(file) {
        Ok((name, text)) if !Path::new(file).is_file() => Source::new(name, text),
        Err(hint) if !Path::new(file).exists() => {
            return Err(repl.console.refuse(format!("there is no file or example {file}"), Some(&hint)));
        }
        _ => input::open_file(Path::new(file), &repl.options, repl.console)?,
    };
    repl.change_to(DialectName::of_file(Path::new(&source.name)).unwrap_or(repl.dialect))?;
    repl.load(source)
}

fn save(repl: &mut Repl<'_>, file: &str) -> Result<Exit, Exit> {
    let path = Path::new(file.trim_matches(['"', '\'']));
    let (dialect, console, count) = (repl.dialect, repl.console, repl.current.definitions.count());
    if count == 0 {
        return Err(console.refuse(format!("there are no definitions in {dialect} to save"), None));
    }
    if let Some(other) = DialectName::of_file(path).filter(|&other| other != dialect) {
        let hint = format!("give the file the ending .{dialect}");
        return Err(console.refuse(format!("{} would be loaded as {other}", path.display()), Some(&hint)));
    }
    if path.canonicalize().is_ok_and(|file| repl.precious.contains(&file)) {
        let message = format!("{} has comments or other items, which would be lost", path.display());
        return Err(console.refuse(message, Some("save under another name")));
    }
    Output::file(path).write(&repl.definitions().text, console)?;
    console.line(format_args!("saved {} in {}", counted(count as u64, "definition"), path.display()));
    Ok(Exit::Success)
}

fn dialect(repl: &mut Repl<'_>, name: &str) -> Result<Exit, Exit> {
    if !name.is_empty() {
        repl.change_to(repl.dialect_named(name)?)?;
    }
    let description = repl.dialect.dialect().description();
    repl.console
        .line(format_args!("{}, from {}: {}", description.name, description.origin, description.expressions));
    Ok(Exit::Success)
}

fn reduce(repl: &mut Repl<'_>, text: &str) -> Result<Exit, Exit> {
    let programs = repl.read(typed(text))?;
    Ok(steps::show(&mut repl.current.session, &programs, &steps::Detail::default(), repl.console))
}

fn picture(repl: &mut Repl<'_>, text: &str) -> Result<Exit, Exit> {
    let programs = repl.read(typed(text))?;
    draw::show(&mut repl.current.session, &programs, None, repl.console)
}

fn registers(repl: &mut Repl<'_>, text: &str) -> Result<Exit, Exit> {
    let mut options = lisp704_views::inner::pinned(repl.options.clone());
    let free = options.free.take();
    let mut session = Workspace::new(repl.dialect, options, repl.console)?.session;
    session.leave_free(free);
    let programs = input::read(&mut session, &[repl.definitions(), typed(text)], repl.console)?;
    Ok(memory::show(&mut session, &programs, &[], None, repl.console))
}

fn side_by_side(repl: &mut Repl<'_>, text: &str) -> Result<Exit, Exit> {
    let (definitions, mut dialects) = (repl.definitions(), DialectName::ORIGINAL.to_vec());
    dialects.extend(Some(repl.dialect).filter(|own| !DialectName::ORIGINAL.contains(own)));
    let comparison = Comparison::of_sources(
        &dialects,
        &[(&definitions.name, &definitions.text), ("entry", text)],
        &repl.options,
    );
    let comparison = comparison.map_err(|error| repl.console.refuse(error, None))?;
    compare::Shown { comparison: &comparison, costs: false, ascii: repl.options.ascii }.print(repl.console);
    Ok(Exit::Success)
}

fn translate(repl: &mut Repl<'_>, argument: &str) -> Result<Exit, Exit> {
    let argument = argument.trim_start_matches("--to").trim_start();
    let (to, text) = argument.split_once(char::is_whitespace).unwrap_or((argument, ""));
    let to = language_named(to).ok_or_else(|| repl.no_dialect(to))?;
    let (mut request, mut sources) = (Request::new(repl.dialect.dialect(), to), Sources::default());
    (request.choices.options, request.choices.width) = (repl.options.clone(), repl.console.width());
    // Definitions that the text has no use for would only stand in its way.
    let is_used = |name: &Name| text.to_uppercase().contains(name.symbol());
    let needs_definitions = text.is_empty() || repl.current.definitions.names().any(is_used);
    let whole =
        if needs_definitions { input::joined(vec![repl.definitions(), typed(text)]) } else { typed(text) };
    let translation = request.program(&mut sources, &whole.name, &whole.text);
    let translation = translation.map_err(|refusals| repl.console.refuse_all(&refusals, &sources))?;
    translation.warnings.iter().for_each(|warning| repl.console.report(warning, &sources));
    repl.console.write(&translation.text);
    Ok(Exit::Success)
}

#[cfg(feature = "faults")]
fn set_breaks(repl: &mut Repl<'_>, names: &str) -> Result<Exit, Exit> {
    use lisp704_core::inner::{MachineInner, Proposal, nearest};

    let session = &mut repl.current.session;
    let names: Vec<Name> = names.split([',', ' ']).filter(|name| !name.is_empty()).map(Name::new).collect();
    for name in &names {
        let is_written = session.dialect().inner().interpreter.is_some()
            || session.machine().loader().parameters(name).is_some();
        if !session.names_function(name) || !is_written {
            let near = nearest(name.symbol(), session.names(), Name::symbol)
                .map(|near| Proposal::Name(near.to_string()).to_string());
            return Err(repl
                .console
                .refuse(format!("`{name}` is no function that is written in LISP"), near.as_deref()));
        }
    }
    match names.is_empty() {
        true => repl.breaks.clear(),
        false => repl
            .breaks
            .extend(names.into_iter().filter(|name| !repl.breaks.contains(name)).collect::<Vec<_>>()),
    }
    let all = Vec::from_iter(repl.breaks.iter().map(Name::to_string)).join(", ");
    repl.console.line(if all.is_empty() {
        "there are no breaks now".to_owned()
    } else {
        format!("breaks: {all}")
    });
    Ok(Exit::Success)
}

fn quit(repl: &mut Repl<'_>, _: &str) -> Result<Exit, Exit> {
    repl.is_over = true;
    Ok(Exit::Success)
}
