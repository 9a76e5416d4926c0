//! Making a statement of every assignment, `go` and `return`.
//!
//! The body of a function becomes one flat `prog`, with a new variable for each value that must be kept
//! meanwhile. So `cons[car[v]; v := A]` becomes `t := car[v]; v := A; return[cons[t; v]]`.

use lisp704_core::{Expr, Kind, Name, Operator, Statement, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

use super::is_program_feature;
use crate::build::{atom, constant, not, truth, undefined};
use crate::names::{Fresh, Renaming};

/// A `prog` that has become a part of the flat one.
struct Inner {
    labels: FxHashMap<Name, Name>,
    result: Name,
    end: Name,
}

struct Spiller<'a> {
    fresh: &'a mut Fresh,
    /// The names that may be called without meaning a connective.
    defined: &'a FxHashSet<Name>,
    variables: Vec<Name>,
    statements: Vec<Statement>,
    progs: Vec<Inner>,
}

/// Whether evaluating it may assign or jump. What a closure does when it is called does not count.
fn acts(expr: &Expr) -> bool {
    deeper(|| match expr.kind() {
        Kind::Lambda(..) => false,
        Kind::Call(function, arguments) if let Kind::Lambda(_, body) = function.kind() => {
            acts(body) || arguments.iter().any(acts)
        }
        _ => is_program_feature(expr) || expr.children().into_iter().any(acts),
    })
}

/// An expression that is the whole of an item, or of a function's body.
pub(super) fn flattened(body: &Expr, fresh: &mut Fresh, defined: &FxHashSet<Name>) -> Expr {
    let mut spiller =
        Spiller { fresh, defined, variables: Vec::new(), statements: Vec::new(), progs: Vec::new() };
    let value = spiller.value(body);
    if !acts(body) {
        return value;
    }
    spiller.emit(Kind::Return(value));
    Expr::new(Kind::Prog(spiller.variables, spiller.statements), body.span)
}

impl Spiller<'_> {
    fn emit(&mut self, action: impl Into<Expr>) {
        self.statements.push(Statement::Do(action.into()));
    }

    fn label(&mut self) -> Name {
        self.fresh.name("part", |_| false)
    }

    fn variable(&mut self, wanted: &str) -> Name {
        self.variables.push(self.fresh.name(wanted, |_| false));
        self.variables[self.variables.len() - 1].clone()
    }

    /// Evaluates an expression now, into a variable that nothing else changes.
    fn kept(&mut self, expr: &Expr) -> Expr {
        let value = self.value(expr);
        if constant(&value).is_some() {
            return value;
        }
        let variable = self.variable("kept");
        self.emit(Kind::Assign(variable.clone(), value));
        variable.into()
    }

    /// The same binder with new variables, which are the flat `prog`'s.
    fn renamed(&mut self, binder: &Expr) -> Expr {
        let mut renaming = Renaming::default();
        for name in binder.bound_names() {
            if !renaming.variables.contains_key(name) {
                renaming.variables.insert(name.clone(), self.variable(name.symbol()));
            }
        }
        renaming.expression(binder, &mut Vec::new())
    }

    /// Adds the statements that the expression needs, and gives what is then left of it.
    fn value(&mut self, expr: &Expr) -> Expr {
        deeper(|| match expr.kind() {
            Kind::Lambda(..) | Kind::Label(..) => {
                expr.map(|inner| flattened(inner, self.fresh, self.defined))
            }
            _ if !acts(expr) => expr.map(|child| self.value(child)),
            Kind::Assign(name, value) => {
                let value = self.value(value);
                self.emit(Expr::new(Kind::Assign(name.clone(), value), expr.span));
                name.clone().into()
            }
            Kind::Go(label) => {
                let place = self.progs.iter().rev().find_map(|prog| prog.labels.get(label)).cloned();
                self.emit(place.map_or_else(|| Kind::Return(undefined()), Kind::Go));
                atom("NIL")
            }
            Kind::Return(value) => {
                match self.progs.last().map(|prog| (prog.result.clone(), prog.end.clone())) {
                    Some((result, end)) => self.finish(value, &result, &end),
                    None => self.emit(Kind::Return(undefined())),
                }
                atom("NIL")
            }
            Kind::Prog(..) => self.prog(expr),
            Kind::Conditional(clauses) => self.conditional(clauses, false),
            Kind::Operation(sign, operands) if sign.is_connective() => self.connective(*sign, operands),
            Kind::Call(function, operands)
                if let Some(sign) = function
                    .as_name()
                    .filter(|name| !self.defined.contains(name))
                    .and_then(Operator::connective)
                    && sign.admits(operands.len()) =>
            {
                self.connective(sign, operands)
            }
            Kind::Call(function, arguments) if matches!(function.kind(), Kind::Lambda(own, _) if own.len() == arguments.len()) =>
            {
                let (values, function): (Vec<Expr>, _) =
                    (arguments.iter().map(|it| self.kept(it)).collect(), self.renamed(function));
                // Of a repeated name the first counts.
                for (variable, value) in function.bound_names().iter().zip(values).rev() {
                    self.emit(Kind::Assign(variable.clone(), value));
                }
                self.value(function.children()[0])
            }
            _ => self.operands(expr),
        })
    }

    /// A call or a sign. Whatever comes before the last part that acts is kept from it.
    fn operands(&mut self, expr: &Expr) -> Expr {
        let parts = expr.children();
        let last = parts.iter().rposition(|part| acts(part)).unwrap_or(0);
        let is_assigned = |name: &Name| {
            expr.descendants().any(|part| matches!(part.kind(), Kind::Assign(own, _) if own == name))
        };
        let mut indices = 0..;
        expr.map(|part| match indices.next() {
            Some(0)
                if matches!(expr.kind(), Kind::Call(..))
                    && part.as_name().is_some_and(|name| !is_assigned(name)) =>
            {
                part.clone()
            }
            Some(index) if index < last => self.kept(part),
            _ => self.value(part),
        })
    }

    fn finish(&mut self, value: &Expr, result: &Name, end: &Name) {
        let value = self.value(value);
        self.emit(Kind::Assign(result.clone(), value));
        self.emit(Kind::Go(end.clone()));
    }

    fn connective(&mut self, sign: Operator, operands: &[Expr]) -> Expr {
        let Some((last, others)) = operands.split_last().filter(|_| sign != Operator::Not) else {
            return not(self.value(&operands[0]));
        };
        let decided = atom(if sign == Operator::And { "F" } else { "T" });
        let clause = |test: &Expr| {
            (if sign == Operator::Or { test.clone() } else { not(test.clone()) }, decided.clone())
        };
        self.conditional(
            &others.iter().map(clause).chain([(truth(true), last.clone())]).collect::<Vec<_>>(),
            false,
        )
    }

    /// A conditional that is a statement may find no true test.
    fn conditional(&mut self, clauses: &[(Expr, Expr)], is_statement: bool) -> Expr {
        let (result, end) = (self.variable("result"), self.label());
        for (test, value) in clauses {
            let (fails, next) = (not(self.value(test)), self.label());
            self.emit(Kind::Conditional(vec![(fails, Kind::Go(next.clone()).into())]));
            if is_statement {
                deeper(|| self.statement(value));
                self.emit(Kind::Go(end.clone()));
            } else {
                self.finish(value, &result, &end);
            }
            self.statements.push(Statement::Label(next));
        }
        if !is_statement {
            self.emit(Kind::Return(undefined()));
        }
        self.statements.push(Statement::Label(end));
        result.into()
    }

    fn statement(&mut self, action: &Expr) {
        match action.kind() {
            Kind::Conditional(clauses) => _ = self.conditional(clauses, true),
            Kind::Assign(..) => _ = self.value(action),
            _ => _ = self.kept(action),
        }
    }

    fn prog(&mut self, whole: &Expr) -> Expr {
        let renamed = self.renamed(whole);
        let Kind::Prog(variables, statements) = renamed.kind() else { return undefined() };
        let (mut labels, result, end) = (FxHashMap::default(), self.variable("result"), self.label());
        for statement in statements {
            if let Statement::Label(label) = statement {
                labels.insert(label.clone(), self.fresh.name(label.symbol(), |_| false));
            }
        }
        variables.iter().for_each(|variable| self.emit(Kind::Assign(variable.clone(), atom("NIL"))));
        self.progs.push(Inner { labels: labels.clone(), result: result.clone(), end: end.clone() });
        for statement in statements {
            match statement {
                Statement::Label(label) => self.statements.push(Statement::Label(labels[label].clone())),
                Statement::Do(action) => self.statement(action),
            }
        }
        self.progs.pop();
        self.emit(Kind::Assign(result.clone(), atom("NIL")));
        self.statements.push(Statement::Label(end));
        result.into()
    }
}
