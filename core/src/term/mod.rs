//! Terms: the one small language into which each dialect's eval turns its expressions.
//!
//! In a term every name is resolved, and nothing depends on the dialect any more. A dialect says
//! what its expressions mean in [`Dialect::term`](crate::Dialect::term), by putting terms together
//! with the methods of [`Environment`] and [`Term`]. `evaluate.rs` says what terms mean, and
//! `apply.rs` what it means to apply a value.

pub(crate) mod apply;
pub(crate) mod environment;
pub(crate) mod evaluate;
mod function;
pub(crate) mod node;
pub(crate) mod print;
mod program_feature;
mod signs;
pub(crate) mod store;
pub(crate) mod variable;

use std::rc::Rc;

use crate::{Action, Constant, Elementary, Expr, Failure, Name, Role, Value, deeper};
pub use environment::Environment;
pub(crate) use environment::Resolver;
pub(crate) use node::{Call, Clause, Function, Namespace, Node, Reason, TermInner};
pub(crate) use variable::{Binder, Variable, Variables};

/// The meaning of an expression. Cloning it is cheap.
#[derive(Clone)]
pub struct Term {
    pub(crate) node: Rc<Node>,
    source: Option<Expr>,
}

impl Term {
    pub(crate) fn new(node: Node) -> Self {
        Self { node: Rc::new(node), source: None }
    }

    pub(crate) fn written_as(mut self, source: Option<&Expr>) -> Self {
        self.source = source.cloned();
        self
    }

    /// What ends a list: NIL or the null expression.
    pub fn end() -> Self {
        Self::new(Node::Constant(Constant::Stored(Value::END)))
    }

    /// A term that is undefined, for this reason.
    pub fn fail(reason: impl ToString) -> Self {
        Self::failing(Failure::undefined(reason.to_string()))
    }

    /// The newest dynamic binding of a name, or else its global value, or else `otherwise`.
    pub fn dynamic(name: &Name, otherwise: Self) -> Self {
        Self::new(Node::Named(Namespace::Dynamic, name.clone(), otherwise))
    }

    /// The library's value of a name, whatever the user has defined, or else `otherwise`.
    pub fn library(name: &Name, otherwise: Self) -> Self {
        Self::new(Node::Named(Namespace::Library, name.clone(), otherwise))
    }

    /// A call. The function is evaluated first, and then the arguments from left to right.
    pub fn call(self, arguments: Vec<Self>) -> Self {
        let pairs = Variables::default();
        Self::new(Node::Call(Call { function: self, arguments, pairs, otherwise: None }))
    }

    /// The same call, but a missing argument is the end of lists and an extra one is dropped.
    pub fn fitting_arguments(self) -> Self {
        let Node::Call(call) = self.node() else { return self };
        // The function is paired with a mark that is no value, for `apply` to find.
        const MARKED: Elementary =
            Elementary { role: Role::Combine, rules: &[(&[], Action::Cons)], ..Elementary::EQUAL };
        let mark = Self::new(Node::Constant(Constant::Stored(Value::UNBOUND)));
        let function = Self::new(Node::Primitive(&MARKED, vec![mark, call.function.clone()]));
        Self::new(Node::Call(Call { function, ..call.clone() }))
    }

    /// This function, to be called under the dynamic bindings that are visible now.
    pub fn funarg(self) -> Self {
        Self::new(Node::Funarg(self))
    }

    /// This argument, evaluated only when it is forced, and at most once. A dialect that delays
    /// arguments must [force](Term::force) every variable that it reads.
    pub fn delay(self) -> Self {
        let node = match self.node() {
            Node::Constant(_) | Node::Function(_) => return self,
            Node::Force(variable) => Node::Local(variable.clone()),
            _ => Node::Delay(Function::delayed(self.clone())),
        };
        Self::new(node).written_as(self.source())
    }

    /// The value of this variable, which may hold a delayed argument.
    pub fn force(self) -> Self {
        match self.node() {
            Node::Local(variable) => Self::new(Node::Force(variable.clone())).written_as(self.source()),
            Node::Delay(argument) => argument.body.clone(),
            _ => self,
        }
    }
}

/// The derived drop would recur as deep as the term, on whatever stack is left.
impl Drop for Term {
    fn drop(&mut self) {
        if let Some(node) = Rc::get_mut(&mut self.node) {
            deeper(|| *node = Node::Go(0, 0));
        }
    }
}
