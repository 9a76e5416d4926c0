//! The analyses. Each is a function from terms, and what is known of the names in them, to facts.
//! None emits an instruction, and one that runs out of its budget gives the cautious answer.

pub(super) mod effects;
mod known;
pub(super) mod need;
pub(super) mod sealing;
pub(super) mod size;
pub(super) mod strictness;

pub(super) use known::{Known, unclosed};
pub(super) use size::Smallness;

use std::fmt;

use super::{Procedure, World};
use crate::Name;

/// What each analysis finds of one function.
pub(crate) struct Facts {
    /// Its variables are dynamic, but need no bindings.
    is_sealed: bool,
    /// A call of it may change a definition or a trace.
    may_disturb: bool,
    /// The arguments that may be evaluated before it is called, in the order to do so.
    forced_first: Vec<usize>,
    /// Whether it can be inlined.
    smallness: Option<Smallness>,
}

impl Facts {
    pub(crate) fn of(procedure: &Procedure, world: &dyn World) -> Self {
        let assumptions = Default::default();
        let known = Known::new(world, &assumptions);
        let callee = procedure.twin().unwrap_or_else(|| procedure.clone());
        let body = vec![callee.function.body.clone()];
        Self {
            is_sealed: sealing::sealed(procedure, known).is_some(),
            may_disturb: effects::may_disturb(body, known, &mut effects::Examined::new(procedure.origin)),
            forced_first: strictness::forced_first(&callee, known),
            smallness: size::smallness(&callee, known),
        }
    }
}

/// The dynamic variables that a call of the function may look at or assign now, if that is known.
pub(crate) fn variables_seen(procedure: &Procedure, world: &dyn World) -> Option<Vec<Name>> {
    sealing::variables_seen(procedure, Known::new(world, &Default::default()))
}

impl fmt::Display for Facts {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut found = vec![if self.may_disturb { "may disturb" } else { "harmless" }.to_owned()];
        if self.is_sealed {
            found.push("sealed".to_owned());
        }
        if let Some(smallness) = self.smallness {
            found.push(if smallness == Smallness::Looping { "a small loop" } else { "small" }.to_owned());
        }
        found.extend(self.forced_first.iter().map(|slot| format!("needs s{slot}")));
        out.write_str(&found.join(", "))
    }
}
