//! Trying a program under other rules, so that none are recommended that would not help.

use std::collections::HashMap;

use lisp704_core::inner::{
    Cause, DiagnosticInner, Hint, Proposal, SessionInner, SourcesInner, SpanInner, read_program,
};
use lisp704_core::text::{Sources, Span};
use lisp704_core::{Diagnostic, ItemKind, Options, Outcome, Session, Storage};

use crate::DialectName;

/// What a rehearsal may cost. The user is waiting for a message.
const STEPS: u64 = 3_000_000;
const WORDS: u32 = 2_000_000;
const CASES: u64 = 20;
const BYTES: usize = 1 << 20;

const FOR_DECKS: &str = "which runs decks by the rules of the LISP 1.5 manual";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Rules {
    dialect: DialectName,
    is_lenient: bool,
}

/// The sources of a session, as they fare under each set of rules that has been asked about.
#[derive(Default)]
pub struct SecondOpinion(HashMap<Rules, Vec<Span>>);

fn own_rules(session: &mut Session) -> Rules {
    let dialect = session.dialect().description().name.parse().unwrap_or_default();
    Rules { dialect, is_lenient: session.machine().options().mode.lenient }
}

/// The items that cannot be read, have no value or are false, as far as the rehearsal gets.
fn faults(sources: &Sources, Rules { dialect, is_lenient }: Rules) -> Vec<Span> {
    let mut options = Options::default();
    options.mode.lenient = is_lenient;
    options.storage = Storage::Words(WORDS);
    options.limits.steps = Some(STEPS);
    options.limits.cases = Some(CASES);
    let mut faults = Vec::new();
    let Ok(mut session) = Session::new(dialect.dialect(), options, Box::new(())) else { return faults };
    for extent in sources.extents() {
        let program = session.read("", sources.text(extent));
        if !program.errors.is_empty() {
            faults.push(extent);
            continue;
        }
        for item in &program.items {
            if session.statistics().steps >= STEPS {
                return faults;
            }
            let outcome = session.run(item, program.notation).outcome;
            if outcome.diagnostic().is_some() || matches!(outcome, Outcome::Verdict { holds: false, .. }) {
                faults.push(item.span);
            }
        }
    }
    faults
}

impl SecondOpinion {
    /// How many faults the rules leave in a stretch of text.
    fn count(&mut self, sources: &Sources, rules: Rules, stretch: Span) -> usize {
        let found = self.0.entry(rules).or_insert_with(|| faults(sources, rules));
        found.iter().filter(|fault| fault.overlaps(stretch)).count()
    }

    /// Takes from the hints about an item each proposal of rules under which the item would still
    /// fail, or its source would do no better as a whole.
    pub fn check(&mut self, diagnostic: &mut Diagnostic, session: &mut Session, item: Span) {
        let own = own_rules(session);
        let sources = session.sources();
        let source = item.part(0..sources.whole_text(item).len());
        let mut is_vain = |proposal: &mut Proposal| {
            let Proposal::Rules { dialect, is_lenient, .. } = proposal else { return false };
            let dialect = dialect.as_ref().and_then(|name| name.parse().ok()).unwrap_or(own.dialect);
            let other = Rules { dialect, is_lenient: *is_lenient };
            !is_too_long(sources)
                && (self.count(sources, other, item) > 0
                    || self.count(sources, other, source) >= self.count(sources, own, source).max(1))
        };
        let mut hints = diagnostic.typed_hints().to_vec();
        // One argument too many is a slip, even where it would be passed over.
        let is_slip = diagnostic.is_warning || matches!(diagnostic.cause(), Some(Cause::WrongCount { .. }));
        if own.dialect == DialectName::Lisp15
            && !is_slip
            && !sources.text(item).contains('[')
            && !is_too_long(sources)
        {
            hints.push(Hint::new("", Proposal::dialect(DialectName::Evalquote, FOR_DECKS)));
        }
        for hint in &mut hints {
            hint.proposal.take_if(&mut is_vain);
        }
        hints.retain(|hint| *hint != Hint::default());
        diagnostic.set_hints(hints);
    }
}

fn is_too_long(sources: &Sources) -> bool {
    sources.extents().map(|extent| extent.range().len()).sum::<usize>() > BYTES
}

/// A dialect in which the newest sources, which the session's own cannot read, would run.
pub fn better_reader(session: &mut Session, newest: usize) -> Option<Hint> {
    let own = own_rules(session).dialect;
    let sources = session.sources();
    let extents: Vec<Span> = sources.extents().collect();
    let is_newest = |fault: &Span| extents.iter().rev().take(newest).any(|extent| extent.overlaps(*fault));
    let is_asked = |own_dialects: &[DialectName]| own_dialects.contains(&own) && !is_too_long(sources);
    let runs_in =
        |&dialect: &DialectName| !faults(sources, Rules { dialect, is_lenient: false }).iter().any(is_newest);
    // What is pasted into the default dialect comes from the memo, or from a program published since.
    let mut pasted =
        [DialectName::Lisp15, DialectName::Memo8].into_iter().filter(|_| is_asked(&[DialectName::Lisp]));
    if let Some(dialect) = pasted.find(runs_in) {
        return Some(Hint::new("", Proposal::dialect(dialect, "where it runs")));
    }
    // A real deck has errors of its own, so it is enough that it has packets.
    let has_packets = |extent: &Span| {
        let program =
            read_program(DialectName::Evalquote.dialect(), &Options::default(), sources.text(*extent), None);
        let count = |is_wanted: fn(&ItemKind) -> bool| {
            program.items.iter().filter(|item| is_wanted(&item.kind)).count()
        };
        count(|kind| matches!(kind, ItemKind::Direction(None)))
            > count(|kind| matches!(kind, ItemKind::Unreadable(_)))
    };
    let is_deck = is_asked(&[DialectName::Lisp, DialectName::Lisp15])
        && (extents.iter().rev().take(newest).any(has_packets) || runs_in(&DialectName::Evalquote));
    is_deck.then(|| Hint::new("", Proposal::dialect(DialectName::Evalquote, FOR_DECKS)))
}
