//! Running the last item again, to look at it closely.
//!
//! The engines keep nothing that they do not need, so that a run which does not fail pays nothing. What they
//! forgot is found on a twin of the session. That is given the same items and the same input, and prints nothing.

use lisp704_core::inner::steps::Watcher;
use lisp704_core::inner::{ItemKindInner, MachineInner, SessionInner, SourcesInner};
use lisp704_core::{Answer, Engine, ItemKind, Outcome, Session, Storage};
use lisp704_views::inner::own_session;

use crate::effects::Effects;
use crate::input::Input;

/// The steps of earlier items that are worth taking again. The user is waiting for a message.
const MOST_STEPS_TO_CATCH_UP: u64 = 200_000_000;

struct Twin {
    session: Session,
    input: Input,
    /// How many of the other's lines of input and items it has been given.
    lines: usize,
    items: usize,
    effects: Effects,
    /// Some item so far may have changed what a later one gives.
    has_effects: bool,
}

impl Twin {
    fn of(other: &mut Session) -> Option<Self> {
        let (dialect, mut options, input) =
            (other.dialect(), other.machine().options().clone(), Input::default());
        (options.engine, options.free, options.gc_stress) = (Engine::Auto, None, false);
        if options.storage == Storage::Ibm704 {
            options.storage = Storage::default();
        }
        let session =
            own_session(dialect.description().name.parse().ok()?, options, Box::new(input.clone())).ok()?;
        let effects = Effects::of(dialect);
        Some(Self { session, input, lines: 0, items: 0, has_effects: effects.is_pervasive, effects })
    }

    /// Comes to the state that the other had before its last item.
    fn catch_up(&mut self, other: &Session) -> Option<()> {
        for extent in other.sources().extents().skip(self.session.sources().extents().count()) {
            self.session.read("", other.sources().text(extent));
        }
        let lines = other.lines_read()?;
        self.input.add(lines[self.lines..].iter().cloned());
        self.lines = lines.len();
        let mut budget = MOST_STEPS_TO_CATCH_UP;
        let (_, earlier) = other.history().split_last()?;
        for (item, notation, steps) in earlier.iter().skip(self.items) {
            let kinds = self.session.meaning(item).ok()?;
            self.has_effects = self.has_effects || kinds.iter().any(|kind| self.effects.may_change(kind));
            if self.has_effects || !kinds.iter().all(ItemKind::has_answer) {
                budget = budget.checked_sub(*steps)?;
                // An item that was interrupted has no limit of its own to end it.
                let limit = &mut self.session.machine().limits().steps;
                let own = limit.replace(limit.unwrap_or(u64::MAX).min(2 * steps + 1000));
                self.session.run(item, *notation);
                self.session.machine().limits().steps = own;
            }
        }
        let kinds = self.session.meaning(&other.history().last()?.0).ok()?;
        self.has_effects = self.has_effects || kinds.iter().any(|kind| self.effects.may_change(kind));
        self.items = other.history().len();
        Some(())
    }
}

/// Shows the watcher the session's last item again, and gives its answer, unless the run is too long to repeat.
pub fn replay(session: &mut Session, watcher: &mut dyn Watcher) -> Option<Answer> {
    let kept = session.machine().state::<Option<Twin>>().take();
    let is_unspoilt = |twin: &Twin| twin.items < session.history().len() || !twin.has_effects;
    let mut twin = kept.filter(is_unspoilt).or_else(|| Twin::of(session))?;
    twin.catch_up(session)?;
    let (item, notation, _) = session.history().last()?;
    let answer = twin.session.run_watched(item, *notation, Some(watcher));
    // The two may have stopped at different places.
    let is_cut_short = matches!(answer.outcome, Outcome::Limit(..));
    if !(is_cut_short && twin.has_effects) {
        *session.machine().state() = Some(twin);
    }
    Some(answer)
}
