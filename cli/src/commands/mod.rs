//! The subcommands, a file each.

#[cfg(feature = "faults")]
pub(crate) mod check;
mod class;
pub(crate) mod compare;
pub(crate) mod compile;
pub(crate) mod dialects;
pub(crate) mod draw;
pub(crate) mod examples;
pub(crate) mod explore;
#[cfg(feature = "faults")]
pub(crate) mod fmt;
pub(crate) mod help;
mod listing;
pub(crate) mod load;
pub(crate) mod mark;
pub(crate) mod memory;
#[cfg(feature = "faults")]
mod profile;
pub(crate) mod run;
mod runner;
pub(crate) mod steps;
pub(crate) mod test;
pub(crate) mod translate;

use clap::Args;
use comfy_table::{ContentArrangement, Table, presets};
use lisp704_core::inner::AnswerInner;
pub(crate) use lisp704_core::inner::counted;
use lisp704_core::text::Notation;
use lisp704_core::{Answer, Item, Name, Options, Program, Session};
use lisp704_views::inner::{SecondOpinion, printable};

use crate::console::{Console, Exit, Printing};
use crate::flags::MachineArguments;
use crate::input::{self, Inputs};

/// Sources, and the machine that is to run them.
#[derive(Args)]
pub(crate) struct Job {
    #[command(flatten)]
    pub(crate) inputs: Inputs,
    #[command(flatten)]
    pub(crate) machine: MachineArguments,
}

impl Job {
    /// Refuses the engine that only `run` and `test` have.
    pub(crate) fn stay_on_the_host(&self, console: &Console) -> Result<(), Exit> {
        match self.machine.wants_the_704() {
            true => Err(console.refuse(
                "`--engine 704` needs the whole program in advance",
                Some("it goes with `run` and `test`, on a file or `-e`"),
            )),
            false => Ok(()),
        }
    }

    /// A session that has read every source without a mistake.
    pub(crate) fn load(
        &self,
        options: Options,
        printing: Printing,
        console: &Console,
    ) -> Result<(Session, Vec<Program>), Exit> {
        self.stay_on_the_host(console)?;
        self.read(options, printing, console)
    }

    fn read(
        &self,
        options: Options,
        printing: Printing,
        console: &Console,
    ) -> Result<(Session, Vec<Program>), Exit> {
        let dialect = self.inputs.dialect(self.machine.dialect, console)?;
        let sources = self.inputs.open(&options, console)?;
        let mut session = console.session(dialect, options, printing)?;
        let programs = input::read(&mut session, &sources, console)?;
        Ok((session, programs))
    }
}

pub(crate) fn items(programs: &[Program]) -> impl Iterator<Item = (&Item, Notation)> {
    programs.iter().flat_map(|program| program.items.iter().map(|item| (item, program.notation)))
}

/// Says how a law's search went, what has no value, and what is doubtful.
fn report(answer: &mut Answer, session: &mut Session, opinion: &mut SecondOpinion, console: &Console) {
    #[cfg(feature = "faults")]
    lisp704_faults::retrace(session, answer);
    if let Some((search, place)) = answer.inner.search.as_ref().zip(session.sources().place(answer.span)) {
        console.remark(printable(&format!("note: {place}: {search}")));
    }
    for mut diagnostic in answer.complaints().cloned() {
        opinion.check(&mut diagnostic, session, answer.span);
        console.report(&diagnostic, session.sources());
    }
}

/// Takes each item in turn, reports what has no value, and stops at a limit.
pub(crate) fn each_item(
    session: &mut Session,
    programs: &[Program],
    console: &Console,
    mut take: impl FnMut(&mut Session, &Item, Notation) -> Answer,
) -> Exit {
    let mut exit = Exit::Success;
    let mut opinion = SecondOpinion::default();
    for (item, notation) in items(programs) {
        let mut answer = take(session, item, notation);
        report(&mut answer, session, &mut opinion, console);
        exit = exit.max(Exit::of(&answer.outcome));
        if exit == Exit::Limit {
            break;
        }
    }
    exit
}

/// Warns of each function that a flag names in vain.
fn mention_undefined(flag: &str, names: &[String], session: &Session, console: &Console) {
    let known = session.names();
    for name in names.iter().filter(|name| !known.contains(&Name::new(name.trim()))) {
        console.remark(format_args!("warning: `{flag}` names `{name}`, which is not defined"));
    }
}

/// A table that wraps its cells to fit the terminal.
fn table(ascii: bool, ruled: bool, console: &Console) -> Table {
    let mut table = Table::new();
    table.load_style(match (ascii, ruled) {
        (true, true) => presets::ASCII_FULL,
        (true, false) => presets::ASCII_FULL_CONDENSED,
        (false, true) => presets::UTF8_FULL,
        (false, false) => presets::UTF8_FULL_CONDENSED,
    });
    table.set_content_arrangement(ContentArrangement::Dynamic).set_width(console.width() as u16);
    table
}
