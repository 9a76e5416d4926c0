//! Variables in slots, and the closures and delayed arguments that carry them.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::guards::Past;
use super::{Goal, Lowered, Lowering};
use crate::code::facts::{Known, sealing, strictness};
use crate::code::liveness::bit;
use crate::code::{Op, Operand, Origin, Slot, SlowPath};
use crate::term::{Function, Namespace, Node, Term, TermInner, Variable};
use crate::{Name, Value};

#[derive(Clone, Copy)]
pub(super) struct Home {
    pub(super) slot: Slot,
    /// It is sure to hold no delayed argument.
    pub(super) is_evaluated: bool,
}

/// Where the routine's variables are.
#[derive(Default)]
pub(super) struct Homes {
    pub(super) lexical: FxHashMap<Variable, Home>,
    /// The slots of the dynamic variables that the routine binds, and has not assigned.
    dynamic: FxHashMap<Name, Slot>,
    /// They have no bindings yet, since nothing so far can see them.
    pub(super) are_unbound: bool,
    /// The variables that the routine carries, and the slot of their list.
    carried: Option<(Vec<Variable>, Slot)>,
}

/// In the order of binding. Of a repeated name the first counts, so it is bound last.
fn dynamic_variables(function: &Function) -> impl Iterator<Item = &Variable> {
    function.label.iter().chain(function.parameters.iter().rev()).filter(|_| function.is_dynamic)
}

impl Homes {
    /// Notes where the dynamic variables are when their function is entered.
    pub(super) fn note_dynamic(&mut self, function: &Function) {
        for variable in dynamic_variables(function) {
            self.dynamic.insert(variable.name().clone(), self.lexical[variable].slot);
        }
    }

    fn is_evaluated(&self, variable: &Variable) -> bool {
        self.lexical.get(variable).is_some_and(|home| home.is_evaluated)
    }

    /// The slots that evaluating a term may read or assign, one bit each.
    pub(super) fn slots_read(&self, term: &Term, known: Known<'_>) -> u64 {
        let mut slots = 0;
        for part in term.descendants() {
            let variables: Vec<&Variable> = match part.node() {
                Node::Local(variable) | Node::Force(variable) | Node::Assign(variable, _) => vec![variable],
                Node::Function(inner) | Node::Delay(inner) => inner.carried.iter().collect(),
                Node::Call(call)
                    if known.world.may_change()
                        || known.callee(call).is_none() && !known.calls_harmless(call) =>
                {
                    call.pairs.visible()
                }
                Node::Named(Namespace::Dynamic, name, _) => {
                    slots |= self.dynamic.get(name).map_or(0, |&slot| bit(slot));
                    continue;
                }
                _ => continue,
            };
            for home in variables.into_iter().filter_map(|variable| self.lexical.get(variable)) {
                slots |= bit(home.slot);
            }
        }
        slots
    }
}

impl Lowering<'_> {
    pub(super) fn whole_function(&mut self, function: &Function) -> Lowered {
        let is_traced = self.known.is_traced(function);
        self.enter(function, is_traced)?;

        let traced = function.name.clone().filter(|_| is_traced);
        if let Some(name) = traced.clone() {
            let arguments = self.current.parameters.iter().map(|&slot| Operand::Slot(slot)).collect();
            self.emit_at(Op::Service { to: self.top, top: self.top }, SlowPath::TraceCall(name), arguments);
        }
        self.box_shared(&function.parameters)?;
        if let Some(name) = traced {
            return self.serve(SlowPath::TraceValue(name), None, &function.body, Goal::Return);
        }
        // An item keeps its frame, so that messages can point to it.
        if !function.is_delayed && self.own.origin != Origin::Item {
            let may_loop = !function.name.as_ref().is_some_and(|name| self.known.world.may_be_traced(name));
            return self.lower(&function.body, Goal::Return, may_loop);
        }
        let value = self.in_slot(&function.body)?;
        if function.is_delayed {
            self.assembler.emit(Op::Remember { delayed: 0, value });
        }
        self.deliver(Operand::Slot(value), Goal::Return)
    }

    /// Lays out the frame: the arguments, the function's own word, and the values that this carries.
    fn enter(&mut self, function: &Function, is_traced: bool) -> Lowered {
        for variable in &function.parameters {
            let slot = self.push()?;
            self.homes.lexical.insert(variable.clone(), Home { slot, is_evaluated: false });
            self.current.parameters.push(slot);
        }
        let own = self.push()?;
        if let Some(label) = &function.label {
            self.homes.lexical.insert(label.clone(), Home { slot: own, is_evaluated: true });
        }
        for variable in &function.carried {
            let slot = self.push()?;
            self.homes.lexical.insert(variable.clone(), Home { slot, is_evaluated: false });
        }
        if !function.carried.is_empty() {
            self.assembler.emit(Op::Unpack { from: own, count: function.carried.len() as Slot });
            self.homes.carried = Some((function.carried.clone(), self.push()?));
        }
        // What is demanded first is forced before the loop, whose turns then pass it evaluated.
        for index in self.order_of_demand(&self.current.procedure.clone()) {
            let slot = self.current.parameters[index];
            self.force(slot);
            self.homes.lexical.insert(function.parameters[index].clone(), Home { slot, is_evaluated: true });
        }
        self.homes.note_dynamic(function);
        if function.is_dynamic && !is_traced && self.own.origin != Origin::Item {
            self.blind_clauses = sealing::blind_clauses(self.own, self.known);
        }
        self.homes.are_unbound = true;
        self.current.has_bound = self.blind_clauses.is_empty();
        if self.current.has_bound {
            self.bind_dynamically(false);
        }
        self.assembler.place(self.current.start);
        self.current.top = self.top;
        Ok(())
    }

    /// Binds the routine's dynamic variables, if it has any. Nothing that has run before can have seen them.
    pub(super) fn bind_dynamically(&mut self, again: bool) {
        for variable in dynamic_variables(&self.own.function) {
            if let Some(name) = self.known.world.cell(variable.name()) {
                self.assembler.emit(Op::Bind { name, slot: self.homes.lexical[variable].slot, again });
            }
        }
        self.homes.are_unbound = false;
    }

    /// Gives a word of its own to each variable that is assigned and that a closure shares.
    fn box_shared(&mut self, variables: &[Variable]) -> Lowered {
        for variable in variables.iter().filter(|variable| variable.is_boxed()) {
            let slot = self.homes.lexical[variable].slot;
            let address = self.slot_of(Operand::Constant(Value::END))?;
            self.cons(slot, address, slot);
            self.top = address;
        }
        Ok(())
    }

    /// Evaluates an argument for a variable. One that is never assigned may share its slot.
    pub(super) fn home_of(&mut self, argument: &Term, may_share: bool) -> Lowered<Home> {
        let is_evaluated = match argument.node() {
            Node::Local(variable) => self.homes.is_evaluated(variable),
            other => !matches!(other, Node::Delay(_)),
        };
        let slot = if may_share { self.in_slot(argument)? } else { self.pushed(argument)? };
        Ok(Home { slot, is_evaluated: is_evaluated && may_share })
    }

    pub(super) fn bind(
        &mut self,
        variables: &[Variable],
        arguments: &[Term],
        body: &Term,
        goal: Goal,
        tail: bool,
    ) -> Lowered {
        let mut order = Vec::new();
        if arguments.iter().any(|argument| matches!(argument.node(), Node::Delay(_) | Node::Local(_))) {
            order =
                strictness::forced_first_in(body, variables, |own| self.homes.is_evaluated(own), self.known);
        }
        let arguments = self.evaluated_early(arguments, &order)?;
        self.note_needed(&arguments, variables, body);
        for (variable, argument) in variables.iter().zip(arguments) {
            let home = self.home_of(&argument, !variable.is_assigned())?;
            self.homes.lexical.insert(variable.clone(), home);
        }
        self.box_shared(variables)?;
        self.lower(body, goal, tail)
    }

    /// The value of a term, if it is a constant or lies in a slot where it will stay.
    pub(super) fn at_hand(&mut self, term: &Term) -> Option<Operand> {
        match term.node() {
            Node::Constant(constant) => Some(Operand::Constant(constant.location())),
            Node::Local(variable) | Node::Force(variable) if !variable.is_assigned() => {
                let home = *self.homes.lexical.get(variable)?;
                if matches!(term.node(), Node::Force(_)) && !home.is_evaluated {
                    let outer = self.span;
                    self.span = term.source().map_or(outer, |name| name.span.or(outer));
                    self.force(home.slot);
                    self.span = outer;
                }
                Some(Operand::Slot(home.slot))
            }
            Node::Named(Namespace::Dynamic, name, _) if let Some(&slot) = self.homes.dynamic.get(name) => {
                // What is inlined may be a loop, which assigns the variable further on.
                let is_unchanged = self.staleness.past == Past::Nothing && self.current.called_at.is_none();
                (is_unchanged || self.homes.are_unbound).then_some(Operand::Slot(slot))
            }
            Node::Named(namespace, name, otherwise) => {
                let Some(value) = self.known_in(*namespace).value(*namespace, name)? else {
                    return self.at_hand(otherwise);
                };
                self.assembler.constants.push(value);
                Some(Operand::Constant(value))
            }
            _ => None,
        }
    }

    /// A constant or a variable.
    pub(super) fn read(&mut self, term: &Term, goal: Goal) -> Lowered {
        if let Some(value) = self.at_hand(term) {
            return self.deliver(value, goal);
        }
        let (to, done) = (self.destination(goal), self.assembler.label());
        match term.node() {
            Node::Named(namespace, name, otherwise) => {
                if self.known_in(*namespace).value(*namespace, name).is_none() {
                    let unbound = self.assembler.label();
                    let value = self.look_up(*namespace, name, to, unbound);
                    self.deliver(Operand::Slot(value), goal)?;
                    self.assembler.jump(done);
                    self.assembler.place(unbound);
                }
                self.lower(otherwise, goal, false)?;
                self.assembler.place(done);
                Ok(())
            }
            Node::Local(variable) | Node::Force(variable)
                if let Some(home) = self.homes.lexical.get(variable) =>
            {
                let mut value = home.slot;
                if variable.is_boxed() {
                    self.assembler.emit(Op::Decrement { to: self.top, from: value, otherwise: done });
                    value = self.push()?;
                }
                self.assembler.place(done);
                if matches!(term.node(), Node::Force(_)) {
                    self.force(value);
                }
                self.deliver(Operand::Slot(value), goal)
            }
            _ => self.undefined("a variable is used where it is not bound"),
        }
    }

    /// Looks a name up as the routine runs, and gives the slot of its value, which may be `to`.
    pub(super) fn look_up(&mut self, namespace: Namespace, name: &Name, to: Slot, otherwise: u32) -> Slot {
        if let Some(&from) =
            self.homes.dynamic.get(name).filter(|_| namespace == Namespace::Dynamic && self.homes.are_unbound)
        {
            self.assembler.emit(Op::Move { to, from });
            return to;
        }
        if namespace == Namespace::Dynamic
            && let Some(name) = self.known.world.cell(name)
        {
            self.assembler.emit(Op::LookUp { to, name, otherwise });
            return to;
        }
        let slot = self.top;
        self.emit_at(Op::Service { to: slot, top: slot }, SlowPath::Global(name.clone()), Vec::new());
        self.assembler.emit(Op::JumpIfIs { slot, value: Value::UNBOUND, sense: true, target: otherwise });
        slot
    }

    /// Both terms hold the operands, so those do not ask again, lest the code grow exponentially.
    pub(super) fn if_library(
        &mut self,
        namespace: Namespace,
        name: &Name,
        [library, users]: [&Term; 2],
        goal: Goal,
        tail: bool,
    ) -> Lowered {
        if let Some(&(_, is_library)) = self.answered.iter().find(|(asked, _)| asked == name) {
            return self.lower(if is_library { library } else { users }, goal, tail);
        }
        let value = self.known.world.value(Namespace::Library, name).unwrap_or(Value::UNBOUND);
        let (target, done) = (self.assembler.label(), self.assembler.label());
        let slot = self.look_up(namespace, name, self.top, target);
        self.assembler.emit(Op::JumpIfIs { slot, value, sense: false, target });
        self.answered.push((name.clone(), true));
        let past = self.alternative(library, goal, tail, done)?;
        self.answered.pop();
        self.assembler.place(target);
        self.answered.push((name.clone(), false));
        self.lower(users, goal, tail)?;
        self.answered.pop();
        self.assembler.place(done);
        self.staleness.note(past);
        Ok(())
    }

    pub(super) fn assign(&mut self, variable: &Variable, value: &Term, goal: Goal) -> Lowered {
        let Some(&Home { slot, .. }) = self.homes.lexical.get(variable) else {
            return self.undefined("a variable is assigned where it is not bound");
        };
        if variable.is_boxed() {
            return self.serve(SlowPath::SetBox, Some(Operand::Slot(slot)), value, goal);
        }
        self.lower(value, Goal::Into(slot), false)?;
        self.deliver(Operand::Slot(slot), goal)
    }

    pub(super) fn assign_dynamic(&mut self, name: &Name, value: &Term, goal: Goal) -> Lowered {
        let (slot, otherwise, done) = (self.in_slot(value)?, self.assembler.label(), self.assembler.label());
        if let Some(name) = self.known.world.cell(name) {
            self.assembler.emit(Op::Assign { name, slot, is_global: false, otherwise });
            self.assembler.jump(done);
        }
        self.assembler.place(otherwise);
        self.serve_on(SlowPath::AssignDynamic(name.clone()), vec![Operand::Slot(slot)], Goal::Effect)?;
        self.assembler.place(done);
        self.homes.dynamic.remove(name);
        if !self.known.world.is_variable(name) {
            self.staleness.note(Past::Anything);
        }
        self.deliver(Operand::Slot(slot), goal)
    }

    /// Makes the word of an inner function, with the list of what it carries.
    pub(super) fn close(&mut self, function: &Rc<Function>, goal: Goal) -> Lowered {
        let (to, inner) = (self.destination(goal), SlowPath::Inner(function.clone()));
        if function.carried.is_empty() && !function.is_delayed {
            self.emit_at(Op::Constant { to, value: Value::END }, inner, Vec::new());
        } else {
            // It shares the list of the function around it, if it carries all of that.
            let (fresh, rest) = match &self.homes.carried {
                Some((own, list)) if let Some(fresh) = function.carried.strip_suffix(&own[..]) => {
                    (fresh, Operand::Slot(*list))
                }
                _ => (&function.carried[..], Operand::Constant(Value::END)),
            };
            self.deliver(rest, Goal::Into(self.top))?;
            let carried = self.push()?;
            for variable in fresh.iter().rev() {
                self.cons(
                    carried,
                    self.homes.lexical.get(variable).map_or(carried, |home| home.slot),
                    carried,
                );
            }
            self.top = carried;
            self.emit_at(Op::Close { to, field: Value::END, carried }, inner, Vec::new());
        }
        self.deliver(Operand::Slot(to), goal)
    }
}
