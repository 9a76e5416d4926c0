//! The rules of reduction as one applies them by hand, to an expression and not to a machine's state.

use rustc_hash::FxHashMap;

use super::display::Display;
use super::state::{Level, State};
use crate::run::MachineInner;
use crate::run::loading::Body;
use crate::{Arguments, Constant, Expr, Failure, Kind, Limit, Machine, Name, Operator, Reply, Value, deeper};

/// The signs that may also be written as calls.
const SIGNS: [Operator; 13] = {
    use Operator::*;
    [And, Or, Not, Implies, Equal, Less, Greater, Plus, Difference, Times, Quotient, Minus, Power]
};

/// What is known of expressions, by their identities. Each is kept, so that its identity stays its own.
pub(super) type Known<T> = FxHashMap<usize, (Expr, T)>;

pub(super) struct Rewriter<'a> {
    pub(super) machine: &'a mut Machine,
    arguments: Arguments,
    /// The steps that the evaluation of any one part may take.
    steps: u64,
    values: Known<Option<Value>>,
    /// The arguments that have been put in the places of variables. No variable is to be looked for in them.
    substituted: Known<()>,
    /// The parts that may still be looked at.
    pub(super) fuel: u64,
}

fn constant(constant: Constant) -> Expr {
    Kind::Constant(constant).into()
}

impl<'a> Rewriter<'a> {
    pub(super) fn new(machine: &'a mut Machine, arguments: Arguments, steps: u64, fuel: u64) -> Self {
        Self { machine, arguments, steps, values: Known::default(), substituted: Known::default(), fuel }
    }

    pub(super) fn spend(&mut self, fuel: u64) -> bool {
        self.fuel = self.fuel.saturating_sub(fuel);
        self.fuel > 0
    }

    /// So no argument is evaluated twice, and a list keeps its location.
    fn with_known_values(&mut self, expr: &Expr) -> Expr {
        match self.values.get(&expr.identity()).and_then(|&(_, value)| value) {
            Some(value) => constant(Constant::Stored(value)),
            _ if !self.spend(1) => Kind::Malformed(String::new()).into(),
            _ => expr.map(|part| self.with_known_values(part)),
        }
    }

    pub(super) fn value(&mut self, expr: &Expr) -> Option<Value> {
        if let Some(&(_, value)) = self.values.get(&expr.identity()) {
            return value;
        }
        let shorter = self.with_known_values(expr);
        self.machine.begin_case(self.steps);
        let before = self.machine.fuel.taken();
        let value = self.machine.evaluate(&shorter);
        let is_interrupted = value == Err(Failure::Limit(Limit::Interrupted));
        self.spend(if is_interrupted { u64::MAX } else { 50 + (self.machine.fuel.taken() - before) / 100 });
        self.machine.memory.base.held.extend(value.as_ref().ok());
        self.values.insert(expr.identity(), (expr.clone(), value.clone().ok()));
        value.ok()
    }

    fn truth(&mut self, test: &Expr) -> Option<bool> {
        let value = self.value(test)?;
        self.machine.truth.test(value, &self.machine.memory)
    }

    /// A constant, or a function by its name or its λ.
    fn written(&mut self, value: Value) -> Expr {
        let (level, outer, variables) = (Level::default(), Vec::new(), Vec::new());
        Display::new(&State { machine: self.machine, level, outer, variables, least_depth: 0 }).value(value)
    }

    pub(super) fn substitute(&mut self, body: &Expr, variables: &[Name], arguments: &[Expr]) -> Expr {
        self.substituted
            .extend(arguments.iter().map(|argument| (argument.identity(), (argument.clone(), ()))));
        self.replace(body, &Vec::from_iter(variables.iter().zip(arguments)))
    }

    fn replace(&mut self, expr: &Expr, pairs: &[(&Name, &Expr)]) -> Expr {
        if self.substituted.contains_key(&expr.identity()) || !self.spend(1) {
            return expr.clone();
        }
        if let Kind::Name(name) | Kind::NameOr(name, _) = expr.kind() {
            return pairs.iter().find(|(own, _)| *own == name).map_or(expr, |(_, argument)| argument).clone();
        }
        let mut inside = pairs.to_vec();
        inside.retain(|(name, _)| !expr.bound_names().contains(name));
        expr.map(|part| self.replace(part, &inside))
    }

    /// The same expression, with a sign where it calls the function of one.
    pub(super) fn with_signs(&self, expr: &Expr) -> Expr {
        match expr.kind() {
            Kind::Call(function, operands)
                if let Some(name) =
                    function.as_name().filter(|name| !self.machine.definitions.defined.contains(name))
                    && let Some(sign) = SIGNS.into_iter().find(|sign| sign.symbol() == name.symbol()) =>
            {
                Kind::Operation(sign, operands.clone()).into()
            }
            Kind::Operation(Operator::Close, operands) if let [function] = &operands[..] => function.clone(),
            _ => expr.clone(),
        }
    }

    /// The λ or the label that a function is.
    fn definition(&mut self, function: Value) -> Option<Expr> {
        match self.machine.functions.body(self.machine.memory.routine_of(function)?) {
            Body::Written(procedure) if procedure.function.carried.is_empty() => {
                procedure.function.source.clone()
            }
            Body::Builtin(_) => None,
            _ => Some(self.written(function)),
        }
    }

    fn call_on_values(&mut self, function: Expr, values: &[Value]) -> Expr {
        self.machine.memory.base.held.extend(values);
        Kind::Call(function, values.iter().map(|&value| self.written(value)).collect()).into()
    }

    /// `list` gives way to conses, `eval` to the meaning of its form, and `apply` to a call.
    fn built_in(&mut self, function: Value, arguments: &[Expr]) -> Option<Expr> {
        let subr = **self.machine.functions.subr(self.machine.memory.routine_of(function)?)?;
        if let Some(expansion) = (subr.expansion)(arguments) {
            return Some(expansion);
        }
        (subr.effects.calls_back && subr.builtin.arity.nearest(arguments.len()) == arguments.len())
            .then_some(())?;
        let values: Vec<Value> =
            arguments.iter().map(|argument| self.value(argument)).collect::<Option<_>>()?;
        let (function, values) = match (subr.builtin.run)(self.machine, &values).ok()? {
            Reply::Apply(function, values) => (function, values),
            Reply::Evaluate(form, pairs) => self.machine.loader().evaluator_of(form, pairs).ok()?,
            Reply::Value(_) => return None,
        };
        // A built-in function may bind variables for the call that it replies with.
        self.machine.memory.base.unwind_to(0, 0);
        self.machine.memory.base.held.push(function);
        let function = self.written(function);
        Some(self.call_on_values(function, &values))
    }

    fn call(&mut self, function: &Expr, arguments: &[Expr]) -> Option<Expr> {
        let head = match function.kind() {
            Kind::Lambda(variables, body) => {
                let assigns =
                    |part: &Expr| matches!(part.kind(), Kind::Assign(name, _) if variables.contains(name));
                let undefined = arguments.iter().filter(|argument| self.value(argument).is_none()).count();
                let is_ready = undefined == 0 || self.arguments == Arguments::Substituted;
                let applies =
                    is_ready && variables.len() == arguments.len() && !self.has_part(body, &assigns);
                return applies.then(|| self.substitute(body, variables, arguments));
            }
            Kind::Name(name) if self.machine.language.is_elementary(name) => return None,
            Kind::Name(_) | Kind::Constant(_) => {
                let value = self.value(function)?;
                match self.machine.loader().name_of(value, &[]) {
                    _ if let Some(lambda) = self.definition(value) => lambda,
                    _ if self.machine.memory.is_function(value) => return self.built_in(value, arguments),
                    Ok(Some((name, _))) => name.into(),
                    _ => {
                        let meaning =
                            self.machine.loader().function_of(value, Vec::new(), arguments.len()).ok()?;
                        self.definition(meaning)?
                    }
                }
            }
            _ => deeper(|| self.step(function))?,
        };
        Some(Kind::Call(head, arguments.to_vec()).into())
    }

    fn has_part(&self, expr: &Expr, is_it: &dyn Fn(&Expr) -> bool) -> bool {
        let is_own = !self.substituted.contains_key(&expr.identity());
        is_own
            && (is_it(expr) || expr.children().into_iter().any(|part| deeper(|| self.has_part(part, is_it))))
    }

    /// The first operand decides, or goes.
    fn connective(&mut self, sign: Operator, operands: &[Expr]) -> Option<Expr> {
        let (first, others) = operands.split_first().filter(|_| sign != Operator::Not)?;
        Some(match others {
            [] => first.clone(),
            _ if self.truth(first)? == (sign == Operator::Or) => {
                constant(Constant::Truth(sign != Operator::And))
            }
            [last] => last.clone(),
            _ => Kind::Operation(sign, others.to_vec()).into(),
        })
    }

    /// What the expression as a whole gives way to, with none of its parts reduced that need not be.
    pub(super) fn step(&mut self, expr: &Expr) -> Option<Expr> {
        let next = match self.with_signs(expr).kind() {
            Kind::Constant(_) | Kind::Lambda(..) => return None,
            Kind::Name(_) => self.value(expr).and_then(|function| self.definition(function)),
            Kind::Label(name, inner) => {
                Some(self.substitute(inner, std::slice::from_ref(name), std::slice::from_ref(expr)))
            }
            Kind::Conditional(clauses) => {
                let ((test, value), others) = clauses.split_first()?;
                Some(if self.truth(test)? {
                    value.clone()
                } else {
                    Kind::Conditional(others.to_vec()).into()
                })
            }
            Kind::Operation(sign, operands) if sign.is_connective() => self.connective(*sign, operands),
            Kind::Call(function, arguments) => self.call(function, arguments),
            _ => None,
        };
        next.or_else(|| {
            let value = self.value(expr)?;
            Some(self.written(value))
                .filter(|value| value.as_name().is_none_or(|name| expr.as_name() != Some(name)))
        })
    }
}
