//! `lisp704 mark`

use std::path::{Path, PathBuf};

use lisp704_core::Name;
use lisp704_views::inner::{Exercise, Marks, Text};
use rayon::prelude::{IntoParallelRefIterator, ParallelIterator};

use super::class::Class;
use super::examples;
use crate::console::{Console, Exit, wants_colour};
use crate::flags::{MachineArguments, unlisted};
use crate::input::{self, Input, Inputs};
use crate::output::is_same_file;

#[derive(clap::Args)]
#[command(mut_args(unlisted(&["trace"])))]
pub(crate) struct Arguments {
    /// The file of checks, with the definitions that only they may use; or an exercise such as course/03-pairs
    checks: PathBuf,
    /// A file for each student, or folders that are searched for the dialects' endings
    #[arg(value_name = "SUBMISSION", required = true)]
    submissions: Vec<PathBuf>,
    /// Definitions that the checks and every submission may use
    #[arg(long, value_name = "FILE")]
    with: Vec<PathBuf>,
    /// Functions that a submission must define itself, even if the library has them
    #[arg(long, value_name = "F,G", value_delimiter = ',')]
    require: Vec<String>,
    /// Each side of a chain must be reached from the one before by reduction
    #[arg(long)]
    reductions: bool,
    /// Print one JSON object for each submission
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print one row for each submission, for a spreadsheet
    #[arg(long)]
    csv: bool,
    #[command(flatten)]
    machine: MachineArguments,
}

impl Arguments {
    fn exercise(&self, console: &Console) -> Result<Exercise, Exit> {
        if self.machine.wants_the_704() {
            return Err(console
                .refuse("`--engine 704` does not go with `mark`", Some("it goes with `run` and `test`")));
        }
        let mut options = self.machine.options();
        options.inner.checks_reductions = self.reductions;
        // A student's file may have any ending, so the teacher's decide.
        let built_in =
            self.checks.to_str().filter(|_| !self.checks.exists()).and_then(|name| examples::find(name).ok());
        let checks = built_in.map_or(self.checks.clone(), |(path, _)| path.into());
        let mut teachers = Inputs(self.with.iter().cloned().chain([checks]).map(Input::File).collect());
        let dialect = teachers.dialect(self.machine.dialect, console)?;
        if let Some((_, text)) = built_in {
            teachers.0[self.with.len()] = Input::Text(text.to_owned());
        }
        console.check_options(dialect, &options)?;
        let sources = teachers.open(&options, console)?;
        let mut helpers: Vec<Text> =
            sources.into_iter().map(|source| Text { name: source.name, text: source.text }).collect();
        let mut exercise = Exercise::new(dialect, options, helpers.remove(self.with.len()));
        exercise.helpers = helpers;
        exercise.required.extend(self.require.iter().map(|name| Name::new(name.trim())));
        Ok(exercise)
    }

    /// The files that are named, and those in the folders but for the teacher's own.
    fn files(&self, console: &Console) -> Result<Vec<PathBuf>, Exit> {
        let is_teachers =
            |file: &Path| self.with.iter().chain([&self.checks]).any(|own| is_same_file(own, file));
        let mut all = Vec::new();
        for path in &self.submissions {
            if !path.is_dir() {
                all.push(path.clone());
                continue;
            }
            let (sources, others) = input::sources_in(path, console)?;
            for other in others.iter().filter(|file| !is_teachers(file)) {
                let name = lisp704_views::inner::printable(&other.display().to_string());
                console.remark(format_args!(
                    "warning: {name} has no dialect's ending, so it is marked only if it is named"
                ));
            }
            all.extend(sources.into_iter().filter(|file| !is_teachers(file)));
        }
        Ok(all)
    }
}

pub(crate) fn main(arguments: &Arguments, console: &Console) -> Result<Exit, Exit> {
    let exercise = arguments.exercise(console)?;
    let (checks, warnings) = exercise.inspect(wants_colour(&std::io::stderr())).map_err(|errors| {
        errors.iter().for_each(|error| console.remark(error));
        Exit::Usage
    })?;
    warnings.iter().for_each(|warning| console.remark(warning));
    let mark = |file: &PathBuf| {
        let marks = match input::read_file(file, exercise.options.limits.text) {
            Ok(source) => {
                let doubt = source.doubt();
                let mut marks = exercise.mark(checks.len(), &Text { name: source.name, text: source.text });
                marks
                    .remarks
                    .extend(doubt.filter(|_| !marks.is_read).map(|doubt| vec![format!("the file {doubt}")]));
                marks
            }
            Err(cause) => Marks::of_unreadable(checks.len(), vec![vec![cause.0]]),
        };
        (file.display().to_string(), marks)
    };
    let class = Class { students: arguments.files(console)?.par_iter().map(mark).collect(), checks: &checks };
    if arguments.json {
        class.objects().for_each(|object| console.line(object));
    } else if arguments.csv {
        console.write(&class.csv());
    } else {
        class.print(exercise.options.ascii, console);
    }
    let mut names: Vec<&Name> = class.students.iter().flat_map(|(_, marks)| &marks.unrequired).collect();
    names.sort();
    for same in names.chunk_by(PartialEq::eq) {
        console.remark(format_args!(
            "warning: `{0}` is defined by {1}, but the checks or the library have one too; if it is asked for, give `--require {0}`",
            same[0],
            super::counted(same.len() as u64, "submission")
        ));
    }
    Ok(if class.has_failure() { Exit::Undefined } else { Exit::Success })
}
