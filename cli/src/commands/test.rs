//! `lisp704 test`

use std::path::{Path, PathBuf};

use lisp704::DialectName;
use lisp704_core::inner::{DiagnosticInner, SourcesInner};
use lisp704_core::text::Span;
use lisp704_core::{Diagnostic, Outcome};
use lisp704_views::inner::refutation;

use super::runner::Runner;
use super::{Job, each_item};
use crate::console::{Console, Exit, Printing};
use crate::input::{Input, Inputs};

#[derive(clap::Args)]
#[command(mut_arg("FILE", |files| files.value_name("FILE|FOLDER").help("Sources, each checked by itself; a folder is searched for the dialects' endings")))]
pub(crate) struct Arguments {
    #[command(flatten)]
    job: Job,
}

#[derive(Default)]
struct Tally {
    passed: usize,
    failed: usize,
}

pub(crate) fn main(arguments: &Arguments, console: &Console) -> Result<Exit, Exit> {
    let mut groups = Vec::new();
    for input in &arguments.job.inputs.0 {
        match input {
            Input::File(folder) if folder.is_dir() => {
                let files = sources_in(folder).map_err(|error| {
                    console.refuse(format!("cannot read {}: {error}", folder.display()), None)
                })?;
                if files.is_empty() {
                    let hint = "sources end in .lisp, .memo8, .linear, .binary or .lisp15";
                    return Err(console.refuse(
                        format!("there is no source in the folder {}", folder.display()),
                        Some(hint),
                    ));
                }
                groups.extend(files.into_iter().map(|file| vec![Input::File(file)]));
            }
            // A text goes with the source before it, whose definitions it may check.
            Input::Text(_) if let Some(group) = groups.last_mut() => group.push(input.clone()),
            _ => groups.push(vec![input.clone()]),
        }
    }
    groups.resize(groups.len().max(1), Vec::new());
    let (mut tally, mut exit, count) = (Tally::default(), Exit::Success, groups.len());
    for group in groups {
        let job = Job { inputs: Inputs(group), machine: arguments.job.machine.clone() };
        let (Ok(own) | Err(own)) = check(&job, &mut tally, console);
        exit = exit.max(own);
    }
    console.line(format_args!(
        "{} passed, {} failed, in {}",
        tally.passed,
        tally.failed,
        super::counted(count as u64, "source")
    ));
    Ok(exit.max(if tally.failed > 0 { Exit::Undefined } else { Exit::Success }))
}

fn sources_in(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut entries = std::fs::read_dir(folder)?.collect::<Result<Vec<_>, _>>()?;
    entries.sort_by_key(std::fs::DirEntry::file_name);
    let mut files = Vec::new();
    for entry in entries.iter().filter(|entry| !entry.file_name().to_string_lossy().starts_with('.')) {
        // A link to a folder is not followed, since it could lead round in a circle.
        if entry.file_type()?.is_dir() {
            files.extend(sources_in(&entry.path())?);
        } else if DialectName::of_file(&entry.path()).is_some() {
            files.push(entry.path());
        }
    }
    Ok(files)
}

fn check(job: &Job, tally: &mut Tally, console: &Console) -> Result<Exit, Exit> {
    let (mut runner, mut session, programs) = Runner::load(job, Printing::Nowhere, console)?;
    let checks_before = tally.passed + tally.failed;
    let exit = each_item(&mut session, &programs, console, |session, item, notation| {
        let mut answer = runner.run(session, item, notation);
        match &answer.outcome {
            Outcome::Verdict { holds: true, .. } => tally.passed += 1,
            Outcome::Verdict { expected, actual, .. } => {
                console.report(&refutation(item, &answer, expected, actual), session.sources());
                tally.failed += 1;
                answer.inner.search = None;
            }
            other => tally.failed += usize::from(other.diagnostic().is_some()),
        }
        answer
    });
    if tally.passed + tally.failed == checks_before {
        let first = session.sources().extents().next().and_then(|extent| session.sources().place(extent));
        let message =
            format!("there is nothing to check in {}", first.map_or("the source", |place| place.source));
        let hint = "write an equation such as `f[(A, B)] = B`; if the arguments are all names, put the left side in square brackets, `[f[l]] = B`";
        console.report(&Diagnostic::warning(message, Span::NOWHERE).with_hint(hint), session.sources());
    }
    Ok(exit)
}
