//! Sources named on the command line: files, standard input and `-e` texts.

use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};
use lisp704::DialectName;
use lisp704_core::inner::decode;
use lisp704_core::{Options, Program, Session};

use crate::console::{Console, Exit};

#[derive(Clone)]
pub(crate) enum Input {
    /// `-` is standard input.
    File(PathBuf),
    Text(String),
}

/// The sources, in the order given.
#[derive(Clone)]
pub(crate) struct Inputs(pub(crate) Vec<Input>);

pub(crate) struct Source {
    pub(crate) name: String,
    pub(crate) text: String,
    /// Its encoding was a guess.
    pub(crate) is_guessed: bool,
}

impl Source {
    pub(crate) fn new(name: &str, text: &str) -> Self {
        Self { name: name.to_owned(), text: text.to_owned(), is_guessed: false }
    }

    /// What about the file as a whole may be behind its mistakes.
    pub(crate) fn doubt(&self) -> Option<&'static str> {
        if self.text.contains("\x1b[") {
            return Some("has a terminal's colour codes in it; copy it again as plain text");
        }
        self.is_guessed.then_some(
            "is not UTF-8, and was read as Windows-1252; if its encoding is another, save it as UTF-8",
        )
    }
}

// Derived arguments would lose the order of files among texts.
impl Args for Inputs {
    fn augment_args(command: Command) -> Command {
        let files =
            Arg::new("FILE").value_parser(value_parser!(PathBuf)).help("Source files; - is standard input");
        let texts = Arg::new("TEXT")
            .short('e')
            .long("expression")
            .allow_hyphen_values(true)
            .help("A source given here");
        command.args([files, texts].map(|argument| argument.action(ArgAction::Append)))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Inputs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let places = |id| matches.indices_of(id).into_iter().flatten();
        let files = matches.get_many("FILE").into_iter().flatten().cloned().map(Input::File);
        let texts = matches.get_many("TEXT").into_iter().flatten().cloned().map(Input::Text);
        let mut inputs: Vec<_> = places("FILE").zip(files).chain(places("TEXT").zip(texts)).collect();
        inputs.sort_by_key(|&(place, _)| place);
        Ok(Self(inputs.into_iter().map(|(_, input)| input).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|inputs| *self = inputs)
    }
}

impl Inputs {
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        self.0
            .iter()
            .filter_map(|input| if let Input::File(path) = input { Some(path.as_path()) } else { None })
    }

    /// The chosen dialect, or else the one that the files' endings agree on.
    pub(crate) fn dialect(
        &self,
        chosen: Option<DialectName>,
        console: &Console,
    ) -> Result<DialectName, Exit> {
        let mut named = self.files().filter_map(DialectName::of_file);
        let first = named.next().unwrap_or_default();
        match (chosen, named.find(|&other| other != first)) {
            (None, Some(other)) => Err(console.refuse(
                format!("the files' endings name two dialects, {first} and {other}"),
                Some("run them one by one, or choose with `--dialect`"),
            )),
            _ => Ok(chosen.unwrap_or(first)),
        }
    }

    /// The texts. If none is named, standard input is, unless it is a terminal.
    pub(crate) fn open(&self, options: &Options, console: &Console) -> Result<Vec<Source>, Exit> {
        if self.0.is_empty() && io::stdin().is_terminal() {
            return Err(console.refuse("there is no source", Some("name a FILE, or give `-e TEXT`")));
        }
        let piped = [Input::File("-".into())];
        let inputs = if self.0.is_empty() { &piped[..] } else { &self.0 };
        let open = |input: &Input| match input {
            Input::File(path) => open_file(path, options, console),
            Input::Text(text) => Ok(Source::new("-e", text)),
        };
        inputs.iter().map(open).collect::<Vec<_>>().into_iter().collect()
    }
}

/// Why a file cannot be read, and what may help.
pub(crate) struct Unreadable(pub(crate) String, Option<&'static str>);

impl Unreadable {
    fn refuse(&self, path: &Path, console: &Console) -> Exit {
        console.refuse(format!("cannot read {}: {}", name_of(path), self.0), self.1)
    }
}

fn name_of(path: &Path) -> String {
    if path == Path::new("-") { "<stdin>".to_owned() } else { path.display().to_string() }
}

/// The bytes of a file of at `most` so many, or of standard input.
fn read_bytes(path: &Path, most: usize) -> Result<Vec<u8>, Unreadable> {
    let name = name_of(path);
    let reader: io::Result<Box<dyn Read>> = if path == Path::new("-") {
        Ok(Box::new(io::stdin()))
    } else if path.is_dir() {
        let hint = "name a file in it, or check all of them with `lisp704 test`";
        return Err(Unreadable("it is a folder (a directory)".to_owned(), Some(hint)));
    } else {
        std::fs::File::open(path).map(|file| Box::new(file) as _)
    };
    let mut bytes = Vec::new();
    reader.and_then(|reader| reader.take(most as u64 + 1).read_to_end(&mut bytes)).map_err(|error| {
        Unreadable(error.to_string(), name.contains('[').then_some("an expression is given with `-e`"))
    })?;
    if bytes.len() > most {
        return Err(Unreadable(
            format!("its size passes the limit of {most} bytes"),
            Some("`--max-text` sets the limit"),
        ));
    }
    Ok(bytes)
}

/// The same as a text.
pub(crate) fn read_file(path: &Path, most: usize) -> Result<Source, Unreadable> {
    let (name, bytes) = (name_of(path), read_bytes(path, most)?);
    let text = decode(&bytes).map_err(|cause| Unreadable(cause.to_string(), None))?;
    Ok(Source { name, text, is_guessed: str::from_utf8(&bytes).is_err() && !bytes.contains(&0) })
}

pub(crate) fn open_file(path: &Path, options: &Options, console: &Console) -> Result<Source, Exit> {
    let source = read_file(path, options.limits.text);
    console.restart_clock();
    source.map_err(|fault| fault.refuse(path, console))
}

/// What a file holds that is no text, such as a deck of cards.
pub(crate) fn open_binary<T>(
    path: &Path,
    options: &Options,
    console: &Console,
    decode: fn(&[u8]) -> Result<T, String>,
) -> Result<T, Exit> {
    let contents = read_bytes(path, options.limits.text)
        .and_then(|bytes| decode(&bytes).map_err(|cause| Unreadable(cause, None)));
    contents.map_err(|fault| fault.refuse(path, console))
}

/// The files in a folder and in those below it, in order, but for the hidden ones.
fn files_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut entries = std::fs::read_dir(folder)?.collect::<Result<Vec<_>, _>>()?;
    entries.sort_by_key(std::fs::DirEntry::file_name);
    let mut files = Vec::new();
    for entry in entries.iter().filter(|entry| !entry.file_name().to_string_lossy().starts_with('.')) {
        // A link to a folder is not followed, since it could lead round in a circle.
        if entry.file_type()?.is_dir() {
            files.extend(files_in(&entry.path())?);
        } else {
            files.push(entry.path());
        }
    }
    Ok(files)
}

/// The files in a folder that have a dialect's ending, of which there must be one, and the others.
pub(crate) fn sources_in(folder: &Path, console: &Console) -> Result<(Vec<PathBuf>, Vec<PathBuf>), Exit> {
    let files = files_in(folder)
        .map_err(|error| console.refuse(format!("cannot read {}: {error}", folder.display()), None))?;
    let (sources, others): (Vec<_>, _) =
        files.into_iter().partition(|file| DialectName::of_file(file).is_some());
    if sources.is_empty() {
        let hint = "sources end in .lisp, .memo8, .linear, .binary, .lisp15 or .deck";
        return Err(
            console.refuse(format!("there is no source in the folder {}", folder.display()), Some(hint))
        );
    }
    Ok((sources, others))
}

/// Several sources as one, for what must see a whole program.
pub(crate) fn joined(sources: Vec<Source>) -> Source {
    let (mut names, texts): (Vec<String>, Vec<String>) =
        sources.into_iter().map(|source| (source.name, source.text)).unzip();
    names.dedup();
    Source::new(&names.join(" + "), &texts.join("\n"))
}

/// Reads all the sources, and reports all their mistakes before anything runs.
pub(crate) fn read(
    session: &mut Session,
    sources: &[Source],
    console: &Console,
) -> Result<Vec<Program>, Exit> {
    let programs: Vec<Program> =
        sources.iter().map(|source| session.read(&source.name, &source.text)).collect();
    programs
        .iter()
        .flat_map(|program| &program.warnings)
        .for_each(|warning| console.report(warning, session.sources()));
    let mut errors = programs.iter().flat_map(|program| &program.errors).map(|(_, error)| error).peekable();
    if errors.peek().is_none() {
        return Ok(programs);
    }
    let exit = console.refuse_all(errors, session.sources());
    for (name, doubt) in sources.iter().filter_map(|source| Some((&source.name, source.doubt()?))) {
        console.remark(format_args!("help: {name} {doubt}"));
    }
    if let Some(advice) = lisp704_views::inner::better_reader(session, sources.len()) {
        console.remark(format_args!("help: {advice}"));
    }
    Err(exit)
}
