//! Expressions.

use lisp704_core::text::Span;
use lisp704_core::{Datum, Operator, deeper};
use rustc_hash::FxHashSet;

use super::{Global, Operation, Variable};

#[derive(Clone)]
pub(crate) enum Node {
    Constant(Datum),
    /// The truth value of whatever language the program ends up in.
    Truth(bool),
    Local(Variable),
    Global(Global),
    Apply(Operation, Vec<Code>),
    /// After `resolve`, and until a dialect is written, the only signs are the connectives.
    Sign(Operator, Vec<Code>),
    Call(Code, Vec<Code>),
    /// With no true test it is undefined, even as a statement.
    Conditional(Vec<(Code, Code)>),
    Lambda(Vec<Variable>, Code),
    Label(Variable, Code),
    /// A λ that is applied where it stands.
    Let(Vec<Variable>, Vec<Code>, Code),
    Prog(Vec<Variable>, Vec<Statement>),
    Assign(Variable, Code),
    Go(Variable),
    Return(Code),
}

#[derive(Clone)]
pub(crate) enum Statement {
    Label(Variable),
    Do(Code),
}

/// An expression. Passes change it in place.
pub(crate) struct Code {
    pub(crate) node: Box<Node>,
    pub(crate) span: Span,
    /// Where the last analysis keeps what it knows of the value.
    pub(crate) facts: Option<usize>,
}

/// The expressions directly inside a node, in the order of evaluation, by shared or by mutable reference.
macro_rules! children {
    ($node:expr) => {
        match $node {
            Node::Apply(_, operands) | Node::Sign(_, operands) => operands.into_iter().collect(),
            Node::Call(function, arguments) => std::iter::once(function).chain(arguments).collect(),
            Node::Conditional(clauses) => {
                clauses.into_iter().flat_map(|(test, value)| [test, value]).collect()
            }
            Node::Lambda(_, inner) | Node::Label(_, inner) | Node::Assign(_, inner) | Node::Return(inner) => {
                vec![inner]
            }
            Node::Let(_, values, body) => values.into_iter().chain([body]).collect(),
            Node::Prog(_, statements) => statements
                .into_iter()
                .filter_map(|statement| match statement {
                    Statement::Do(action) => Some(action),
                    Statement::Label(_) => None,
                })
                .collect(),
            _ => Vec::new(),
        }
    };
}

impl Code {
    pub(crate) fn atom(name: &str) -> Self {
        Datum::atom(name).into()
    }

    pub(crate) fn nil() -> Self {
        Self::atom("NIL")
    }

    pub(crate) fn truth(holds: bool) -> Self {
        Node::Truth(holds).into()
    }

    pub(crate) fn undefined() -> Self {
        Self::conditional(Vec::new())
    }

    pub(crate) fn conditional(clauses: Vec<(Self, Self)>) -> Self {
        Node::Conditional(clauses).into()
    }

    pub(crate) fn apply(operation: Operation, operands: impl Into<Vec<Self>>) -> Self {
        Node::Apply(operation, operands.into()).into()
    }

    pub(crate) fn call(function: impl Into<Self>, arguments: impl Into<Vec<Self>>) -> Self {
        Node::Call(function.into(), arguments.into()).into()
    }

    /// A λ of new variables, whose body is made from them.
    pub(crate) fn function(count: usize, body: impl FnOnce(Vec<Self>) -> Self) -> Self {
        let variables = Variable::several(count);
        let body = body(Self::locals(&variables));
        Node::Lambda(variables, body).into()
    }

    pub(crate) fn binding(variable: Variable, value: Self, body: Self) -> Self {
        Node::Let(vec![variable], vec![value], body).into()
    }

    pub(crate) fn locals(variables: &[Variable]) -> Vec<Self> {
        variables.iter().map(Self::from).collect()
    }

    pub(crate) fn negation(test: Self) -> Self {
        Node::Sign(Operator::Not, vec![test]).into()
    }

    /// The operands with ∧ or ∨ between them.
    pub(crate) fn joined(sign: Operator, mut operands: Vec<Self>) -> Self {
        match operands.len() {
            0 => Self::truth(sign == Operator::And),
            1 => operands.remove(0),
            _ => Node::Sign(sign, operands).into(),
        }
    }

    /// Takes the expression away, and leaves an undefined one with its place and its facts.
    pub(crate) fn take(&mut self) -> Self {
        let node = std::mem::replace(&mut self.node, Box::new(Node::Conditional(Vec::new())));
        Self { node, span: self.span, facts: self.facts }
    }

    pub(crate) fn into_node(mut self) -> Node {
        std::mem::replace(&mut self.node, Node::Truth(false))
    }

    /// Becomes another expression with the same value, so its place and its facts stay.
    pub(crate) fn rewrite(&mut self, new: impl Into<Self>) {
        *self.node = new.into().into_node();
    }

    /// Becomes something that is made from it.
    pub(crate) fn wrap(&mut self, around: impl FnOnce(Self) -> Self) {
        let whole = around(self.take());
        self.rewrite(whole);
    }

    pub(crate) fn children(&self) -> Vec<&Self> {
        children!(&*self.node)
    }

    pub(crate) fn children_mut(&mut self) -> Vec<&mut Self> {
        children!(&mut *self.node)
    }

    /// It and everything inside it.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &Self> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            let next = waiting.pop()?;
            waiting.extend(next.children().into_iter().rev());
            Some(next)
        })
    }

    /// Visits the children, with room on the stack for each.
    pub(crate) fn each_child(&mut self, mut change: impl FnMut(&mut Self)) {
        for child in self.children_mut() {
            deeper(|| change(child));
        }
    }

    /// Visits every part, each after those inside it.
    pub(crate) fn each_part(&mut self, change: &mut impl FnMut(&mut Self)) {
        self.each_child(|child| child.each_part(change));
        change(self);
    }

    pub(crate) fn bound_variables(&self) -> &[Variable] {
        match &*self.node {
            Node::Lambda(variables, _) | Node::Let(variables, ..) | Node::Prog(variables, _) => variables,
            Node::Label(variable, _) => std::slice::from_ref(variable),
            _ => &[],
        }
    }

    /// The variables that it uses and does not bind, in the order first used.
    pub(crate) fn free_variables(&self) -> Vec<Variable> {
        let (mut met, mut free) = (FxHashSet::default(), Vec::new());
        for part in self.parts() {
            met.extend(part.bound_variables());
            if let Node::Local(variable) | Node::Assign(variable, _) = &*part.node
                && met.insert(variable)
            {
                free.push(variable.clone());
            }
        }
        free
    }

    /// Puts a copy of an expression in the place of each variable that has one.
    pub(crate) fn substitute(&mut self, value_of: &impl Fn(&Variable) -> Option<Self>) {
        self.each_part(&mut |part| {
            if let Some(value) = part.as_local().and_then(value_of) {
                *part = value;
            }
        });
    }

    /// Says what ∧, ∨ or ⊃ does, as the conditional that it is short for (paper §2d).
    pub(crate) fn spell_out_connective(&mut self) {
        let Node::Sign(sign @ (Operator::And | Operator::Or | Operator::Implies), operands) = &mut *self.node
        else {
            return;
        };
        let last = operands.pop().unwrap_or_else(|| Self::truth(*sign == Operator::And));
        let others = std::mem::take(operands);
        let clauses = match sign {
            Operator::Or => vec![(Self::joined(*sign, others), Self::truth(true)), (Self::truth(true), last)],
            _ => {
                let otherwise = Self::truth(*sign == Operator::Implies);
                vec![(Self::joined(Operator::And, others), last), (Self::truth(true), otherwise)]
            }
        };
        self.rewrite(Node::Conditional(clauses));
    }

    /// The clauses of a conditional that stands as a statement, but for a last one that does nothing.
    pub(crate) fn clauses_of_statement(&self) -> Option<&[(Self, Self)]> {
        let Node::Conditional(clauses) = &*self.node else { return None };
        let ((test, action), others) = clauses.split_last()?;
        Some(if test.is_true() && action.is_atom("NIL") && !others.is_empty() { others } else { clauses })
    }

    pub(crate) fn as_constant(&self) -> Option<&Datum> {
        if let Node::Constant(datum) = &*self.node { Some(datum) } else { None }
    }

    pub(crate) fn as_local(&self) -> Option<&Variable> {
        if let Node::Local(variable) = &*self.node { Some(variable) } else { None }
    }

    pub(crate) fn as_global(&self) -> Option<&Global> {
        if let Node::Global(global) = &*self.node { Some(global) } else { None }
    }

    pub(crate) fn as_operation(&self) -> Option<(Operation, &[Self])> {
        if let Node::Apply(operation, operands) = &*self.node { Some((*operation, operands)) } else { None }
    }

    /// The global name and the arguments, if it is a call of one.
    pub(crate) fn as_global_call(&self) -> Option<(&Global, &[Self])> {
        let Node::Call(function, arguments) = &*self.node else { return None };
        Some((function.as_global()?, arguments))
    }

    pub(crate) fn is_atom(&self, name: &str) -> bool {
        self.as_constant().is_some_and(|datum| datum.is(name))
    }

    pub(crate) fn is_true(&self) -> bool {
        matches!(*self.node, Node::Truth(true))
    }

    /// Whether a call of it hands a list of arguments to a function that takes any number.
    pub(crate) fn is_on_list(&self) -> bool {
        matches!(*self.node, Node::Apply(Operation::OnList, _))
    }

    /// Whether it only makes a function.
    pub(crate) fn is_function(&self) -> bool {
        match &*self.node {
            Node::Label(_, inner) => matches!(*inner.node, Node::Lambda(..)),
            other => matches!(other, Node::Lambda(..) | Node::Apply(Operation::Variadic, _)),
        }
    }

    /// Whether it is sure to have a value, and writing it twice changes nothing and costs next to nothing.
    pub(crate) fn is_simple(&self) -> bool {
        match &*self.node {
            Node::Constant(datum) => !matches!(datum, Datum::Pair(_)),
            Node::Apply(Operation::ValueOf | Operation::WorldOf, result) => result[0].as_local().is_some(),
            other => matches!(other, Node::Truth(_) | Node::Local(_)),
        }
    }

    pub(crate) fn is_program_feature(&self) -> bool {
        matches!(*self.node, Node::Prog(..) | Node::Assign(..) | Node::Go(_) | Node::Return(_))
    }
}

/// The derived clone and drop would recur as deep as the expression, on whatever stack is left.
impl Clone for Code {
    fn clone(&self) -> Self {
        Self { node: deeper(|| self.node.clone()), span: self.span, facts: self.facts }
    }
}

impl Drop for Code {
    fn drop(&mut self) {
        deeper(|| *self.node = Node::Truth(false));
    }
}

impl From<Node> for Code {
    fn from(node: Node) -> Self {
        Self { node: Box::new(node), span: Span::NOWHERE, facts: None }
    }
}

impl From<Datum> for Code {
    fn from(datum: Datum) -> Self {
        Node::Constant(datum).into()
    }
}

impl From<&Variable> for Code {
    fn from(variable: &Variable) -> Self {
        Node::Local(variable.clone()).into()
    }
}

impl From<Global> for Code {
    fn from(global: Global) -> Self {
        Node::Global(global).into()
    }
}
