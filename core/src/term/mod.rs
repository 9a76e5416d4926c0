//! Terms: the one small language into which each dialect's eval turns its expressions.
//!
//! In a term every name is resolved, and nothing depends on the dialect any more. A dialect says
//! what its expressions mean in [`Dialect::term`](crate::Dialect::term), by putting terms together
//! with the methods of [`Environment`] and [`Term`]. `evaluate.rs` says what terms mean.

mod environment;
pub(crate) mod evaluate;
mod function;
mod lexical;
mod program_feature;
mod signs;
pub(crate) mod store;

use std::rc::Rc;

pub use environment::Environment;
pub(crate) use environment::Resolver;
#[doc(hidden)]
pub use function::{Function, Variable, Variables};

use crate::{Constant, Elementary, Expr, Name, Value, deeper};

/// Why a `return` is undefined.
#[doc(hidden)]
pub const OUTSIDE_PROG: &str = "return stands outside any prog";

/// Why a `go` is undefined.
#[doc(hidden)]
pub fn no_label(label: &Name) -> String {
    format!("there is no label {} to go to", label.to_string().to_uppercase())
}

/// The meaning of an expression. Cloning it is cheap.
#[derive(Clone)]
pub struct Term {
    node: Rc<Node>,
    source: Option<Expr>,
}

/// The forms of term.
#[doc(hidden)]
pub enum Node {
    Constant(Constant),
    /// The form that represents an expression. It is stored when it is first needed.
    Form(Expr),
    Local(Variable),
    /// A dynamic or global variable, and what stands for it while it has no value.
    Named(Namespace, Name, Term),
    /// Binds each variable to its argument, and evaluates the last term.
    Bind(Vec<Variable>, Vec<Term>, Term),
    /// An argument that is passed unevaluated, as a function of no arguments.
    Delay(Rc<Function>),
    /// The value of a variable that may hold a delayed argument.
    Force(Variable),
    /// A closure.
    Function(Rc<Function>),
    /// A function together with the dynamic bindings that are visible now.
    Funarg(Term),
    Primitive(&'static Elementary, Vec<Term>),
    /// The first clause that applies, or else the last term.
    Test(Vec<Clause>, Term),
    Call(Call),
    /// The first term while the name has the library's value, and else the second.
    IfLibrary(Namespace, Name, Term, Term),
    Assign(Variable, Term),
    AssignDynamic(Name, Term),
    Prog(Vec<Term>),
    /// Leaves so many progs, and goes to this statement of the next.
    Go(usize, usize),
    Return(Term),
    Fail(Reason),
}

/// Where a name is looked up. A name that one of these lacks is looked up in the next.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Namespace {
    Dynamic,
    Global,
    Library,
}

/// It applies if its test is `sense`.
#[doc(hidden)]
pub struct Clause {
    pub test: Term,
    pub sense: bool,
    pub value: Term,
}

#[doc(hidden)]
#[derive(Clone)]
pub struct Call {
    pub function: Term,
    pub arguments: Vec<Term>,
    /// What the function runs on, if it turns out to be an expression such as a LAMBDA list.
    pub pairs: Variables,
    /// Missing arguments are the end of lists, and extra ones are dropped.
    pub fits_arguments: bool,
    /// What takes the call's place if its function is a name with no value.
    pub otherwise: Option<Term>,
}

/// Why a term is undefined.
#[doc(hidden)]
#[derive(Clone)]
pub enum Reason {
    /// The name, and the variables that were in sight.
    Unbound(Name, Variables),
    Other(Rc<str>),
}

impl Term {
    pub(crate) fn new(node: Node) -> Self {
        Self { node: Rc::new(node), source: None }
    }

    /// Its form.
    #[doc(hidden)]
    pub fn node(&self) -> &Node {
        &self.node
    }

    /// The expression that it is the meaning of, unless it is only a part of that meaning.
    #[doc(hidden)]
    pub fn source(&self) -> Option<&Expr> {
        self.source.as_ref()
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
        Self::new(Node::Fail(Reason::Other(reason.to_string().into())))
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
        Self::new(Node::Call(Call {
            function: self,
            arguments,
            pairs,
            fits_arguments: false,
            otherwise: None,
        }))
    }

    /// The same call, but a missing argument is the end of lists and an extra one is dropped.
    pub fn fitting_arguments(self) -> Self {
        let Node::Call(call) = self.node() else { return self };
        Self::new(Node::Call(Call { fits_arguments: true, ..call.clone() }))
    }

    /// The same call, but if its function is a name with no value, it gives way to `otherwise`,
    /// and its arguments are not evaluated.
    #[doc(hidden)]
    pub fn or_if_unbound(self, otherwise: Self) -> Self {
        let Node::Call(call) = self.node() else { return self };
        Self::new(Node::Call(Call { otherwise: Some(otherwise), ..call.clone() }))
    }

    /// `library` while the name has the library's value, and else `users`.
    #[doc(hidden)]
    pub fn if_library(name: &Name, library: Self, users: Self) -> Self {
        Self::new(Node::IfLibrary(Namespace::Dynamic, name.clone(), library, users))
    }

    /// The value that goes with the first true test, or else `otherwise`.
    #[doc(hidden)]
    pub fn first_of(clauses: impl IntoIterator<Item = (Self, Self)>, otherwise: Self) -> Self {
        let clauses = clauses.into_iter().map(|(test, value)| Clause { test, sense: true, value });
        Self::new(Node::Test(clauses.collect(), otherwise))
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

    /// The terms directly inside it, but for the bodies of functions and what may replace a call.
    pub(crate) fn children(&self) -> Vec<&Self> {
        match self.node() {
            Node::Named(.., inner)
            | Node::Funarg(inner)
            | Node::Assign(_, inner)
            | Node::AssignDynamic(_, inner)
            | Node::Return(inner) => vec![inner],
            // Both terms are made of the same operands.
            Node::IfLibrary(.., call) => vec![call],
            Node::Bind(_, arguments, body) => arguments.iter().chain([body]).collect(),
            Node::Primitive(_, parts) | Node::Prog(parts) => parts.iter().collect(),
            Node::Test(clauses, otherwise) => {
                clauses.iter().flat_map(|clause| [&clause.test, &clause.value]).chain([otherwise]).collect()
            }
            Node::Call(call) => std::iter::once(&call.function).chain(&call.arguments).collect(),
            _ => Vec::new(),
        }
    }

    /// The meanings of its expression's parts, however deep its own making has put them.
    #[doc(hidden)]
    pub fn operands(&self) -> Vec<&Self> {
        let children = self.children().into_iter();
        children
            .flat_map(|child| if child.source.is_some() { vec![child] } else { child.operands() })
            .collect()
    }

    /// It and the terms inside it, but for the bodies of functions.
    pub(crate) fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            let next = waiting.pop()?;
            waiting.extend(next.children().into_iter().rev());
            Some(next)
        })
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
