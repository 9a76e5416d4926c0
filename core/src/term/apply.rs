//! What it means to apply a value, as `evaluate.rs` says what terms mean. Every engine and the stepper
//! come here. It reads beside `apply` on pages 13 and 70 of the LISP 1.5 Programmer's Manual.

use crate::diagnostics::Cause;
use crate::memory::RoutineId;
use crate::{Arity, Failure, Name, Value};

/// Symbols that may name one another before that is taken for a circle.
const LONGEST_CHAIN: usize = 1000;

/// What a built-in function does when it is finished.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Reply {
    /// Gives a value.
    Value(Value),
    /// Has a function applied in its place, as a tail call.
    Apply(Value, Vec<Value>),
    /// Has a form evaluated in its place, with these bindings. Of a repeated name the first counts.
    Evaluate(Value, Vec<(Name, Value)>),
}

/// What a call gives way to.
pub(crate) enum Applied {
    /// The body of this function, on the call's arguments.
    Body(RoutineId),
    Value(Value),
}

/// What a value is, as a function.
pub(crate) enum Callable {
    Closure(RoutineId, Arity),
    Builtin(RoutineId, Arity),
    /// A function, and the list of pairs under which it was closed.
    Funarg(Value, Value),
    /// A function that [`Term::fitting_arguments`](super::Term::fitting_arguments) has marked.
    Fitting(Value),
    Symbol(Name),
    /// A list such as `(LAMBDA, (X), X)`.
    List,
}

pub(crate) fn apply(call: &mut impl Application, mut function: Value) -> Result<Applied, Failure> {
    let (mut is_lenient, mut chain) = (call.is_lenient(), 0);
    loop {
        let callable = call.look_at(function)?;
        chain = if matches!(callable, Callable::Symbol(_)) { chain + 1 } else { 0 };
        function = match callable {
            Callable::Closure(body, arity) => {
                count_arguments(call, function, arity, is_lenient)?;
                call.enter(function)?;
                return Ok(Applied::Body(body));
            }
            Callable::Builtin(builtin, arity) => {
                count_arguments(call, function, arity, is_lenient)?;
                match call.run(builtin, function)? {
                    Reply::Value(value) => return Ok(Applied::Value(value)),
                    Reply::Apply(other, arguments) => call.replace_arguments(&arguments).map(|()| other)?,
                    Reply::Evaluate(form, pairs) => call.evaluator(form, pairs)?,
                }
            }
            Callable::Funarg(inner, pairs) => call.rebind(pairs).map(|()| inner)?,
            Callable::Fitting(inner) => {
                is_lenient = true;
                inner
            }
            Callable::Symbol(_) if chain > LONGEST_CHAIN => return Err(call.names_itself(function)),
            Callable::Symbol(name) => call.named(function, &name)?,
            Callable::List => {
                let (made, arity) = call.represented(function)?;
                count_arguments(call, made, arity, is_lenient)?;
                call.pass_pairs().map(|()| made)?
            }
        }
    }
}

/// A wrong number of arguments is undefined. Under lenient rules it is made right instead.
#[inline]
fn count_arguments(
    call: &mut impl Application,
    function: Value,
    wanted: Arity,
    is_lenient: bool,
) -> Result<(), Failure> {
    match call.count() {
        given if wanted.nearest(given) == given => Ok(()),
        given if is_lenient => call.fit(wanted.nearest(given)),
        given => Err(Cause::WrongCount { function: call.name_of(function), wanted, given }.into()),
    }
}

/// What applying asks of the machine, which keeps a call's arguments and its caller's pairs.
pub(crate) trait Application {
    fn is_lenient(&self) -> bool;
    fn look_at(&mut self, function: Value) -> Result<Callable, Failure>;
    fn name_of(&self, function: Value) -> Option<Name>;
    fn names_itself(&self, symbol: Value) -> Failure;

    fn count(&self) -> usize;
    /// Drops arguments, or adds the end of lists, until there are so many.
    fn fit(&mut self, count: usize) -> Result<(), Failure>;
    fn replace_arguments(&mut self, arguments: &[Value]) -> Result<(), Failure>;
    /// Puts the function's own word after the arguments, where its body finds what it carries.
    fn enter(&mut self, function: Value) -> Result<(), Failure>;

    /// Runs a built-in function. If an argument is delayed, it replies with a λ that forces it first.
    fn run(&mut self, builtin: RoutineId, function: Value) -> Result<Reply, Failure>;
    /// The λ that evaluates a form. The values of the pairs become the arguments.
    fn evaluator(&mut self, form: Value, pairs: Vec<(Name, Value)>) -> Result<Value, Failure>;
    /// Makes these pairs the only dynamic bindings, until the call returns.
    fn rebind(&mut self, pairs: Value) -> Result<(), Failure>;
    /// What a symbol names: an elementary function, a variable of the caller, or a definition.
    fn named(&mut self, symbol: Value, name: &Name) -> Result<Value, Failure>;
    /// The λ that a list represents, which takes the values of the caller's pairs after its own arguments.
    fn represented(&mut self, list: Value) -> Result<(Value, Arity), Failure>;
    fn pass_pairs(&mut self) -> Result<(), Failure>;
}
