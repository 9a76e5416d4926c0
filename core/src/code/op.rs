//! The instructions to which terms are lowered.

use crate::Value;
use crate::data::{Arithmetic, Integral};
use crate::memory::{NameId, RoutineId};
use crate::rules::Half;

/// A place in the running routine's frame on the push-down list.
pub type Slot = u16;

/// A value that an instruction needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    /// In the frame.
    Slot(Slot),
    /// Known beforehand.
    Constant(Value),
}

/// A walk gives up after so many turns, since the list may be a circle.
pub const LONGEST_WALK: u32 = 1024;

/// What a walk along a list is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Walk {
    /// From a symbol to the word that holds its property for the key, or else to the end of lists.
    Property,
    /// From a closure's pairs to what the cell of the variable that the key names is to hold.
    Binding,
    /// From a pair to the last pair of its list.
    Last,
}

/// One instruction. Slots are used as a stack: `top` is how many hold values, where a
/// reclamation may need to know. A jump is taken when its condition equals `sense`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(16))]
#[rustfmt::skip]
pub enum Op {
    /// Returns to the host.
    Halt,
    Constant { to: Slot, value: Value },
    Move { to: Slot, from: Slot },
    /// The address of a pair; anything else goes to `otherwise`.
    Address { to: Slot, from: Slot, otherwise: u32 },
    Decrement { to: Slot, from: Slot, otherwise: u32 },
    Cons { to: Slot, address: Slot, decrement: Slot, top: Slot },
    /// Makes a closure or a delayed argument from a routine's field and the list in the top slot.
    Close { to: Slot, field: Value, carried: Slot },
    /// Copies the values that a closure or a delayed argument carries to the slots after it, and
    /// then the list of them.
    Unpack { from: Slot, count: Slot },
    /// Overwrites a half of a pair. Unless it is quiet, one that is watched goes to `otherwise`.
    Replace { half: Half, pair: Slot, value: Slot, is_quiet: bool, otherwise: u32 },
    /// Replaces what a slot holds by what is found from there. Anything unusual goes to `otherwise`.
    Walk { walk: Walk, slot: Slot, key: Operand, otherwise: u32 },
    Jump { target: u32 },
    JumpIfPair { slot: Slot, sense: bool, target: u32 },
    JumpIfAtom { slot: Slot, sense: bool, target: u32 },
    JumpIfIs { slot: Slot, value: Value, sense: bool, target: u32 },
    JumpIfNumber { slot: Slot, sense: bool, target: u32 },
    /// The same location, or equal numbers.
    JumpIfSame { left: Slot, right: Operand, sense: bool, target: u32 },
    /// These three leave to a built-in function whatever is not of two numbers of a word or less.
    JumpIfLess { left: Slot, right: Operand, sense: bool, target: u32 },
    JumpIfGreater { left: Slot, right: Operand, sense: bool, target: u32 },
    Compute { operation: Arithmetic, to: Slot, left: Slot, right: Operand, top: Slot },
    OnIntegers { operation: Integral, to: Slot, left: Slot, right: Slot, top: Slot, otherwise: u32 },
    /// Jumps unless one of the routine's assumptions has failed since it was entered.
    JumpIfValid { target: u32 },
    /// A jump that costs a step: a function's tail call of itself, or a `go`.
    Loop { top: Slot, target: u32 },
    /// The arguments from `first` on start the callee's frame; its value is left in `first`.
    Call { routine: RoutineId, first: Slot, count: Slot, tail: bool },
    CallValue { function: Slot, first: Slot, count: Slot, tail: bool, has_pairs: bool },
    /// Undoes this call's dynamic bindings, and returns.
    Return { slot: Slot },
    /// Replaces a delayed argument by its value, evaluating it if need be.
    Force { slot: Slot, top: Slot },
    /// The same, but goes to `otherwise` rather than evaluate anything.
    Peek { slot: Slot, otherwise: u32 },
    /// Leaves its value in a delayed argument's word.
    Remember { delayed: Slot, value: Slot },
    /// The value of a dynamic variable.
    LookUp { to: Slot, name: NameId, otherwise: u32 },
    /// `again` says that this call has bound the name already, as the last turn of a loop has.
    Bind { name: NameId, slot: Slot, again: bool },
    /// Changes the newest binding, or the global value. One that is not a variable's goes to `otherwise`.
    Assign { name: NameId, slot: Slot, is_global: bool, otherwise: u32 },
    /// Something rare or slow, which the instruction's site describes.
    Service { to: Slot, top: Slot },
    /// The value is undefined, for the reason that the site gives.
    Fail,
}

impl Op {
    pub(super) fn target_mut(&mut self) -> Option<&mut u32> {
        match self {
            Self::Address { otherwise: target, .. }
            | Self::Decrement { otherwise: target, .. }
            | Self::Peek { otherwise: target, .. }
            | Self::LookUp { otherwise: target, .. }
            | Self::Assign { otherwise: target, .. }
            | Self::Replace { otherwise: target, .. }
            | Self::Walk { otherwise: target, .. }
            | Self::OnIntegers { otherwise: target, .. }
            | Self::Jump { target }
            | Self::JumpIfValid { target }
            | Self::JumpIfPair { target, .. }
            | Self::JumpIfAtom { target, .. }
            | Self::JumpIfIs { target, .. }
            | Self::JumpIfNumber { target, .. }
            | Self::JumpIfSame { target, .. }
            | Self::JumpIfLess { target, .. }
            | Self::JumpIfGreater { target, .. }
            | Self::Loop { target, .. } => Some(target),
            _ => None,
        }
    }

    pub(super) fn sense_mut(&mut self) -> Option<&mut bool> {
        match self {
            Self::JumpIfPair { sense, .. }
            | Self::JumpIfAtom { sense, .. }
            | Self::JumpIfIs { sense, .. }
            | Self::JumpIfNumber { sense, .. }
            | Self::JumpIfSame { sense, .. }
            | Self::JumpIfLess { sense, .. }
            | Self::JumpIfGreater { sense, .. } => Some(sense),
            _ => None,
        }
    }

    /// Where it may jump.
    pub fn target(mut self) -> Option<u32> {
        self.target_mut().copied()
    }

    /// The slot that gets its result.
    pub fn destination(self) -> Option<Slot> {
        match self {
            Self::Constant { to, .. }
            | Self::Move { to, .. }
            | Self::Address { to, .. }
            | Self::Decrement { to, .. }
            | Self::Cons { to, .. }
            | Self::Close { to, .. }
            | Self::Compute { to, .. }
            | Self::OnIntegers { to, .. }
            | Self::Walk { slot: to, .. }
            | Self::Call { first: to, .. }
            | Self::CallValue { first: to, .. }
            | Self::LookUp { to, .. }
            | Self::Service { to, .. } => Some(to),
            _ => None,
        }
    }

    /// Whether the next instruction may follow it.
    pub fn falls_through(self) -> bool {
        match self {
            Self::Halt | Self::Jump { .. } | Self::Loop { .. } | Self::Return { .. } | Self::Fail => false,
            Self::Call { tail, .. } | Self::CallValue { tail, .. } => !tail,
            _ => true,
        }
    }
}

const _: () = assert!(size_of::<Op>() == 16);
