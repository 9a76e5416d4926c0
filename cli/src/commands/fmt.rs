//! `lisp704 fmt`

use std::path::Path;

use lisp704::DialectName;
use lisp704_core::text::Sources;
use lisp704_faults::Signs;

use crate::console::{Console, Exit};
use crate::flags::{TextArguments, one_of};
use crate::input::{self, Input, Inputs};
use crate::output::Output;

pub(crate) const WIDTH: u16 = 80;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The dialect [default: from each file's ending, else lisp]
    #[arg(short, long, value_parser = one_of::<DialectName>())]
    dialect: Option<DialectName>,
    /// Change nothing, but name the files that would change, and end with status 1 if any would
    #[arg(long)]
    check: bool,
    /// Write the paper's signs [default: those, if the source has any; --ascii is the opposite]
    #[arg(long, conflicts_with = "ascii")]
    paper: bool,
    /// Columns in a line
    #[arg(long, value_name = "N", default_value_t = WIDTH, value_parser = clap::value_parser!(u16).range(20..))]
    width: u16,
    /// In lisp15, read what sectorlisp programs rely on
    #[arg(long)]
    lenient: bool,
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    text: TextArguments,
}

/// A file is written over. Any other source goes to standard output.
fn lay_out(arguments: &Arguments, own: &Inputs, console: &Console) -> Result<Exit, Exit> {
    let (dialect, mut options) = (own.dialect(arguments.dialect, console)?, arguments.text.options());
    options.mode.lenient = arguments.lenient;
    let signs = match (arguments.paper, options.ascii) {
        (true, _) => Signs::Paper,
        (_, true) => Signs::Ascii,
        _ => Signs::AsFound,
    };
    let (source, mut sources) = (own.open(&options, console)?.remove(0), Sources::default());
    let new = lisp704_faults::format(
        dialect.dialect(),
        &options,
        (&source.name, &source.text),
        (signs, arguments.width.into()),
        &mut sources,
    );
    let new = new.map_err(|mistakes| console.refuse_all(&mistakes, &sources))?;
    match own.files().find(|&file| file != Path::new("-")) {
        None if !arguments.check => console.write(&new),
        _ if new == source.text => {}
        Some(_) if source.is_guessed && !arguments.check => {
            let message = format!("{} is not UTF-8, so its letters may have been misread", source.name);
            return Err(console.refuse(message, Some("save it as UTF-8 first; it is left as it was")));
        }
        Some(file) if !arguments.check => Output::file(file).write(&new, console)?,
        _ => {
            console.line(format_args!("{} would change", source.name));
            return Ok(Exit::Undefined);
        }
    }
    Ok(Exit::Success)
}

pub(crate) fn main(arguments: &Arguments, console: &Console) -> Result<Exit, Exit> {
    let mut each = Vec::new();
    for input in &arguments.inputs.0 {
        match input {
            Input::File(folder) if folder.is_dir() => each.extend(
                input::sources_in(folder, console)?.0.into_iter().map(|file| vec![Input::File(file)]),
            ),
            other => each.push(vec![other.clone()]),
        }
    }
    if each.is_empty() {
        each.push(Vec::new());
    }
    let exits =
        each.into_iter().map(|own| lay_out(arguments, &Inputs(own), console).unwrap_or_else(|exit| exit));
    Ok(exits.max().unwrap_or(Exit::Success))
}
