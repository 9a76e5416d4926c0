//! The push-down list: what is left to do when the present form has its value.
//!
//! Its values lie among those that the machine holds, so the collector sees them.

use lisp704_core::inner::MachineInner;
use lisp704_core::{Failure, Limit, Limits, Value};

use super::{Next, Run};
use crate::atoms::NIL;
use crate::codes::Code;

/// The frames that there is room for, unless the limit of depth has been raised.
const ROOM: usize = 4_000_000;
const IN_A_FRAME: usize = 4;
/// The places below the frames. They hold what the present step works on, and the frame that it took off.
const REGISTERS: usize = 2 * IN_A_FRAME;

/// What a frame waits for the value of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Waits {
    /// A function's body. The frame keeps the function's name.
    Body,
    /// The same, and the value is to be printed.
    TracedBody,
    /// A form in which a variable has stood for the function. The frame keeps the variable.
    Variable,
    /// A form that stands for a function.
    Function,
    /// An argument of an EXPR or a SUBR, of an FSUBR such as PLUS, or a form given to EVLIS.
    Argument,
    Operand,
    Element,
    /// The first form of a clause.
    Test,
    Conjunct,
    Disjunct,
    Statement,
    /// A statement in which RETURN has been called. In the place of further statements the frame has the value.
    LastStatement,
    Label,
    Setq,
    Csetq,
    Selector,
    Case,
    Maplist,
    Mapcon,
    Map,
    Search,
    Errorset,
}

impl Waits {
    pub(super) fn is_prog(self) -> bool {
        matches!(self, Self::Statement | Self::LastStatement)
    }

    pub(super) fn is_call(self) -> bool {
        matches!(self, Self::Body | Self::TracedBody | Self::Variable)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) waits: Waits,
    /// The form whose evaluation has left the frame.
    pub(super) form: Value,
    /// The part of a list that has not been dealt with.
    pub(super) rest: Value,
    pub(super) kept: Value,
    /// The list of pairs.
    pub(super) a: Value,
}

pub(super) struct PushDownList {
    waiting: Vec<Waits>,
    /// Where the registers start among the held values.
    base: usize,
    calls: u32,
    room: usize,
}

impl PushDownList {
    pub(super) fn new(held: &mut Vec<Value>, limits: Limits) -> Self {
        let base = held.len();
        held.extend([NIL; REGISTERS]);
        let room = if limits.depth > Limits::default().depth { limits.depth as usize } else { ROOM };
        Self { waiting: Vec::new(), base, calls: 0, room }
    }

    fn place(&self, index: usize) -> usize {
        self.base + REGISTERS + index * IN_A_FRAME
    }

    pub(super) fn depth(&self) -> usize {
        self.waiting.len()
    }
}

impl Run<'_> {
    /// Keeps from reclamation what the next step works on.
    #[inline]
    pub(super) fn hold(&mut self, next: Next) {
        let [first, second, third] = match next {
            Next::Value(value) => [value, NIL, NIL],
            Next::Eval(form, a) => [form, a, NIL],
            Next::Apply(function, args, a) | Next::Operate(function, args, a) => [function, args, a],
        };
        let (base, form) = (self.push_down.base, self.form);
        self.machine.held()[base..base + IN_A_FRAME].copy_from_slice(&[first, second, third, form]);
    }

    #[inline]
    pub(super) fn push(&mut self, frame: Frame) -> Result<(), Failure> {
        let list = &mut self.push_down;
        list.calls += u32::from(frame.waits.is_call());
        list.waiting.push(frame.waits);
        self.machine.held().extend([frame.form, frame.rest, frame.kept, frame.a]);
        if list.calls > self.machine.options().limits.depth {
            Err(Limit::Depth(self.machine.options().limits.depth).into())
        } else if list.waiting.len() > list.room {
            Err(Code::G2.error("the push-down list is full, so the recursion may never end", None))
        } else {
            Ok(())
        }
    }

    /// The frame with this index, counted from the oldest.
    #[inline]
    pub(super) fn frame(&self, index: usize) -> Frame {
        let values = &self.machine.held_to_look_at()[self.push_down.place(index)..][..IN_A_FRAME];
        let waits = self.push_down.waiting[index];
        Frame { waits, form: values[0], rest: values[1], kept: values[2], a: values[3] }
    }

    /// The frames, from the newest.
    pub(super) fn frames(&self) -> impl Iterator<Item = Frame> {
        (0..self.push_down.depth()).rev().map(|index| self.frame(index))
    }

    #[inline]
    pub(super) fn newest(&self) -> Option<Frame> {
        self.frames().next()
    }

    /// The newest frame of some kind, with its index.
    pub(super) fn newest_that(&self, is_wanted: fn(Waits) -> bool) -> Option<(usize, Frame)> {
        let index = self.push_down.waiting.iter().rposition(|&waits| is_wanted(waits))?;
        Some((index, self.frame(index)))
    }

    pub(super) fn replace(&mut self, index: usize, frame: Frame) {
        let place = self.push_down.place(index);
        self.push_down.waiting[index] = frame.waits;
        self.machine.held()[place..][..IN_A_FRAME]
            .copy_from_slice(&[frame.form, frame.rest, frame.kept, frame.a]);
    }

    /// Takes off the newest frame. Its values stay safe until another is taken off.
    #[inline]
    pub(super) fn pop(&mut self) -> Option<Frame> {
        let frame = self.newest()?;
        let list = &mut self.push_down;
        list.waiting.pop();
        list.calls -= u32::from(frame.waits.is_call());
        let (place, held) = (list.place(list.depth()), self.machine.held());
        held.copy_within(place..place + IN_A_FRAME, list.base + IN_A_FRAME);
        held.truncate(place);
        Some(frame)
    }
}
