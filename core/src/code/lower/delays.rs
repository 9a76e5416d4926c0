//! Delayed arguments, and evaluating them early where that cannot be noticed.

use std::rc::Rc;

use super::guards::Past;
use super::variables::Home;
use super::{Goal, Lowered, Lowering};
use crate::code::facts::{need, size, strictness};
use crate::code::{Op, Operand, Procedure, Slot, SlowPath};
use crate::term::{Function, Node, Term, TermInner, Variable};

/// Such an argument is lowered twice, in place and as a routine, so only a few are inside one another.
const MOST_HURRIED: usize = 8;

impl Lowering<'_> {
    /// A few elementary steps on values at hand cost less than delaying them, and cannot be noticed.
    pub(super) fn delay(&mut self, argument: &Rc<Function>, goal: Goal) -> Lowered {
        let (hard, done) = (self.assembler.label(), self.assembler.label());
        let known = if self.known.world.may_change() { self.known } else { self.known.lasting() };
        if !(known.world.may_change() && self.is_stale()) && size::is_cheap(&argument.body, known) {
            let outer = self.give_up.replace(hard);
            self.alternative(&argument.body, goal, false, done)?;
            self.give_up = outer;
        }
        self.assembler.place(hard);
        if let Some(name) = self.known.world.haste().filter(|_| self.needed.remove(&Rc::as_ptr(argument))) {
            let otherwise = self.assembler.label();
            self.assembler.emit(Op::LookUp { to: self.top, name, otherwise });
            self.hurried += 1;
            self.alternative(&argument.body, goal, false, done)?;
            self.hurried -= 1;
            self.assembler.place(otherwise);
        }
        self.close(argument, goal)?;
        self.assembler.place(done);
        Ok(())
    }

    /// Notes which of the arguments for these variables the body is sure to need.
    pub(super) fn note_needed(&mut self, arguments: &[Term], variables: &[Variable], body: &Term) {
        if self.known.world.haste().is_none() || self.give_up.is_some() || self.hurried == MOST_HURRIED {
            return;
        }
        for (argument, variable) in arguments.iter().zip(variables) {
            if let Node::Delay(delayed) = argument.node()
                && need::needs(body, variable, self.known)
            {
                self.needed.insert(Rc::as_ptr(delayed));
            }
        }
    }

    pub(super) fn force(&mut self, slot: Slot) {
        match self.give_up {
            Some(otherwise) => self.assembler.emit(Op::Peek { slot, otherwise }),
            None => {
                self.emit_at(Op::Force { slot, top: self.top }, SlowPath::None, vec![Operand::Slot(slot)])
            }
        }
        if self.known.world.may_change() {
            self.staleness.note(Past::Anything);
        }
    }

    /// The arguments of a function that are to be evaluated before it is called, in the order to do so.
    pub(super) fn order_of_demand(&self, callee: &Procedure) -> Vec<usize> {
        match self.give_up {
            // An attempt that gives up leaves no trace, so it may evaluate anything.
            Some(_) => (0..callee.function.parameters.len()).collect(),
            None => strictness::forced_first(callee, self.known),
        }
    }

    /// The arguments with those in `order` no longer delayed. If that order is not from left to
    /// right, they are evaluated now.
    pub(super) fn evaluated_early(&mut self, arguments: &[Term], order: &[usize]) -> Lowered<Vec<Term>> {
        let is_strict = |&index: &usize| {
            let is_inert = matches!(arguments[index].node(), Node::Constant(_) | Node::Function(_));
            !order.is_empty()
                && !is_inert
                && !matches!(arguments[index].node(), Node::Delay(_) | Node::Local(_))
        };
        // Arguments that were never delayed come before anything that the function does.
        let delayed = order.iter().copied().filter(|index| !is_strict(index));
        let order: Vec<usize> = (0..arguments.len()).filter(is_strict).chain(delayed).collect();
        let mut arguments = arguments.to_vec();
        for &index in &order {
            arguments[index] = arguments[index].clone().force();
            if !order.is_sorted() {
                let (value, slot) = (Variable::temporary(), self.in_slot(&arguments[index])?);
                self.homes.lexical.insert(value.clone(), Home { slot, is_evaluated: true });
                arguments[index] = Term::new(Node::Local(value));
            }
        }
        Ok(arguments)
    }
}
