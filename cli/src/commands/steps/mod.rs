//! `lisp704 steps`

#[cfg(feature = "faults")]
mod last;

use std::io::IsTerminal;

use lisp704_core::inner::steps::{Format, Moment, Step, Watcher};
use lisp704_core::inner::{ItemKindInner, SessionInner};
use lisp704_core::text::Notation;
use lisp704_core::{Answer, Item, ItemKind, Name, Outcome, Program, Session};
use lisp704_views::inner::printable;

use super::{Job, each_item};
use crate::console::{Console, Exit, Printing};

/// The steps that a computation may take unseen, so that an endless one ends too.
pub(super) const UNSEEN_STEPS: u64 = 2_000_000;
/// With `--calls` or `--over`, the steps that may pass for each line that may be shown.
const STEPS_FOR_A_LINE: usize = 200;

#[derive(clap::Args)]
#[command(mut_args(crate::flags::unlisted(&["engine", "gc_stress"])))]
pub(crate) struct Arguments {
    #[command(flatten)]
    detail: Detail,
    #[command(flatten)]
    job: Job,
}

#[derive(clap::Args)]
pub(crate) struct Detail {
    /// Name the rule of each step
    #[arg(long)]
    explain: bool,
    /// Show only the state at each call of a defined function
    #[arg(long)]
    calls: bool,
    /// Show each call of these functions as one step
    #[arg(long, value_name = "F,G", value_delimiter = ',')]
    over: Vec<String>,
    /// Indent and fold what is wider than this [default: the terminal's width; in a pipe, only with --explain]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(20..))]
    width: Option<u16>,
    /// Keep the λs and branches that are not in play
    #[arg(long)]
    unfolded: bool,
    /// Steps to show for each item
    #[arg(long, value_name = "N", default_value_t = Detail::default().lines)]
    lines: u32,
    /// Show only the last steps of each item, such as those that led to a failure
    #[cfg(feature = "faults")]
    #[arg(long, value_name = "N", conflicts_with_all = ["lines", "over"], value_parser = clap::value_parser!(u32).range(1..=100_000))]
    last: Option<u32>,
}

impl Default for Detail {
    fn default() -> Self {
        Self {
            explain: false,
            calls: false,
            over: Vec::new(),
            width: None,
            unfolded: false,
            lines: 200,
            #[cfg(feature = "faults")]
            last: None,
        }
    }
}

impl Detail {
    /// Programs that read the output count on one line for each step.
    fn format(&self, session: &Session, console: &Console) -> Format {
        let is_for_a_person = self.explain || std::io::stdout().is_terminal();
        let Some(width) = self.width.map(usize::from).or(is_for_a_person.then(|| console.width())) else {
            return Format::ONE_LINE;
        };
        let mut format = Format::new(session.dialect().lexicon(), width - "= ".len());
        format.folds = !self.unfolded;
        format
    }

    fn steps_over(&self, function: &Name) -> bool {
        self.over.iter().any(|name| Name::new(name.trim()) == *function)
    }
}

/// Prints the reduction of one item.
struct Printer<'a> {
    console: &'a Console,
    detail: &'a Detail,
    format: Format,
    /// The item's own text, if it is a form: its reduction starts with what that means.
    form: Option<String>,
    /// The last expression that was printed, in full, and the rule that leads on from it.
    last: Option<String>,
    rule: Option<String>,
    /// The depth of the call that is being stepped over.
    skipped: Option<usize>,
    lines: u32,
    steps: usize,
    is_cut_off: bool,
}

impl Printer<'_> {
    fn note_rule(&mut self, sentence: impl FnOnce() -> String) {
        self.rule = self.detail.explain.then(sentence);
    }

    /// A rule is a comment, so that the output is still a chain.
    fn print_rule(&mut self) {
        if let Some(rule) = self.rule.take() {
            self.console.line(format_args!("    # {}", printable(&rule)));
        }
    }

    fn line(&mut self, whole: String, shown: &str) {
        if self.last.as_ref() == Some(&whole) {
            return;
        }
        self.print_rule();
        match self.last.replace(whole) {
            None => self.console.line(shown),
            Some(_) if self.format == Format::ONE_LINE => self.console.line(format_args!("= {shown}")),
            Some(_) => self.console.line(format_args!("= {}", shown.replace('\n', "\n  "))),
        }
        self.lines += 1;
    }

    fn side(&mut self, moment: &Moment<'_, '_>) {
        let whole = moment.side(Format::ONE_LINE);
        let shown = if self.format == Format::ONE_LINE {
            whole.clone()
        } else {
            moment.side(moment.suited(self.format))
        };
        self.line(whole, &shown);
    }

    fn cut_off(&mut self, ascii: bool) {
        let ellipsis = if ascii { "..." } else { "…" };
        let more = u64::from(self.detail.lines.max(1)) * 10;
        let fewer = if self.detail.calls { "" } else { ", `--calls` only the calls" };
        self.console.line(format_args!("{ellipsis} cut off here: `--lines {more}` shows more{fewer}"));
        (self.is_cut_off, self.rule) = (true, None);
    }
}

impl Watcher for Printer<'_> {
    fn see(&mut self, moment: &mut Moment<'_, '_>) -> bool {
        self.steps += 1;
        self.skipped.take_if(|depth| moment.situation.has_left(*depth));
        match moment.step {
            Step::Start => {
                (self.last, self.rule) = (None, None);
                if let Some(form) = self.form.take() {
                    self.line(form.clone(), &form);
                    self.note_rule(|| "the form stands for this M-expression".to_owned());
                }
                self.side(moment);
            }
            // A value stands in full, as `run` prints it.
            Step::End => {
                let text = moment.value_text();
                self.last = self.last.take().map(|last| if self.lines == 1 { String::new() } else { last });
                self.line(text.clone(), &text);
            }
            _ if self.lines > self.detail.lines
                || self.steps / STEPS_FOR_A_LINE > self.detail.lines as usize =>
            {
                self.cut_off(moment.machine().options().ascii);
            }
            _ if self.skipped.is_some() => {}
            Step::Other if self.detail.calls => {}
            _ => {
                self.side(moment);
                if let Some(name) = moment.situation.callee().filter(|name| self.detail.steps_over(name)) {
                    self.skipped = Some(moment.situation.depth());
                    self.note_rule(|| {
                        format!("the call of {name} gives its value, in steps that are not shown")
                    });
                } else {
                    self.note_rule(|| moment.rule());
                }
            }
        }
        !self.is_cut_off
    }

    fn patience(&self) -> u64 {
        UNSEEN_STEPS
    }
}

pub(crate) fn main(arguments: &Arguments, console: &Console) -> Result<Exit, Exit> {
    let (mut session, programs) =
        arguments.job.load(arguments.job.machine.options(), Printing::Text, console)?;
    let exit = show(&mut session, &programs, &arguments.detail, console);
    super::mention_undefined("--over", &arguments.detail.over, &session, console);
    Ok(exit)
}

pub(crate) fn show(session: &mut Session, programs: &[Program], detail: &Detail, console: &Console) -> Exit {
    let mut is_first = true;
    each_item(session, programs, console, |session, item, notation| {
        if lisp704_views::inner::has_answer(session, item) && !std::mem::take(&mut is_first) {
            console.line("");
        }
        reduce(session, item, notation, detail, console)
    })
}

fn reduce(
    session: &mut Session,
    item: &Item,
    notation: Notation,
    detail: &Detail,
    console: &Console,
) -> Answer {
    // An interpreter of lists starts with the form itself.
    let form = (matches!(item.kind, ItemKind::Form(_)) && session.dialect().inner().interpreter.is_none())
        .then(|| lisp704_core::inner::on_one_line(session.sources().text(item.span)));
    #[cfg(feature = "faults")]
    if let Some(count) = detail.last {
        return last::reduce(session, item, notation, count as usize, detail, console);
    }
    let mut printer = Printer {
        console,
        detail,
        format: detail.format(session, console),
        form,
        last: None,
        rule: None,
        skipped: None,
        lines: 0,
        steps: 0,
        is_cut_off: false,
    };
    let mut answer = session.run_watched(item, notation, Some(&mut printer));
    match &answer.outcome {
        Outcome::Value(text) if printer.is_cut_off => console.line(format_args!("= {text}")),
        Outcome::Undefined(_) => {
            printer.print_rule();
            console.line("= undefined");
        }
        Outcome::Verdict { text, .. } => {
            let what = item.kind.check_name().unwrap_or("claim");
            console.line(format_args!("and the {what} as a whole\n= {text}"));
        }
        _ if session.was_given_up(&answer) => {
            console.line(format_args!("and there is no value after {UNSEEN_STEPS} more steps; `lisp704 run` goes on for as long as it takes"));
            answer.outcome = Outcome::Done;
        }
        _ => {}
    }
    answer
}
