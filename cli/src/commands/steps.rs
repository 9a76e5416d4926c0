//! `lisp704 steps`

use lisp704_core::steps::{Moment, Step, Watcher};
use lisp704_core::text::Notation;
use lisp704_core::{Answer, Item, ItemKind, Limit, Outcome, Program, Session};

use super::{Job, each_item};
use crate::console::{Console, Exit, Printing};

/// The steps that a computation may take unseen, so that an endless one ends too.
pub(super) const PATIENCE: u64 = 2_000_000;
/// With `--calls`, the steps that may pass for each line that may be shown.
const STEPS_FOR_A_LINE: usize = 200;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    detail: Detail,
    #[command(flatten)]
    job: Job,
}

#[derive(clap::Args, Clone, Copy)]
pub(crate) struct Detail {
    /// Show only the state at each call of a defined function
    #[arg(long)]
    calls: bool,
    /// Steps to show for each item
    #[arg(long, value_name = "N", default_value_t = Detail::default().lines)]
    lines: u32,
}

impl Default for Detail {
    fn default() -> Self {
        Self { calls: false, lines: 200 }
    }
}

/// Prints the reduction of one item.
struct Printer<'a> {
    console: &'a Console,
    detail: Detail,
    /// The item's own text, if it is a form: its reduction starts with what that means.
    form: Option<String>,
    last: Option<String>,
    lines: u32,
    steps: usize,
    is_cut_off: bool,
}

impl Printer<'_> {
    fn line(&mut self, text: String) {
        if self.last.as_ref() != Some(&text) {
            self.console.line(format_args!("{}{text}", if self.last.is_some() { "= " } else { "" }));
            (self.last, self.lines) = (Some(text), self.lines + 1);
        }
    }
}

impl Watcher for Printer<'_> {
    fn see(&mut self, moment: &mut Moment<'_, '_>) -> bool {
        self.steps += 1;
        match moment.step {
            Step::Start => {
                self.last = None;
                if let Some(form) = self.form.take() {
                    self.line(form);
                }
                self.line(moment.side());
            }
            // A value stands in full, as `run` prints it.
            Step::End => {
                let text = moment.value_text();
                self.last = self.last.take().map(|last| if self.lines == 1 { String::new() } else { last });
                self.line(text);
            }
            _ if self.lines > self.detail.lines
                || self.steps / STEPS_FOR_A_LINE > self.detail.lines as usize =>
            {
                let ellipsis = if moment.machine().options().ascii { "..." } else { "…" };
                let more = u64::from(self.detail.lines.max(1)) * 10;
                let fewer = if self.detail.calls { "" } else { ", `--calls` only the calls" };
                self.console
                    .line(format_args!("{ellipsis} cut off here: `--lines {more}` shows more{fewer}"));
                self.is_cut_off = true;
            }
            Step::Other if self.detail.calls => {}
            _ => self.line(moment.side()),
        }
        !self.is_cut_off
    }

    fn patience(&self) -> u64 {
        PATIENCE
    }
}

pub(crate) fn main(arguments: &Arguments, console: &Console) -> Result<Exit, Exit> {
    let (mut session, programs) =
        arguments.job.load(arguments.job.machine.options(), Printing::Text, console)?;
    Ok(show(&mut session, &programs, arguments.detail, console))
}

pub(crate) fn show(session: &mut Session, programs: &[Program], detail: Detail, console: &Console) -> Exit {
    let mut is_first = true;
    each_item(session, programs, console, |session, item, notation| {
        if super::has_answer(session, item) && !std::mem::take(&mut is_first) {
            console.line("");
        }
        reduce(session, item, notation, detail, console)
    })
}

/// Whether the run ended only because nobody was watching any more.
pub(super) fn was_given_up(session: &mut Session, answer: &Answer) -> bool {
    matches!(answer.outcome, Outcome::Limit(Limit::Steps(most), _) if session.machine().options().limits.steps != Some(most))
}

fn reduce(
    session: &mut Session,
    item: &Item,
    notation: Notation,
    detail: Detail,
    console: &Console,
) -> Answer {
    let form = matches!(item.kind, ItemKind::Form(_))
        .then(|| session.sources().text(item.span).split_whitespace().collect::<Vec<_>>().join(" "));
    let mut printer = Printer { console, detail, form, last: None, lines: 0, steps: 0, is_cut_off: false };
    let mut answer = session.run_watched(item, notation, Some(&mut printer));
    match &answer.outcome {
        Outcome::Value(text) if printer.is_cut_off => console.line(format_args!("= {text}")),
        Outcome::Undefined(_) => console.line("= undefined"),
        Outcome::Verdict { text, .. } => {
            let what = item.kind.check_name().unwrap_or("claim");
            console.line(format_args!("and the {what} as a whole\n= {text}"));
        }
        _ if was_given_up(session, &answer) => {
            console.line(format_args!("and there is no value after {PATIENCE} more steps; `lisp704 run` goes on for as long as it takes"));
            answer.outcome = Outcome::Done;
        }
        _ => {}
    }
    answer
}
