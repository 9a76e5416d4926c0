//! `lisp704 run`

use std::io::IsTerminal;

use clap::Args;
use lisp704::DialectName;
use lisp704_core::{Answer, Outcome, Program, Session};
use serde_json::json;

use super::runner::Runner;
use super::{Job, each_item};
use crate::console::{Console, Exit, Printing};

#[derive(Args)]
pub(crate) struct Arguments {
    /// Print one JSON object for each answer
    #[arg(long)]
    json: bool,
    /// In evalquote, print each doublet with its value or its error's code, as the printer of 1961 did
    #[arg(long, conflicts_with = "json")]
    listing: bool,
    /// Report steps, words and reclamations on standard error
    #[arg(long)]
    stats: bool,
    /// Report each function's calls, steps and words on standard error; the run is slower
    #[cfg(feature = "faults")]
    #[arg(long, conflicts_with_all = ["listing", "stats"])]
    profile: bool,
    #[command(flatten)]
    pub(crate) job: Job,
}

impl Arguments {
    /// Whether there is no source, but a person who may type one.
    pub(crate) fn is_interactive(&self) -> bool {
        self.job.inputs.0.is_empty() && std::io::stdin().is_terminal()
    }
}

pub(crate) fn main(arguments: &Arguments, console: &Console) -> Result<Exit, Exit> {
    let machine = &arguments.job.machine;
    if arguments.job.inputs.files().any(super::load::is_loadable) {
        let flags = [("--json", arguments.json), ("--listing", arguments.listing)];
        return match flags.into_iter().chain(machine.fixed_in_a_deck()).find(|&(_, is_given)| is_given) {
            Some((flag, _)) => Err(console.refuse(
                format!("`{flag}` does not go with a deck or a tape"),
                Some("its program has been compiled already, and writes on the 704's printer"),
            )),
            None => super::load::main(&arguments.job, arguments.stats, console),
        };
    }
    let printing = match (arguments.json, arguments.listing) {
        (true, _) => Printing::Json,
        (_, true) => Printing::Listing,
        _ => Printing::Text,
    };
    if arguments.listing && arguments.job.inputs.dialect(machine.dialect, console)? != DialectName::Evalquote
    {
        return Err(
            console.refuse("only a deck has a listing", Some("`--listing` goes with `--dialect evalquote`"))
        );
    }
    #[cfg(feature = "faults")]
    if arguments.profile {
        return super::profile::main(&arguments.job, printing, console, |session, answer| {
            print(session, answer, printing, console)
        });
    }
    let (mut runner, mut session, programs) =
        Runner::load(&arguments.job, machine.options(), printing, console)?;
    let exit = match arguments.listing {
        true => super::listing::run(&mut session, &programs, console),
        false => run(&mut runner, &mut session, &programs, printing, console),
    };
    super::mention_undefined("--trace", &machine.options().trace, &session, console);
    if arguments.stats {
        console.remark(runner.statistics(&session));
    }
    Ok(exit)
}

fn run(
    runner: &mut Runner,
    session: &mut Session,
    programs: &[Program],
    printing: Printing,
    console: &Console,
) -> Exit {
    each_item(session, programs, console, |session, item, notation| {
        let answer = runner.run(session, item, notation);
        print(session, &answer, printing, console);
        answer
    })
}

fn print(session: &Session, answer: &Answer, printing: Printing, console: &Console) {
    match answer.outcome.line() {
        _ if printing == Printing::Json && answer.outcome != Outcome::Done => {
            console.line(object(session, answer))
        }
        Some(line) => console.line(line),
        None => {}
    }
}

fn object(session: &Session, answer: &Answer) -> serde_json::Value {
    let mut object = json!({ "expression": session.sources().text(answer.span) });
    if let Some(place) = session.sources().place(answer.span) {
        (object["source"], object["line"]) = (place.source.into(), place.line.into());
    }
    let cell = lisp704::Cell::from(answer);
    if let Some(fields) = object.as_object_mut() {
        fields.extend(super::compare::fields(&cell));
    }
    object
}
