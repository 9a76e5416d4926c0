//! `lisp704 compile`

use std::path::PathBuf;

use lisp704::DialectName;
use lisp704_core::inner::whole::Whole;
use lisp704_core::inner::{Listings, Proposal, Stage, nearest};
use lisp704_core::{Name, Options, Program, Session};
use lisp704_ibm704::cards::Card;
use lisp704_ibm704::{Image, Keypunch, cards, tape};
use strum::{EnumString, VariantNames};

use crate::console::{Console, Exit, Printing};
use crate::flags::{TextArguments, one_of};
use crate::input::{self, Input, Inputs};
use crate::output::Output;

#[derive(Clone, Copy, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
enum Format {
    Sap,
    SapSource,
    Cards,
    Tape,
    Simh,
    Terms,
    Routines,
}

impl Format {
    fn stage(self) -> Option<Stage> {
        match self {
            Self::Terms => Some(Stage::Terms),
            Self::Routines => Some(Stage::Routines),
            _ => None,
        }
    }
}

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The dialect [default: from the file's ending, else lisp]
    #[arg(short, long, value_parser = one_of::<DialectName>())]
    dialect: Option<DialectName>,
    /// For the 704: an assembly listing, its source, a deck (.cbn), a tape (.tap) or a script for SIMH's i7094; or the terms or routines that every engine starts from
    #[arg(long, default_value = "sap", value_parser = one_of::<Format>())]
    format: Format,
    /// List only the routine of this function, which may be the library's
    #[arg(long, value_name = "NAME")]
    function: Option<String>,
    /// Punch this text on cards after the program, for `read[]`
    #[arg(long, value_name = "FILE")]
    data: Option<PathBuf>,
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

/// The file of a deck or a tape, with its data.
fn medium(
    image: &Image,
    arguments: &Arguments,
    options: &Options,
    console: &Console,
) -> Result<Vec<u8>, Exit> {
    let text = arguments.data.as_ref().map(|path| input::open_file(path, options, console)).transpose()?;
    let data = text.map(|source| [Keypunch::default().punch(&source.text), vec![Card::last()]].concat());
    if data.is_some() && !image.reads() {
        console.remark("warning: this program has no `read[]`, so it will leave its data unread");
    }
    Ok(match arguments.format {
        Format::Tape => tape::file_of(&image.tape(data.as_deref())),
        _ => cards::file_of(&[image.cards(), data.unwrap_or_default()].concat()),
    })
}

pub(crate) fn main(arguments: &Arguments, console: &Console) -> Result<Exit, Exit> {
    let function = arguments.function.as_deref().map(Name::new);
    let is_medium = matches!(arguments.format, Format::Cards | Format::Tape);
    if function.is_some() && (is_medium || matches!(arguments.format, Format::Simh | Format::SapSource)) {
        return Err(
            console.refuse("one routine is no whole program", Some("leave out `--function` or `--format`"))
        );
    }
    if arguments.data.is_some() && !is_medium {
        return Err(console.refuse(
            "only a deck or a tape has data",
            Some("`--data` goes with `--format cards` or `--format tape`"),
        ));
    }
    let mut read = arguments.inputs.clone();
    read.0.extend(read.0.is_empty().then(|| Input::File("-".into())));
    read.0.extend(arguments.data.clone().map(Input::File));
    let output = Output::new(arguments.output.as_deref(), &read, console)?;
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
        match (&function, arguments.format) {
            (Some(name), _) => image.listing_of(name),
            (_, Format::Cards | Format::Tape) => {
                output.write_bytes(&medium(&image, arguments, &options, console)?, console)?;
                return Ok(Exit::Success);
            }
            (_, Format::Simh) => Some(image.simh_script()),
            (_, Format::SapSource) => Some(image.sap_source()),
            _ => Some(image.listing()),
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
