//! Variables in slots, and the closures and delayed arguments that carry them.

use std::rc::Rc;

use super::{Goal, Lowered, Lowering, Origin};
use crate::code::{Op, Operand, Slot, SlowPath};
use crate::term::{Function, Namespace, Node, Term, TermInner, Variable};
use crate::{Name, Value};

#[derive(Clone, Copy)]
pub(super) struct Home {
    pub(super) slot: Slot,
    /// It is sure to hold no delayed argument.
    pub(super) is_evaluated: bool,
}

impl Lowering<'_> {
    pub(super) fn whole_function(&mut self, function: &Function) -> Lowered {
        let is_traced = self.is_traced(function);
        self.enter(function)?;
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
        if !function.is_delayed && self.origin != Origin::Item {
            return self.lower(&function.body, Goal::Return, true);
        }
        let value = self.in_slot(&function.body)?;
        if function.is_delayed {
            self.assembler.emit(Op::Remember { delayed: 0, value });
        }
        self.deliver(Operand::Slot(value), Goal::Return)
    }

    /// Lays out the frame: the arguments, the function's own word, and the values that this carries.
    fn enter(&mut self, function: &Function) -> Lowered {
        for variable in &function.parameters {
            let slot = self.push()?;
            self.places.insert(variable.clone(), Home { slot, is_evaluated: false });
            self.current.parameters.push(slot);
        }
        let own = self.push()?;
        self.places.extend(function.label.clone().zip(Some(Home { slot: own, is_evaluated: true })));
        for variable in &function.carried {
            let slot = self.push()?;
            self.places.insert(variable.clone(), Home { slot, is_evaluated: false });
        }
        if !function.carried.is_empty() {
            self.assembler.emit(Op::Unpack { from: own, count: function.carried.len() as Slot });
            self.carried = Some((function.carried.clone(), self.push()?));
        }
        // What is demanded first is forced before the loop, whose turns then pass it evaluated.
        for index in self.order_of_demand(&self.current.procedure.clone()) {
            let slot = self.current.parameters[index];
            self.force(slot);
            self.places.insert(function.parameters[index].clone(), Home { slot, is_evaluated: true });
        }
        self.bind_dynamically(function, false);
        self.assembler.place(self.current.start);
        self.current.top = self.top;
        Ok(())
    }

    pub(super) fn bind_dynamically(&mut self, function: &Function, again: bool) {
        // Of a repeated name the first counts, so it is bound last.
        for variable in function.label.iter().chain(function.parameters.iter().rev()) {
            if function.is_dynamic
                && let Some(name) = self.definitions.cell(variable.name())
            {
                let slot = self.places[variable].slot;
                self.assembler.emit(Op::Bind { name, slot, again });
                self.dynamic.insert(variable.name().clone(), slot);
            }
        }
    }

    /// Gives a word of its own to each variable that is assigned and that a closure shares.
    fn box_shared(&mut self, variables: &[Variable]) -> Lowered {
        for variable in variables.iter().filter(|variable| variable.is_boxed()) {
            let slot = self.places[variable].slot;
            let address = self.slot_of(Operand::Constant(Value::END))?;
            self.cons(slot, address, slot);
            self.top = address;
        }
        Ok(())
    }

    /// Evaluates an argument for a variable. One that is never assigned may share its slot.
    pub(super) fn place_of(&mut self, argument: &Term, may_share: bool) -> Lowered<Home> {
        let is_evaluated = match argument.node() {
            Node::Local(variable) => self.places.get(variable).is_some_and(|place| place.is_evaluated),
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
        let order = self.order_in(variables, arguments, body);
        for (variable, argument) in variables.iter().zip(self.evaluated_early(arguments, &order)?) {
            let place = self.place_of(&argument, !variable.is_assigned())?;
            self.places.insert(variable.clone(), place);
        }
        self.box_shared(variables)?;
        self.lower(body, goal, tail)
    }

    fn force(&mut self, slot: Slot) {
        match self.give_up {
            Some(otherwise) => self.assembler.emit(Op::Peek { slot, otherwise }),
            None => {
                self.emit_at(Op::Force { slot, top: self.top }, SlowPath::None, vec![Operand::Slot(slot)])
            }
        }
        self.has_called |= self.definitions.may_change();
    }

    /// The value of a term, if it is a constant or lies in a slot where it will stay.
    pub(super) fn at_hand(&mut self, term: &Term) -> Option<Operand> {
        match term.node() {
            Node::Constant(constant) => Some(Operand::Constant(constant.location())),
            Node::Local(variable) | Node::Force(variable) if !variable.is_assigned() => {
                let place = *self.places.get(variable)?;
                if matches!(term.node(), Node::Force(_)) && !place.is_evaluated {
                    let outer = self.span;
                    self.span = term.source().map_or(outer, |name| name.span.or(outer));
                    self.force(place.slot);
                    self.span = outer;
                }
                Some(Operand::Slot(place.slot))
            }
            Node::Named(Namespace::Dynamic, name, _) if let Some(&slot) = self.dynamic.get(name) => {
                (!self.has_called()).then_some(Operand::Slot(slot))
            }
            Node::Named(namespace, name, otherwise) => {
                let Some(value) = self.known(*namespace, name)? else { return self.at_hand(otherwise) };
                self.constants.push(value);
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
                if self.known(*namespace, name).is_none() {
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
            Node::Local(variable) | Node::Force(variable) if let Some(place) = self.places.get(variable) => {
                let mut value = place.slot;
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
        if namespace == Namespace::Dynamic
            && let Some(name) = self.definitions.cell(name)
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
        let value = self.definitions.value(Namespace::Library, name).unwrap_or(Value::UNBOUND);
        let (target, done) = (self.assembler.label(), self.assembler.label());
        let slot = self.look_up(namespace, name, self.top, target);
        self.assembler.emit(Op::JumpIfIs { slot, value, sense: false, target });
        self.answered.push((name.clone(), true));
        let has_called = self.alternative(library, goal, tail, done)?;
        self.answered.pop();
        self.assembler.place(target);
        self.answered.push((name.clone(), false));
        self.lower(users, goal, tail)?;
        self.answered.pop();
        self.assembler.place(done);
        self.has_called |= has_called;
        Ok(())
    }

    pub(super) fn assign(&mut self, variable: &Variable, value: &Term, goal: Goal) -> Lowered {
        let Some(&Home { slot, .. }) = self.places.get(variable) else {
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
        if let Some(name) = self.definitions.cell(name) {
            self.assembler.emit(Op::Assign { name, slot, otherwise });
            self.assembler.jump(done);
        }
        self.assembler.place(otherwise);
        self.serve_on(SlowPath::AssignDynamic(name.clone()), vec![Operand::Slot(slot)], Goal::Effect)?;
        self.assembler.place(done);
        self.has_called = true;
        self.deliver(Operand::Slot(slot), goal)
    }

    /// Makes the word of an inner function, with the list of what it carries.
    pub(super) fn close(&mut self, function: &Rc<Function>, goal: Goal) -> Lowered {
        let (to, inner) = (self.destination(goal), SlowPath::Inner(function.clone()));
        if function.carried.is_empty() && !function.is_delayed {
            self.emit_at(Op::Constant { to, value: Value::END }, inner, Vec::new());
        } else {
            // It shares the list of the function around it, if it carries all of that.
            let shared = self
                .carried
                .as_ref()
                .and_then(|(own, list)| Some((function.carried.strip_suffix(&own[..])?, *list)));
            let (fresh, rest) = shared
                .map_or((&function.carried[..], Operand::Constant(Value::END)), |(fresh, list)| {
                    (fresh, Operand::Slot(list))
                });
            self.deliver(rest, Goal::Into(self.top))?;
            let carried = self.push()?;
            for variable in fresh.iter().rev() {
                self.cons(carried, self.places.get(variable).map_or(carried, |place| place.slot), carried);
            }
            self.top = carried;
            self.emit_at(Op::Close { to, field: Value::END, carried }, inner, Vec::new());
        }
        self.deliver(Operand::Slot(to), goal)
    }

    /// A few elementary steps on values at hand cost less than delaying them, and cannot be noticed.
    pub(super) fn delay(&mut self, argument: &Rc<Function>, goal: Goal) -> Lowered {
        let (hard, done) = (self.assembler.label(), self.assembler.label());
        if self.is_cheap(&argument.body) {
            let outer = self.give_up.replace(hard);
            self.alternative(&argument.body, goal, false, done)?;
            self.give_up = outer;
        }
        self.assembler.place(hard);
        self.close(argument, goal)?;
        self.assembler.place(done);
        Ok(())
    }
}
