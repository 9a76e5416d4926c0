//! Which functions a run spends its steps and words in.

use lisp704_core::Name;
use lisp704_core::inner::MachineInner;
use lisp704_core::inner::steps::{Moment, Step, Watcher};
use rustc_hash::FxHashMap;

use crate::calls::DEEPEST;

/// What one function has cost, without the functions with names that it has called.
#[derive(Clone, Copy, Default)]
pub struct Share {
    pub calls: u64,
    pub steps: u64,
    pub words: u64,
}

#[derive(Default)]
pub struct Profile {
    /// What the items do outside all functions has no name.
    shares: FxHashMap<Option<Name>, Share>,
    /// The calls in progress, each with its depth.
    running: Vec<(Name, usize)>,
    /// The machine's steps and words at the last moment.
    counted: [u64; 2],
    /// A recursion went too deep to be followed, and the rest of its item was not counted.
    pub is_partial: bool,
}

impl Profile {
    /// The costliest first.
    pub fn shares(&self) -> Vec<(Option<&Name>, Share)> {
        let mut shares: Vec<_> = self.shares.iter().map(|(name, share)| (name.as_ref(), *share)).collect();
        shares.retain(|(_, share)| share.calls + share.steps + share.words > 0);
        shares.sort_by_key(|&(name, share)| (std::cmp::Reverse((share.steps, share.words)), name));
        shares
    }
}

impl Watcher for Profile {
    fn see(&mut self, moment: &mut Moment<'_, '_>) -> bool {
        let now = moment.machine().statistics();
        let [steps, words] = std::mem::replace(&mut self.counted, [now.steps, now.words]);
        if moment.step == Step::Start {
            self.running.clear();
            return true;
        }
        let share = self.shares.entry(self.running.last().map(|(name, _)| name.clone())).or_default();
        share.steps += now.steps - steps;
        share.words += now.words - words;
        while self.running.pop_if(|(_, depth)| moment.situation.has_left(*depth)).is_some() {}
        let depth = moment.situation.depth();
        if let Some(name) = moment
            .situation
            .callee()
            .filter(|name| !name.symbol().ends_with('_') || moment.machine().loader().has_own_value(name))
        {
            self.shares.entry(Some(name.clone())).or_default().calls += 1;
            self.running.pop_if(|(_, own)| *own == depth);
            self.running.push((name, depth));
        }
        self.is_partial |= depth > DEEPEST;
        depth <= DEEPEST
    }

    fn follows_definitions(&self) -> bool {
        true
    }

    fn patience(&self) -> u64 {
        u64::MAX
    }
}
