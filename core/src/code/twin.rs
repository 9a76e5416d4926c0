//! The lexical twin of a function with dynamic variables: what its text would mean if each variable
//! were seen only where it is written. Lowering uses the twin wherever nothing can tell them apart.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::deeper;
use crate::term::{Binder, Call, Clause, Function, Namespace, Node, Term, TermInner, Variable, Variables};

/// `None` unless the function is dynamic and all its parts have lexical counterparts.
pub(super) fn lexical_twin(function: &Function) -> Option<Rc<Function>> {
    Scope::default().function(function)
}

#[derive(Default)]
struct Scope {
    variables: Variables,
    depth: usize,
    /// Both terms of an `IfLibrary` hold the same operands, which must be rewritten only once.
    shared: FxHashMap<*const Node, Term>,
}

impl Scope {
    fn bind(&self, dynamic: &[Variable]) -> (Self, Vec<Variable>) {
        let twin = |own: &Variable| Variable::new(own.name(), Binder::LambdaOrProg, self.depth);
        let twins: Vec<Variable> = dynamic.iter().map(twin).collect();
        (Self { variables: self.variables.with(&twins), depth: self.depth + 1, ..Self::default() }, twins)
    }

    fn function(&self, dynamic: &Function) -> Option<Rc<Function>> {
        if !dynamic.is_dynamic || !dynamic.carried.is_empty() {
            return None;
        }
        let (labelled, mut label) = self.bind(dynamic.label.as_slice());
        let (mut inside, parameters) = labelled.bind(&dynamic.parameters);
        let twin = Function::new(parameters, label.pop(), inside.term(&dynamic.body)?);
        // A call by the label would see the variables of its own place, not those that are carried.
        if twin.label.is_some() && !twin.carried.is_empty() {
            return None;
        }
        let (name, source) = (dynamic.name.clone(), dynamic.source.clone());
        Some(Rc::new(Function { name, source, ..twin }))
    }

    fn terms(&mut self, terms: &[Term]) -> Option<Vec<Term>> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn term(&mut self, term: &Term) -> Option<Term> {
        let key = Rc::as_ptr(&term.node);
        if let Some(twin) = self.shared.get(&key) {
            return Some(twin.clone());
        }
        let twin = match term.node() {
            Node::Constant(_) | Node::Form(_) | Node::Go(..) | Node::Fail(_) => return Some(term.clone()),
            Node::Local(variable) if variable.binder() == Binder::Temporary => return Some(term.clone()),
            Node::IfLibrary(Namespace::Dynamic, name, _, users) if self.variables.find(name).is_some() => {
                self.term(users)?
            }
            node => Term::new(deeper(|| self.node(node))?),
        };
        let twin = twin.written_as(term.source());
        if Rc::strong_count(&term.node) > 1 {
            self.shared.insert(key, twin.clone());
        }
        Some(twin)
    }

    fn node(&mut self, node: &Node) -> Option<Node> {
        Some(match node {
            Node::Named(Namespace::Dynamic, name, _) if let Some(variable) = self.variables.find(name) => {
                Node::Local(variable.clone())
            }
            Node::Named(namespace, name, otherwise) => {
                Node::Named(*namespace, name.clone(), self.term(otherwise)?)
            }
            Node::AssignDynamic(name, value) => {
                let Some(variable) = self.variables.find(name).cloned() else {
                    return Some(Node::AssignDynamic(name.clone(), self.term(value)?));
                };
                variable.note_assignment();
                Node::Assign(variable, self.term(value)?)
            }
            Node::Bind(variables, arguments, body) => {
                Node::Bind(variables.clone(), self.terms(arguments)?, self.term(body)?)
            }
            Node::Funarg(function) => Node::Funarg(self.head(function)?),
            Node::Primitive(function, arguments) => Node::Primitive(function, self.terms(arguments)?),
            Node::Test(clauses, otherwise) => {
                let clause = |Clause { test, sense, value }: &Clause| {
                    Some(Clause { test: self.term(test)?, sense: *sense, value: self.term(value)? })
                };
                Node::Test(clauses.iter().map(clause).collect::<Option<_>>()?, self.term(otherwise)?)
            }
            Node::Call(call) => self.call(call)?,
            Node::IfLibrary(namespace, name, library, users) => {
                Node::IfLibrary(*namespace, name.clone(), self.term(library)?, self.term(users)?)
            }
            Node::Prog(statements) => Node::Prog(self.terms(statements)?),
            Node::Return(value) => Node::Return(self.term(value)?),
            _ => return None,
        })
    }

    /// A λ sees the variables of its place only if it is called or closed there.
    fn head(&mut self, term: &Term) -> Option<Term> {
        let Node::Function(function) = term.node() else { return self.term(term) };
        Some(Term::new(Node::Function(self.function(function)?)).written_as(term.source()))
    }

    fn call(&mut self, call: &Call) -> Option<Node> {
        let arguments = self.terms(&call.arguments)?;
        if let Node::Function(lambda) = call.function.node()
            && lambda.is_dynamic
            && lambda.label.is_none()
            && lambda.parameters.len() == arguments.len()
        {
            let (mut inside, variables) = self.bind(&lambda.parameters);
            return Some(Node::Bind(variables, arguments, inside.term(&lambda.body)?));
        }
        // A twin is used only while each of its functions has a value.
        let function = self.head(&call.function).filter(|_| call.pairs.is_empty())?;
        Some(Node::Call(Call { function, arguments, otherwise: None, ..call.clone() }))
    }
}
