//! The clauses that a dialect's eval is made of.

use std::rc::Rc;

use easy_ext::ext;
use rustc_hash::FxHashMap;

use super::{Binder, Call, Function, Namespace, Node, Reason, Term, TermInner, Variable, Variables};
use crate::diagnostics::Cause;
use crate::syntax::ExprInner;
use crate::{Arity, Constant, Elementary, Expr, Kind, Mode, Name, Operator, Rules, deeper};

/// What stays the same throughout one outermost expression.
pub(crate) struct Resolver<'a> {
    pub(crate) dialect: &'a str,
    pub(crate) rules: Rules,
    pub(crate) mode: Mode,
    pub(crate) is_library: bool,
    pub(crate) eval: &'a dyn Fn(&Expr, &Environment<'_>) -> Term,
    /// Gives each constant of the text its location, if there is a memory.
    pub(crate) store: &'a dyn Fn(&Constant) -> Constant,
}

impl Resolver<'_> {
    pub(crate) fn term(&self, expr: &Expr) -> Term {
        Environment { resolver: self, variables: Variables::default(), depth: 0, labels: None }.eval(expr)
    }
}

/// The statement that each label of a prog stands before, and the prog around that one.
pub(super) struct Labels<'a> {
    pub(super) places: FxHashMap<&'a Name, usize>,
    pub(super) outer: Option<&'a Labels<'a>>,
}

/// What can be seen from the place where an expression stands: the `a` of the paper's `eval[e; a]`.
#[derive(Clone)]
pub struct Environment<'a> {
    pub(super) resolver: &'a Resolver<'a>,
    pub(super) variables: Variables,
    /// How many binders stand around it.
    pub(super) depth: usize,
    pub(super) labels: Option<&'a Labels<'a>>,
}

impl Environment<'_> {
    /// The meaning of a part, by the dialect's eval.
    pub fn eval(&self, expr: &Expr) -> Term {
        self.meaning(expr, deeper(|| (self.resolver.eval)(expr, self)))
    }

    /// Says that a term is the meaning of a part, so that messages and `steps` can show the part.
    pub fn meaning(&self, expr: &Expr, term: Term) -> Term {
        // A term that is already the meaning of a smaller part must go on saying so.
        let term = if term.source().is_some() { Term::new(Node::Bind(vec![], vec![], term)) } else { term };
        term.written_as(Some(expr))
    }

    /// The meanings of several parts.
    pub fn evlis(&self, exprs: &[Expr]) -> Vec<Term> {
        exprs.iter().map(|expr| self.eval(expr)).collect()
    }

    /// The switches.
    pub fn mode(&self) -> Mode {
        self.resolver.mode
    }

    /// Whether the expression is the library's, which sees none of the user's definitions.
    pub fn is_library(&self) -> bool {
        self.resolver.is_library
    }

    pub(crate) fn rules(&self) -> &Rules {
        &self.resolver.rules
    }

    /// A constant, which gets a location of its own.
    pub fn constant(&self, constant: &Constant) -> Term {
        Term::new(Node::Constant((self.resolver.store)(constant)))
    }

    /// The innermost variable of this name, or else its global value, or else `otherwise`.
    pub fn name_or(&self, name: &Name, otherwise: Term) -> Term {
        let namespace = if self.is_library() { Namespace::Library } else { Namespace::Global };
        let Some(variable) = self.variables.find(name) else {
            return Term::new(Node::Named(namespace, name.clone(), otherwise));
        };
        let local = Term::new(Node::Local(variable.clone()));
        if variable.binder() == Binder::RecomputedLabel { local.call(Vec::new()) } else { local }
    }

    /// The same, but undefined if the name has no value.
    pub fn name(&self, name: &Name) -> Term {
        self.name_or(name, self.unbound(name))
    }

    /// A term that is undefined because the name has no value.
    pub fn unbound(&self, name: &Name) -> Term {
        Term::new(Node::Fail(Reason::Unbound(name.clone(), self.variables.clone())))
    }

    /// A conditional. If no test is true, it is `otherwise`.
    pub fn evcon_or(&self, clauses: &[(Expr, Expr)], otherwise: Term) -> Term {
        Term::first_of(clauses.iter().map(|(test, value)| (self.eval(test), self.eval(value))), otherwise)
    }

    /// A conditional that is undefined if no test is true.
    pub fn evcon(&self, clauses: &[(Expr, Expr)]) -> Term {
        self.evcon_or(clauses, Term::failing(Cause::NoTrueTest))
    }

    /// The environment inside a binder, with the new variables.
    pub(super) fn bind(&self, names: &[Name], binder: Binder) -> (Self, Vec<Variable>) {
        let variables: Vec<Variable> =
            names.iter().map(|name| Variable::new(name, binder, self.depth)).collect();
        (Self { variables: self.variables.with(&variables), depth: self.depth + 1, ..*self }, variables)
    }

    /// A λ or a label, which carries the variables of the place where it stands.
    pub fn closure(&self, function: &Expr) -> Term {
        if let Kind::Label(name, inner) = function.kind()
            && function.parameters().is_none()
        {
            let (inside, mut label) = self.bind(std::slice::from_ref(name), Binder::RecomputedLabel);
            let body = Self { labels: None, ..inside }.eval(inner);
            let whole =
                Function { source: Some(function.clone()), ..Function::new(vec![], label.pop(), body) };
            return Term::new(Node::Function(Rc::new(whole))).call(Vec::new());
        }
        self.function(function, false)
    }

    /// A λ or the label of one, whose variables are bound dynamically while it runs. The label of
    /// anything else binds nothing.
    pub fn dynamic_function(&self, function: &Expr) -> Term {
        match function.kind() {
            Kind::Label(_, inner) if function.parameters().is_none() => self.eval(inner),
            _ => self.function(function, true),
        }
    }

    fn function(&self, whole: &Expr, is_dynamic: bool) -> Term {
        let (label, lambda) = match whole.kind() {
            Kind::Label(name, inner) => (std::slice::from_ref(name), inner),
            _ => (&[][..], whole),
        };
        let Kind::Lambda(names, body) = lambda.kind() else { return self.common(whole) };
        // No `go` or `return` can leave a function.
        let (labelled, mut label) = Self { labels: None, ..self.clone() }.bind(label, Binder::Label);
        let (inside, parameters) = labelled.bind(names, Binder::LambdaOrProg);
        let function = Function::new(parameters, label.pop(), inside.eval(body));
        Term::new(Node::Function(Rc::new(Function { is_dynamic, source: Some(whole.clone()), ..function })))
    }

    /// The elementary function that stands in function position, if one does.
    pub fn elementary(&self, function: &Expr) -> Option<&'static Elementary> {
        self.rules().elementary_named(function.as_name()?, self.mode())
    }

    /// `function[arguments]`. An elementary name always means the elementary function, which
    /// evaluates all its arguments. `and`, `or`, `not` and `implies` mean the connectives unless the
    /// user has given them a value. `call` makes every other call, from the arguments' terms.
    pub fn apply(&self, function: &Expr, arguments: &[Expr], call: impl FnOnce(Vec<Term>) -> Term) -> Term {
        let operands = self.evlis(arguments);
        if let Some(elementary) = self.elementary(function) {
            return primitive(elementary, operands);
        }
        let sign = function.as_name().and_then(Operator::connective);
        let Some(sign) = sign.filter(|sign| sign.admits(operands.len())) else { return call(operands) };
        let call = call(operands.clone());
        let Node::Call(Call { function, .. }) = call.node() else { return call };
        let unmarked = if let Node::Primitive(_, marked) = function.node() {
            &marked[marked.len() - 1]
        } else {
            function
        };
        let Node::Named(namespace, name, _) = unmarked.node() else { return call };
        let source = Kind::Operation(sign, arguments.to_vec()).into();
        let connective = self.connective(sign, operands).written_as(Some(&source));
        Term::new(Node::IfLibrary(*namespace, name.clone(), connective, call.clone()))
    }

    /// An elementary function that takes a missing argument for the end of lists, and evaluates
    /// and drops an extra one.
    pub fn apply_fitting(&self, elementary: &'static Elementary, arguments: &[Expr]) -> Term {
        let mut operands = self.evlis(arguments);
        if operands.len() <= elementary.arity() {
            operands.resize_with(elementary.arity(), Term::end);
            return primitive(elementary, operands);
        }
        let values: Vec<Variable> = operands.iter().map(|_| Variable::temporary()).collect();
        let kept = values[..elementary.arity()].iter().map(|value| Term::new(Node::Local(value.clone())));
        let body = primitive(elementary, kept.collect());
        Term::new(Node::Bind(values, operands, body))
    }

    /// A call under lexical scope. A λ that is applied where it stands just binds its variables.
    pub fn call(&self, function: &Expr, arguments: Vec<Term>) -> Term {
        match function.kind() {
            Kind::Lambda(names, body) if names.len() == arguments.len() => {
                let (inside, variables) = self.bind(names, Binder::LambdaOrProg);
                Term::new(Node::Bind(variables, arguments, inside.eval(body)))
            }
            _ => self.eval(function).call(arguments),
        }
    }

    /// The same call, but an expression used as its function sees the variables of this place.
    pub fn sharing_pairs(&self, term: Term) -> Term {
        let Node::Call(call) = term.node() else { return term };
        if matches!(call.function.node(), Node::Function(_) | Node::Named(Namespace::Library, ..)) {
            return term;
        }
        Term::new(Node::Call(Call { pairs: self.variables.clone(), ..call.clone() }))
    }

    /// What is the same in every dialect: constants, signs, and `prog` under lexical scope.
    pub fn common(&self, expr: &Expr) -> Term {
        match expr.kind() {
            Kind::Constant(constant) => self.constant(constant),
            Kind::NameOr(name, constant) => self.name_or(name, self.constant(constant)),
            Kind::Operation(operator, operands) => self.operation(*operator, operands),
            Kind::Prog(variables, statements) => self.prog(variables, statements),
            Kind::Assign(name, value) => self.assign(name, value),
            Kind::Go(label) => self.go(label),
            Kind::Return(value) => self.leave_prog(value),
            Kind::Malformed(reason) => Term::fail(reason),
            _ => Term::fail(format!("{} gives this expression no meaning", self.resolver.dialect)),
        }
    }
}

pub(super) fn primitive(function: &'static Elementary, operands: Vec<Term>) -> Term {
    if operands.len() == function.arity() {
        return Term::new(Node::Primitive(function, operands));
    }
    let wanted = Arity::Exactly(function.arity());
    let wrong = Cause::WrongCount { function: Some(Name::new(function.name)), wanted, given: operands.len() };
    let values = operands.iter().map(|_| Variable::temporary()).collect();
    Term::new(Node::Bind(values, operands, Term::failing(wrong)))
}

/// What the evals of FEXPRs need.
#[ext(EnvironmentInner)]
pub impl Environment<'_> {
    /// The form that represents an expression: the very list, if it was read from one in the memory.
    fn form(&self, expr: &Expr) -> Term {
        match expr.form() {
            Some(stored @ Constant::Stored(_)) => self.constant(stored),
            _ => Term::new(Node::Form(expr.clone())),
        }
    }

    /// Whether a `return` here has a prog to leave.
    fn is_in_prog(&self) -> bool {
        self.labels.is_some()
    }

    /// Whether a `go` here can reach the label.
    fn reaches(&self, label: &Name) -> bool {
        matches!(self.go(label).node(), Node::Go(..))
    }
}
