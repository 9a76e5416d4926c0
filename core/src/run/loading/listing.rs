//! What has been made of a function, as text for people.

use std::fmt::Write;

use super::{Body, Loader};
use crate::code::{Facts, Op, Operand, Routine, RoutineId, SlowPath, Walk};
use crate::memory::NameId;
use crate::{Failure, Value};

/// What a function can be shown as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// What its dialect's eval makes of it.
    Terms,
    /// What the analyses find, and what lowering then makes of it.
    Routines,
}

impl Loader<'_> {
    /// The text of a function under a title, with that of the functions inside it. `None` if it is built in.
    pub(crate) fn listing(
        &mut self,
        title: &str,
        function: Value,
        stage: Stage,
    ) -> Result<Option<String>, Failure> {
        let id = self.memory.routine_of(function);
        let Some(procedure) = id.and_then(|id| self.functions.procedure(id)).cloned() else {
            return Ok(None);
        };
        if stage == Stage::Terms {
            let term = crate::term::print::print(&procedure.function, &|value| self.constant(value));
            return Ok(Some(format!("{title}\n{term}")));
        }
        let (mut text, mut all, mut next) =
            (format!("{title} ({})\n", Facts::of(&procedure, self)), vec![procedure.id], 0);
        while let Some(&id) = all.get(next) {
            let routine = self.holding(&[function], |loader| loader.routine(id))?;
            if next > 0 {
                _ = writeln!(text, "λ{next} in {title}");
            }
            for pc in routine.extent() {
                _ = writeln!(text, "{:4}  {}", pc - routine.start, self.instruction(&routine, pc, &mut all));
            }
            next += 1;
        }
        Ok(Some(text))
    }

    fn constant(&self, value: Value) -> String {
        match self.memory.routine_of(value).map(|id| self.functions.body(id)) {
            _ if value == Value::UNBOUND => "nothing".to_owned(),
            Some(Body::Builtin(subr)) => subr.builtin.name.to_owned(),
            Some(Body::Written(procedure)) if let Some(name) = &procedure.function.name => name.to_string(),
            _ => self.wording().brief(value),
        }
    }

    fn variable(&self, cell: NameId) -> String {
        self.definitions
            .cells
            .iter()
            .filter(|&(_, &own)| own == cell)
            .map(|(name, _)| name.to_string())
            .collect()
    }

    /// `inner` gathers the routines that closures are made of.
    fn instruction(&self, routine: &Routine, pc: u32, inner: &mut Vec<RoutineId>) -> String {
        let (op, slow_path) = (routine.op(pc), routine.site(pc).map(|site| &site.slow_path));
        let operand = |operand| match operand {
            Operand::Slot(slot) => format!("s{slot}"),
            Operand::Constant(value) => self.constant(value),
        };
        let list = |all: &[Operand]| all.iter().copied().map(operand).collect::<Vec<_>>().join("; ");
        let call = |callee: String, first: u16, count: u16, tail: bool| {
            let arguments: Vec<Operand> = (first..first + count).map(Operand::Slot).collect();
            format!("{}call {callee}[{}]", if tail { "tail " } else { "" }, list(&arguments))
        };
        let test = |sense: bool, what: String| format!("{} {what}", if sense { "if" } else { "unless" });
        let work = match (op, slow_path) {
            (Op::Constant { .. } | Op::Close { .. }, Some(SlowPath::Inner(function))) => {
                let (id, _) = self.functions.inner[&std::rc::Rc::as_ptr(function)];
                let number = inner.iter().position(|&own| own == id).unwrap_or(inner.len());
                if number == inner.len() {
                    inner.push(id);
                }
                if let Op::Close { carried, .. } = op {
                    format!("λ{number} carrying s{carried}")
                } else {
                    format!("λ{number}")
                }
            }
            (Op::Constant { value, .. }, _) => self.constant(value),
            (Op::Move { from, .. }, _) => format!("s{from}"),
            (Op::Address { from, .. }, _) => format!("address s{from}, or else"),
            (Op::Decrement { from, .. }, _) => format!("decrement s{from}, or else"),
            (Op::Cons { address, decrement, .. }, _) => format!("cons[s{address}; s{decrement}]"),
            (Op::Unpack { from, count }, _) => format!("unpack {count} from s{from}"),
            (Op::Jump { .. }, _) => String::new(),
            (Op::JumpIfPair { slot, sense, .. }, _) => test(sense, format!("s{slot} is a pair")),
            (Op::JumpIfAtom { slot, sense, .. }, _) => test(sense, format!("s{slot} is an atom")),
            (Op::JumpIfNumber { slot, sense, .. }, _) => test(sense, format!("s{slot} is a number")),
            (Op::JumpIfIs { slot, value, sense, .. }, _) => {
                test(sense, format!("s{slot} is {}", self.constant(value)))
            }
            (Op::JumpIfSame { left, right, sense, .. }, _) => {
                test(sense, format!("s{left} = {}", operand(right)))
            }
            (Op::JumpIfLess { left, right, sense, .. }, _) => {
                test(sense, format!("s{left} < {}", operand(right)))
            }
            (Op::JumpIfGreater { left, right, sense, .. }, _) => {
                test(sense, format!("s{left} > {}", operand(right)))
            }
            (Op::JumpIfValid { .. }, _) => "if still valid".to_owned(),
            (Op::Compute { operation, left, right, .. }, _) => {
                format!("{}[s{left}; {}]", <&str>::from(operation), operand(right))
            }
            (Op::OnIntegers { operation, left, right, .. }, _) => {
                format!("{}[s{left}; s{right}], or else", <&str>::from(operation))
            }
            (Op::Replace { half, pair, value, .. }, _) => {
                format!("make s{value} the {} of s{pair}, or else", <&str>::from(half))
            }
            (Op::Walk { walk: Walk::Last, slot, .. }, _) => format!("last pair of s{slot}, or else"),
            (Op::Walk { walk, slot, key, .. }, _) => {
                format!("find {} {} in s{slot}, or else", <&str>::from(walk), operand(key))
            }
            (_, Some(&SlowPath::Builtin(builtin))) => {
                format!("built-in {}[{}]", self.constant(builtin), list(routine.operands(pc)))
            }
            (Op::Loop { .. }, _) => "take a step and".to_owned(),
            (Op::Call { routine: id, first, count, tail }, _) => {
                let name = self.functions.procedure(id).and_then(|callee| callee.owner.as_ref());
                call(name.map_or("λ".to_owned(), ToString::to_string), first, count, tail)
            }
            (Op::CallValue { function, first, count, tail, .. }, _) => {
                call(format!("s{function}"), first, count, tail)
            }
            (Op::Return { slot }, _) => format!("return s{slot}"),
            (Op::Force { slot, .. }, _) => format!("force s{slot}"),
            (Op::Peek { slot, .. }, _) => format!("peek at s{slot}, or else"),
            (Op::Remember { delayed, value }, _) => format!("remember s{value} in s{delayed}"),
            (Op::LookUp { name, .. }, _) => format!("look up {}, or else", self.variable(name)),
            (Op::Bind { name, slot, .. }, _) => format!("bind {} to s{slot}", self.variable(name)),
            (Op::Assign { name, slot, .. }, _) => {
                format!("assign s{slot} to {}, or else", self.variable(name))
            }
            (_, Some(SlowPath::Global(name))) => format!("global {name}"),
            (_, Some(SlowPath::AssignDynamic(name))) => {
                format!("assign {} to {name}", list(routine.operands(pc)))
            }
            (_, Some(SlowPath::Form(_))) => "form".to_owned(),
            (_, Some(SlowPath::Funarg)) => format!("funarg[{}]", list(routine.operands(pc))),
            (_, Some(SlowPath::SetBox)) => format!("set box[{}]", list(routine.operands(pc))),
            (_, Some(SlowPath::OutsideDomain(function))) => {
                format!("fail: {}[{}]", function.name, list(routine.operands(pc)))
            }
            (_, Some(SlowPath::NoTruthValue)) => {
                format!("fail: {} is no truth value", list(routine.operands(pc)))
            }
            (_, Some(SlowPath::Fail(reason))) => format!("fail: {}", reason.failure()),
            _ => format!("serve[{}]", list(routine.operands(pc))),
        };
        let result = op.destination().filter(|_| op.falls_through()).map(|slot| format!("s{slot} := "));
        let jump = op.target().map(|target| format!(" go to {}", target - routine.start));
        [result.unwrap_or_default(), work, jump.unwrap_or_default()].concat().trim_start().to_owned()
    }
}
