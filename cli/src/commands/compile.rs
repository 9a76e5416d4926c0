//! `lisp704 compile`

use std::path::PathBuf;

use lisp704::DialectName;
use lisp704_core::inner::whole::Whole;
use lisp704_core::inner::{Listings, Proposal, Stage, nearest};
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
    Terms,
    Routines,
}

impl Format {
    fn stage(self) -> Option<Stage> {
        match self {
            Self::Terms => Some(Stage::Terms),
            Self::Routines => Some(Stage::Routines),
            Self::Sap | Self::Simh => None,
        }
    }
}

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The dialect [default: from the file's ending, else lisp]
    #[arg(short, long, value_parser = one_of::<DialectName>())]
    dialect: Option<DialectName>,
    /// For the 704, an assembly listing or a script for SIMH's i7094; or the terms or routines that every engine starts from
    #[arg(long, default_value = "sap", value_parser = one_of::<Format>())]
    format: Format,
    /// List only the routine of this function, which may be the library's
    #[arg(long, value_name = "NAME")]
    function: Option<String>,
    /// Make equality undefined on anything but atoms
    #[arg(long)]
    strict: bool,
    /// In lisp15, give the undefined cases the values that sectorlisp programs rely on
    #[arg(long)]
    lenient: bool,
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
    (options.mode.strict, options.mode.lenient) = (arguments.strict, arguments.lenient);
    let mut session = console.session(dialect, options.clone(), Printing::Nowhere)?;
    let programs = input::read(&mut session, &sources, console)?;
    let mut known = Vec::new();
    let text = if let Some(stage) = arguments.format.stage() {
        let listing = session.listing(&programs, stage, function.as_ref());
        let text = listing.map_err(|refusal| console.refuse_all([&refusal], session.sources()))?;
        Some(text).filter(|text| function.is_none() || !text.is_empty())
    } else {
        (options.free, options.ascii, options.limits.cases) = (arguments.free, true, arguments.cases);
        let image = image(&session, &options, &programs, function.as_slice(), console)?;
        known.extend(image.names().cloned());
        match &function {
            Some(name) => image.listing_of(name),
            None if arguments.format == Format::Simh => Some(image.simh_script()),
            None => Some(image.listing()),
        }
    };
    let Some(text) = text else {
        let name = function.unwrap_or_else(|| Name::new(""));
        let others = session.names().into_iter().chain(known).filter(|own| *own != name);
        let hint = match nearest(name.symbol(), others, Name::symbol) {
            _ if session.names().contains(&name) => "it is built in, or its value is no λ".to_owned(),
            Some(own) => Proposal::Name(own.to_string()).to_string(),
            None => {
                "the whole listing has the run-time routines, and the items that are no functions".to_owned()
            }
        };
        return Err(console.refuse(format!("there is no routine for `{name}`"), Some(&hint)));
    };
    output.write(&text, console)?;
    Ok(Exit::Success)
}
