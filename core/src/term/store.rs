//! What the evaluator asks of the machine that keeps its variables and values.

use std::rc::Rc;

use super::{Call, Function, Namespace, Term, Variable};
use crate::{Constant, Elementary, Expr, Failure, Name, Value};

/// Why a term has no value where it stands.
pub(crate) enum Stop {
    Failure(Failure),
    Go(usize, usize),
    Return(Value),
}

impl<T: Into<Failure>> From<T> for Stop {
    fn from(failure: T) -> Self {
        Self::Failure(failure.into())
    }
}

pub(crate) type Evaluated<T> = Result<T, Stop>;

/// What a term gives way to.
pub(crate) enum Next {
    Value(Value),
    Term(Term),
}

pub(crate) trait Store: Sized {
    /// Evaluates a part. Whatever that binds or keeps is undone when it ends.
    fn nested(&mut self, work: impl FnOnce(&mut Self) -> Evaluated<Value>) -> Evaluated<Value>;
    /// The part that is being evaluated has become this term.
    fn turn_to(&mut self, term: &Term);
    /// Keeps the value of an operand safe from reclamation.
    fn keep(&mut self, operand: &Term, value: Value) -> Evaluated<Value>;
    /// Is told of a `go` or a `return`, and gives it back.
    fn stop(&mut self, stop: Stop) -> Stop;
    fn take_step(&mut self) -> Evaluated<()>;

    /// Binds the variables to the values that were kept last.
    fn bind(&mut self, variables: &[Variable]) -> Evaluated<()>;
    fn local(&mut self, variable: &Variable) -> Value;
    fn assign(&mut self, variable: &Variable, value: Value) -> Value;
    fn value(&self, namespace: Namespace, name: &Name) -> Option<Value>;
    /// The same, as a step of the computation.
    fn look_up(&mut self, namespace: Namespace, name: &Name) -> Option<Value>;
    fn assign_dynamic(&mut self, name: &Name, value: Value) -> Evaluated<Value>;

    /// The function, with the variables that it carries.
    fn close(&mut self, function: &Rc<Function>) -> Evaluated<Value>;
    fn funarg(&mut self, function: Value) -> Evaluated<Value>;
    /// Applies a built-in function, or binds the parameters of any other and gives its body.
    fn apply(&mut self, function: Value, arguments: &[Value], call: &Call) -> Evaluated<Next>;
    /// Gives the body of a delayed argument, with the variables that it carries.
    fn resume(&mut self, argument: Value) -> Evaluated<Next>;
    fn remembered(&self, argument: Value) -> Option<Value>;
    fn remember(&mut self, argument: Value, value: Value);

    fn constant(&self, constant: &Constant) -> Value;
    fn form(&mut self, expr: &Expr) -> Evaluated<Value>;
    /// Applies the first of an elementary function's rules whose guards hold.
    fn primitive(&mut self, function: &'static Elementary, arguments: &[Value]) -> Evaluated<Value>;
    fn is_true(&mut self, test: &Term, value: Value) -> Evaluated<bool>;
}
