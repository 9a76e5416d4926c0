//! `lisp704 run` of a deck or a tape, which loads itself into the 704.

use std::path::Path;

use lisp704_ibm704::devices::Devices;
use lisp704_ibm704::processor::Processor;
use lisp704_ibm704::{Ending, Keypunch, cards, has_data, load_and_run, tape};

use super::Job;
use super::runner::times;
use crate::console::{Console, Exit, Printing};
use crate::input::{self, Input};

fn has_ending(path: &Path, ending: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending))
}

/// Whether a file is for the 704's load button, and no source.
pub(crate) fn is_loadable(path: &Path) -> bool {
    has_ending(path, "cbn") || has_ending(path, "tap")
}

/// Mounts the tape, and puts the decks and the texts in the reader. With no data there, standard input will be punched.
fn mount(job: &Job, console: &Console) -> Result<Devices, Exit> {
    let (mut devices, options) = (Devices::default(), job.machine.options());
    for (place, given) in job.inputs.0.iter().enumerate() {
        let text = match given {
            Input::File(path) if has_ending(path, "cbn") => {
                devices.hopper.extend(input::open_binary(path, &options, console, cards::in_file)?);
                continue;
            }
            Input::File(path) if place == 0 && has_ending(path, "tap") => {
                devices.tape.extend(input::open_binary(path, &options, console, tape::in_file)?);
                continue;
            }
            Input::File(path) if place > 0 && !is_loadable(path) => {
                &input::open_file(path, &options, console)?.text
            }
            Input::Text(text) if place > 0 => text,
            _ => {
                return Err(console.refuse(
                    "the deck or the one tape must come first",
                    Some("what follows it is punched as its data"),
                ));
            }
        };
        devices.hopper.extend(Keypunch::default().punch(text));
    }
    let is_whole =
        devices.tape.is_empty() && (devices.hopper.is_empty() || has_data(devices.hopper.make_contiguous()));
    devices.has_last_card = is_whole || job.inputs.0.len() > 1;
    Ok(devices)
}

pub(super) fn main(job: &Job, stats: bool, console: &Console) -> Result<Exit, Exit> {
    let (mut devices, mut processor) = (mount(job, console)?, Processor::uncleared());
    let most = job.machine.options().limits.steps;
    let (ending, instructions) =
        load_and_run(&mut processor, &mut devices, most, &mut *console.host(Printing::Text));
    let usage = devices.usage;
    let exit = match ending {
        Ending::Halted(1) => Exit::Undefined,
        Ending::Halted(3) => Exit::Limit,
        Ending::Halted(_) => Exit::Success,
        Ending::NotLoaded => {
            let last = if usage.records > 0 {
                format!("record {}", usage.records)
            } else {
                format!("card {}", usage.cards)
            };
            let hint =
                "that one is damaged, or some are missing; `lisp704 compile --format cards` makes a deck";
            console
                .refuse(format!("the program could not be loaded: the loader stopped at {last}"), Some(hint))
        }
        Ending::Unknown(location) => {
            let word = processor.memory[location];
            console.remark(format_args!(
                "error: this processor cannot carry out the word {word:012o} at {location:05o}"
            ));
            Exit::Limit
        }
        Ending::Limit(limit) => {
            console.remark(format_args!("error: {limit}"));
            Exit::Limit
        }
    };
    if stats {
        console.remark(times(instructions, processor.cycles, "", usage));
    }
    Ok(exit)
}
