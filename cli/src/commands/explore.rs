//! `lisp704 explore`

use std::path::PathBuf;

use lisp704_views::inner::{Plan, Recording, pinned};

use super::{Job, each_item};
use crate::console::{Console, Exit, Printing};
use crate::output::Output;

/// In characters.
const TEXT_WIDTH: usize = 90;
const PICTURE_WIDTH: usize = 80;

#[derive(clap::Args)]
#[command(mut_arg("free", |free| free.help("Start each reduction with only so many free registers")))]
#[command(mut_args(crate::flags::unlisted(&["engine"])))]
pub(crate) struct Arguments {
    /// The page to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The most steps to record
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = clap::value_parser!(u16).range(1..=10_000))]
    record: u16,
    #[command(flatten)]
    job: Job,
}

pub(crate) fn main(arguments: &Arguments, console: &Console) -> Result<Exit, Exit> {
    let output = Output::new(arguments.output.as_deref(), &arguments.job.inputs, console)?;
    let mut options = pinned(arguments.job.machine.options());
    let free = options.free.take();
    let (mut session, programs) = arguments.job.load(options, Printing::Aside, console)?;
    let plan = Plan {
        steps: arguments.record.into(),
        patience: super::steps::UNSEEN_STEPS,
        free,
        text_width: TEXT_WIDTH,
        picture_width: Some(PICTURE_WIDTH),
    };
    let mut recording = Recording::new(session.dialect(), plan);
    let exit = each_item(&mut session, &programs, console, |session, item, notation| {
        recording.record(session, item, notation)
    });
    if recording.is_empty() {
        return Err(if exit == Exit::Success {
            console.refuse("there is no expression to explore", Some("add one with `-e`"))
        } else {
            exit
        });
    }
    output.write(&recording.page(&session, &programs), console)?;
    if recording.is_cut_off() && recording.steps() < arguments.record.into() {
        console.remark(format_args!(
            "note: the recording stops after {} steps, since the page would be too large",
            recording.steps()
        ));
    } else if recording.is_cut_off() {
        console.remark(format_args!(
            "note: the recording reached its limit of {} steps; `--record` sets it",
            arguments.record
        ));
    }
    if let Some(free) = free.filter(|_| recording.was_exhausted()) {
        console.remark(format_args!(
            "help: {free} free registers are too few for this program; give `--free` more"
        ));
    }
    Ok(exit)
}
