//! The evaluator's store: it keeps values on the push-down list, and pauses before each step.

use std::rc::Rc;

use super::pause::Pause;
use super::rule::{Rule, is_abbreviation};
use super::state::{Level, State};
use super::{Event, Moment, Step, Watcher};
use crate::code::{Procedure, RoutineId};
use crate::diagnostics::Cause;
use crate::host::{Span, check_depth, is_interrupted};
use crate::memory::Word;
use crate::run::MachineInner;
use crate::run::engine::{self, Attempts, Callee, trace};
use crate::run::loading::Body;
use crate::term::apply::Applied;
use crate::term::evaluate::eval;
use crate::term::store::{Evaluated, Next, Stop, Store};
use crate::term::{Call, Function, Namespace, Node, Term, TermInner, Variable};
use crate::{Constant, Elementary, Expr, Failure, Kind, Limit, Machine, Name, Value, deeper};

/// Parts that may be waiting for one another's values. Each has frames on the host's stack.
const DEEPEST: usize = 200_000;

struct Reduction<'a> {
    state: State<'a>,
    watcher: &'a mut dyn Watcher,
    has_seen_enough: bool,
    /// The steps that are being taken are too small to show.
    is_muted: bool,
    /// The place of the failure has been noted, and only those of its callers remain to be.
    is_located: bool,
}

/// Does what `Machine::evaluate` does, and shows the watcher each step.
pub(crate) fn reduce(
    machine: &mut Machine,
    expr: &Expr,
    watcher: &mut dyn Watcher,
) -> Result<Value, Failure> {
    let item = machine.loader().load_item(expr)?;
    let state =
        State { machine, level: Level::default(), outer: Vec::new(), variables: Vec::new(), least_depth: 0 };
    let mut reduction =
        Reduction { state, watcher, has_seen_enough: false, is_muted: false, is_located: false };
    let result = reduction.nested(|reduction| {
        let body = reduction.start(item)?;
        reduction.show(Step::Start, &body)?;
        let value = eval(reduction, &body)?;
        reduction.state.machine.memory.base.push_down.push(value)?;
        let source = Expr::new(Kind::Constant(Constant::Stored(value)), expr.span);
        reduction
            .show(Step::End, &Term::new(Node::Constant(Constant::Stored(value))).written_as(Some(&source)))?;
        Ok(value)
    });
    result.map_err(|stop| if let Stop::Failure(failure) = stop { failure } else { Cause::OutsideProg.into() })
}

impl Reduction<'_> {
    /// Shows the watcher that the innermost part is next to be replaced.
    fn pause(&mut self, step: Step, rule: Rule<'_>) {
        if self.has_seen_enough || self.is_muted {
            return;
        }
        let situation = &mut Pause { rule, state: &mut self.state };
        self.has_seen_enough = !Moment { step, situation }.show(self.watcher);
        self.state.least_depth = self.state.outer.len();
    }

    fn tell(&mut self, event: Event<'_>) {
        self.watcher.hear(self.state.machine, event);
    }

    fn show(&mut self, step: Step, whole: &Term) -> Evaluated<Value> {
        self.nested(|this| {
            this.state.level.turn_to(whole);
            this.pause(step, Rule::None);
            Ok(Value::END)
        })
    }

    fn source_kind(&self) -> Option<&Kind> {
        self.state.level.source().filter(|_| self.state.level.is_current).map(Expr::kind)
    }

    fn note_value(&mut self, operand: &Term, value: Value) {
        self.state.level.operands.extend(operand.source().map(|source| (source.identity(), value)));
    }

    fn procedure(&self, id: RoutineId) -> Evaluated<Procedure> {
        let procedure = self.state.machine.functions.procedure(id).cloned();
        Ok(procedure.ok_or_else(|| Failure::undefined("this function has been reclaimed"))?)
    }

    /// Gives the part a frame, unless it has one: then the call is a tail call.
    fn open_frame(&mut self) -> Result<(), Limit> {
        let State { machine, level, .. } = &mut self.state;
        let has_frame = machine.memory.base.push_down.frames.len() > level.frames;
        if has_frame { Ok(()) } else { engine::open_frame(machine, 0, level.base, level.base) }
    }

    /// Enters a function of no arguments: an item or a delayed argument.
    fn start(&mut self, word: Value) -> Evaluated<Term> {
        let base = self.state.top();
        self.state.machine.memory.base.push_down.push(word)?;
        self.open_frame()?;
        let procedure = self.procedure(self.state.machine.memory.routine_in(word))?;
        self.become_call(&procedure);
        self.enter(&procedure.function, base)?;
        Ok(procedure.function.body.clone())
    }

    fn become_call(&mut self, procedure: &Procedure) {
        let level = &mut self.state.level;
        level.call = level.call.or(Some(level.source().map_or(Span::NOWHERE, |source| source.span)));
        level.floor = level.variables;
        level.procedure = Some(procedure.clone());
    }

    /// Binds the variables of a function whose arguments and own word start at `base`.
    fn enter(&mut self, function: &Function, base: usize) -> Evaluated<()> {
        let own = base + function.parameters.len();
        let memory = &self.state.machine.memory;
        let carried: Vec<Value> = memory.elements(memory.word(self.state.slot(own)).decrement).collect();
        for (variable, value) in function.carried.iter().zip(carried) {
            self.state.variables.push((variable.clone(), self.state.top()));
            self.state.machine.memory.base.push_down.push(value)?;
        }
        let first = self.state.variables.len();
        self.state.variables.extend(function.label.clone().zip(Some(own)));
        self.name_slots(&function.parameters, base)?;
        for index in (first..self.state.variables.len()).filter(|_| function.is_dynamic) {
            let (variable, slot) = self.state.variables[index].clone();
            self.state.machine.bind(variable.name(), self.state.slot(slot))?;
        }
        Ok(())
    }

    /// Of a repeated name the first counts, so it is bound last.
    fn name_slots(&mut self, variables: &[Variable], base: usize) -> Evaluated<()> {
        for (variable, slot) in variables.iter().zip(base..base + variables.len()).rev() {
            self.tell(Event::Binds(slot - base, variable.name(), self.state.slot(slot)));
            if variable.is_boxed() {
                let shared = self.state.machine.memory.cons(Value::END, self.state.slot(slot))?;
                self.state.machine.memory.base.push_down.slots[slot] = shared;
            }
            self.state.variables.push((variable.clone(), slot));
        }
        Ok(())
    }

    /// Enters a routine whose arguments start at `base`, and gives its body or its value.
    fn call(&mut self, procedure: &Procedure, base: usize, is_prog: bool) -> Evaluated<Next> {
        let function = &procedure.function;
        engine::take_step(self.state.machine, procedure.id)?;
        let traced =
            function.name.as_ref().filter(|name| self.state.machine.definitions.traced.contains(name));
        if let Some(name) = traced {
            let arguments =
                self.state.machine.memory.base.push_down.slots[base..][..function.parameters.len()].to_vec();
            trace::call(self.state.machine, name, &arguments);
        }
        if !is_prog {
            self.become_call(procedure);
        }
        self.enter(function, base)?;
        let is_muted = self.is_muted || is_abbreviation(procedure);
        if traced.is_none() && !is_muted {
            return Ok(Next::Term(function.body.clone()));
        }
        let outer = std::mem::replace(&mut self.is_muted, is_muted);
        let value = eval(self, &function.body);
        self.is_muted = outer;
        if let (Some(name), Ok(value)) = (traced, &value) {
            trace::value(self.state.machine, name, *value);
        }
        value.map(Next::Value)
    }
}

impl Store for Reduction<'_> {
    fn nested(&mut self, work: impl FnOnce(&mut Self) -> Evaluated<Value>) -> Evaluated<Value> {
        let state = &mut self.state;
        check_depth(state.outer.len(), DEEPEST)?;
        if is_interrupted() {
            return Err(Limit::Interrupted.into());
        }
        let inner = Level {
            base: state.top(),
            frames: state.machine.memory.base.push_down.frames.len(),
            variables: state.variables.len(),
            floor: state.level.floor,
            procedure: state.level.procedure.clone(),
            ..Level::default()
        };
        state.outer.push(std::mem::replace(&mut state.level, inner));
        let most_frames = state.machine.memory.base.push_down.most_frames;
        self.tell(Event::Waits);
        let result = deeper(|| work(self));
        self.tell(Event::Ends(match &result {
            Ok(value) => Some(Ok(*value)),
            Err(Stop::Failure(failure)) => Some(Err(failure)),
            Err(_) => None,
        }));
        self.state.machine.memory.base.push_down.most_frames = most_frames;
        let level = std::mem::replace(&mut self.state.level, self.state.outer.pop().unwrap_or_default());
        self.state.least_depth = self.state.least_depth.min(self.state.outer.len());
        if matches!(result, Err(Stop::Failure(_))) {
            if let Some(source) = level.source().filter(|_| !self.is_located) {
                self.is_located = true;
                self.state.machine.note_call(level.owner(), source.span);
            }
            if let Some(site) = level.call.filter(|_| level.origin.is_some()) {
                self.state.machine.note_call(self.state.level.owner(), site);
            }
        }
        self.state.variables.truncate(level.variables);
        self.state.machine.memory.base.unwind_to(level.frames, level.base);
        result
    }

    fn turn_to(&mut self, term: &Term) {
        self.state.level.turn_to(term);
        if let Some(source) = term.source() {
            self.tell(Event::TurnsTo(source));
        }
    }

    fn keep(&mut self, operand: &Term, value: Value) -> Evaluated<Value> {
        self.note_value(operand, value);
        self.state.machine.memory.base.push_down.push(value)?;
        Ok(value)
    }

    fn stop(&mut self, stop: Stop) -> Stop {
        self.pause(Step::Other, if matches!(stop, Stop::Go(..)) { Rule::Go } else { Rule::Return });
        stop
    }

    fn take_step(&mut self) -> Evaluated<()> {
        let id = self.state.level.procedure.as_ref().map(|procedure| procedure.id);
        Ok(id.map_or(Ok(()), |id| engine::take_step(self.state.machine, id))?)
    }

    fn bind(&mut self, variables: &[Variable]) -> Evaluated<()> {
        match self.source_kind() {
            Some(Kind::Call(..)) => self.pause(Step::Call, Rule::Bind(variables)),
            Some(Kind::Prog(..)) => self.pause(Step::Other, Rule::Prog),
            _ => {}
        }
        self.name_slots(variables, self.state.top() - variables.len())
    }

    fn local(&mut self, variable: &Variable) -> Value {
        let value = self.state.value_of(variable);
        self.tell(Event::Reads(variable.name(), value));
        // Any other variable is already shown as its value.
        if variable.is_assigned() && !self.state.machine.memory.is_function(value) {
            self.pause(Step::Other, Rule::LookUp(variable.name()));
        }
        value
    }

    fn assign(&mut self, variable: &Variable, value: Value) -> Value {
        self.pause(Step::Other, Rule::Assign(variable.name(), value));
        match self.state.slot_of(variable) {
            Some(slot) if variable.is_boxed() => {
                self.state.machine.memory.set_decrement(self.state.slot(slot), value)
            }
            Some(slot) => self.state.machine.memory.base.push_down.slots[slot] = value,
            None => {}
        }
        value
    }

    fn value(&self, namespace: Namespace, name: &Name) -> Option<Value> {
        self.state.machine.definitions.value(namespace, name, &self.state.machine.memory)
    }

    fn look_up(&mut self, namespace: Namespace, name: &Name) -> Option<Value> {
        let value = self.value(namespace, name);
        if let Some(value) = value.filter(|_| namespace == Namespace::Dynamic) {
            self.tell(Event::Reads(name, value));
        }
        let own = State::named(&self.state.variables[self.state.level.floor..], name);
        let is_shown = own.is_some_and(|(variable, _)| !variable.is_assigned())
            || value.is_some_and(|value| self.state.machine.memory.is_function(value));
        if !is_shown {
            self.pause(Step::Other, Rule::LookUp(name));
        }
        value
    }

    fn assign_dynamic(&mut self, name: &Name, value: Value) -> Evaluated<Value> {
        self.pause(Step::Other, Rule::Assign(name, value));
        self.state.machine.assign(name, value)?;
        if let Some(&(_, shown)) = State::named(&self.state.variables[self.state.level.floor..], name) {
            self.state.machine.memory.base.push_down.slots[shown] = value;
        }
        Ok(value)
    }

    fn close(&mut self, function: &Rc<Function>) -> Evaluated<Value> {
        let Some(outer) = self.state.level.procedure.clone() else { return Ok(Value::END) };
        let field = self.state.machine.loader().inner_function(function, &outer)?;
        if !field.is_mark() {
            return Ok(field);
        }
        let slot = |variable| self.state.slot_of(variable).map_or(Value::END, |slot| self.state.slot(slot));
        let values: Vec<Value> = function.carried.iter().map(slot).collect();
        let memory = &mut self.state.machine.memory;
        let carried = memory.holding(&[field], |memory| memory.list(&values))?;
        Ok(memory.cons(field, carried)?)
    }

    fn funarg(&mut self, function: Value) -> Evaluated<Value> {
        Ok(self.state.machine.variables().funarg(function)?)
    }

    fn apply(&mut self, function: Value, arguments: &[Value], call: &Call) -> Evaluated<Next> {
        let machine = &self.state.machine;
        let is_small = match machine.memory.routine_of(function).map(|id| machine.functions.body(id)) {
            Some(Body::Written(procedure)) => is_abbreviation(procedure),
            other => matches!(other, Some(Body::Builtin(_))),
        };
        let is_call = matches!(self.source_kind(), Some(Kind::Call(..)));
        // A prog that binds its variables by a call is still shown inside its function.
        let is_prog = matches!(self.source_kind(), Some(Kind::Prog(..)));
        let rule = if is_prog { Rule::Prog } else { Rule::Apply(function, arguments) };
        self.pause(if is_call && !is_small { Step::Call } else { Step::Other }, rule);
        let pair = |variable: &Variable| (variable.name().clone(), self.state.value_of(variable));
        let pairs = call.pairs.visible().into_iter().map(pair).collect();
        if self.has_seen_enough {
            return Ok(Next::Value(engine::run(
                self.state.machine,
                Callee::Function(function, pairs),
                arguments,
                None,
            )?));
        }
        let base = if is_prog { self.state.top() } else { self.state.level.base };
        if !is_prog {
            self.state.variables.truncate(self.state.level.variables);
        }
        self.open_frame()?;
        self.state.machine.memory.base.push_down.set(base, arguments)?;
        match engine::apply_at(self.state.machine, function, base, pairs, engine::Entrances::Avoided)? {
            Applied::Body(id) => self.call(&self.procedure(id)?, base, is_prog),
            Applied::Value(value) => Ok(Next::Value(value)),
        }
    }

    fn resume(&mut self, argument: Value) -> Evaluated<Next> {
        self.state.machine.memory.base.push_down.most_frames += 1;
        if !self.has_seen_enough {
            return self.start(argument).map(Next::Term);
        }
        let routine = Callee::Routine(self.state.machine.memory.routine_in(argument));
        Ok(Next::Value(engine::run(self.state.machine, routine, &[argument], None)?))
    }

    fn remembered(&self, argument: Value) -> Option<Value> {
        self.state.machine.memory.remembered(argument)
    }

    fn remember(&mut self, argument: Value, value: Value) {
        self.state.machine.memory.overwrite(argument, Word { address: value, decrement: Value::END });
    }

    fn constant(&self, constant: &Constant) -> Value {
        constant.location()
    }

    fn form(&mut self, expr: &Expr) -> Evaluated<Value> {
        Ok(self.state.machine.loader().form_of(expr)?)
    }

    fn primitive(&mut self, function: &'static Elementary, arguments: &[Value]) -> Evaluated<Value> {
        self.pause(Step::Other, Rule::Elementary(function, arguments));
        let machine = &mut *self.state.machine;
        let value = function.apply(&mut machine.memory, arguments, |holds| machine.truth.answer(holds))?;

        Ok(value.ok_or_else(|| machine.wording().outside_domain(function, arguments))?)
    }

    fn is_true(&mut self, test: &Term, value: Value) -> Evaluated<bool> {
        if test.source().is_some() {
            self.note_value(test, value);
            self.pause(Step::Other, Rule::Test(value));
            self.state.level.operands.clear();
        }
        let machine = &self.state.machine;
        Ok(machine
            .truth
            .test(value, &machine.memory)
            .ok_or_else(|| machine.wording().no_truth_value(value))?)
    }
}
