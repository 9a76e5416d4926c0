//! From the tree to the expressions and items of a dialect.

use lisp704_core::inner::{ExprInner, ItemKindInner, Law, is_name};
use lisp704_core::{Constant, Datum, Expr, ItemKind, Kind, Name, deeper};

use super::forms;
use super::spelling::DialectSpelling;
use crate::naming::Names;
use crate::source::faults::KEYWORDS;
use crate::target::Carried;
use crate::tree::{Code, Item, Node, Origin, Program, Purpose, Statement, Variable};

struct Writer<'a> {
    names: &'a Names,
    spelling: &'a DialectSpelling<'a>,
}

/// What each item is written as.
pub(super) fn items(
    program: &Program,
    names: &Names,
    spelling: &DialectSpelling<'_>,
) -> Carried<Vec<Vec<ItemKind>>> {
    let (writer, dialect) = (Writer { names, spelling }, spelling.dialect);
    let mut items = Vec::new();
    for item in &program.items {
        let kind = writer.item(item);
        let alias = writer.alias(item, &kind)?;
        let expressions = kind.expressions();
        let mut variables = expressions.iter().flat_map(Expr::descendants).flat_map(Expr::bound_names);
        let is_data = spelling.setting.choices.as_data || !variables.all(is_name);
        let kind = if is_data { forms::as_data(kind, item, dialect)? } else { kind };
        items.push([kind].into_iter().chain(alias).collect());
    }
    Ok(items)
}

impl Writer<'_> {
    fn item(&self, item: &Item) -> ItemKind {
        match &item.purpose {
            Purpose::Definition(name, value) => {
                ItemKind::Definition(Name::of_symbol(self.names.of_global(name).0), self.expr(value))
            }
            Purpose::Expression(code) | Purpose::Command(code) => ItemKind::Expression(self.expr(code)),
            Purpose::Claim(code) => ItemKind::Claim(self.expr(code)),
            Purpose::Chain(sides) if let [left, right] = &sides[..] => {
                ItemKind::Equation(self.expr(left), self.expr(right))
            }
            Purpose::Chain(sides) => ItemKind::Chain(self.each(sides)),
            Purpose::Law(law) => ItemKind::Law(Law {
                variables: self.variables(&law.variables),
                ranges: law.ranges.iter().map(|range| range.as_ref().map(|own| self.expr(own))).collect(),
                condition: (!law.condition.is_true()).then(|| self.expr(&law.condition)),
                sides: self.each(&law.sides),
            }),
        }
    }

    /// A name that has been spelt anew keeps its meaning under its old symbol, if a constant may look for it there.
    fn alias(&self, item: &Item, kind: &ItemKind) -> Carried<Option<ItemKind>> {
        let (Some((old, _)), Some((new, value))) = (item.defined(), kind.defined()) else { return Ok(None) };
        let (is_users, old) = (old.origin == Origin::User, &old.symbol);
        if !is_users
            || old == new
            || !self.spelling.mentioned.contains(old)
            || self.spelling.relied_on.contains(old.symbol())
        {
            return Ok(None);
        }
        if is_name(old) && !KEYWORDS.contains(&old.symbol()) {
            return Ok(Some(ItemKind::Definition(old.clone(), new.clone().into())));
        }
        let value = match value.parameters() {
            Some(own) => {
                let variables: Vec<Name> =
                    (1..=own.len()).map(|number| Name::new(&format!("x{number}"))).collect();
                let call =
                    Kind::Call(new.clone().into(), variables.iter().cloned().map(Expr::from).collect());
                Kind::Lambda(variables, call.into()).into()
            }
            None => value.clone(),
        };
        forms::as_data(ItemKind::Definition(old.clone(), value), item, self.spelling.dialect).map(Some)
    }

    fn variable(&self, variable: &Variable) -> Name {
        Name::of_symbol(self.names.of_variable(variable).0)
    }

    fn variables(&self, variables: &[Variable]) -> Vec<Name> {
        variables.iter().map(|variable| self.variable(variable)).collect()
    }

    fn each(&self, all: &[Code]) -> Vec<Expr> {
        all.iter().map(|code| self.expr(code)).collect()
    }

    fn truth(&self, holds: bool) -> Kind {
        Kind::Constant(Constant::Written(Datum::atom(self.spelling.dialect.answer(holds))))
    }

    fn expr(&self, code: &Code) -> Expr {
        let kind = deeper(|| match &*code.node {
            Node::Constant(datum) => Kind::Constant(Constant::Written(datum.clone())),
            Node::Truth(holds) => self.truth(*holds),
            Node::Local(variable) => Kind::Name(self.variable(variable)),
            Node::Global(name) => Kind::Name(Name::of_symbol(self.names.of_global(name).0)),
            Node::Apply(operation, _) => unreachable!("the way out has replaced {operation:?}"),
            Node::Sign(sign, operands) => Kind::Operation(*sign, self.each(operands)),
            Node::Call(function, arguments) => Kind::Call(self.expr(function), self.each(arguments)),
            // With no true test it is undefined in every dialect.
            Node::Conditional(clauses) if clauses.is_empty() => {
                Kind::Conditional(vec![(self.truth(false).into(), self.truth(false).into())])
            }
            Node::Conditional(clauses) => Kind::Conditional(
                clauses.iter().map(|(test, value)| (self.expr(test), self.expr(value))).collect(),
            ),
            Node::Lambda(variables, body) => Kind::Lambda(self.variables(variables), self.expr(body)),
            Node::Label(variable, inner) => Kind::Label(self.variable(variable), self.expr(inner)),
            Node::Let(variables, values, body) => {
                Kind::Call(Kind::Lambda(self.variables(variables), self.expr(body)).into(), self.each(values))
            }
            Node::Prog(variables, statements) => {
                let statement = |statement: &Statement| match statement {
                    Statement::Label(label) => lisp704_core::Statement::Label(self.variable(label)),
                    Statement::Do(action) => lisp704_core::Statement::Do(self.statement(action)),
                };
                Kind::Prog(self.variables(variables), statements.iter().map(statement).collect())
            }
            Node::Assign(variable, value) => Kind::Assign(self.variable(variable), self.expr(value)),
            Node::Go(label) => Kind::Go(self.variable(label)),
            Node::Return(value) => Kind::Return(self.expr(value)),
        });
        Expr::new(kind, code.span)
    }

    fn statement(&self, action: &Code) -> Expr {
        let Some(clauses) = action.clauses_of_statement() else { return self.expr(action) };
        let clause = |(test, action): &(Code, Code)| (self.expr(test), deeper(|| self.statement(action)));
        Kind::Conditional(clauses.iter().map(clause).collect()).into()
    }
}
