//! Calls: of any value, of a known function, of that function inlined, and of itself as a loop.

use std::rc::Rc;

use super::guards::{Past, Validity};
use super::variables::Home;
use super::{Activation, Goal, Lowered, Lowering};
use crate::code::facts::{Smallness, sealing, size, unclosed};
use crate::code::liveness::bit;
use crate::code::{Op, Operand, Origin, Procedure, RoutineId, Slot, SlowPath};
use crate::rules::Open;
use crate::term::{Call, Namespace, Node, Term, TermInner, Variable};
use crate::{Arity, Name, Value};

impl Lowering<'_> {
    pub(super) fn call(&mut self, call: &Call, goal: Goal, tail: bool) -> Lowered {
        if (self.own.is_twin || self.validity == Validity::Sure)
            && let Some(applied) = self.known.applied(call)
        {
            return self.call(&applied, goal, tail);
        }
        let (Node::Named(namespace, name, _), Some(otherwise)) = (call.function.node(), &call.otherwise)
        else {
            let function = self.operand(&call.function)?;
            return self.apply(function, call, goal, tail);
        };
        if let Some(function) = self.at_hand(&call.function) {
            return self.apply(function, call, goal, tail);
        }
        let (top, unbound, done) = (self.top, self.assembler.label(), self.assembler.label());
        let look_up = |this: &mut Self| match this.at_hand(&call.function) {
            Some(function) => this.deliver(function, Goal::Into(top)),
            None => {
                this.look_up(*namespace, name, top, unbound);
                Ok(())
            }
        };
        if self.known.world.is_steady(name) {
            self.guarding(look_up)?
        } else {
            look_up(self)?
        }
        self.push()?;
        self.apply(Operand::Slot(top), call, goal, tail)?;
        self.assembler.jump(done);
        self.assembler.place(unbound);
        self.top = top;
        self.staleness.note(Past::Anything);
        self.lower(otherwise, goal, tail)?;
        self.assembler.place(done);
        Ok(())
    }

    /// The rest of a call, once its function has been evaluated.
    fn apply(&mut self, function: Operand, call: &Call, goal: Goal, tail: bool) -> Lowered {
        if self.validity == Validity::Lost {
            return self.call_unknown(function, call, goal);
        } else if self.tests_names()
            && (self.known.builtin(call).is_some() || self.known.callee(call).is_some())
        {
            let call = self.with_plain_arguments(call)?;
            return self.guarding(|this| match this.known.applied(&call) {
                Some(applied) if this.validity == Validity::Sure => this.call(&applied, goal, tail),
                _ => this.apply(function, &call, goal, tail),
            });
        }
        if let (Node::Named(Namespace::Dynamic, name, _), Operand::Slot(slot)) =
            (call.function.node(), function)
            && self.known.world.is_variable(name)
            && let Some(value) = self.known.world.value(Namespace::Library, name)
        {
            return self.call_variable(slot, (name, value), call, goal);
        }
        let known = match call.function.node() {
            Node::Named(namespace, ..) if !call.pairs.is_empty() => self.known_in(*namespace),
            _ => self.known,
        };
        if let Some(numeric) = known.numeric(call) {
            let operands = self.operands(&call.arguments)?;
            return self
                .guarded(function, &operands, call, goal, |this| this.open_code(numeric, &operands, goal));
        }
        let own = self.current.procedure.clone();
        let callee = known.callee(call);
        let may_repeat = tail && call.arguments.len() == own.function.parameters.len();
        // A dynamic name that stands for this function now is likely to again.
        if let Node::Named(Namespace::Dynamic, name, _) = call.function.node()
            && let Some(value) =
                self.known.world.value(Namespace::Dynamic, name).filter(|_| may_repeat && callee.is_none())
            && self.known.world.procedure(value, call.arguments.len()).is_some_and(|it| it.id == own.id)
            && own.function.carried.is_empty()
        {
            return self.repeat_if_itself(function, value, call, goal);
        }
        let is_itself = match call.function.node() {
            Node::Local(variable) | Node::Force(variable) => own.function.label.as_ref() == Some(variable),
            _ => callee.as_ref().is_some_and(|callee| callee.id == own.id),
        };
        if is_itself && may_repeat {
            let slots = self.next_arguments(&call.arguments)?;
            return self.guarded(function, &slots, call, goal, |this| this.repeat(&slots));
        }
        if let Some(callee) = callee {
            return self.call_known(&callee, function, call, goal);
        }
        if let Some(builtin) = known.builtin(call) {
            let mut arguments = call.arguments.clone();
            if self.validity == Validity::Sure && known.opened(call) == Some(Open::Apply) {
                arguments[0] = unclosed(&arguments[0]).clone();
            }
            let operands = self.operands(&arguments)?;
            return self.guarded(function, &operands, call, goal, |this| {
                this.builtin(builtin, &operands, call, goal)
            });
        }
        self.call_unknown(function, call, goal)
    }

    /// A name such as `list` may be a variable in one place, and still have the library's value in most.
    fn call_variable(
        &mut self,
        slot: Slot,
        (name, value): (&Name, Value),
        call: &Call,
        goal: Goal,
    ) -> Lowered {
        let call = self.with_plain_arguments(call)?;
        let (target, done) = (self.assembler.label(), self.assembler.label());
        self.assembler.emit(Op::JumpIfIs { slot, value, sense: false, target });
        self.alternative(&Term::library(name, Term::end()).call(call.arguments.clone()), goal, false, done)?;
        self.assembler.place(target);
        self.call_unknown(Operand::Slot(slot), &call, goal)?;
        self.assembler.place(done);
        Ok(())
    }

    /// A tail call that is the next turn of a loop whenever its function is this value.
    fn repeat_if_itself(&mut self, function: Operand, value: Value, call: &Call, goal: Goal) -> Lowered {
        self.assembler.constants.push(value);
        // The arguments may overwrite a parameter that holds the function.
        let slot = match function {
            Operand::Slot(slot) if !self.current.parameters.contains(&slot) => slot,
            _ => self.copy_of(function)?,
        };
        let target = self.assembler.label();
        let slots = self.next_arguments(&call.arguments)?;
        self.assembler.emit(Op::JumpIfIs { slot, value, sense: false, target });
        self.guarded(Operand::Slot(slot), &slots, call, goal, |this| this.repeat(&slots))?;
        self.assembler.place(target);
        self.call_on_copies(Operand::Slot(slot), &slots, call, goal)
    }

    /// Evaluates the arguments up to the last that is not plain, so that one test does for the rest of the call.
    fn with_plain_arguments(&mut self, call: &Call) -> Lowered<Call> {
        let mut arguments = call.arguments.clone();
        let count =
            arguments.iter().rposition(|own| !size::is_plain(own, self.known)).map_or(0, |last| last + 1);
        for argument in arguments[..count].iter_mut().filter(|own| !matches!(own.node(), Node::Constant(_))) {
            let (variable, home) = (Variable::temporary(), self.home_of(unclosed(argument), true)?);
            self.homes.lexical.insert(variable.clone(), home);
            // The bindings will be the same later, when it may turn out that no closure is needed.
            let value = Term::new(Node::Local(variable));
            *argument = if matches!(argument.node(), Node::Funarg(_)) { value.funarg() } else { value };
        }
        Ok(Call { arguments, ..call.clone() })
    }

    fn call_unknown(&mut self, function: Operand, call: &Call, goal: Goal) -> Lowered {
        if let Operand::Constant(value) = function
            && let Some(builtin) = self.known.world.builtin(value).filter(|_| self.known.world.is_whole())
            && builtin.arity == Arity::Exactly(call.arguments.len())
        {
            return self.call_routine(builtin.id, &call.arguments, goal);
        }
        let function = self.slot_of(function)?;
        let first = self.top;
        for argument in &call.arguments {
            self.pushed(argument)?;
        }
        self.call_value(function, first, call, goal)
    }

    /// In a whole program a built-in function has a routine like any other.
    fn call_routine(&mut self, routine: RoutineId, arguments: &[Term], goal: Goal) -> Lowered {
        let first = self.top;
        for argument in arguments {
            self.pushed(argument)?;
        }
        let op = Op::Call { routine, first, count: self.top - first, tail: goal == Goal::Return };
        self.emit_at(op, SlowPath::None, Vec::new());
        self.top = first;
        self.deliver(Operand::Slot(first), goal)
    }

    /// Calls whatever a slot holds, on the slots from `first` on.
    pub(super) fn call_value(&mut self, function: Slot, first: Slot, call: &Call, goal: Goal) -> Lowered {
        let bound = |variable: &Variable| Some((variable.clone(), self.homes.lexical.get(variable)?.slot));
        let (pairs, slots): (Vec<_>, Vec<_>) = call.pairs.visible().into_iter().filter_map(bound).unzip();
        let operands = [function].into_iter().chain(first..self.top).chain(slots).map(Operand::Slot);
        let (count, tail) = (self.top - first, goal == Goal::Return);
        let op = Op::CallValue { function, first, count, tail, has_pairs: !pairs.is_empty() };
        self.emit_at(op, SlowPath::Call(pairs), operands.collect());
        self.staleness.note(Past::Anything);
        self.top = first;
        self.deliver(Operand::Slot(first), goal)
    }

    /// The plain call that stands behind a quicker one. Its function is no list, so it needs no pairs.
    pub(super) fn call_on_copies(
        &mut self,
        function: Operand,
        arguments: &[Operand],
        call: &Call,
        goal: Goal,
    ) -> Lowered {
        let top = self.top;
        let function = self.slot_of(function)?;
        let first = self.top;
        for &argument in arguments {
            self.copy_of(argument)?;
        }
        self.call_value(function, first, &Call { pairs: Default::default(), ..call.clone() }, goal)?;
        self.top = top;
        Ok(())
    }

    /// Lowers a call by a means that rests on assumptions. If something has run that may have
    /// invalidated the routine, a plain call stands ready to take its place.
    fn guarded(
        &mut self,
        function: Operand,
        arguments: &[Operand],
        call: &Call,
        goal: Goal,
        quickly: impl Fn(&mut Self) -> Lowered,
    ) -> Lowered {
        self.guarding(|this| match this.validity {
            Validity::Lost => this.call_on_copies(function, arguments, call, goal),
            _ => quickly(this),
        })
    }

    /// The shape of the function, if it is to be inlined here.
    fn inlined(&self, callee: &Procedure) -> Option<Smallness> {
        let (is_library, is_trying) = (callee.origin == Origin::Library, self.give_up.is_some());
        // An item runs once; calling the user's functions from it lets them be compiled.
        if self.own.origin == Origin::Item && !is_library && !is_trying {
            return None;
        }
        // It is inlined only behind a test that the routine is valid.
        let smallness = size::smallness(callee, self.known)?;
        let is_plain = is_library && smallness == Smallness::Straight || is_trying;
        (is_plain || !self.known.world.is_whole()).then_some(smallness)
    }

    fn call_known(&mut self, callee: &Procedure, function: Operand, call: &Call, goal: Goal) -> Lowered {
        self.assembler.constants.push(callee.id.field());
        let inlined = self.inlined(callee);
        let order = self.order_of_demand(callee);
        let mut arguments = self.evaluated_early(&call.arguments, &order)?;
        self.note_needed(&arguments, &callee.function.parameters, &callee.function.body);
        for (index, argument) in arguments.iter_mut().enumerate() {
            if matches!(argument.node(), Node::Funarg(_))
                && self.validity == Validity::Sure
                && sealing::only_calls(callee, index, self.known)
            {
                *argument = unclosed(argument).clone();
            }
        }
        let first = self.top;
        let mut homes = Vec::new();
        for (index, argument) in arguments.iter().enumerate() {
            // A loop changes its parameters, so it cannot share the caller's slots.
            let mut home = self.home_of(argument, inlined == Some(Smallness::Straight))?;
            home.is_evaluated |= order.contains(&index);
            homes.push(home);
        }
        let slots: Vec<Operand> = homes.iter().map(|home| Operand::Slot(home.slot)).collect();
        self.guarded(function, &slots, call, goal, |this| {
            if inlined.is_some() {
                return this.inline(callee, &homes, goal);
            }
            let tail = goal == Goal::Return;
            let op = Op::Call { routine: callee.id, first, count: slots.len() as Slot, tail };
            this.emit_at(op, SlowPath::None, slots.clone());
            if !tail {
                this.staleness.note_running(std::slice::from_ref(&callee.function.body));
            }
            this.top = first;
            this.deliver(Operand::Slot(first), goal)
        })
    }

    fn inline(&mut self, callee: &Procedure, homes: &[Home], goal: Goal) -> Lowered {
        self.homes.lexical.extend(callee.function.parameters.iter().cloned().zip(homes.iter().copied()));
        let inner = Activation {
            procedure: callee.clone(),
            start: self.assembler.label(),
            parameters: homes.iter().map(|home| home.slot).collect(),
            top: self.top,
            has_bound: false,
            called_at: Some(Rc::new(self.position())),
        };
        self.assembler.place(inner.start);
        let outer = std::mem::replace(&mut self.current, inner);
        let span = std::mem::replace(&mut self.span, crate::host::Span::NOWHERE);
        let result = self.lower(&callee.function.body, goal, true);
        (self.current, self.span) = (outer, span);
        result
    }

    /// Evaluates the arguments of a function's tail call of itself. Each goes straight to its
    /// parameter unless a later one needs what that holds.
    fn next_arguments(&mut self, arguments: &[Term]) -> Lowered<Vec<Operand>> {
        let order = self.order_of_demand(&self.current.procedure);
        let arguments = self.evaluated_early(arguments, &order)?;
        let own = self.current.procedure.function.clone();
        self.note_needed(&arguments, &own.parameters, &own.body);
        let mut read_later = vec![0; arguments.len()];
        for index in (1..arguments.len()).rev() {
            read_later[index - 1] =
                read_later[index] | self.homes.slots_read(&arguments[index], self.known.lasting());
        }
        let mut slots = Vec::new();
        for (index, argument) in arguments.iter().enumerate() {
            let parameter = self.current.parameters[index];
            let is_unchanged = matches!(argument.node(), Node::Local(variable) | Node::Force(variable)
                if !variable.is_assigned() && self.homes.lexical.get(variable).is_some_and(|it| it.slot == parameter));
            // A `go` inside a later argument would find the parameter changed.
            let is_free = bit(parameter) & !read_later[index] != 0 && self.progs.is_empty();
            slots.push(Operand::Slot(if is_unchanged || is_free {
                self.lower(argument, Goal::Into(parameter), false).map(|()| parameter)?
            } else {
                self.pushed(argument)?
            }));
        }
        Ok(slots)
    }

    fn repeat(&mut self, slots: &[Operand]) -> Lowered {
        for (index, &slot) in slots.iter().enumerate() {
            self.deliver(slot, Goal::Into(self.current.parameters[index]))?;
        }

        if self.current.has_bound {
            self.bind_dynamically(true);
        }
        self.emit_at(Op::Loop { top: self.current.top, target: self.current.start }, SlowPath::None, vec![]);
        Ok(())
    }
}
