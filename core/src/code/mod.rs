//! From terms to routines of instructions. Lowering is a pure function, with no machine in reach,
//! and a back end sees the routines and nothing else.

pub mod backend;
mod coverage;
mod facts;
mod liveness;
mod lower;
mod op;
mod routine;
mod twin;
mod world;

pub(crate) use facts::{Facts, variables_seen};
pub(crate) use liveness::dead_slots;
pub use liveness::live_slots;
pub(crate) use lower::{lower, lower_entrance};
pub use op::{LONGEST_WALK, Op, Operand, Slot, Walk};
pub(crate) use routine::{Assumption, Position, Site, SlowPath};
pub use routine::{Fault, Routine, Service, SharedVariable};
pub(crate) use world::{Class, KnownBuiltin, Origin, Procedure, World};

pub use crate::memory::RoutineId;
pub use coverage::{Coverage, Landmark};
