//! `lisp704 examples`

use std::path::Path;

use lisp704::{DialectName, Options};
use lisp704_core::inner::{Proposal, nearest};
use lisp704_corpus::PROGRAMS;
use lisp704_views::inner::{Exercise, Text};

use crate::console::{Console, Exit};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The program to print, with or without its ending
    name: Option<String>,
    /// Print an exercise without its model answer
    #[arg(long, requires = "name")]
    task: bool,
}

fn without_ending(path: &str) -> &str {
    path.rsplit_once('.').map_or(path, |(name, _)| name)
}

/// The path and the text of a built-in program, or else a hint.
pub(crate) fn find(name: &str) -> Result<(&'static str, &'static str), String> {
    if let Some(&found) = PROGRAMS.iter().find(|&&(path, _)| path == name || without_ending(path) == name) {
        return Ok(found);
    }
    let names = || PROGRAMS.iter().map(|(path, _)| without_ending(path));
    let in_folders: Vec<&str> = names().filter(|known| known.ends_with(&format!("/{name}"))).collect();
    let proposal = match nearest(name, names(), |known| known) {
        _ if !in_folders.is_empty() => Proposal::Name(in_folders.join("` or `")),
        Some(near) => Proposal::Name(near.to_owned()),
        None => Proposal::Command("examples", "lists the examples"),
    };
    Err(proposal.to_string())
}

pub(crate) fn main(arguments: &Arguments, console: &Console) -> Result<Exit, Exit> {
    let Some(name) = &arguments.name else {
        let width = PROGRAMS.iter().map(|(path, _)| path.len()).max().unwrap_or(0);
        for (path, text) in PROGRAMS {
            let title = lisp704_corpus::title(text);
            console.line(format_args!("{path:width$}  {title}"));
        }
        return Ok(Exit::Success);
    };
    let (path, text) =
        find(name).map_err(|hint| console.refuse(format!("there is no example {name}"), Some(&hint)))?;
    if arguments.task {
        let dialect = DialectName::of_file(Path::new(path)).unwrap_or_default();
        let exercise =
            Exercise::new(dialect, Options::default(), Text { name: path.to_owned(), text: text.to_owned() });
        if exercise.required.is_empty() {
            return Err(
                console.refuse(format!("{path} is no exercise"), Some("the exercises are in course/"))
            );
        }
        console.write(&exercise.handout().map_err(|why| console.refuse(why, None))?.text);
    } else {
        console.write(text);
    }
    Ok(Exit::Success)
}
