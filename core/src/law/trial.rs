//! Evaluating a law's ranges, condition and sides for one case.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::hunt::{Counts, Fault, Ruling};
use super::mentions::Mentions;
use super::patience::{FEW_DIGITS, Patience, Size};
use super::random::Behaviour;
use crate::code::Origin;

use crate::program::Law;
use crate::run::{MachineInner, engine};
use crate::{Constant, Datum, Expr, Failure, Limit, Machine, Value};

/// Pairs in an argument beyond which it is not copied.
const LARGEST_COPY: usize = 100_000;

/// A side's value, or why it has none.
pub type Evaluated = Result<Value, Failure>;

/// A law's parts, loaded as functions. They last until the next item runs.
pub struct Trial {
    pub(super) ranges: Vec<Option<Value>>,
    condition: Option<Value>,
    sides: Vec<Value>,
    /// The program may change its arguments, so each part gets its own.
    copies_arguments: bool,
    patience: Patience,
    /// The steps of the present case, apart from those of waiting, and a digest of how they were shared.
    steps: u64,
    digest: DefaultHasher,
    /// The first of the most telling reasons why a case had no value.
    pub(super) telling_failure: Option<Failure>,
}

/// What came of one case.
pub struct Tried {
    /// The sides' values, which the base registers hold; none if the condition was not true.
    pub sides: Vec<Evaluated>,
    pub ruling: Ruling,
    /// The index of the first side that differs from the next.
    pub(super) link: usize,
}

fn is_at_a_limit(side: &Evaluated) -> bool {
    matches!(side, Err(Failure::Limit(_)))
}

/// A misspelt name says more about a law than a limit does, and that more than a case outside its domain.
fn interest(failure: &Failure) -> u8 {
    match failure {
        Failure::Caused(cause, _) if cause.unbound().is_some() => 2,
        Failure::Limit(_) => 1,
        _ => 0,
    }
}

/// Counts that are within a fifth of each other are alike.
fn roughly(count: u64) -> u64 {
    let dropped = count.checked_ilog2().unwrap_or(0).saturating_sub(2);
    count >> dropped << dropped
}

fn is_true(machine: &Machine, side: &Evaluated) -> bool {
    side.as_ref().is_ok_and(|&value| machine.truth.test(value, &machine.memory) == Some(true))
}

/// The index of the first side that differs from the next, as far as both have ended.
fn false_link(machine: &Machine, sides: &[Evaluated]) -> Option<usize> {
    if let [only] = sides {
        return (!is_true(machine, only) && !is_at_a_limit(only)).then_some(0);
    }
    sides.windows(2).position(|link| match link {
        [Ok(left), Ok(right)] => !machine.memory.same_expression(*left, *right),
        _ => link.iter().any(Result::is_ok) && !link.iter().any(is_at_a_limit),
    })
}

/// The index of the first side that has a value while the next has hit a limit, or the other way round.
/// A side that stands alone is compared with truth.
fn unfinished_link(sides: &[Evaluated]) -> Option<usize> {
    match sides {
        [only] => is_at_a_limit(only).then_some(0),
        _ => {
            sides.windows(2).position(|link| link.iter().any(Result::is_ok) && link.iter().any(is_at_a_limit))
        }
    }
}

impl Trial {
    pub(crate) fn new(machine: &mut Machine, law: &Law, mentions: &Mentions) -> Result<Self, Limit> {
        let patience = Patience::new(machine.options(), mentions.variables == 0);
        let mut load = |function: Expr| {
            let function = machine.loader().load(&function, None, Origin::Item, None)?;
            machine.memory.base.held.push(function);
            Ok::<_, Limit>(function)
        };
        let ranges =
            (0..law.variables.len()).map(|index| law.range_function(index).map(&mut load).transpose());
        Ok(Self {
            ranges: ranges.collect::<Result<_, _>>()?,
            condition: law.condition.as_ref().map(|condition| load(law.function(condition))).transpose()?,
            sides: law.sides.iter().map(|side| load(law.function(side))).collect::<Result<_, _>>()?,
            copies_arguments: mentions.changes_pairs,
            patience,
            steps: 0,
            digest: DefaultHasher::default(),
            telling_failure: None,
        })
    }

    fn apply(&self, machine: &mut Machine, function: Value, arguments: &[Value], steps: u64) -> Evaluated {
        let mut arguments = arguments.to_vec();
        for argument in arguments.iter_mut().filter(|own| self.copies_arguments && own.is_pair()) {
            if let Some(datum) = machine.tree(*argument).to_datum(LARGEST_COPY) {
                *argument = machine.memory.store(&datum)?;
                machine.memory.base.held.push(*argument);
            }
        }
        machine.begin_case(steps);
        let value = engine::call(machine, function, &arguments)?;
        machine.memory.base.held.push(value);
        Ok(value)
    }

    /// Gives each function a few steps, and then more to those that need them, if the case is worth it.
    /// `is_settled` says whether a function that then still has no value would make a counterexample.
    /// True if the case is tiny, and they were given the most.
    fn evaluate(
        &mut self,
        machine: &mut Machine,
        functions: &[Value],
        arguments: &[Value],
        may_wait: bool,
        is_settled: fn(&[Evaluated]) -> bool,
    ) -> Result<(Vec<Evaluated>, bool), Limit> {
        let size = Size::of(&machine.memory, arguments);
        let digits = machine.limits().digits;
        machine.limits().digits = digits.min(FEW_DIGITS);
        let mut values = Vec::new();
        for &function in functions {
            let before = machine.fuel.taken();
            values.push(self.apply(machine, function, arguments, self.patience.first_steps(size)));
            self.steps += machine.fuel.taken() - before;
            roughly(machine.fuel.taken() - before).hash(&mut self.digest);
        }
        machine.limits().digits = digits;
        let mut waited = None;
        // A short wait may end one side, and so make a full wait worth while for the other.
        while may_wait
            && values.iter().any(is_at_a_limit)
            && let Some(steps) =
                self.patience.second_steps(size, is_settled(&values)).filter(|&steps| Some(steps) > waited)
        {
            let before = machine.fuel.taken();
            for (value, &function) in
                values.iter_mut().zip(functions).filter(|(value, _)| is_at_a_limit(value))
            {
                *value = self.apply(machine, function, arguments, steps);
            }
            self.patience.has_waited(
                size,
                steps,
                machine.fuel.taken() - before,
                !values.iter().any(is_at_a_limit),
            );
            waited = Some(steps);
        }
        if values.contains(&Err(Limit::Interrupted.into())) {
            return Err(Limit::Interrupted);
        }
        for failure in values.iter().filter_map(|value| value.as_ref().err()) {
            if self.telling_failure.as_ref().is_none_or(|known| interest(failure) > interest(known)) {
                self.telling_failure = Some(failure.clone());
            }
        }
        // Where few registers are free, a right program may want for them.
        let is_cramped = machine.options().free.is_some()
            && values.iter().any(|value| matches!(value, Err(Failure::Limit(Limit::Storage(_)))));
        Ok((values, size.is_tiny && waited == Some(self.patience.most) && !is_cramped))
    }

    fn value_of(
        &mut self,
        machine: &mut Machine,
        function: Value,
        arguments: &[Value],
        may_wait: bool,
    ) -> Result<Evaluated, Limit> {
        Ok(self.evaluate(machine, &[function], arguments, may_wait, |_| false)?.0.swap_remove(0))
    }

    fn ruling(&mut self, counts: Counts, fault: Option<Fault>) -> Ruling {
        let signature = std::mem::take(&mut self.digest).finish();
        self.patience.has_tested |= counts.tested() > 0;
        let behaviour = Behaviour { is_tested: counts.tested() > 0, signature };
        Ruling { counts, fault, steps: std::mem::take(&mut self.steps), behaviour }
    }

    fn passed_over(&mut self, cause: &Evaluated) -> Ruling {
        self.ruling(Ruling::passed_over(is_at_a_limit(cause)).counts, None)
    }

    /// The elements of a range, or else the ruling on the values before it. The base registers hold them.
    pub(super) fn elements(
        &mut self,
        machine: &mut Machine,
        range: Value,
        earlier: &[Value],
        may_wait: bool,
    ) -> Result<Result<Vec<Value>, Ruling>, Limit> {
        let list = self.value_of(machine, range, earlier, may_wait)?;
        let elements = list.as_ref().ok().and_then(|&list| machine.language.elements(machine.tree(list)));
        let Some(elements) = elements.filter(|elements| !elements.is_empty()) else {
            if let (Ok(list), None) = (&list, &self.telling_failure) {
                self.telling_failure = Some(machine.needs("a range", "a list with elements", *list));
            }
            return Ok(Err(self.passed_over(&list)));
        };
        let stored = |element: &Constant| {
            let value = if let Constant::Written(datum) = element {
                machine.memory.store(datum)?
            } else {
                element.location()
            };
            machine.memory.base.held.push(value);
            Ok(value)
        };
        elements.iter().map(stored).collect::<Result<_, _>>().map(Ok)
    }

    pub(super) fn case(
        &mut self,
        machine: &mut Machine,
        values: &[Value],
        may_wait: bool,
    ) -> Result<Tried, Limit> {
        if let Some(condition) = self.condition {
            let value = self.value_of(machine, condition, values, may_wait)?;
            if !is_true(machine, &value) {
                return Ok(Tried { sides: Vec::new(), ruling: self.passed_over(&value), link: 0 });
            }
        }
        let is_settled = |sides: &[Evaluated]| unfinished_link(sides).is_some();
        let (sides, has_had_its_time) =
            self.evaluate(machine, &self.sides.clone(), values, may_wait, is_settled)?;
        let (link, fault) = match (false_link(machine, &sides), unfinished_link(&sides)) {
            (Some(link), _) => (link, Some(Fault::Differs)),
            (_, Some(link)) if has_had_its_time => (link, Some(Fault::Endless)),
            (_, Some(link)) => (link, Some(Fault::Suspect)),
            _ => (0, None),
        };
        // Comparing shared structure can take longer than making it.
        self.steps += machine.memory.take_effort() / 4;
        let is_sure = fault.is_some_and(Fault::is_sure);
        let at_a_limit = u64::from(!is_sure && sides.iter().any(is_at_a_limit));
        let undefined = u64::from(!is_sure && at_a_limit == 0 && sides[0].is_err());
        if let Ok(value) = sides[0] {
            let pairs = Size::of(&machine.memory, &[value]).pairs;
            (pairs.checked_ilog2(), machine.truth.test(value, &machine.memory)).hash(&mut self.digest);
        }
        let ruling = self.ruling(Counts { tried: 1, passed_over: at_a_limit, at_a_limit, undefined }, fault);
        Ok(Tried { sides, ruling, link })
    }

    /// Tries a law that has no ranges on these values, with few steps, and shows `look` what came of it.
    pub fn look_at<T>(
        &mut self,
        machine: &mut Machine,
        values: &[Datum],
        look: impl FnOnce(&Machine, Tried) -> T,
    ) -> Result<T, Limit> {
        machine.holding(&[], |machine| {
            let mut stored = Vec::new();
            for value in values {
                stored.push(machine.memory.store(value)?);
                machine.memory.base.held.extend(stored.last());
            }
            let tried = self.case(machine, &stored, false)?;
            Ok(look(machine, tried))
        })
    }
}
