//! From an expression to instructions. Names are resolved here, once.

mod assembler;
mod calls;
mod closures;
mod elementary;
mod inlining;
mod program_feature;
mod variables;

use std::rc::Rc;

use super::code::{Duty, Position, Site};
use super::routine::{Function, Origin};
use super::{Machine, Op, Operand, Slot, reasons};
use crate::memory::RoutineId;
use crate::text::Span;
use crate::{Arguments, Constant, Expr, Kind, Limit, Name, Operator, Role, Value};
use assembler::{Assembler, Label, Line};
use program_feature::Prog;
use variables::Variable;

const MOST_SLOTS: Slot = 65_000;

type Lowered<T = ()> = Result<T, Limit>;

/// What is to become of an expression's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Goal {
    /// It goes to a slot, which is written last of all. Control goes on.
    Into(Slot),
    /// It is dropped, and a conditional may find no true test. Control goes on.
    Statement,
    Return,
    /// It is a test, and is never made.
    Branch {
        yes: Label,
        no: Label,
    },
}

/// The function whose text is being lowered: the routine's own, or one that is open-coded in it.
struct Activation {
    function: Rc<Function>,
    routine: RoutineId,
    /// Its variables start here in `Lowering::variables`.
    floor: usize,
    /// Where its tail calls of itself jump, and the slots that they set.
    start: Label,
    parameters: Vec<Slot>,
    live_at_start: Slot,
    called_at: Option<Rc<Position>>,
}

struct Lowering<'a> {
    machine: &'a mut Machine,
    routine: RoutineId,
    is_item: bool,
    assembler: Assembler,
    current: Activation,
    variables: Vec<Variable>,
    /// Dynamic variables whose slots still hold their values, because nothing that could assign them has run.
    unchanged: Vec<Variable>,
    progs: Vec<Prog>,
    top: Slot,
    highest: Slot,
    /// While trying whether an argument can be had at once: where to go if it cannot.
    give_up: Option<Label>,
}

pub(super) fn routine(
    machine: &mut Machine,
    routine: RoutineId,
    function: &Rc<Function>,
) -> Lowered<Vec<Line>> {
    let mut assembler = Assembler::default();
    let start = assembler.label();
    let current = Activation {
        function: function.clone(),
        routine,
        floor: 0,
        start,
        parameters: Vec::new(),
        live_at_start: 0,
        called_at: None,
    };
    let (is_item, variables, progs) = (function.origin == Origin::Item, Vec::new(), Vec::new());
    let mut lowering = Lowering {
        machine,
        routine,
        is_item,
        assembler,
        current,
        variables,
        unchanged: Vec::new(),
        progs,
        top: 0,
        highest: 0,
        give_up: None,
    };
    lowering.whole_function(function)?;
    let Lowering { assembler, highest, .. } = lowering;
    machine.routines[routine.index()].slots = highest.into();
    assembler.finish(|value| machine.memory.is_atom(value))
}

impl Lowering<'_> {
    fn whole_function(&mut self, function: &Rc<Function>) -> Lowered {
        self.enter(function)?;
        let (body, span) = (&function.body, function.body.span);
        let traced = function.own_name().cloned().filter(|name| self.machine.globals.traced.contains(name));
        if let Some(name) = &traced {
            let shown = self.current.parameters.len() - function.inherited;
            let arguments =
                self.current.parameters[..shown].iter().map(|&slot| Operand::Slot(slot)).collect();
            self.service(Duty::TraceCall(name.clone()), arguments, self.top, span);
        }
        self.box_assigned(self.current.floor)?;
        // An item keeps its frame, so that messages can point to it.
        if traced.is_none() && !matches!(function.origin, Origin::DelayedArgument | Origin::Item) {
            return self.lower(body, Goal::Return, true);
        }
        let value = self.in_slot(body)?;
        if let Some(name) = traced {
            self.service(Duty::TraceValue(name), vec![Operand::Slot(value)], self.top, span);
        } else if function.origin == Origin::DelayedArgument {
            self.assembler.emit(Op::Remember { delayed: 0, value });
        }
        self.deliver(Operand::Slot(value), Goal::Return, span)
    }

    fn is_lazy(&self) -> bool {
        self.machine.rules.arguments == Arguments::Substituted
    }

    fn is_dynamic(&self) -> bool {
        self.machine.is_dynamic() && !self.current.function.in_library
    }

    /// Takes the next slot.
    fn push(&mut self) -> Lowered<Slot> {
        self.top += 1;
        self.highest = self.highest.max(self.top + 2);
        if self.top > MOST_SLOTS { Err(Limit::Size) } else { Ok(self.top - 1) }
    }

    /// Where to compute a value that is wanted for the goal.
    fn destination(&self, goal: Goal) -> Slot {
        if let Goal::Into(slot) = goal { slot } else { self.top }
    }

    fn position(&self, span: Span) -> Position {
        Position {
            span,
            function: self.current.function.name.clone(),
            called_at: self.current.called_at.clone(),
        }
    }

    fn site(&self, span: Span, duty: Duty, operands: Vec<Operand>) -> Rc<Site> {
        Rc::new(Site { routine: self.routine, position: self.position(span), duty, operands })
    }

    fn emit_at(&mut self, op: Op, span: Span, duty: Duty, operands: Vec<Operand>) {
        let site = self.site(span, duty, operands);
        self.assembler.emit_with(op, site);
    }

    fn service(&mut self, duty: Duty, operands: Vec<Operand>, to: Slot, span: Span) {
        self.unchanged.clear();
        self.emit_at(Op::Service { to, top: self.top }, span, duty, operands);
    }

    /// The value is undefined from here on.
    fn fail(&mut self, duty: Duty, operands: Vec<Operand>, span: Span) -> Lowered {
        let target = self.give_up.unwrap_or_else(|| {
            let site = self.site(span, duty, operands);
            self.assembler.failure(site)
        });
        self.assembler.jump(target);
        Ok(())
    }

    fn undefined(&mut self, reason: impl ToString, span: Span) -> Lowered {
        self.fail(Duty::Undefined(reason.to_string()), Vec::new(), span)
    }

    /// Keeps a value alive for as long as this code is.
    fn keep(&mut self, value: Value) -> Value {
        self.machine.memory.add_constant(self.routine, value);
        value
    }

    fn constant(&mut self, constant: &Constant) -> Lowered<Value> {
        let value = self.machine.constant(constant)?;
        Ok(if matches!(constant, Constant::Written(_)) { self.keep(value) } else { value })
    }

    /// Evaluates an expression into a new slot.
    fn pushed(&mut self, expr: &Expr) -> Lowered<Slot> {
        self.lower(expr, Goal::Into(self.top), false)?;
        self.push()
    }

    /// The value of an expression, with no copy made of a constant or a variable.
    fn operand(&mut self, expr: &Expr) -> Lowered<Operand> {
        match expr.kind() {
            Kind::Constant(constant) => self.constant(constant).map(Operand::Constant),
            Kind::Name(name) if let Some(slot) = self.steady_variable(name, expr.span) => {
                Ok(Operand::Slot(slot))
            }
            _ => self.pushed(expr).map(Operand::Slot),
        }
    }

    fn slot_of(&mut self, operand: Operand) -> Lowered<Slot> {
        match operand {
            Operand::Slot(slot) => Ok(slot),
            Operand::Constant(value) => {
                self.assembler.emit(Op::Constant { to: self.top, value });
                self.push()
            }
        }
    }

    fn in_slot(&mut self, expr: &Expr) -> Lowered<Slot> {
        let operand = self.operand(expr)?;
        self.slot_of(operand)
    }

    /// Does with a value what the goal asks.
    fn deliver(&mut self, value: Operand, goal: Goal, span: Span) -> Lowered {
        match (goal, value) {
            (Goal::Statement, _) => {}
            (Goal::Into(to), Operand::Slot(from)) if to == from => {}
            (Goal::Into(to), Operand::Slot(from)) => self.assembler.emit(Op::Move { to, from }),
            (Goal::Into(to), Operand::Constant(value)) => self.assembler.emit(Op::Constant { to, value }),
            (Goal::Return, _) => {
                let top = self.top;
                let slot = self.slot_of(value)?;
                self.assembler.emit(if self.machine.is_dynamic() {
                    Op::Leave { slot }
                } else {
                    Op::Return { slot }
                });
                self.top = top;
            }
            (Goal::Branch { yes, no }, _) => return self.branch(value, yes, no, span),
        }
        Ok(())
    }

    fn deliver_truth(&mut self, holds: bool, goal: Goal) -> Lowered {
        self.deliver(Operand::Constant(self.machine.truth(holds)), goal, Span::NOWHERE)
    }

    /// Lowers an expression. `tail` says that its value is that of the current function.
    fn lower(&mut self, expr: &Expr, goal: Goal, tail: bool) -> Lowered {
        let (top, span) = (self.top, expr.span);
        let result = match expr.kind() {
            Kind::Constant(constant) => {
                self.constant(constant).and_then(|value| self.deliver(Operand::Constant(value), goal, span))
            }
            Kind::Name(name) => self.name(name, None, goal, span),
            Kind::NameOr(name, constant) => self.name(name, Some(constant), goal, span),
            Kind::Call(function, arguments) => self.call(function, arguments, goal, tail, span),
            Kind::Operation(operator, operands) => self.operation(*operator, operands, goal, tail, span),
            Kind::Conditional(clauses) => self.evcon(clauses, goal, tail, span),
            Kind::Lambda(..) | Kind::Label(..) if self.is_dynamic() => self.funarg(expr, goal),
            Kind::Lambda(..) | Kind::Label(..) => self.closure(expr, goal),
            Kind::Prog(variables, statements) => self.prog(variables, statements, goal, tail, span),
            Kind::Assign(name, value) => self.assignment(name, value, goal, span),
            Kind::Go(label) => self.go(label, span),
            Kind::Return(value) => self.leave_prog(value, span),
            Kind::Malformed(reason) => self.undefined(reason, span),
        };
        self.top = top;
        result
    }

    /// Goes on if the test is `sense`, and else jumps to the label that this returns.
    fn require(&mut self, test: &Expr, sense: bool) -> Lowered<Label> {
        let (on, away) = (self.assembler.label(), self.assembler.label());
        let (yes, no) = if sense { (on, away) } else { (away, on) };
        self.lower(test, Goal::Branch { yes, no }, false)?;
        self.assembler.place(on);
        Ok(away)
    }

    fn evcon(&mut self, clauses: &[(Expr, Expr)], goal: Goal, tail: bool, span: Span) -> Lowered {
        let (done, mut may_assign) = (self.assembler.label(), false);
        for (test, value) in clauses {
            let next = self.require(test, true)?;
            let after_test = self.unchanged.clone();
            self.lower(value, goal, tail)?;
            may_assign |= std::mem::replace(&mut self.unchanged, after_test).is_empty();
            self.assembler.jump(done);
            self.assembler.place(next);
        }
        self.unchanged.retain(|_| !may_assign);
        if goal == Goal::Statement || self.machine.rules.forgiving {
            self.deliver(Operand::Constant(Value::END), goal, span)?;
        } else {
            self.undefined(reasons::NO_TRUE_TEST, span)?;
        }
        self.assembler.place(done);
        Ok(())
    }

    /// The connectives are conditionals (paper §2d): p ∧ q is [p → q; T → F], and so on.
    fn connective(
        &mut self,
        operator: Operator,
        operands: &[Expr],
        goal: Goal,
        tail: bool,
        span: Span,
    ) -> Lowered {
        if !operator.admits(operands.len()) {
            return self.undefined(reasons::wrong_operands(operator, operands.len()), span);
        }
        let goal = self.wanting_a_value(goal);
        let tested =
            if operator == Operator::Not { operands.len() } else { operands.len().saturating_sub(1) };
        let mut stops = Vec::new();
        for test in &operands[..tested] {
            stops.push(self.require(test, matches!(operator, Operator::And | Operator::Implies))?);
        }
        match operands.get(tested) {
            Some(last) => self.lower(last, goal, tail)?,
            None => self.deliver_truth(operator != Operator::Or, goal)?,
        }
        let done = self.assembler.label();
        self.assembler.jump(done);
        stops.into_iter().for_each(|stop| self.assembler.place(stop));
        self.deliver_truth(matches!(operator, Operator::Or | Operator::Implies), goal)?;
        self.assembler.place(done);
        Ok(())
    }

    fn operation(
        &mut self,
        operator: Operator,
        operands: &[Expr],
        goal: Goal,
        tail: bool,
        span: Span,
    ) -> Lowered {
        let positive = match operator {
            _ if operator.is_connective() => return self.connective(operator, operands, goal, tail, span),
            Operator::NotEqual => Operator::Equal,
            Operator::AtMost => Operator::Greater,
            Operator::AtLeast => Operator::Less,
            Operator::Close if let [function] = operands => return self.funarg(function, goal),
            Operator::Equal if let Some(equal) = self.machine.rules.elementary_for(Role::Equal) => {
                return self.elementary(equal, operands, goal, span);
            }
            // A sign means the library's function, whatever the user has defined.
            _ => match self.machine.library_value(&Name::of_symbol(operator.symbol()))? {
                Some(function) => return self.call_value(Operand::Constant(function), operands, goal, span),
                None => return self.undefined(reasons::no_arithmetic(self.machine.dialect), span),
            },
        };
        self.connective(
            Operator::Not,
            &[Expr::new(Kind::Operation(positive, operands.to_vec()), span)],
            goal,
            false,
            span,
        )
    }
}
