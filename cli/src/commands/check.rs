//! `lisp704 check`

use std::collections::BTreeMap;

use lisp704::DialectName;
use lisp704_core::Diagnostic;
use lisp704_core::inner::ProgramInner;
use lisp704_core::text::Sources;
use serde_json::json;

use super::counted;
use crate::console::{Console, Exit};
use crate::flags::{TextArguments, one_of};
use crate::input::{self, Input, Inputs};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The dialect [default: from each file's ending, else lisp]
    #[arg(short, long, value_parser = one_of::<DialectName>())]
    dialect: Option<DialectName>,
    /// Take equality to be undefined on anything but atoms
    #[arg(long)]
    strict: bool,
    /// In lisp15, allow the cases that sectorlisp programs rely on
    #[arg(long)]
    lenient: bool,
    /// Print one JSON object for each finding
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    text: TextArguments,
}

/// The sources that may use one another's definitions: those of one dialect. Each file of a folder stands alone.
fn groups(arguments: &Arguments, console: &Console) -> Result<Vec<Inputs>, Exit> {
    let (mut groups, mut by_dialect, mut last) = (Vec::new(), BTreeMap::<String, Vec<Input>>::new(), None);
    for input in &arguments.inputs.0 {
        match input {
            Input::File(folder) if folder.is_dir() => {
                groups.extend(
                    input::sources_in(folder, console)?
                        .0
                        .into_iter()
                        .map(|file| Inputs(vec![Input::File(file)])),
                );
                continue;
            }
            Input::File(file) => last = DialectName::of_file(file).or(last),
            Input::Text(_) => {}
        }
        by_dialect
            .entry(arguments.dialect.or(last).unwrap_or_default().to_string())
            .or_default()
            .push(input.clone());
    }
    groups.extend(by_dialect.into_values().map(Inputs));
    if groups.is_empty() {
        groups.push(Inputs(Vec::new()));
    }
    Ok(groups)
}

fn object(finding: &Diagnostic, sources: &Sources) -> serde_json::Value {
    let place = sources.place(finding.span);
    json!({
        "source": place.map(|place| place.source),
        "line": place.map(|place| place.line),
        "column": place.map(|place| place.column),
        "severity": if finding.is_warning { "warning" } else { "error" },
        "message": finding.message,
        "hints": finding.hints,
    })
}

/// Reports on one group, and counts its errors and warnings.
fn check(
    arguments: &Arguments,
    group: &Inputs,
    counts: &mut [u64; 2],
    console: &Console,
) -> Result<Exit, Exit> {
    let (dialect, mut options) = (group.dialect(arguments.dialect, console)?, arguments.text.options());
    (options.mode.strict, options.mode.lenient) = (arguments.strict, arguments.lenient);
    console.check_options(dialect, &options)?;
    let sources = group.open(&options, console)?;
    let texts: Vec<(&str, &str)> = sources.iter().map(|source| (&*source.name, &*source.text)).collect();
    let report =
        lisp704_faults::check(dialect, &options, &texts).map_err(|limit| console.refuse(limit, None))?;
    let mistakes: Vec<Diagnostic> = report.programs.iter().flat_map(ProgramInner::mistakes).collect();
    let mut exit = if report.programs.iter().any(|program| !program.errors.is_empty()) {
        Exit::Usage
    } else {
        Exit::Success
    };
    for finding in mistakes.iter().chain(&report.findings) {
        counts[usize::from(finding.is_warning)] += 1;
        if !finding.is_warning {
            exit = exit.max(Exit::Undefined);
        }
        match arguments.json {
            true => console.line(object(finding, report.session.sources())),
            false => console.report(finding, report.session.sources()),
        }
    }
    Ok(exit)
}

pub(crate) fn main(arguments: &Arguments, console: &Console) -> Result<Exit, Exit> {
    let (mut counts, mut exit) = ([0; 2], Exit::Success);
    for group in groups(arguments, console)? {
        let (Ok(own) | Err(own)) = check(arguments, &group, &mut counts, console);
        exit = exit.max(own);
    }
    if !arguments.json && counts != [0, 0] {
        console.remark(format_args!("{} and {}", counted(counts[0], "error"), counted(counts[1], "warning")));
    }
    Ok(exit)
}
