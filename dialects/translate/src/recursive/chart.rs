//! One `prog`, read from its end: each statement is put before what follows it.

use lisp704_core::{Expr, Kind, Name, Statement, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Converter, is_program_feature, refusal};
use crate::build::{
    Carried, atom, call, constant, constant_truth, is_simple, lambda, references, substitute, truth,
    undefined,
};
use crate::listing::Entry;
use crate::names::{Renaming, relabel};

/// Statements in a row after which a new function starts, lest the nesting grow without bound.
const LONGEST_RUN: usize = 40;

struct Chart {
    /// What every function of the chart takes.
    variables: Vec<Name>,
    assignable: FxHashSet<Name>,
    /// The variables that may be assigned after the statement in hand.
    changing: FxHashSet<Name>,
    functions: FxHashMap<Name, Name>,
}

fn assigned(statements: &[Statement]) -> FxHashSet<Name> {
    let actions = statements
        .iter()
        .filter_map(|statement| if let Statement::Do(action) = statement { Some(action) } else { None });
    let names = actions
        .flat_map(Expr::descendants)
        .filter_map(|part| if let Kind::Assign(name, _) = part.kind() { Some(name) } else { None });
    names.cloned().collect()
}

/// Takes out the assignment that an expression does before anything else, as `null[x := cdr[x]]` does.
fn hoist(expr: &Expr) -> Option<(Expr, Expr)> {
    let first = match expr.kind() {
        Kind::Assign(name, _) => return Some((expr.clone(), name.clone().into())),
        Kind::Call(function, arguments) if function.as_name().is_some() => {
            arguments.iter().find(|argument| constant(argument).is_none())?
        }
        Kind::Operation(operator, operands) if !operator.is_connective() => {
            operands.iter().find(|operand| constant(operand).is_none())?
        }
        Kind::Operation(..) | Kind::Conditional(_) => *expr.children().first()?,
        _ => return None,
    };
    let (assignment, remainder) = deeper(|| hoist(first))?;
    Some((
        assignment,
        expr.map(
            |child| if child.identity() == first.identity() { remainder.clone() } else { child.clone() },
        ),
    ))
}

/// Whether the variable stands where it is sure to be evaluated, and outside every λ.
fn is_on_spine(expr: &Expr, variable: &Name) -> bool {
    match expr.kind() {
        Kind::Name(name) => name == variable,
        Kind::Call(_, arguments) => {
            arguments.iter().any(|argument| deeper(|| is_on_spine(argument, variable)))
        }
        Kind::Operation(operator, operands) if !operator.is_connective() => {
            operands.iter().any(|operand| deeper(|| is_on_spine(operand, variable)))
        }
        Kind::Operation(..) | Kind::Conditional(_) => {
            expr.children().first().is_some_and(|first| deeper(|| is_on_spine(first, variable)))
        }
        _ => false,
    }
}

fn called_name(expr: &Expr) -> Option<&Name> {
    if let Kind::Call(function, _) = expr.kind() { function.as_name() } else { None }
}

/// `substitute` for any number of variables, which all start as NIL.
fn with_nil_for(expr: &Expr, variables: &FxHashSet<&Name>) -> Expr {
    if expr.as_name().is_some_and(|name| variables.contains(name)) {
        return atom("NIL");
    }
    let hidden: FxHashSet<&Name> =
        expr.bound_names().iter().filter(|name| variables.contains(name)).collect();
    let fewer = (!hidden.is_empty()).then(|| variables - &hidden);
    expr.map(|child| with_nil_for(child, fewer.as_ref().unwrap_or(variables)))
}

/// Whether the statements only group others, with no label or `return` of their own.
fn is_sequence(lines: &[Statement]) -> bool {
    let returns = |action: &Expr| action.descendants().any(|part| matches!(part.kind(), Kind::Return(_)));
    lines.iter().all(|line| matches!(line, Statement::Do(action) if !returns(action)))
}

/// In how many ways control can pass the statement.
fn ways_on(action: &Expr, converter: &Converter<'_>) -> usize {
    match action.kind() {
        Kind::Go(_) | Kind::Return(_) => 0,
        Kind::Conditional(clauses) => {
            let falls_through =
                clauses.iter().all(|(test, _)| constant_truth(test, &converter.source.rules) != Some(true));
            clauses.iter().map(|(_, action)| deeper(|| ways_on(action, converter))).sum::<usize>()
                + usize::from(falls_through)
        }
        _ => 1,
    }
}

impl Converter<'_> {
    fn fresh_name(&mut self, wanted: &str) -> Name {
        self.fresh.name(wanted, |name| self.source.knows(name))
    }

    pub(super) fn prog(
        &mut self,
        whole: &Expr,
        variables: &[Name],
        statements: &[Statement],
        tail: bool,
    ) -> Carried {
        let (mut variables, outer) = (variables.to_vec(), self.bound.len());
        let statements = self.flatten(statements, &mut variables);
        let mut seen = FxHashSet::default();
        let free = whole.free_names();
        let enclosing =
            self.bound.iter().enumerate().filter(|&(index, name)| {
                index >= self.own || free.contains(name) || self.visible.contains(name)
            });
        let mut chart = Chart {
            variables: enclosing
                .map(|(_, name)| name)
                .chain(&variables)
                .filter(|name| seen.insert(*name))
                .cloned()
                .collect(),
            assignable: [if tail { &self.bound[self.own..] } else { &[] }, &variables]
                .concat()
                .into_iter()
                .collect(),
            changing: FxHashSet::default(),
            functions: FxHashMap::default(),
        };
        let all = Expr::from(Kind::Prog(Vec::new(), statements.clone()));
        let targets: FxHashSet<&Name> = all
            .descendants()
            .filter_map(|part| if let Kind::Go(label) = part.kind() { Some(label) } else { None })
            .collect();
        // Of a repeated label the first counts.
        let mut branch_points = FxHashMap::default();
        for (index, statement) in statements.iter().enumerate() {
            if let Statement::Label(label) = statement
                && targets.contains(label)
                && !chart.functions.contains_key(label)
            {
                let function = self.fresh_name(&format!("{}_{}", self.stem, label.symbol()));
                chart.functions.insert(label.clone(), function.clone());
                branch_points.insert(index, function);
            }
        }
        let first_label = branch_points.keys().copied().min().unwrap_or(statements.len());
        chart.changing = assigned(&statements[first_label..]);
        self.bound.extend_from_slice(&variables);
        let order: FxHashMap<Name, usize> = chart.variables.iter().cloned().zip(0..).collect();
        let mut next = atom("NIL");
        for (index, statement) in statements.iter().enumerate().rev() {
            if index % LONGEST_RUN == LONGEST_RUN - 1 {
                // Nothing else goes here, so it needs only the variables that it uses.
                let mut used = next.free_names();
                used.extend(chart.variables.iter().filter(|name| self.visible.contains(name)).cloned());
                used.retain(|name| order.contains_key(name));
                used.sort_by_key(|name| order[name]);
                used.dedup();
                next = self.branch_point(None, next, &used);
            }
            chart.changing.extend(assigned(std::slice::from_ref(statement)));
            next = match statement {
                Statement::Do(action) => self.statement(action, next, &chart)?,
                Statement::Label(_) if let Some(function) = branch_points.remove(&index) => {
                    self.branch_point(Some(function), next, &chart.variables)
                }
                Statement::Label(_) => next,
            };
        }
        self.bound.truncate(outer);
        let called: FxHashSet<&Name> = next.descendants().filter_map(called_name).collect();
        let (called, others): (Vec<&Name>, Vec<&Name>) =
            variables.iter().partition(|own| called.contains(own) || self.visible.contains(own));
        let next = with_nil_for(&next, &others.into_iter().collect());
        Ok(called.into_iter().fold(next, |next, variable| self.bind(variable, atom("NIL"), next)))
    }

    /// Makes a `prog` that stands as a statement part of the one around it.
    fn flatten(&mut self, statements: &[Statement], variables: &mut Vec<Name>) -> Vec<Statement> {
        let mut flat = Vec::new();
        for statement in statements {
            let Statement::Do(action) = statement else {
                flat.push(statement.clone());
                continue;
            };
            let Kind::Prog(inner, lines) = action.kind() else {
                flat.push(statement.clone());
                continue;
            };
            let mut renaming = Renaming::default();
            renaming
                .variables
                .extend(inner.iter().map(|name| (name.clone(), self.fresh_name(name.symbol()))));
            let own = lines
                .iter()
                .filter_map(|line| if let Statement::Label(label) = line { Some(label) } else { None });
            let labels: FxHashMap<&Name, Name> =
                own.map(|label| (label, self.fresh_name(&format!("inner_{}", label.symbol())))).collect();
            let renamed = relabel(&renaming.expression(action, &mut Vec::new()), &mut |label| {
                labels.get(label).unwrap_or(label).clone()
            });
            let end = self.fresh_name("done");
            if let Kind::Prog(inner, lines) = renamed.map(|line| leaving_by(line, &end)).kind() {
                variables.extend_from_slice(inner);
                flat.extend(
                    inner.iter().map(|name| Statement::Do(Kind::Assign(name.clone(), atom("NIL")).into())),
                );
                flat.extend(deeper(|| self.flatten(lines, variables)));
                flat.push(Statement::Label(end));
            }
        }
        flat
    }

    /// Defines a function that does `body`, and gives the call of it.
    fn branch_point(&mut self, name: Option<Name>, body: Expr, variables: &[Name]) -> Expr {
        let name = name.unwrap_or_else(|| self.fresh_name(&format!("{}_next", self.stem)));
        self.made.push(Entry::definition(name.clone(), lambda(variables.to_vec(), body), ""));
        call(name, references(variables))
    }

    /// `next`, with the variable having the value.
    fn bind(&self, variable: &Name, value: Expr, next: Expr) -> Expr {
        let uses = next.descendants().filter(|part| part.as_name() == Some(variable)).count();
        let is_called = next.descendants().any(|part| called_name(part) == Some(variable));
        let can_move = constant(&value).is_some() && is_simple(&value)
            || uses == 1 && is_on_spine(&next, variable) && !self.has_effects;
        if can_move && !is_called && !self.visible.contains(variable) {
            substitute(&next, &[(variable, &value)])
        } else {
            call(lambda(vec![variable.clone()], next), vec![value])
        }
    }

    /// An expression of a statement after which the `prog` goes on.
    fn operand(&mut self, expr: &Expr, chart: &Chart) -> Carried {
        match self.callers.kept(expr, &chart.changing) {
            Some(closure) => Err(refusal("a λ that may outlive an assignment to its variable", closure)),
            None => self.expression(expr, false),
        }
    }

    fn statement(&mut self, action: &Expr, mut next: Expr, chart: &Chart) -> Carried {
        let hoisted = match action.kind() {
            Kind::Assign(_, value) | Kind::Return(value) => {
                hoist(value).map(|(first, value)| (first, action.map(|_| value.clone())))
            }
            _ => hoist(action),
        };
        if let Some((first, remainder)) = hoisted {
            let after = deeper(|| self.statement(&remainder, next, chart))?;
            return deeper(|| self.statement(&first, after, chart));
        }
        Ok(match action.kind() {
            Kind::Go(label) => match chart.functions.get(label) {
                Some(function) => call(function.clone(), references(&chart.variables)),
                None if self.progs > 1 => {
                    return Err(refusal("a `go` out of a prog that is no statement", action));
                }
                None => undefined(),
            },
            Kind::Return(value) => self.expression(value, false)?,
            Kind::Assign(name, value) if chart.assignable.contains(name) => {
                let value = self.operand(value, chart)?;
                self.bind(name, value, next)
            }
            Kind::Prog(variables, lines) if variables.is_empty() && is_sequence(lines) => action
                .children()
                .into_iter()
                .rev()
                .try_fold(next, |next, line| deeper(|| self.statement(line, next, chart)))?,
            Kind::Conditional(clauses) => {
                let is_short = is_simple(&next)
                    || matches!(next.kind(), Kind::Call(function, arguments) if is_simple(function) && arguments.iter().all(is_simple));
                if ways_on(action, self) > 1 && !is_short {
                    next = self.branch_point(None, next, &chart.variables);
                }
                deeper(|| self.conditional(clauses, next, chart))?
            }
            _ if constant(action).is_some() => next,
            _ => {
                let value = if action.descendants().any(is_program_feature) {
                    self.operand(action, chart)?
                } else {
                    action.clone()
                };
                call(lambda(vec![self.fresh_name("dropped")], next), vec![value])
            }
        })
    }

    fn conditional(&mut self, clauses: &[(Expr, Expr)], next: Expr, chart: &Chart) -> Carried {
        let (mut converted, mut otherwise) = (Vec::new(), Some(next.clone()));
        for (index, (test, action)) in clauses.iter().enumerate() {
            if hoist(test).is_some() {
                otherwise = Some(self.statement(
                    &Kind::Conditional(clauses[index..].to_vec()).into(),
                    next,
                    chart,
                )?);
                break;
            }
            converted.push((self.expression(test, false)?, self.statement(action, next.clone(), chart)?));
            if constant_truth(test, &self.source.rules) == Some(true) {
                otherwise = None;
                break;
            }
        }
        match otherwise.as_ref().map(Expr::kind) {
            Some(Kind::Conditional(more)) => converted.extend_from_slice(more),
            _ => converted.extend(otherwise.map(|next| (truth(true), next))),
        }
        Ok(Kind::Conditional(converted).into())
    }
}

/// Turns the `return` of an inner `prog` into its expression followed by a `go` to the end.
fn leaving_by(action: &Expr, end: &Name) -> Expr {
    match action.kind() {
        Kind::Return(value) => Kind::Prog(
            Vec::new(),
            vec![Statement::Do(value.clone()), Statement::Do(Kind::Go(end.clone()).into())],
        )
        .into(),
        Kind::Conditional(_) => action.map(|part| leaving_by(part, end)),
        _ => action.clone(),
    }
}
