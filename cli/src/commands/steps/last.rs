//! `lisp704 steps --last N`. The item is run to count its steps, and then again to show the last of them.

use std::collections::VecDeque;

use lisp704_core::inner::steps::{Format, Moment, Step, Watcher};
use lisp704_core::inner::{ItemKindInner, SessionInner, counted};
use lisp704_core::text::Notation;
use lisp704_core::{Answer, Item, Outcome, Session};
use lisp704_views::inner::printable;

use super::Detail;
use crate::console::Console;

/// After so many steps an item is given up.
const MOST_STEPS: u64 = 20_000_000;
/// Some steps change nothing that is shown, so more are looked at than are wanted.
const STEPS_FOR_A_LINE: u64 = 4;

struct Line {
    whole: String,
    shown: String,
    rule: String,
}

struct Tail<'a> {
    detail: &'a Detail,
    format: Format,
    /// The steps so far, and those of them that may be shown.
    steps: u64,
    candidates: u64,
    /// The first candidate that is looked at.
    first: u64,
    lines: VecDeque<Line>,
}

impl Watcher for Tail<'_> {
    fn see(&mut self, moment: &mut Moment<'_, '_>) -> bool {
        if self.steps >= MOST_STEPS {
            return false;
        }
        self.steps += 1;
        if self.detail.calls && moment.step == Step::Other {
            return true;
        }
        self.candidates += 1;
        if self.candidates >= self.first {
            let is_end = moment.step == Step::End;
            let text = |format| if is_end { moment.value_text() } else { moment.side(format) };
            let whole = text(Format::ONE_LINE);
            self.lines.pop_back_if(|line| line.whole == whole);
            self.lines.push_back(Line {
                whole,
                shown: text(moment.suited(self.format)),
                rule: moment.rule(),
            });
        }
        true
    }

    fn follows_definitions(&self) -> bool {
        true
    }

    fn patience(&self) -> u64 {
        0
    }
}

pub(super) fn reduce(
    session: &mut Session,
    item: &Item,
    notation: Notation,
    count: usize,
    detail: &Detail,
    console: &Console,
) -> Answer {
    let format = detail.format(session, console);
    let tail = |first| Tail { detail, format, steps: 0, candidates: 0, first, lines: VecDeque::new() };
    let mut counter = tail(u64::MAX);
    let mut answer = session.run_watched(item, notation, Some(&mut counter));
    if answer.outcome == Outcome::Done {
        return answer;
    }
    let mut tail = tail(counter.candidates.saturating_sub(STEPS_FOR_A_LINE * (count as u64 + 1)));
    if lisp704_faults::replay(session, &mut tail).is_none() {
        console.remark("note: the run up to this item was too long to repeat, so its steps are not shown");
    }
    let dropped = tail.lines.len().saturating_sub(count + usize::from(answer.outcome.diagnostic().is_none()));
    let is_whole = dropped == 0 && tail.first <= 1;
    if !is_whole {
        let ellipsis = if session.machine().options().ascii { "..." } else { "…" };
        console.line(format_args!("{ellipsis} the last of {}", counted(counter.steps, "step")));
    }
    for (index, line) in tail.lines.iter().skip(dropped).enumerate() {
        let sign = if is_whole && index == 0 { "" } else { "= " };
        console.line(format_args!("{sign}{}", line.shown.replace('\n', "\n  ")));
        if detail.explain && !line.rule.is_empty() {
            console.line(format_args!("    # {}", printable(&line.rule)));
        }
    }
    match &answer.outcome {
        Outcome::Undefined(_) | Outcome::NotDone(_) => console.line("= undefined"),
        Outcome::Verdict { text, .. } => console
            .line(format_args!("and the {} as a whole\n= {text}", item.kind.check_name().unwrap_or("claim"))),
        _ if counter.steps >= MOST_STEPS => {
            console.line("and there is no value yet; `lisp704 run` goes on for as long as it takes");
            answer.outcome = Outcome::Done;
        }
        _ => {}
    }
    answer
}
