//! What lowering makes of a function.

use std::ops::Range;
use std::rc::Rc;

use super::{Op, Operand, Procedure};
use crate::host::Span;
use crate::memory::RoutineId;
use crate::term::{Function, Reason, Variable};
use crate::{Elementary, Expr, Failure, Name, Value};

/// A function's instructions. Its frame starts with the arguments, and then its own word.
pub struct Routine {
    pub id: RoutineId,
    /// The number of the first instruction.
    pub start: u32,
    pub ops: Vec<Op>,
    pub arity: usize,
    /// Whether it looks at its own word, for what that carries or to call it.
    pub reads_itself: bool,
    /// The most slots that its frame uses.
    pub slots: usize,
    /// What it was lowered from, which for a sealed function is the lexical twin.
    pub(crate) procedure: Procedure,
    pub(crate) sites: Vec<Option<Box<Site>>>,
    /// What the instructions mention, beyond the function's own constants.
    pub(crate) constants: Vec<Value>,
    pub(crate) assumptions: Vec<Assumption>,
}

/// Something that a routine relies on. When it changes, the routine must be lowered again.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Assumption {
    /// What a name stands for.
    Value(Name),
    /// Whether the functions of this name are traced.
    Trace(Name),
    /// The program has no hold on any pair that a definition or a binding is made of.
    Privacy,
}

/// A place in a function's text. One that was inlined knows where it was called.
#[derive(Clone, Debug)]
pub(crate) struct Position {
    pub(crate) span: Span,
    pub(crate) function: Option<Name>,
    pub(crate) called_at: Option<Rc<Position>>,
}

/// What is known of an instruction beyond what its usual path needs.
pub(crate) struct Site {
    pub(crate) position: Position,
    pub(crate) slow_path: SlowPath,
    pub(crate) operands: Vec<Operand>,
    pub(crate) source: Option<Expr>,
}

/// What a `Service` instruction does, if it can be done with no machine behind it.
pub enum Service<'a> {
    /// Gives the global value of a name, or the mark of having none.
    Global(&'a Name),
    /// Puts the value in the decrement of the word, and gives it.
    SetBox { word: Operand, value: Operand },
}

/// Why a `Fail` instruction is reached. The values at fault are its operands.
pub enum Fault {
    OutsideDomain(&'static Elementary),
    NoTruthValue,
    Other(Failure),
}

/// One of the variables that a call shares with its function, if that is an expression.
pub struct SharedVariable<'a> {
    pub name: &'a Name,
    pub slot: Operand,
    /// The slot points to a word whose decrement is the value.
    pub is_boxed: bool,
}

/// What an instruction leaves to the machine.
pub(crate) enum SlowPath {
    None,
    /// The operands are the function, its arguments, and the caller's pairs.
    Call(Vec<Variable>),
    /// The instruction names this inner function, whose number it gets when it is installed.
    Inner(Rc<Function>),
    /// Gives the global value of a name, or the mark of having none.
    Global(Name),
    /// Gives the form that represents the expression.
    Form(Expr),
    /// The built-in function that is open-coded here.
    Numeric(Value),
    /// Calls a built-in function that gives its value at once.
    Builtin(Value),
    SetBox,
    AssignDynamic(Name),
    Funarg,
    /// It goes to this statement of a prog that has all its variables in their cells and nothing in its frame.
    Go(usize),
    /// Makes a closure's pairs the only dynamic bindings.
    Rebind,
    TraceCall(Name),
    TraceValue(Name),
    Reach(super::Landmark),
    OutsideDomain(&'static Elementary),
    NoTruthValue,
    Fail(Reason),
}

impl Routine {
    /// The numbers of its instructions.
    pub fn extent(&self) -> Range<u32> {
        self.start..self.start + self.ops.len() as u32
    }

    pub fn op(&self, pc: u32) -> Op {
        self.ops[(pc - self.start) as usize]
    }

    pub(crate) fn site(&self, pc: u32) -> Option<&Site> {
        self.sites[(pc - self.start) as usize].as_deref()
    }

    /// The values that the machine needs in order to carry out an instruction.
    pub fn operands(&self, pc: u32) -> &[Operand] {
        self.site(pc).map_or(&[], |site| &site.operands)
    }

    /// The expression that an instruction comes from, if the routine is part of a whole program.
    pub fn source(&self, pc: u32) -> Option<&Expr> {
        self.site(pc)?.source.as_ref()
    }

    pub fn service(&self, pc: u32) -> Option<Service<'_>> {
        match (&self.site(pc)?.slow_path, self.operands(pc)) {
            (SlowPath::Global(name), _) => Some(Service::Global(name)),
            (SlowPath::SetBox, &[word, value]) => Some(Service::SetBox { word, value }),
            _ => None,
        }
    }

    pub fn fault(&self, pc: u32) -> Fault {
        match self.site(pc).map(|site| &site.slow_path) {
            Some(SlowPath::OutsideDomain(function)) => Fault::OutsideDomain(function),
            Some(SlowPath::NoTruthValue) => Fault::NoTruthValue,
            Some(SlowPath::Fail(reason)) => Fault::Other(reason.failure()),
            _ => Fault::Other(Failure::undefined("this has no value")),
        }
    }

    /// The caller's pairs at a call, as far as a form can mention them.
    pub fn shared_variables(&self, pc: u32) -> Vec<SharedVariable<'_>> {
        let Some(SlowPath::Call(pairs)) = self.site(pc).map(|site| &site.slow_path) else {
            return Vec::new();
        };
        let operands = self.operands(pc);
        let slots = pairs
            .iter()
            .zip(&operands[operands.len() - pairs.len()..])
            .filter(|(own, _)| own.name().is_read());
        slots
            .map(|(own, &slot)| SharedVariable { name: own.name(), slot, is_boxed: own.is_boxed() })
            .collect()
    }

    /// The statement that the `go` at `pc` leads to, if another routine of the same function could go on from there.
    pub(crate) fn statement_after(&self, pc: u32) -> Option<usize> {
        if let SlowPath::Go(statement) = self.site(pc)?.slow_path { Some(statement) } else { None }
    }

    /// Where such a statement starts.
    pub(crate) fn start_of(&self, statement: usize) -> Option<u32> {
        self.op(self.extent().find(|&pc| self.statement_after(pc) == Some(statement))?).target()
    }

    /// Whether it binds dynamic variables.
    pub fn binds(&self) -> bool {
        self.ops.iter().any(|op| matches!(op, Op::Bind { .. }))
            || self.sites.iter().flatten().any(|site| matches!(site.slow_path, SlowPath::Rebind))
    }

    /// Numbers the instructions from `start`.
    pub(crate) fn relocate(&mut self, start: u32) {
        for target in self.ops.iter_mut().filter_map(Op::target_mut) {
            *target = *target - self.start + start;
        }
        self.start = start;
    }
}
