//! `lisp704 memory`

use lisp704_core::inner::memory::Contents;
use lisp704_core::inner::{Inspect, Reclaim, SessionInner};
use lisp704_core::{Outcome, Program, Session, Value};
use lisp704_views::inner::{Listing, pinned, printable};

use super::{Job, counted, each_item};
use crate::console::{Console, Exit, Printing};

const REGISTERS: usize = 100;
/// Reclamations listed from the first and from the last.
const CYCLES_AT_EACH_END: usize = 25;

#[derive(clap::Args)]
#[command(mut_arg("free", |free| free.help("Start each expression with only so many free registers")))]
#[command(mut_args(crate::flags::unlisted(&["engine"])))]
pub(crate) struct Arguments {
    /// List this symbol's association list instead; no source is needed
    #[arg(long, value_name = "NAME")]
    symbol: Vec<String>,
    /// The most registers to list
    #[arg(long, value_name = "N", default_value_t = REGISTERS)]
    registers: usize,
    #[command(flatten)]
    job: Job,
}

pub(crate) fn main(arguments: &Arguments, console: &Console) -> Result<Exit, Exit> {
    let Arguments { job, symbol: symbols, registers } = arguments;
    let mut options = pinned(job.machine.options());
    let free = options.free.take_if(|_| !job.inputs.0.is_empty() || symbols.is_empty());
    let (mut session, programs) = match job.inputs.0.is_empty() && !symbols.is_empty() {
        true => {
            (console.session(job.machine.dialect.unwrap_or_default(), options, Printing::Text)?, Vec::new())
        }
        false => job.load(options, Printing::Text, console)?,
    };
    session.leave_free(free);
    Ok(show(&mut session, &programs, symbols, Some(*registers), console))
}

pub(crate) fn show(
    session: &mut Session,
    programs: &[Program],
    symbols: &[String],
    most: Option<usize>,
    console: &Console,
) -> Exit {
    let (most, mut last) = (most.unwrap_or(REGISTERS), None);
    session.machine().memory().record_reclamations();
    session.abridge_values(true);
    let mut exit = each_item(session, programs, console, |session, item, notation| {
        let item = lisp704_views::inner::as_data_unless_form(session, item);
        let answer = session.run(&item, notation);
        last = session.last_value();
        match (&answer.outcome, last) {
            (Outcome::Value(text), Some(value)) => {
                console.line(format_args!("{}, at {:05o}", printable(text), value.location()))
            }
            (other, _) if let Some(line) = other.line() => console.line(line),
            _ => {}
        }
        answer
    });
    if symbols.is_empty() {
        list_taken(session, last, most, console);
    }
    for name in symbols {
        let exact = name.strip_prefix('|').and_then(|name| name.strip_suffix('|'));
        match session.machine().memory().intern(&exact.map_or_else(|| name.to_uppercase(), str::to_owned)) {
            Ok(symbol) => {
                let heading =
                    format!("The association list of {}", printable(&session.machine().brief(symbol)));
                let locations = Listing::new(session.machine()).structure(symbol);
                list(session, &heading, &locations, most, console);
            }
            Err(limit) => exit = console.refuse(limit, None).max(Exit::Limit),
        }
    }
    list_free_storage(session, console);
    exit
}

fn list(session: &mut Session, heading: &str, locations: &[u32], most: usize, console: &Console) {
    console.section(heading);
    console.write(&Listing::new(session.machine()).text(&locations[..locations.len().min(most)]));
    if locations.len() > most {
        console.line(format_args!(
            "and {} more; `--registers` sets how many are listed",
            locations.len() - most
        ));
    }
}

/// Every register that the program holds, or if those are too many, the last value's.
fn list_taken(session: &mut Session, last: Option<Value>, most: usize, console: &Console) {
    let memory = session.machine().memory();
    let taken: Vec<u32> = (memory.first_user_register()..memory.size())
        .filter(|&location| memory.register(location).contents != Contents::Free)
        .collect();
    match last.filter(|_| taken.len() > most) {
        Some(value) => {
            let locations = Listing::new(session.machine()).structure(value);
            list(
                session,
                &format!("The last value; `--registers {0}` lists all {0} that are taken", taken.len()),
                &locations,
                most,
                console,
            );
        }
        None => list(session, "The registers that the program has taken", &taken, most, console),
    }
}

fn list_free_storage(session: &mut Session, console: &Console) {
    let memory = session.machine().memory();
    let (first, free) = (memory.free_list().next().unwrap_or(0), memory.free_list().count() as u64);
    console.section(&format!("FREE holds {first:05o}, the first of {}", counted(free, "free register")));
    let cycles = memory.recorded_reclamations();
    console.line(format_args!(
        "{} taken, {}",
        counted(memory.words_taken(), "word"),
        counted(cycles.len() as u64, "reclamation")
    ));
    for (index, cycle) in cycles.iter().enumerate() {
        if index < CYCLES_AT_EACH_END || index + CYCLES_AT_EACH_END >= cycles.len() {
            console.line(format_args!(
                "reclamation {}, after {} words: {} marked, {} freed",
                index + 1,
                cycle.words_taken,
                cycle.marked,
                cycle.freed
            ));
        } else if index == CYCLES_AT_EACH_END {
            console.line(format_args!("({} more)", cycles.len() - 2 * CYCLES_AT_EACH_END));
        }
    }
}
