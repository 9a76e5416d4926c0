//! Evaluating a law's sides for one case after another.

use crate::code::Origin;
use crate::program::Law;
use crate::run::{MachineInner, engine};
use crate::{Datum, Expr, Failure, Limit, Machine, Value};

/// Cases that are tried unless the user says how many.
pub(crate) const CASES: u64 = 50_000;
/// The steps and words that those may take in all, so that the answer comes within a second.
const WORK: u64 = 4_000_000;
const STEPS_IN_A_CASE: u64 = 5000;

/// A side's value, or why it is undefined.
pub type Evaluated = Result<Value, Failure>;

/// Says when a search has gone on for long enough.
pub struct Effort {
    work_before: u64,
}

fn work(machine: &Machine) -> u64 {
    let statistics = machine.statistics();
    statistics.steps + statistics.words
}

impl Effort {
    pub fn new(machine: &Machine) -> Self {
        Self { work_before: work(machine) }
    }

    pub fn is_spent(&self, machine: &Machine, tried: u64) -> bool {
        match machine.options().limits.cases {
            Some(most) => tried >= most,
            None => tried >= CASES || work(machine) - self.work_before >= WORK,
        }
    }
}

/// A law's condition and sides, loaded as functions. They last until the next item runs.
pub struct Trial {
    condition: Option<Value>,
    sides: Vec<Value>,
    /// How many values the base registers hold between two cases.
    held: usize,
    /// The first limit, or undefined condition, for which a case was passed over.
    pub(super) first_obstacle: Option<Failure>,
}

impl Trial {
    pub(crate) fn new(machine: &mut Machine, law: &Law) -> Result<Self, Limit> {
        let mut load = |part: &Expr| {
            let function = machine.loader().load(&law.function(part), None, Origin::Item, None)?;
            machine.memory.base.held.push(function);
            Ok::<_, Limit>(function)
        };
        let condition = law.condition.as_ref().map(&mut load).transpose()?;
        let sides = law.sides.iter().map(load).collect::<Result<_, _>>()?;
        Ok(Self { condition, sides, held: machine.memory.base.held.len(), first_obstacle: None })
    }

    /// The sides' values, which last until the next case; `None` if the case is passed over.
    pub fn case(&mut self, machine: &mut Machine, values: &[Datum]) -> Result<Option<Vec<Evaluated>>, Limit> {
        machine.memory.base.held.truncate(self.held);
        for value in values {
            let stored = machine.memory.store(value)?;
            machine.memory.base.held.push(stored);
        }
        let arguments = machine.memory.base.held[self.held..].to_vec();
        match self.sides(machine, &arguments) {
            Err(Failure::Limit(Limit::Interrupted)) => Err(Limit::Interrupted),
            Err(obstacle) => {
                self.first_obstacle.get_or_insert(obstacle);
                Ok(None)
            }
            Ok(sides) => Ok(sides),
        }
    }

    fn sides(&self, machine: &mut Machine, arguments: &[Value]) -> Result<Option<Vec<Evaluated>>, Failure> {
        if let Some(condition) = self.condition {
            let value = apply(machine, condition, arguments)?;
            if machine.truth.test(value, &machine.memory) != Some(true) {
                return Ok(None);
            }
        }
        let side = |&side: &Value| match apply(machine, side, arguments) {
            Err(Failure::Limit(limit)) => Err(limit.into()),
            evaluated => Ok(evaluated),
        };
        self.sides.iter().map(side).collect::<Result<_, _>>().map(Some)
    }
}

fn apply(machine: &mut Machine, function: Value, arguments: &[Value]) -> Evaluated {
    let options = machine.options();
    let steps = options.inner.steps_in_a_case.unwrap_or(STEPS_IN_A_CASE);
    machine.begin_case(steps.min(options.limits.steps.unwrap_or(u64::MAX)));
    let value = engine::call(machine, function, arguments)?;
    machine.memory.base.held.push(value);
    Ok(value)
}
