//! `lisp704 compile`

use std::path::PathBuf;

use lisp704::DialectName;
use lisp704_core::inner::whole::Whole;
use lisp704_core::inner::{Proposal, nearest};
use lisp704_core::{Name, Options, Program, Session};
use lisp704_ibm704::Image;
use strum::{EnumString, VariantNames};

use crate::console::{Console, Exit, Printing};
use crate::flags::{TextArguments, one_of};
use crate::input::{self, Inputs};
use crate::output::Output;

#[derive(Clone, Copy, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "lowercase")]
enum Format {
    Sap,
    Simh,
}

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The dialect [default: from the file's ending, else lisp]
    #[arg(short, long, value_parser = one_of::<DialectName>())]
    dialect: Option<DialectName>,
    /// An assembly listing, or a script for SIMH's i7094
    #[arg(long, default_value = "sap", value_parser = one_of::<Format>())]
    format: Format,
    /// List only the routine of this function, which may be the library's
    #[arg(long, value_name = "NAME")]
    function: Option<String>,
    /// Make equality undefined on anything but atoms
    #[arg(long)]
    strict: bool,
    /// Leave so many registers free [default: 15000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=30_000))]
    free: Option<u32>,
    /// Cases on which to try each law [default: 50000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    cases: Option<u64>,
    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    text: TextArguments,
}

/// The programs that a session has read, compiled for the 704.
pub(super) fn image(
    session: &Session,
    options: &Options,
    programs: &[Program],
    wanted: &[Name],
    console: &Console,
) -> Result<Image, Exit> {
    Whole::of(session.dialect(), options, programs)
        .and_then(|whole| lisp704_ibm704::compile(whole, options.free, wanted))
        .map_err(|refusal| console.refuse_all([&refusal], session.sources()))
}

pub(crate) fn main(arguments: &Arguments, console: &Console) -> Result<Exit, Exit> {
    let function = arguments.function.as_deref().map(Name::new);
    if function.is_some() && arguments.format == Format::Simh {
        return Err(console.refuse(
            "one routine is no program for SIMH",
            Some("leave out `--function` or `--format simh`"),
        ));
    }
    let output = Output::new(arguments.output.as_deref(), &arguments.inputs, console)?;
    let (dialect, mut options) =
        (arguments.inputs.dialect(arguments.dialect, console)?, arguments.text.options());
    let needs_no_source = function.is_some()
        && arguments.inputs.0.is_empty()
        && std::io::IsTerminal::is_terminal(&std::io::stdin());
    let sources = if needs_no_source { Vec::new() } else { arguments.inputs.open(&options, console)? };
    let mut session = console.session(dialect, options.clone(), Printing::Nowhere)?;
    let programs = input::read(&mut session, &sources, console)?;
    (options.mode.strict, options.free, options.ascii) = (arguments.strict, arguments.free, true);
    options.limits.cases = arguments.cases;
    let image = image(&session, &options, &programs, function.as_slice(), console)?;
    let text = match (&function, arguments.format) {
        (Some(name), _) => image.listing_of(name).ok_or_else(|| {
            let known = session.names().into_iter().chain(image.names().cloned());
            let hint = match nearest(name.symbol(), known, Name::symbol) {
                Some(own) => Proposal::Name(own.to_string()).to_string(),
                None => "the whole listing has the run-time routines, and the items that are no functions"
                    .to_owned(),
            };
            console.refuse(format!("there is no routine for `{name}`"), Some(&hint))
        })?,
        (None, Format::Sap) => image.listing(),
        (None, Format::Simh) => image.simh_script(),
    };
    output.write(&text, console)?;
    Ok(Exit::Success)
}
