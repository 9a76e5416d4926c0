//! The rare instructions: assignments that outlive a frame, `FUNCTION`, tracing, and the arithmetic
//! that the engines leave undone.

use super::{Builtin, Machine, Reply};
use crate::code::{Op, SlowPath};
use crate::host::shorten;
use crate::term::Namespace;
use crate::{Failure, Name, Value};

const TRACED_VALUE: usize = 400;
const WORDS_IN_A_STEP: u64 = 64;

impl Machine {
    /// Carries out the `Service` or `Compute` instruction at `pc`.
    pub(super) fn serve(&mut self, pc: usize, operands: &[Value]) -> Result<Value, Failure> {
        let routine = self.code.owner(pc).cloned();
        let last = operands.last().copied().unwrap_or(Value::END);
        match routine.as_ref().and_then(|routine| routine.site(pc as u32)).map(|site| &site.slow_path) {
            Some(SlowPath::Global(name)) => {
                return Ok(self
                    .definitions
                    .value(Namespace::Global, name, &self.memory)
                    .unwrap_or(Value::UNBOUND));
            }
            Some(SlowPath::Numeric(_)) if let Some(builtin) = self.open_coded_at(pc) => {
                if let Reply::Value(value) = self.run_counting(builtin, operands)? {
                    return Ok(value);
                }
            }
            Some(SlowPath::Funarg) => return Ok(self.funarg(last)?),
            Some(SlowPath::Form(expr)) => return self.form_of(expr),
            Some(SlowPath::SetBox) => self.memory.set_decrement(operands[0], last),
            Some(SlowPath::AssignDynamic(name)) => self.assign(name, last)?,
            Some(SlowPath::TraceCall(name)) => self.trace_call(name, operands),
            Some(SlowPath::TraceValue(name)) => self.trace_value(name, last),
            _ => {}
        }
        Ok(last)
    }

    fn open_coded_at(&self, pc: usize) -> Option<Builtin> {
        let SlowPath::Numeric(function) = self.code.site(pc)?.slow_path else { return None };
        Some(self.functions.subr(self.memory.routine_in(function))?.builtin)
    }

    /// Whether the comparison at `pc` holds of two values.
    pub(super) fn compare(&self, pc: usize, left: Value, right: Value) -> Result<bool, Failure> {
        let Some(builtin) = self.open_coded_at(pc) else { return Ok(self.memory.equal_atoms(left, right)) };
        let number =
            |value| self.memory.number(value).ok_or_else(|| self.needs(builtin.name, "a number", value));
        let order = number(left)?.compare(&number(right)?);
        Ok(if matches!(self.code.ops[pc], Op::JumpIfLess { .. }) { order.is_lt() } else { order.is_gt() })
    }

    /// A built-in function's work on long lists and large integers counts as steps, so that the
    /// limit of steps and the console have their say.
    #[inline]
    fn run_counting(&mut self, builtin: Builtin, arguments: &[Value]) -> Result<Reply, Failure> {
        let reply = (builtin.run)(self, arguments)?;
        let mut steps = self.memory.take_effort() / WORDS_IN_A_STEP;
        while steps > self.fuel.left {
            steps -= std::mem::take(&mut self.fuel.left);
            self.refuel()?;
        }
        self.fuel.left -= steps;
        Ok(reply)
    }

    #[inline]
    pub(super) fn run_builtin(&mut self, builtin: Builtin, arguments: &[Value]) -> Result<Reply, Failure> {
        let is_it = |name: &&Name| name.symbol().eq_ignore_ascii_case(builtin.name);
        let Some(name) = self.definitions.traced.iter().find(is_it).cloned() else {
            return self.run_counting(builtin, arguments);
        };
        self.trace_call(&name, arguments);
        let reply = self.run_counting(builtin, arguments)?;
        match reply {
            Reply::Value(value) => self.trace_value(&name, value),
            _ => self.console.trace_depth -= 1,
        }
        Ok(reply)
    }

    /// An argument that has not been evaluated is shown as it was written.
    fn traced_text(&self, value: Value) -> String {
        if let Some(value) = self.memory.remembered(value) {
            return self.abridged(self.tree(value), TRACED_VALUE);
        }
        let argument = self.functions.procedure(self.memory.routine_in(value));
        let text = argument.and_then(|it| it.function.source.as_ref()).map(|it| self.expression_text(it));
        shorten(&text.unwrap_or_default(), TRACED_VALUE).into_owned()
    }

    pub(crate) fn trace_call(&mut self, name: &Name, arguments: &[Value]) {
        let arguments: Vec<String> = arguments.iter().map(|&argument| self.traced_text(argument)).collect();
        self.console.trace(&format!("{name}[{}]", arguments.join("; ")));
        self.console.trace_depth += 1;
    }

    pub(crate) fn trace_value(&mut self, name: &Name, value: Value) {
        self.console.trace_depth = self.console.trace_depth.saturating_sub(1);
        self.console.trace(&format!("{name} = {}", self.traced_text(value)));
    }
}
