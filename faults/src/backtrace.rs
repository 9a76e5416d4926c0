//! Giving the calls of a backtrace their arguments, and finding those that repeat.

use std::collections::BTreeMap;

use lisp704_core::inner::steps::{Event, Moment, Watcher};
use lisp704_core::inner::{MachineInner, SessionInner};
use lisp704_core::{Answer, Item, ItemKind, Limit, Machine, Name, Outcome, Session};

use crate::calls::{Calls, DEEPEST, INNERMOST};
use crate::replay::replay;

/// The most steps of an item that is run again to its failure, and the most moments in those.
const MOST_STEPS: u64 = 1_000_000;
const MOST_MOMENTS: u64 = 10_000_000;
/// The moments for which a run that met a limit is followed: at first, and if its loop has not begun by then.
const MOMENTS_OF_A_LOOP: [u64; 2] = [50_000, 3_000_000];
/// So many calls of one function are a repetition.
const OFTEN: u64 = 3;

struct Follower {
    calls: Calls,
    moments_left: u64,
    /// The function in which the first run ended, and the moments that were left at its latest call.
    last_function: Option<Name>,
    last_met: Option<u64>,
}

impl Watcher for Follower {
    fn see(&mut self, moment: &mut Moment<'_, '_>) -> bool {
        if self.moments_left == 0 || moment.situation.depth() > DEEPEST {
            self.moments_left = 0;
            self.calls.finish(moment.machine());
            return false;
        }
        self.moments_left -= 1;
        self.calls.see(moment);
        if self.calls.stack.last().is_some_and(|call| call.function == self.last_function) {
            self.last_met = Some(self.moments_left);
        }
        true
    }

    fn hear(&mut self, machine: &Machine, event: Event<'_>) {
        self.calls.hear(machine, &event);
    }

    fn follows_definitions(&self) -> bool {
        true
    }

    fn patience(&self) -> u64 {
        0
    }
}

fn follow(session: &mut Session, moments: u64) -> Option<(Follower, Outcome)> {
    let last_function = session.machine().failed_function().cloned();
    let mut follower =
        Follower { calls: Calls::default(), moments_left: moments, last_function, last_met: None };
    let answer = replay(session, &mut follower)?;
    Some((follower, answer.outcome))
}

/// "the calls of `f` and `g` were repeating"
fn repetition(calls: &Calls) -> Option<String> {
    // A loop of tail calls is kept only by its ends.
    let (start, omitted) =
        calls.stack.iter().map(|call| call.omitted).enumerate().max_by_key(|&(_, omitted)| omitted)?;
    let is_loop = omitted > calls.stack.len() as u64;
    let repeated = if is_loop {
        &calls.stack[start..calls.stack.len().min(start + INNERMOST + 1)]
    } else {
        &calls.stack
    };
    let mut counts: BTreeMap<&Name, u64> = BTreeMap::new();
    for name in repeated.iter().filter_map(|call| call.function.as_ref()) {
        *counts.entry(name).or_default() += 1;
    }
    let least = if is_loop { 1 } else { OFTEN.max(counts.values().max()? / 20) };
    let mut names = Vec::from_iter(
        counts.iter().filter(|&(_, &count)| count >= least).map(|(name, _)| format!("`{name}`")),
    );
    names.truncate(8);
    let last = names.pop()?;
    let all = if names.is_empty() { last } else { format!("{} and {last}", names.join(", ")) };
    Some(format!("the calls of {all} were repeating"))
}

/// The notes for a run that would not end. The start of the loop shows what the rest was like.
fn of_a_loop(session: &mut Session) -> Option<Vec<String>> {
    MOMENTS_OF_A_LOOP.into_iter().find_map(|moments| {
        let (follower, outcome) = follow(session, moments)?;
        let is_same_loop = follower.last_met.is_some_and(|left| left < follower.moments_left + moments / 2)
            || follower.calls.stack.iter().any(|call| call.function == follower.last_function);
        if !matches!(outcome, Outcome::Limit(..)) || !is_same_loop && follower.last_function.is_some() {
            return None;
        }
        let early =
            (follower.moments_left == 0).then(|| "early in the run, these calls were in progress".to_owned());
        let lines = follower.calls.lines(Some(session.sources()));
        Some(
            repetition(&follower.calls)
                .into_iter()
                .chain(early.filter(|_| !lines.is_empty()))
                .chain(lines)
                .collect(),
        )
    })
}

fn of_a_failure(session: &mut Session, message: &str) -> Option<Vec<String>> {
    let (follower, outcome) = follow(session, MOST_MOMENTS)?;
    let lines = follower.calls.lines(Some(session.sources()));
    (follower.moments_left > 0 && outcome.diagnostic()?.message == message && !lines.is_empty())
        .then_some(lines)
}

/// Gives the answer to the session's last item a fuller backtrace, if it has no value and the run can be repeated.
pub fn retrace(session: &mut Session, answer: &mut Answer) {
    let is_last =
        |(item, ..): &(Item, _, _)| item.span == answer.span && !matches!(item.kind, ItemKind::Law(_));
    if answer.outcome.diagnostic().is_none() || !session.history().last().is_some_and(is_last) {
        return;
    }
    match &mut answer.outcome {
        Outcome::Undefined(why) | Outcome::NotDone(why) if !why.notes.is_empty() => {
            if answer.cost.steps > MOST_STEPS {
                why.notes.push("the run was too long to repeat, so the arguments are not known".to_owned());
            } else if let Some(notes) = of_a_failure(session, &why.message) {
                why.notes = notes;
            }
        }
        Outcome::Limit(Limit::Steps(_) | Limit::Depth(_) | Limit::PushDownList, why) => {
            if let Some(notes) = of_a_loop(session) {
                why.notes = notes;
            }
        }
        _ => {}
    }
}
