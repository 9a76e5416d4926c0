//! Lowering a term, one form at a time.

mod assembler;
mod builtins;
mod calls;
mod delays;
mod entrance;
mod guards;
mod numbers;
mod primitives;
mod variables;

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::facts::{Known, sealing};
use super::{
    Assumption, Class, Landmark, Op, Operand, Position, Procedure, Routine, Site, Slot, SlowPath, World,
};
use crate::diagnostics::Cause;
use crate::host::Span;
use crate::term::{Clause, Function, Node, Reason, Term, TermInner};
use crate::{Expr, Failure, Limit, Name, Value, deeper};
use assembler::{Assembler, Label};
pub(crate) use entrance::lower_entrance;
use guards::{Past, Staleness, Validity};
use variables::Homes;

const MOST_SLOTS: Slot = 65_000;

type Lowered<T = ()> = Result<T, Limit>;

/// What is to become of a term's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Goal {
    /// It goes to a slot, which is written last of all. Control goes on.
    Into(Slot),
    /// It is dropped. Control goes on.
    Effect,
    Return,
    /// It is a test, and is never made.
    Branch {
        yes: Label,
        no: Label,
    },
}

/// The function whose body is being lowered: the routine's own, or one that is inlined in it.
struct Activation {
    procedure: Procedure,
    /// Where its tail calls of itself jump, the slots that they set, and the slots in use there.
    start: Label,
    parameters: Vec<Slot>,
    top: Slot,
    /// It has bound its dynamic variables before that start.
    has_bound: bool,
    called_at: Option<Rc<Position>>,
}

/// A `prog` that is being lowered.
struct Prog {
    /// Each statement, then the end, and then the place after it.
    labels: Vec<Label>,
    goal: Goal,
    tail: bool,
    top: Slot,
}

struct Lowering<'a> {
    known: Known<'a>,
    /// The routine's own function.
    own: &'a Procedure,
    assembler: Assembler,
    current: Activation,
    progs: Vec<Prog>,
    homes: Homes,
    /// What [`sealing::blind_clauses`] says of the body, until that is lowered.
    blind_clauses: Vec<bool>,
    /// The names that an `IfLibrary` around this place has asked about, with the answers.
    answered: Vec<(Name, bool)>,
    top: Slot,
    span: Span,
    staleness: Staleness,
    validity: Validity,
    /// While trying whether an argument can be had at once: where to go if it cannot.
    give_up: Option<Label>,
    /// The delayed arguments that may be evaluated in haste, and how many of those stand around this place.
    needed: FxHashSet<*const Function>,
    hurried: usize,
}

pub(crate) fn lower(procedure: &Procedure, world: &dyn World) -> Lowered<Routine> {
    let assumptions = RefCell::default();
    let known = Known::new(world, &assumptions).within(procedure.origin);
    let own = &sealing::sealed(procedure, known).unwrap_or_else(|| procedure.clone());
    let mut lowering = Lowering::new(own, known);
    lowering.span = own.function.body.source().map_or(Span::NOWHERE, |body| body.span);
    lowering.whole_function(&own.function)?;
    lowering.finish(&assumptions)
}

impl<'a> Lowering<'a> {
    fn new(own: &'a Procedure, known: Known<'a>) -> Self {
        let mut assembler = Assembler::default();
        let start = assembler.label();
        Self {
            known,
            own,
            assembler,
            current: Activation {
                procedure: own.clone(),
                start,
                parameters: vec![],
                top: 0,
                has_bound: false,
                called_at: None,
            },
            progs: Vec::new(),
            homes: Homes::default(),
            blind_clauses: Vec::new(),
            answered: Vec::new(),
            top: 0,
            span: Span::NOWHERE,
            staleness: Staleness::new(own.origin),
            validity: Validity::Untested,
            give_up: None,
            needed: FxHashSet::default(),
            hurried: 0,
        }
    }

    fn finish(self, assumptions: &RefCell<FxHashSet<Assumption>>) -> Lowered<Routine> {
        let Self { known, own, mut assembler, .. } = self;
        let function = &own.function;
        let (ops, sites) =
            assembler.finish(|value| known.world.class(value) == Class::Symbol)?.into_iter().unzip();
        Ok(Routine {
            id: own.id,
            start: 0,
            ops,
            arity: function.parameters.len(),
            reads_itself: function.label.is_some() || function.is_delayed || !function.carried.is_empty(),
            slots: assembler.slots.into(),
            procedure: own.clone(),
            sites,
            constants: assembler.constants,
            assumptions: assumptions.take().into_iter().collect(),
        })
    }

    /// Lowers a term. `tail` says that its value is that of the current function.
    fn lower(&mut self, term: &Term, goal: Goal, tail: bool) -> Lowered {
        if self.wants_guard(term) {
            return self.guarding(|this| this.lower(term, goal, tail));
        }
        let (top, outer) = (self.top, self.span);
        self.span = term.source().map_or(outer, |source| source.span.or(outer));
        let is_shown = self.known.world.is_whole() && self.current.called_at.is_none();
        let source = term.source().filter(|_| is_shown).map(|own| self.assembler.source.replace(own.clone()));
        self.note(term.source(), None);
        let term = match term.node() {
            Node::IfLibrary(namespace, ..) => self.known_in(*namespace).settled(term),
            _ => term,
        };
        let result = deeper(|| match term.node() {
            Node::Constant(_) | Node::Local(_) | Node::Force(_) | Node::Named(..) => self.read(term, goal),
            Node::Form(expr) => self.serve(SlowPath::Form(expr.clone()), None, &Term::end(), goal),
            Node::Bind(variables, arguments, body) => self.bind(variables, arguments, body, goal, tail),
            Node::Delay(argument) => self.delay(argument, goal),
            Node::Function(function) => self.close(function, goal),
            Node::Funarg(function) if self.own.is_twin => self.lower(function, goal, false),
            Node::Funarg(function) => self.serve(SlowPath::Funarg, None, function, goal),
            Node::Primitive(function, arguments) => self.primitive(function, arguments, goal),
            Node::Test(clauses, otherwise) => self.test(term.source(), clauses, otherwise, goal, tail),
            Node::Call(call) => self.call(call, goal, tail),
            Node::IfLibrary(namespace, name, library, users) => {
                self.if_library(*namespace, name, [library, users], goal, tail)
            }
            Node::Assign(variable, value) => self.assign(variable, value, goal),
            Node::AssignDynamic(name, value) => self.assign_dynamic(name, value, goal),
            Node::Prog(statements) => self.prog(statements, goal, tail),
            Node::Go(left, place) => self.go(*left, *place),
            Node::Return(value) => self.leave_prog(value),
            Node::Fail(reason) => self.fail(SlowPath::Fail(reason.clone()), Vec::new()),
        });
        (self.top, self.span) = (top, outer);
        if let Some(outer) = source {
            self.assembler.source = outer;
        }
        result
    }

    /// Has the machine note that a part or one of its clauses is reached, if it has been asked to.
    fn note(&mut self, part: Option<&Expr>, clause: Option<usize>) {
        let place =
            part.map(|part| Landmark(part.span, clause)).filter(|&it| self.known.world.is_landmark(it));
        match (place, self.give_up) {
            (None, _) => {}
            // An argument that is evaluated only on the chance of being used has not been reached.
            (_, Some(give_up)) => self.assembler.jump(give_up),
            (Some(place), None) => {
                self.emit_at(Op::Service { to: self.top, top: self.top }, SlowPath::Reach(place), Vec::new())
            }
        }
    }

    /// Takes the next slot.
    fn push(&mut self) -> Lowered<Slot> {
        self.top += 1;
        self.assembler.slots = self.assembler.slots.max(self.top + 2);
        if self.top > MOST_SLOTS { Err(Limit::Size) } else { Ok(self.top - 1) }
    }

    /// Where to compute a value that is wanted for the goal.
    fn destination(&self, goal: Goal) -> Slot {
        if let Goal::Into(slot) = goal { slot } else { self.top }
    }

    fn position(&self) -> Position {
        let function = self.current.procedure.owner.clone();
        Position { span: self.span, function, called_at: self.current.called_at.clone() }
    }

    fn site(&self, slow_path: SlowPath, operands: Vec<Operand>) -> Site {
        Site { position: self.position(), slow_path, operands, source: self.assembler.source.clone() }
    }

    fn emit_at(&mut self, op: Op, slow_path: SlowPath, operands: Vec<Operand>) {
        self.assembler.emit_with(op, Box::new(self.site(slow_path, operands)));
    }

    /// The value is undefined from here on.
    fn fail(&mut self, slow_path: SlowPath, operands: Vec<Operand>) -> Lowered {
        let site = Box::new(self.site(slow_path, operands));
        let target = self.give_up.unwrap_or_else(|| self.assembler.failure(site));
        self.assembler.jump(target);
        Ok(())
    }

    fn undefined(&mut self, reason: &str) -> Lowered {
        self.fail(SlowPath::Fail(Reason::Other(Failure::undefined(reason).into())), Vec::new())
    }

    /// Has the machine do something with the value of a term.
    fn serve(&mut self, slow_path: SlowPath, first: Option<Operand>, term: &Term, goal: Goal) -> Lowered {
        let operands = first.into_iter().chain([self.operand(term)?]).collect();
        self.serve_on(slow_path, operands, goal)
    }

    fn serve_on(&mut self, slow_path: SlowPath, operands: Vec<Operand>, goal: Goal) -> Lowered {
        let to = self.destination(goal);
        self.emit_at(Op::Service { to, top: self.top }, slow_path, operands);
        self.deliver(Operand::Slot(to), goal)
    }

    /// Evaluates a term into a new slot.
    fn pushed(&mut self, term: &Term) -> Lowered<Slot> {
        self.lower(term, Goal::Into(self.top), false)?;
        self.push()
    }

    /// The value of a term, with no copy made of a constant or a variable.
    fn operand(&mut self, term: &Term) -> Lowered<Operand> {
        self.at_hand(term).map_or_else(|| self.pushed(term).map(Operand::Slot), Ok)
    }

    /// The values of several, which are to be used at once.
    fn operands(&mut self, terms: &[Term]) -> Lowered<Vec<Operand>> {
        // Nothing after the last compound term can assign a variable.
        let is_simple =
            |term: &Term| matches!(term.node(), Node::Local(_) | Node::Constant(_) | Node::Named(..));
        let first_safe = terms.iter().rposition(|term| !is_simple(term)).unwrap_or(0);
        let operand = |(index, term): (usize, &Term)| match term.node() {
            Node::Local(variable)
                if index >= first_safe
                    && !variable.is_boxed()
                    && let Some(place) = self.homes.lexical.get(variable) =>
            {
                Ok(Operand::Slot(place.slot))
            }
            _ => self.operand(term),
        };
        terms.iter().enumerate().map(operand).collect()
    }

    fn slot_of(&mut self, operand: Operand) -> Lowered<Slot> {
        if let Operand::Slot(slot) = operand { Ok(slot) } else { self.copy_of(operand) }
    }

    /// Puts a value in a new slot.
    fn copy_of(&mut self, operand: Operand) -> Lowered<Slot> {
        self.deliver(operand, Goal::Into(self.top))?;
        self.push()
    }

    fn in_slot(&mut self, term: &Term) -> Lowered<Slot> {
        let operand = self.operand(term)?;
        self.slot_of(operand)
    }

    /// Does with a value what the goal asks.
    fn deliver(&mut self, value: Operand, goal: Goal) -> Lowered {
        match (goal, value) {
            (Goal::Effect, _) => {}
            (Goal::Into(to), Operand::Slot(from)) if to == from => {}
            (Goal::Into(to), Operand::Slot(from)) => self.assembler.emit(Op::Move { to, from }),
            (Goal::Into(to), Operand::Constant(value)) => self.assembler.emit(Op::Constant { to, value }),
            (Goal::Return, Operand::Slot(slot)) => self.assembler.emit(Op::Return { slot }),
            (Goal::Return, Operand::Constant(value)) => {
                self.assembler.emit(Op::Constant { to: self.top, value });
                self.assembler.emit(Op::Return { slot: self.top });
            }
            (Goal::Branch { yes, no }, _) => return self.branch(value, yes, no),
        }
        Ok(())
    }

    /// Lowers one of several alternatives, and jumps to `done`. It gives what may have run by then.
    fn alternative(&mut self, term: &Term, goal: Goal, tail: bool, done: Label) -> Lowered<Past> {
        self.is_stale();
        let before = self.staleness.past;
        self.lower(term, goal, tail)?;
        self.assembler.jump(done);
        if goal != Goal::Return {
            self.is_stale();
        }
        self.staleness.unexamined.clear();
        let after = std::mem::replace(&mut self.staleness.past, before);
        Ok(if goal == Goal::Return { before } else { after })
    }

    fn test(
        &mut self,
        source: Option<&Expr>,
        clauses: &[Clause],
        otherwise: &Term,
        goal: Goal,
        tail: bool,
    ) -> Lowered {
        let done = self.assembler.label();
        let (blind, mut past) = (std::mem::take(&mut self.blind_clauses), Past::Nothing);
        for (index, Clause { test, sense, value }) in clauses.iter().enumerate() {
            let (on, next) = (self.assembler.label(), self.assembler.label());
            let (yes, no) = if *sense { (on, next) } else { (next, on) };
            self.lower(test, Goal::Branch { yes, no }, false)?;
            self.assembler.place(on);
            self.note(source, Some(index));
            if blind.get(index) == Some(&false) {
                self.bind_dynamically(false);
            }
            past = past.max(self.alternative(value, goal, tail, done)?);
            self.assembler.place(next);
            if index < blind.len() {
                self.homes.note_dynamic(&self.own.function);
                self.homes.are_unbound = true;
            }
            if index + 1 == blind.len() {
                self.bind_dynamically(false);
            }
        }
        self.lower(otherwise, goal, tail)?;
        self.assembler.place(done);
        self.staleness.note(past);
        Ok(())
    }

    fn prog(&mut self, statements: &[Term], goal: Goal, tail: bool) -> Lowered {
        // Any statement may come after any other.
        self.staleness.note_running(statements);
        self.is_stale();
        let labels: Vec<Label> = (0..statements.len() + 2).map(|_| self.assembler.label()).collect();
        self.progs.push(Prog { labels: labels.clone(), goal, tail, top: self.top });
        for (statement, &label) in statements.iter().zip(&labels) {
            self.assembler.place(label);
            self.lower(statement, Goal::Effect, false)?;
        }
        self.assembler.place(labels[statements.len()]);
        self.deliver(Operand::Constant(Value::END), goal)?;
        self.assembler.place(labels[statements.len() + 1]);
        self.progs.pop();
        Ok(())
    }

    fn go(&mut self, left: usize, place: usize) -> Lowered {
        let prog = self.progs.iter().nth_back(left);
        let Some(op) =
            prog.and_then(|prog| Some(Op::Loop { top: prog.top, target: *prog.labels.get(place)? }))
        else {
            return self.undefined("go cannot leave a delayed argument");
        };
        let function = &self.own.function;
        let mut body = &function.body;
        while let Node::Bind(variables, _, inner) = body.node()
            && variables.is_empty()
        {
            body = inner;
        }
        let is_whole_body = left + 1 == self.progs.len() && matches!(body.node(), Node::Prog(_));
        if !(is_whole_body && function.is_dynamic && function.carried.is_empty())
            || self.known.is_traced(function)
        {
            self.emit_at(op, SlowPath::None, Vec::new());
            return Ok(());
        }
        // The test brings compiled code that is invalid to the interpreter, which goes on in a newer routine.
        self.guarding(|this| {
            this.emit_at(op, SlowPath::Go(place), Vec::new());
            Ok(())
        })
    }

    fn leave_prog(&mut self, value: &Term) -> Lowered {
        let Some(&Prog { ref labels, goal, tail, .. }) = self.progs.last() else {
            return self.fail(SlowPath::Fail(Reason::Other(Rc::new(Cause::OutsideProg.into()))), Vec::new());
        };
        self.alternative(value, goal, tail, labels[labels.len() - 1]).map(drop)
    }
}
