//! `prog`, with its assignments and transfers of control.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::environment::Labels;
use super::{Binder, Environment, Function, Node, Term, TermInner};
use crate::diagnostics::Cause;
use crate::{Expr, Kind, Name, Statement, deeper};

impl Environment<'_> {
    pub(super) fn prog(&self, names: &[Name], statements: &[Statement]) -> Term {
        let (inside, variables) = self.bind(names, Binder::LambdaOrProg);
        Term::new(Node::Bind(variables, vec![Term::end(); names.len()], inside.statements(statements)))
    }

    /// A `prog` whose variables are dynamic. They are bound by a call, which no `go` can leave.
    pub fn dynamic_prog(&self, names: &[Name], statements: &[Statement]) -> Term {
        if names.is_empty() {
            return self.prog(names, statements);
        }
        let (inside, variables) = Self { labels: None, ..self.clone() }.bind(names, Binder::LambdaOrProg);
        let function = Function::new(variables, None, inside.statements(statements));
        let function = Term::new(Node::Function(Rc::new(Function { is_dynamic: true, ..function })));
        function.call(vec![Term::end(); names.len()])
    }

    fn statements(&self, statements: &[Statement]) -> Term {
        let mut labels = Labels { places: FxHashMap::default(), outer: self.labels };
        let mut actions = Vec::new();
        for statement in statements {
            match statement {
                Statement::Label(name) => _ = labels.places.entry(name).or_insert(actions.len()),
                Statement::Do(action) => actions.push(action),
            }
        }
        let inside = Environment { labels: Some(&labels), ..self.clone() };
        Term::new(Node::Prog(actions.into_iter().map(|action| inside.statement(action)).collect()))
    }

    /// A conditional that is a statement may find no true test.
    fn statement(&self, action: &Expr) -> Term {
        let Kind::Conditional(clauses) = action.kind() else { return self.eval(action) };
        let clause = |(test, action): &(Expr, Expr)| (self.eval(test), deeper(|| self.statement(action)));
        Term::first_of(clauses.iter().map(clause), Term::end()).written_as(Some(action))
    }

    pub(super) fn assign(&self, name: &Name, value: &Expr) -> Term {
        let Some(variable) = self.variables.find(name).filter(|own| own.binder() == Binder::LambdaOrProg)
        else {
            return Term::fail(format!("`{name}` is assigned, but is no variable of a prog or a λ here"));
        };
        variable.note_assignment();
        Term::new(Node::Assign(variable.clone(), self.eval(value)))
    }

    /// An assignment to the newest dynamic binding of a name, or else to its global value.
    pub fn assign_dynamic(&self, name: &Name, value: &Expr) -> Term {
        if let Some(variable) = self.variables.find(name) {
            variable.note_assignment();
        }
        Term::new(Node::AssignDynamic(name.clone(), self.eval(value)))
    }

    pub(super) fn go(&self, label: &Name) -> Term {
        let mut progs = std::iter::successors(self.labels, |labels| labels.outer).enumerate();
        match progs.find_map(|(left, labels)| Some(Node::Go(left, *labels.places.get(label)?))) {
            Some(go) => Term::new(go),
            None => Term::failing(Cause::NoLabel(label.clone())),
        }
    }

    pub(super) fn leave_prog(&self, value: &Expr) -> Term {
        match self.labels {
            Some(_) => Term::new(Node::Return(self.eval(value))),
            None => Term::failing(Cause::OutsideProg),
        }
    }
}
