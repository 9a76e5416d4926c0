//! `lisp704 translate`

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use lisp704::DialectName;
use lisp704_core::inner::read_data;
use lisp704_core::text::Sources;
use lisp704_core::{Datum, Dialect};
use lisp704_translate::{Encoding, Language, Modern, Numbers, Request};
use lisp704_views::inner::language_named;
use strum::{EnumString, VariantNames};

use crate::console::{Console, Exit};
use crate::flags::{TextArguments, one_of};
use crate::input::{self, Inputs, Source};
use crate::output::Output;

#[derive(Clone, Copy, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
enum Form {
    M,
    S,
}

fn language() -> impl TypedValueParser<Value = Language> {
    PossibleValuesParser::new([DialectName::VARIANTS, Modern::VARIANTS].concat())
        .try_map(|name| language_named(&name).ok_or("there is no such language"))
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("values").args(["data", "decode"]).multiple(true)
    .conflicts_with_all(["form", "recursive", "by_value", "lists", "function", "input"]))]
pub(crate) struct Arguments {
    /// The source's dialect [default: from the file's ending, else lisp]
    #[arg(long, short_alias = 'd', alias = "dialect", value_name = "DIALECT", value_parser = one_of::<DialectName>())]
    from: Option<DialectName>,
    /// The language to translate into
    #[arg(long, value_name = "LANGUAGE", value_parser = language(), required_unless_present_any = ["form", "recursive", "function"])]
    to: Option<Language>,
    /// Translate only this function, with the definitions that it needs; it may be given several times
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    function: Vec<String>,
    /// Promise that every list is a proper one, so that no dotted pair is allowed for
    #[arg(long)]
    lists: bool,
    /// Write M-expressions, or the program as data
    #[arg(long, ignore_case = true, value_parser = one_of::<Form>())]
    form: Option<Form>,
    /// Turn each prog into recursive functions
    #[arg(long)]
    recursive: bool,
    /// Coming from memo8, delay no argument; an item may then lose its value
    #[arg(long)]
    by_value: bool,
    /// What `read` is to give, in a dialect that cannot read
    #[arg(long = "input", value_name = "FILE")]
    input: Option<PathBuf>,
    /// Read one value a line, and print its encoding
    #[arg(long)]
    data: bool,
    /// Read one encoding a line, and print the value that it stands for
    #[arg(long)]
    decode: bool,
    /// With --data or --decode: numbers are numerals if the program does arithmetic, and else atoms [default: atoms]
    #[arg(long, requires = "values", value_parser = one_of::<Numbers>())]
    numbers: Option<Numbers>,
    /// With --data or --decode: the program prints, so a list that begins with PRINTED holds lines of output
    #[arg(long, requires = "values")]
    printed: bool,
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
    let from = arguments.inputs.dialect(arguments.from, console)?.dialect();
    let to = arguments.to.unwrap_or(from.into());
    let source = input::joined(arguments.inputs.open(&arguments.text.options(), console)?);
    let text = if arguments.data || arguments.decode {
        arguments.values(from, to, &source, console)?
    } else {
        arguments.program(from, to, &source, console)?
    };
    output.write(&text, console)?;
    Ok(Exit::Success)
}

impl Arguments {
    fn program(
        &self,
        from: &'static dyn Dialect,
        to: Language,
        source: &Source,
        console: &Console,
    ) -> Result<String, Exit> {
        let (mut request, mut sources) = (Request::new(from, to), Sources::default());
        let choices = &mut request.choices;
        (choices.as_data, choices.recursive) = (self.form == Some(Form::S), self.recursive);
        (choices.by_value, choices.lists) = (self.by_value, self.lists);
        (choices.width, choices.options) = (self.width.into(), self.text.options());
        request.functions.clone_from(&self.function);
        if let Some(path) = &self.input {
            request.input = Some(self.read_input(from, path, console)?);
        }
        let translation = request.program(&mut sources, &source.name, &source.text);
        let translation = translation.map_err(|refusals| console.refuse_all(&refusals, &sources))?;
        for warning in &translation.warnings {
            console.report(warning, &sources);
        }
        Ok(translation.text)
    }

    fn read_input(&self, dialect: &dyn Dialect, path: &Path, console: &Console) -> Result<Vec<Datum>, Exit> {
        let options = self.text.options();
        let file = input::open_file(path, &options, console)?;
        let (data, _) = read_data(dialect, &options, &file.text).map_err(|fault| {
            console.refuse(format!("{} cannot be read: {}", file.name, fault.message), None)
        })?;
        Ok(data)
    }

    fn values(
        &self,
        from: &'static dyn Dialect,
        to: Language,
        source: &Source,
        console: &Console,
    ) -> Result<String, Exit> {
        let Language::Dialect(to) = to else {
            return Err(console.refuse(
                "Common Lisp and Scheme read and print the source's own values, so these have no encoding",
                None,
            ));
        };
        let encoding = if self.decode { Encoding::new(to, from) } else { Encoding::new(from, to) };
        let (mut encoding, mut sources) =
            (encoding.map_err(|reason| console.refuse(reason, None))?, Sources::default());
        (encoding.numbers, encoding.has_printing) = (self.numbers.unwrap_or_default(), self.printed);
        let lines =
            encoding.lines(self.decode, &self.text.options(), &mut sources, &source.name, &source.text);
        let lines = lines.map_err(|refusals| console.refuse_all(&refusals, &sources))?;
        if lines.has_numbers && self.numbers.is_none() && encoding.loses_numbers() {
            console.remark(
                "note: each number is taken as the atom that spells it (`--numbers atoms`); \
                 a program that does arithmetic has `--numbers numerals`",
            );
        }
        Ok(lines.text)
    }
}
