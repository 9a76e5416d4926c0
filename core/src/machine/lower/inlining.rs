//! Open-coding small functions, such as `null` and `cadr`, and small loops.

use std::rc::Rc;

use super::{Activation, Goal, Lowered, Lowering};
use crate::machine::routine::{Function, Holding};
use crate::memory::RoutineId;
use crate::text::Span;
use crate::{Expr, Kind, Name, Operator};

/// Parts that a function may have, with those that it calls, and still be open-coded.
const SMALL: usize = 64;
/// Parts of an argument that is tried at once rather than delayed.
const CHEAP: usize = 56;

/// An inspection of whether an expression calls nothing but what can be open-coded.
struct Survey {
    parts_left: usize,
    loops: bool,
}

/// Whose text is being inspected.
#[derive(Clone, Copy)]
struct Within<'a> {
    routine: Option<RoutineId>,
    variables: &'a [Name],
    in_library: bool,
}

impl Lowering<'_> {
    /// If the function is to be open-coded here, whether it contains a loop.
    pub(super) fn open_codable(&mut self, routine: RoutineId, function: &Function) -> Option<bool> {
        // An item runs once; calling the user's functions from it lets them be compiled.
        let is_wanted = function.in_library || !self.is_item || self.give_up.is_some();
        let mut survey = Survey { parts_left: SMALL, loops: false };
        (is_wanted && self.survey_function(routine, function, &mut survey)).then_some(survey.loops)
    }

    /// Whether evaluating the argument takes a few elementary steps at the most.
    pub(super) fn is_cheap(&mut self, argument: &Expr) -> bool {
        let variables: Vec<Name> = self.visible().iter().map(|variable| variable.name.clone()).collect();
        let within =
            Within { routine: None, variables: &variables, in_library: self.current.function.in_library };
        let mut survey = Survey { parts_left: CHEAP, loops: false };
        let is_plain = self.visible().iter().all(|variable| variable.holding != Holding::Recomputed);
        is_plain && self.survey(argument, within, false, &mut survey) && !survey.loops
    }

    fn survey_function(&mut self, routine: RoutineId, function: &Function, survey: &mut Survey) -> bool {
        let within = Within {
            routine: Some(routine),
            variables: &function.parameters,
            in_library: function.in_library,
        };
        let is_traced = function.name.as_ref().is_some_and(|name| self.machine.globals.traced.contains(name));
        !is_traced && self.survey(&function.body, within, true, survey)
    }

    fn survey(&mut self, expr: &Expr, within: Within<'_>, tail: bool, survey: &mut Survey) -> bool {
        let Some(parts_left) = survey.parts_left.checked_sub(1) else { return false };
        survey.parts_left = parts_left;
        match expr.kind() {
            Kind::Constant(_) | Kind::Name(_) => true,
            Kind::Conditional(clauses) => clauses.iter().all(|(test, value)| {
                self.survey(test, within, false, survey) && self.survey(value, within, tail, survey)
            }),
            Kind::Operation(operator, operands)
                if operator.is_connective() || operator.symbol() == Operator::Equal.symbol() =>
            {
                let ends_in_last = tail && operator.is_connective() && *operator != Operator::Not;
                operands.iter().enumerate().all(|(index, operand)| {
                    self.survey(operand, within, ends_in_last && index + 1 == operands.len(), survey)
                })
            }
            Kind::Call(function, arguments) if let Some(name) = function.as_name() => {
                arguments.iter().all(|argument| self.survey(argument, within, false, survey))
                    && self.survey_call(name, arguments.len(), within, tail, survey)
            }
            _ => false,
        }
    }

    fn survey_call(
        &mut self,
        name: &Name,
        count: usize,
        within: Within<'_>,
        tail: bool,
        survey: &mut Survey,
    ) -> bool {
        if self.machine.rules.elementary_named(name, self.machine.options.mode).is_some() {
            return true;
        }
        match self.machine.definition(name, within.in_library) {
            Some((_, function)) if within.variables.contains(name) || function.parameters.len() != count => {
                false
            }
            Some((routine, _)) if Some(routine) == within.routine => {
                survey.loops = true;
                tail
            }
            Some((routine, function)) => self.survey_function(routine, &function, survey),
            None => false,
        }
    }

    pub(super) fn open_code(
        &mut self,
        routine: RoutineId,
        function: &Rc<Function>,
        loops: bool,
        arguments: &[Expr],
        goal: Goal,
        span: Span,
    ) -> Lowered {
        let (mut parameters, mut holdings) = (Vec::new(), self.holdings(routine, function));
        for (argument, holding) in arguments.iter().zip(&mut holdings) {
            // A loop changes its parameters, so it cannot share the caller's slots.
            let (slot, held) = if loops {
                (self.push_argument(argument, *holding)?, *holding)
            } else {
                self.share_argument(argument, *holding)?
            };
            parameters.push(slot);
            *holding = held;
        }
        let (floor, start, called_at) =
            (self.variables.len(), self.assembler.label(), Some(Rc::new(self.position(span))));
        self.bind(&function.parameters, &parameters, &holdings);
        let inner = Activation {
            function: function.clone(),
            routine,
            floor,
            start,
            parameters,
            live_at_start: self.top,
            called_at,
        };
        let outer = std::mem::replace(&mut self.current, inner);
        self.assembler.place(start);
        let result = self.lower(&function.body, self.wanting_a_value(goal), true);
        self.variables.truncate(floor);
        self.current = outer;
        result
    }
}
