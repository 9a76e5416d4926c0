//! From expressions to the tree. This is the one place that asks which variable a name means.

use lisp704_core::inner::{ItemKindInner, NameInner};
use lisp704_core::text::{Sources, Span};
use lisp704_core::{Constant, Expr, ItemKind, Kind, Name, Operator, Options, Scope, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Listing, Vocabulary};
use crate::tree::{Code, Global, Item, Law, Node, Origin, Program, Purpose, Statement, Variable};

pub(crate) struct Reader<'a> {
    source: &'a Vocabulary,
    defined: &'a FxHashSet<Name>,
    /// Each name's variables, the innermost last.
    scope: FxHashMap<Name, Vec<Variable>>,
    /// The variables of `label`, which cannot be assigned.
    fixed: FxHashSet<Variable>,
    /// The labels of each `prog` that a `go` can reach from here, the innermost last.
    progs: Vec<FxHashMap<Name, Variable>>,
}

/// The definitions in a text of our own, each with the comment above it.
pub(crate) fn definitions_in(dialect: &Vocabulary, text: &str) -> Vec<(Name, Expr, String)> {
    let listing =
        Listing::read(dialect.dialect, &Options::default(), &mut Sources::default(), "helpers", text);
    let mut definitions = Vec::new();
    for entry in listing.into_iter().flat_map(|listing| listing.entries) {
        if let Some((name, value)) = entry.kind.defined() {
            definitions.push((name.clone(), value.clone(), entry.above.trim_start().to_owned()));
        }
    }
    definitions
}

impl<'a> Reader<'a> {
    /// `defined` are the names that the program defines.
    pub(crate) fn new(source: &'a Vocabulary, defined: &'a FxHashSet<Name>) -> Self {
        Self { source, defined, scope: FxHashMap::default(), fixed: FxHashSet::default(), progs: Vec::new() }
    }

    /// An expression of a library or of a helper, which has no place in the source.
    pub(crate) fn own(dialect: &Vocabulary, expr: &Expr) -> Code {
        let mut code = Reader::new(dialect, &FxHashSet::default()).code(expr);
        code.each_part(&mut |part| part.span = Span::NOWHERE);
        code
    }

    pub(crate) fn program(&mut self, listing: Listing) -> Program {
        let mut items = Vec::new();
        for entry in listing.entries {
            let purpose = self.purpose(&entry.kind);
            items.push(Item { span: entry.span, beside: entry.beside, ..Item::new(purpose, &entry.above) });
        }
        Program { heading: listing.heading, items, ending: listing.ending, notation: listing.notation }
    }

    fn purpose(&mut self, kind: &ItemKind) -> Purpose {
        match kind {
            ItemKind::Definition(name, value) => Purpose::Definition(Global::users(name), self.code(value)),
            ItemKind::Expression(expr) => Purpose::Expression(self.code(expr)),
            ItemKind::Command(expr) => Purpose::Command(self.code(expr)),
            ItemKind::Claim(expr) => Purpose::Claim(self.code(expr)),
            ItemKind::Law(law) => {
                let range =
                    |this: &mut Self, (index, range): (usize, &Option<Expr>), variables: &[Variable]| {
                        range.as_ref().map(|range| this.within(&variables[..index], |this| this.code(range)))
                    };
                let variables: Vec<Variable> = law.variables.iter().map(Variable::written).collect();
                let ranges = law.ranges.iter().enumerate().map(|own| range(self, own, &variables)).collect();
                let (condition, sides) = self.within(&variables, |this| {
                    let condition = law.condition.as_ref().map_or(Code::truth(true), |own| this.code(own));
                    (condition, this.each(&law.sides))
                });
                Purpose::Law(Law { variables, ranges, condition, sides })
            }
            chain => Purpose::Chain(self.each(&chain.expressions())),
        }
    }

    fn each(&mut self, all: &[Expr]) -> Vec<Code> {
        all.iter().map(|expr| self.code(expr)).collect()
    }

    pub(crate) fn code(&mut self, expr: &Expr) -> Code {
        let mut code = deeper(|| self.parts(expr));
        code.span = expr.span;
        code
    }

    fn variable(&self, name: &Name) -> Option<&Variable> {
        self.scope.get(name)?.last()
    }

    fn within<T>(&mut self, variables: &[Variable], read: impl FnOnce(&mut Self) -> T) -> T {
        // Of a repeated name the first counts.
        for variable in variables.iter().rev() {
            self.scope.entry(variable.symbol.clone()).or_default().push(variable.clone());
        }
        let result = read(self);
        for variable in variables {
            self.scope.get_mut(&variable.symbol).and_then(Vec::pop);
        }
        result
    }

    /// The body of a function, which no `go` or `return` can leave.
    fn body<T>(&mut self, variables: &[Variable], read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::take(&mut self.progs);
        let body = self.within(variables, read);
        self.progs = outer;
        body
    }

    fn parts(&mut self, expr: &Expr) -> Code {
        let variables: Vec<Variable> = expr.bound_names().iter().map(Variable::written).collect();
        Code::from(match expr.kind() {
            Kind::Constant(Constant::Written(datum)) => Node::Constant(datum.clone()),
            Kind::Constant(Constant::Truth(holds)) => Node::Truth(*holds),
            Kind::Name(name) => match self.variable(name) {
                Some(variable) => Node::Local(variable.clone()),
                None => Node::Global(Global::users(name)),
            },
            Kind::Call(function, arguments) => self.call(function, arguments),
            Kind::Operation(Operator::Equal, sides) if sides.len() != 2 => return Code::undefined(),
            Kind::Operation(sign, operands) => Node::Sign(*sign, self.each(operands)),
            Kind::Conditional(clauses) => Node::Conditional(
                clauses.iter().map(|(test, value)| (self.code(test), self.code(value))).collect(),
            ),
            Kind::Lambda(_, body) => {
                let body = self.body(&variables, |this| this.code(body));
                Node::Lambda(variables, body)
            }
            Kind::Label(_, inner) => {
                self.fixed.insert(variables[0].clone());
                Node::Label(variables[0].clone(), self.body(&variables, |this| this.code(inner)))
            }
            Kind::Prog(_, statements) => {
                let statements = match self.source.rules.scope {
                    // Dynamic variables are bound by a call.
                    Scope::Dynamic if !variables.is_empty() => {
                        self.body(&variables, |this| this.statements(statements))
                    }
                    _ => self.within(&variables, |this| this.statements(statements)),
                };
                Node::Prog(variables, statements)
            }
            Kind::Assign(name, value) => match self.variable(name).filter(|own| !self.fixed.contains(own)) {
                Some(variable) => Node::Assign(variable.clone(), self.code(value)),
                None if self.source.rules.scope == Scope::Dynamic => {
                    let set = Global::new(Origin::Dialect, "set");
                    Node::Call(set.into(), vec![name.atom().into(), self.code(value)])
                }
                None => return Code::undefined(),
            },
            Kind::Go(label) if let Some(place) = self.progs.iter().rev().find_map(|own| own.get(label)) => {
                Node::Go(place.clone())
            }
            Kind::Return(value) if !self.progs.is_empty() => Node::Return(self.code(value)),
            _ => return Code::undefined(),
        })
    }

    fn call(&mut self, function: &Expr, arguments: &[Expr]) -> Node {
        let arguments = self.each(arguments);
        match function.kind() {
            Kind::Name(name) if self.source.is_elementary(name) => {
                Node::Call(Global::new(Origin::Dialect, name.symbol()).into(), arguments)
            }
            Kind::Name(name)
                if let Some(sign) = Operator::connective(name)
                    && sign.admits(arguments.len())
                    && self.variable(name).is_none()
                    && !self.defined.contains(name) =>
            {
                match sign {
                    Operator::And | Operator::Or => Code::joined(sign, arguments).into_node(),
                    _ => Node::Sign(sign, arguments),
                }
            }
            Kind::Lambda(names, body) if names.len() == arguments.len() => {
                let variables: Vec<Variable> = names.iter().map(Variable::written).collect();
                let body = match self.source.rules.scope {
                    Scope::Dynamic => self.body(&variables, |this| this.code(body)),
                    _ => self.within(&variables, |this| this.code(body)),
                };
                Node::Let(variables, arguments, body)
            }
            _ => Node::Call(self.code(function), arguments),
        }
    }

    fn statements(&mut self, written: &[lisp704_core::Statement]) -> Vec<Statement> {
        let mut labels = FxHashMap::default();
        for statement in written {
            if let lisp704_core::Statement::Label(name) = statement {
                labels.entry(name.clone()).or_insert_with(|| Variable::written(name));
            }
        }
        self.progs.push(labels.clone());
        let mut statements = Vec::new();
        for statement in written {
            match statement {
                // Of a repeated label the first counts.
                lisp704_core::Statement::Label(name) => {
                    statements.extend(labels.remove(name).map(Statement::Label))
                }
                lisp704_core::Statement::Do(action) => statements.push(Statement::Do(self.statement(action))),
            }
        }
        self.progs.pop();
        statements
    }

    /// A conditional that is a statement does nothing if no test is true.
    fn statement(&mut self, action: &Expr) -> Code {
        let Kind::Conditional(written) = action.kind() else { return self.code(action) };
        let mut clauses = Vec::new();
        for (test, action) in written {
            clauses.push((self.code(test), deeper(|| self.statement(action))));
        }
        let is_true =
            |test: &Code| test.as_constant().is_some_and(|own| self.source.truth_of(own) == Some(true));
        if !clauses.last().is_some_and(|(test, _)| is_true(test)) {
            clauses.push((Code::truth(true), Code::nil()));
        }
        let mut code = Code::conditional(clauses);
        code.span = action.span;
        code
    }
}
