//! `lisp704 translate`

use std::path::PathBuf;

use lisp704::DialectName;
use lisp704_core::text::Sources;
use lisp704_translate::{Encoding, Form, Request};

use crate::console::{Console, Exit};
use crate::flags::{TextArguments, one_of};
use crate::input::{self, Inputs};
use crate::output::Output;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The source's dialect [default: from the file's ending, else lisp]
    #[arg(long, short_alias = 'd', alias = "dialect", value_name = "DIALECT", value_parser = one_of::<DialectName>())]
    from: Option<DialectName>,
    /// The dialect to translate into
    #[arg(long, value_name = "DIALECT", value_parser = one_of::<DialectName>(), required_unless_present_any = ["form", "recursive"])]
    to: Option<DialectName>,
    /// Write M-expressions, or the program as data
    #[arg(long, ignore_case = true, value_parser = one_of::<Form>())]
    form: Option<Form>,
    /// Turn each prog into recursive functions
    #[arg(long)]
    recursive: bool,
    /// Coming from memo8, delay no argument; an item may then lose its value
    #[arg(long, conflicts_with_all = ["data", "decode"])]
    by_value: bool,
    /// Read one value a line, and print its encoding
    #[arg(long, conflicts_with_all = ["form", "recursive"])]
    data: bool,
    /// Read one encoding a line, and print the value that it stands for
    #[arg(long, conflicts_with_all = ["form", "recursive"])]
    decode: bool,
    /// Columns in a line
    #[arg(long, value_name = "N", default_value_t = 80, value_parser = clap::value_parser!(u16).range(20..))]
    width: u16,
    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    text: TextArguments,
}

pub(crate) fn main(arguments: &Arguments, console: &Console) -> Result<Exit, Exit> {
    let output = Output::new(arguments.output.as_deref(), &arguments.inputs, console)?;
    let from = arguments.inputs.dialect(arguments.from, console)?;
    let (from, to, options) =
        (from.dialect(), arguments.to.unwrap_or(from).dialect(), arguments.text.options());
    let source = input::joined(arguments.inputs.open(&options, console)?);
    let mut sources = Sources::default();
    let translation = if arguments.data || arguments.decode {
        let encoding = if arguments.decode { Encoding::new(to, from) } else { Encoding::new(from, to) };
        encoding.map_err(|reason| console.refuse(reason, None))?.lines(
            arguments.decode,
            &options,
            &mut sources,
            &source.name,
            &source.text,
        )
    } else {
        let mut request = Request::new(from, to);
        (request.form, request.recursive) = (arguments.form.unwrap_or_default(), arguments.recursive);
        (request.width, request.options) = (arguments.width.into(), options);
        request.by_value = arguments.by_value;
        request.program(&mut sources, &source.name, &source.text).map(|translation| {
            translation.warnings.iter().for_each(|warning| console.report(warning, &sources));
            translation.text
        })
    };
    output.write(&translation.map_err(|refusals| console.refuse_all(&refusals, &sources))?, console)?;
    Ok(Exit::Success)
}
