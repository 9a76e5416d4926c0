//! The forms of term, and looking inside one.
#![allow(missing_docs)]

use std::rc::Rc;

use easy_ext::ext;

use super::{Term, Variable, Variables};
use crate::diagnostics::Cause;
use crate::{Constant, Elementary, Expr, Failure, Name};

/// The forms of term.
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
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Namespace {
    Dynamic,
    Global,
    Library,
}

/// It applies if its test is `sense`.
pub struct Clause {
    pub test: Term,
    pub sense: bool,
    pub value: Term,
}

#[derive(Clone)]
pub struct Call {
    pub function: Term,
    pub arguments: Vec<Term>,
    /// What the function runs on, if it turns out to be an expression such as a LAMBDA list.
    pub pairs: Variables,
    /// What takes the call's place if its function is a name with no value.
    pub otherwise: Option<Term>,
}

/// A λ, a label, or a delayed argument.
#[derive(Clone)]
pub struct Function {
    /// The name that it is defined or labelled with.
    pub(crate) name: Option<Name>,
    pub parameters: Vec<Variable>,
    /// The variable that stands for the function itself.
    pub label: Option<Variable>,
    /// The variables from outside that it needs.
    pub(crate) carried: Vec<Variable>,
    /// The parameters and the label are bound dynamically, until the call returns.
    pub(crate) is_dynamic: bool,
    pub(crate) is_delayed: bool,
    pub(crate) source: Option<Expr>,
    /// What a call gives way to.
    pub body: Term,
}

/// Why a term is undefined.
#[derive(Clone)]
pub enum Reason {
    /// The name, and the variables that were in sight.
    Unbound(Name, Variables),
    Other(Rc<Failure>),
}

#[ext(TermInner)]
pub impl Term {
    /// Its form.
    fn node(&self) -> &Node {
        &self.node
    }

    /// The expression that it is the meaning of, unless it is only a part of that meaning.
    fn source(&self) -> Option<&Expr> {
        self.source.as_ref()
    }

    /// The same call, but if its function is a name with no value, it gives way to `otherwise`,
    /// and its arguments are not evaluated.
    fn or_if_unbound(self, otherwise: Self) -> Self {
        let Node::Call(call) = self.node() else { return self };
        Self::new(Node::Call(Call { otherwise: Some(otherwise), ..call.clone() }))
    }

    /// `library` while the name has the library's value, and else `users`.
    fn if_library(name: &Name, library: Self, users: Self) -> Self {
        Self::new(Node::IfLibrary(Namespace::Dynamic, name.clone(), library, users))
    }

    /// A `return` with this value. It must stand in a prog.
    fn leaving_prog(value: Self) -> Self {
        Self::new(Node::Return(value))
    }

    /// The value that goes with the first true test, or else `otherwise`.
    fn first_of(clauses: impl IntoIterator<Item = (Term, Term)>, otherwise: Term) -> Term {
        let clauses = clauses.into_iter().map(|(test, value)| Clause { test, sense: true, value });
        Self::new(Node::Test(clauses.collect(), otherwise))
    }

    /// The terms directly inside it, but for the bodies of functions and what may replace a call.
    fn parts(&self) -> Vec<&Self> {
        self.children()
    }

    /// The meanings of its expression's parts, however deep its own making has put them.
    fn operands(&self) -> Vec<&Self> {
        let children = self.children().into_iter();
        children
            .flat_map(|child| if child.source.is_some() { vec![child] } else { child.operands() })
            .collect()
    }
}

impl Term {
    pub(super) fn failing(failure: impl Into<Failure>) -> Self {
        Self::new(Node::Fail(Reason::Other(Rc::new(failure.into()))))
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

impl Reason {
    pub fn failure(&self) -> Failure {
        match self {
            Self::Unbound(name, variables) => {
                let in_sight =
                    variables.visible().into_iter().map(|variable| variable.name().clone()).collect();
                Cause::Unbound { name: name.clone(), in_sight }.into()
            }
            Self::Other(failure) => Failure::clone(failure),
        }
    }
}
