//! `lisp704 examples`

use lisp704_corpus::PROGRAMS;

use crate::console::{Console, Exit};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The program to print, with or without its ending
    name: Option<String>,
}

fn without_ending(path: &str) -> &str {
    path.rsplit_once('.').map_or(path, |(name, _)| name)
}

/// The path and the text of a built-in program, or else a hint.
pub(crate) fn find(name: &str) -> Result<(&'static str, &'static str), String> {
    PROGRAMS.iter().copied().find(|&(path, _)| path == name || without_ending(path) == name).ok_or_else(
        || {
            let is_near =
                |known: &&str| known.ends_with(&format!("/{name}")) || strsim::osa_distance(known, name) <= 2;
            let near: Vec<&str> =
                PROGRAMS.iter().map(|(path, _)| without_ending(path)).filter(is_near).collect();
            if near.is_empty() {
                "`lisp704 examples` lists the examples".to_owned()
            } else {
                format!("did you mean {}?", near.join(" or "))
            }
        },
    )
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
    let (_, text) =
        find(name).map_err(|hint| console.refuse(format!("there is no example {name}"), Some(&hint)))?;
    console.write(text);
    Ok(Exit::Success)
}
