//! Taking a program along a way: its constants are encoded, and its operations are replaced.

use lisp704_core::text::Sources;
use lisp704_core::{Diagnostic, Dialect, Expr, ItemKind, Kind, Name, Operator, Options};
use rustc_hash::FxHashSet;

use super::Way;
use crate::build::{Operation, call, constant, is_simple, is_true, joined, mark, marked, substitute, truth};
use crate::listing::{Entry, Listing};

#[derive(Clone, Copy)]
pub(crate) enum Direction {
    In,
    Out(&'static dyn Dialect),
}

struct Rewriter {
    way: Way,
    direction: Direction,
    helpers: Vec<Entry>,
}

pub(crate) fn follow(listing: &mut Listing, way: Way, direction: Direction) -> Result<(), Vec<Diagnostic>> {
    let dialect = if let Direction::Out(dialect) = direction { dialect } else { &lisp704_lisp::Lisp };
    let prelude =
        Listing::read(dialect, &Options::default(), &mut Sources::default(), "prelude", way.prelude)?;
    let mut rewriter = Rewriter { way, direction, helpers: prelude.entries };
    let mut helpers = rewriter.helpers.clone();
    for helper in &mut helpers {
        if let ItemKind::Definition(name, value) = &mut helper.kind {
            (*name, *value) = (rewriter.far_name(name), rewriter.adopt(value, &[]));
        }
    }
    rewriter.helpers = helpers.clone();
    listing.change(|expr| rewriter.expression(expr));
    if let Some(predicate) = way.is_encoding.map(|name| rewriter.far_name(&Name::new(name))) {
        listing.entries.iter_mut().for_each(|entry| confine_law(entry, &predicate));
    }
    let mut used: FxHashSet<Name> = listing.free_names().collect();
    for _ in 0..helpers.len() {
        for (name, value) in helpers.iter().filter_map(Entry::defined) {
            if used.contains(name) {
                used.extend(value.free_names());
            }
        }
    }
    helpers.retain(|helper| helper.defined().is_some_and(|(name, _)| used.contains(name)));
    listing.prepend(helpers);
    Ok(())
}

/// A law speaks of the source's expressions, so on the far side it is claimed of their encodings only.
fn confine_law(entry: &mut Entry, is_encoding: &Name) {
    entry.change_law(|index, variables, condition| {
        if index > 0 {
            return condition.clone();
        }
        let mut tests: Vec<Expr> =
            variables.iter().map(|it| call(is_encoding.clone(), vec![it.clone().into()])).collect();
        match condition.kind() {
            Kind::Operation(Operator::And, others) => tests.extend_from_slice(others),
            _ if is_true(condition) => {}
            _ => tests.push(condition.clone()),
        }
        joined(Operator::And, tests)
    });
}

impl Rewriter {
    /// What a name of the prelude is called in the program.
    fn far_name(&self, name: &Name) -> Name {
        let (helper, other) = match self.direction {
            Direction::In => (mark::WAY_IN, mark::OPERATION),
            Direction::Out(_) => (mark::WAY_OUT, mark::TARGET),
        };
        let is_helper = self
            .helpers
            .iter()
            .filter_map(Entry::defined)
            .any(|(own, _)| own.symbol().trim_start_matches(helper) == name.symbol());
        marked(if is_helper { helper } else { other }, name.symbol())
    }

    /// A definition of the prelude, with its global names marked and no place in any source.
    fn adopt(&self, expr: &Expr, variables: &[Name]) -> Expr {
        match expr.kind() {
            Kind::Name(name) if !variables.contains(name) => self.far_name(name).into(),
            Kind::Lambda(variables, _) => expr.map(|body| self.adopt(body, variables)),
            Kind::Constant(_)
                if matches!(self.direction, Direction::In)
                    && constant(expr).is_some_and(|datum| datum.is("T")) =>
            {
                truth(true)
            }
            _ => expr.map(|child| self.adopt(child, variables)),
        }
        .kind()
        .clone()
        .into()
    }

    fn apply(&self, operation: Operation, arguments: Vec<Expr>) -> Expr {
        let spelling = (self.way.function)(operation);
        if spelling == "=" {
            return Kind::Operation(Operator::Equal, arguments).into();
        }
        let name = self.far_name(&Name::new(spelling));
        let definition = self
            .helpers
            .iter()
            .filter_map(Entry::defined)
            .find(|(own, _)| **own == name && self.way.in_place.contains(&spelling));
        if let Some(Kind::Lambda(variables, body)) = definition.map(|(_, value)| value.kind()) {
            let is_used_once =
                |variable| body.descendants().filter(|part| part.as_name() == Some(variable)).count() == 1;
            let values: Vec<_> = variables.iter().zip(&arguments).collect();
            if values.iter().all(|&(variable, argument)| is_simple(argument) || is_used_once(variable)) {
                return substitute(body, &values);
            }
        }
        call(name, arguments)
    }

    fn expression(&self, expr: &Expr) -> Expr {
        if let Some(datum) = constant(expr) {
            return (self.way.encode)(datum).into();
        }
        let changed = expr.map(|child| self.expression(child));
        match changed.kind() {
            Kind::Call(function, arguments) if let Some(operation) = Operation::named(function) => {
                self.apply(operation, arguments.clone())
            }
            Kind::Operation(Operator::Not, operands)
                if let Kind::Operation(Operator::Equal, sides) = operands[0].kind() =>
            {
                Kind::Operation(Operator::NotEqual, sides.clone()).into()
            }
            Kind::Operation(operator @ (Operator::And | Operator::Or), operands) => {
                let all = operands.iter().flat_map(|operand| match operand.kind() {
                    Kind::Operation(inner, more) if inner == operator && more.len() < 8 => more.clone(),
                    _ => vec![operand.clone()],
                });
                Kind::Operation(*operator, all.collect()).into()
            }
            _ => changed,
        }
    }
}
