//! `lisp704 test`

use std::path::PathBuf;

use lisp704_core::inner::{DiagnosticInner, MachineInner, SessionInner, SourcesInner};
use lisp704_core::text::Span;
use lisp704_core::{Diagnostic, Limit, Outcome};
use lisp704_views::inner::{SecondOpinion, is_check, printable, refutation, watch_clauses};

use super::runner::Runner;
use super::{Job, counted};
use crate::console::{Console, Exit, Printing};
use crate::input::{self, Input, Inputs};

#[derive(clap::Args)]
#[command(mut_arg("FILE", |files| files.value_name("FILE|FOLDER").help("Sources, each checked by itself; a folder is searched for the dialects' endings")))]
#[command(mut_arg("TEXT", |texts| texts.help("A source given here, which is tried with each file")))]
pub(crate) struct Arguments {
    /// Load this file before each source
    #[arg(long, value_name = "FILE")]
    with: Vec<PathBuf>,
    /// Each side of a chain must be reached from the one before by reduction
    #[arg(long)]
    reductions: bool,
    /// List the clauses that no check has reached
    #[arg(long)]
    coverage: bool,
    #[command(flatten)]
    job: Job,
}

impl Arguments {
    /// A flag that has been given, and that only the machine's own engines can serve.
    fn flag_for_terms(&self) -> Option<&'static str> {
        self.reductions.then_some("--reductions").or(self.coverage.then_some("--coverage"))
    }
}

#[derive(Default)]
struct Tally {
    passed: usize,
    failed: usize,
    clauses: usize,
    missed: usize,
}

/// Each file with the texts that are tried with it. Those are all the texts, unless some stand between
/// the files: then each goes with the file or the folder before it.
fn groups(inputs: &[Input], console: &Console) -> Result<Vec<Vec<Input>>, Exit> {
    let is_file = |input: &Input| matches!(input, Input::File(_));
    let (Some(first), Some(last)) = (inputs.iter().position(is_file), inputs.iter().rposition(is_file))
    else {
        return Ok(vec![inputs.to_vec()]);
    };
    let are_between = !inputs[first..last].iter().all(is_file);
    let mut groups = Vec::new();
    for (index, input) in inputs.iter().enumerate() {
        let Input::File(path) = input else { continue };
        let after = &inputs[if are_between { index } else { last } + 1..];
        let texts = inputs[..first].iter().chain(after.iter().take_while(|input| !is_file(input)));
        let files = if path.is_dir() { input::sources_in(path, console)?.0 } else { vec![path.clone()] };
        groups.extend(
            files
                .into_iter()
                .map(|file| [Input::File(file)].into_iter().chain(texts.clone().cloned()).collect()),
        );
    }
    Ok(groups)
}

pub(crate) fn main(arguments: &Arguments, console: &Console) -> Result<Exit, Exit> {
    if let Some(flag) = arguments.flag_for_terms().filter(|_| arguments.job.machine.wants_the_704()) {
        return Err(console.refuse(format!("`{flag}` does not go with `--engine 704`"), None));
    }
    let groups = groups(&arguments.job.inputs.0, console)?;
    let (mut tally, mut exit, count) = (Tally::default(), Exit::Success, groups.len());
    for group in groups {
        let (Ok(own) | Err(own)) = check(arguments, group, &mut tally, console);
        exit = exit.max(own);
    }
    if arguments.coverage {
        console.line(format_args!(
            "{} of {} reached",
            tally.clauses - tally.missed,
            counted(tally.clauses as u64, "clause")
        ));
    }
    console.line(format_args!(
        "{} passed, {} failed, in {}",
        tally.passed,
        tally.failed,
        counted(count as u64, "source")
    ));
    Ok(exit.max(if tally.failed > 0 { Exit::Undefined } else { Exit::Success }))
}

fn check(
    arguments: &Arguments,
    mut group: Vec<Input>,
    tally: &mut Tally,
    console: &Console,
) -> Result<Exit, Exit> {
    let has_file = !matches!(group.first(), Some(Input::Text(_)));
    if group.is_empty() && !arguments.with.is_empty() {
        group.push(Input::File("-".into()));
    }
    let inputs = Inputs(arguments.with.iter().cloned().map(Input::File).chain(group).collect());
    let job = Job { inputs, machine: arguments.job.machine.clone() };
    let mut options = job.machine.options();
    options.inner.checks_reductions = arguments.reductions;
    let (mut runner, mut session, programs) = Runner::load(&job, options, Printing::Nowhere, console)?;
    if let Some(flag) = arguments.flag_for_terms().filter(|_| session.dialect().inner().interpreter.is_some())
    {
        return Err(console
            .refuse(format!("`{flag}` does not go with {}", session.dialect().description().name), None));
    }
    let source = session.sources().extents().nth(arguments.with.len()).unwrap_or(Span::NOWHERE);
    let name = session.sources().place(source).map_or("the source", |place| place.source).to_owned();
    let (checks_before, mut exit) = (tally.passed + tally.failed, Exit::Success);
    let (mut opinion, mut clauses) = (SecondOpinion::default(), Vec::new());
    for (index, program) in programs.iter().enumerate() {
        for item in &program.items {
            if arguments.coverage && index >= arguments.with.len() {
                clauses.extend(watch_clauses(&mut session, item));
            }
            session.machine().coverage().is_on = is_check(item);
            let mut answer = runner.run(&mut session, item, program.notation);
            let failed_before = tally.failed;
            match &answer.outcome {
                Outcome::Verdict { holds: true, .. } => tally.passed += 1,
                Outcome::Verdict { expected, actual, .. } => {
                    console.report(&refutation(item, &answer, expected, actual), session.sources());
                    tally.failed += 1;
                    answer.inner.search = None;
                }
                other => tally.failed += usize::from(other.diagnostic().is_some()),
            }
            super::report(&mut answer, &mut session, &mut opinion, console);
            if tally.failed > failed_before && has_file && index > arguments.with.len() {
                console.remark(printable(&format!("note: that was with {name}")));
            }
            exit = exit.max(Exit::of(&answer.outcome));
            if matches!(answer.outcome, Outcome::Limit(Limit::Interrupted, _)) {
                return Err(exit);
            }
        }
    }
    tally.clauses += clauses.len();
    for line in clauses.iter().filter_map(|clause| clause.if_missed(&mut session)) {
        console.line(printable(&line));
        tally.missed += 1;
    }
    if tally.passed + tally.failed == checks_before {
        let hint = "write an equation such as `f[(A, B)] = B`; if the arguments are all names, put the left side in square brackets, `[f[l]] = B`";
        let warning = Diagnostic::warning(format!("there is nothing to check in {name}"), Span::NOWHERE);
        console.report(&warning.with_hint(hint), session.sources());
    }
    Ok(exit)
}
