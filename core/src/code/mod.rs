//! From terms to routines of instructions. Lowering is a pure function, with no machine in reach,
//! and a back end sees the routines and nothing else.

pub mod backend;
mod liveness;
mod lower;
mod op;
mod routine;

pub(crate) use liveness::dead_slots;
pub use lower::Numeric;
pub(crate) use lower::{Class, Definitions, Origin, Procedure, lower};
pub use op::{Op, Operand, Slot};
pub(crate) use routine::{Assumption, Position, Site, SlowPath};
pub use routine::{Routine, Service};

pub use crate::memory::RoutineId;
