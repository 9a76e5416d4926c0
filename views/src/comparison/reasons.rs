//! Saying which rule made the dialects differ.

use std::collections::HashMap;

use lisp704_core::inner::steps::{Moment, Watcher};
use lisp704_core::{Arguments, Elementary, Machine, Mode, Role, Scope, Value};

use super::agreement::Speller;
use super::{Cell, Status};
use crate::DialectName;

/// How far a reduction is followed, and how much of each value is compared on the way.
const MOST_STEPS: usize = 3000;
const LONGEST_VALUE: usize = 200;

/// An elementary function with its arguments, in the common spelling.
type Question = (String, Vec<String>);

/// What the elementary functions gave in one dialect's reduction of one item.
pub(super) struct Applications {
    dialect: DialectName,
    speller: Speller,
    steps: usize,
    order: Vec<Question>,
    answers: HashMap<Question, (&'static Elementary, Option<String>)>,
}

impl Applications {
    pub(super) fn new(dialect: DialectName, speller: Speller) -> Self {
        Self { dialect, speller, steps: 0, order: Vec::new(), answers: HashMap::new() }
    }
}

impl Watcher for Applications {
    fn see(&mut self, _moment: &mut Moment<'_, '_>) -> bool {
        self.steps += 1;
        self.steps < MOST_STEPS
    }

    fn applied(
        &mut self,
        machine: &Machine,
        function: &'static Elementary,
        arguments: &[Value],
        value: Option<Value>,
    ) {
        let spell =
            |value: &Value| self.speller.spell(self.dialect.dialect(), machine.tree(*value), LONGEST_VALUE);
        let name = if function.role == Role::Predicate {
            function.name.to_owned()
        } else {
            format!("{:?}", function.role)
        };
        let question = (name, arguments.iter().map(spell).collect::<Vec<_>>());
        self.answers.entry(question.clone()).or_insert((function, value.as_ref().map(spell)));
        self.order.push(question);
    }

    fn patience(&self) -> u64 {
        0
    }
}

/// Gathers the dialects that have the same key, and keeps what the first of them says.
fn grouped<K: PartialEq, T>(entries: impl Iterator<Item = (DialectName, K, T)>) -> Vec<(String, T)> {
    let mut groups: Vec<(String, K, T)> = Vec::new();
    for (dialect, key, said) in entries {
        match groups.iter_mut().find(|group| group.1 == key) {
            Some(group) => group.0 += &format!(", {dialect}"),
            None => groups.push((dialect.to_string(), key, said)),
        }
    }
    groups.into_iter().map(|(dialects, _, said)| (dialects, said)).collect()
}

/// "lisp, memo8: the reason", for each reason why there is no value.
pub(super) fn failures(dialects: &[DialectName], cells: &[Cell]) -> Vec<String> {
    let reasons = dialects
        .iter()
        .zip(cells)
        .filter_map(|(&dialect, cell)| Some((dialect, cell.reason.as_ref()?, cell.reason.as_ref()?)));
    grouped(reasons).into_iter().map(|(dialects, reason)| format!("{dialects}: {reason}")).collect()
}

/// Why a law does not hold in each dialect where it does not.
pub(super) fn counterexamples(dialects: &[DialectName], cells: &[Cell]) -> String {
    let found = dialects.iter().zip(cells).filter_map(|(&dialect, cell)| {
        let case = cell.search.as_ref()?.counterexample.as_ref()?;
        let said = format!("for {}, {}", case.bindings, case.findings().join(" and "));
        Some((dialect, said.clone(), said))
    });
    let lines = grouped(found).into_iter().map(|(dialects, said)| format!("{dialects}: {said}"));
    lines.chain(failures(dialects, cells)).collect::<Vec<_>>().join("; ")
}

/// The first elementary function that gave different values for the same arguments.
fn divergence(seen: &[Applications]) -> Vec<String> {
    let rules = |question: &Question| {
        let values = seen.iter().filter_map(|own| match own.answers.get(question)? {
            (function, Some(value)) => Some((own.dialect, value, *function)),
            _ => None,
        });
        Some(grouped(values)).filter(|groups| groups.len() > 1)
    };
    let first = seen.iter().flat_map(|own| &own.order).find_map(rules).unwrap_or_default();
    first
        .into_iter()
        .map(|(dialects, function)| format!("{dialects}: {} {}", function.name, function.meaning))
        .collect()
}

/// One line on why the cells of a row differ.
pub(super) fn explain(cells: &[Cell], seen: &[Applications]) -> String {
    let dialects: Vec<DialectName> = seen.iter().map(|own| own.dialect).collect();
    let mut parts = divergence(seen);
    let has_diverged = !parts.is_empty();
    parts.extend(failures(&dialects, cells));
    let failed = || {
        seen.iter().zip(cells).filter(|(_, cell)| matches!(cell.status, Status::Undefined | Status::Limit))
    };
    for (own, _) in seen.iter().zip(cells).filter(|(_, cell)| cell.status == Status::Value && !has_diverged) {
        let rules = own.dialect.dialect().rules(Mode::default());
        let failed_elsewhere = |(other, cell): (&Applications, &Cell)| {
            cell.status == Status::Limit
                || other
                    .order
                    .last()
                    .is_some_and(|last| other.answers[last].1.is_none() && !own.answers.contains_key(last))
        };
        if rules.arguments == Arguments::Substituted && failed().any(failed_elsewhere) {
            parts.push(format!("{}: an argument is evaluated only if it is used", own.dialect));
        } else if rules.scope == Scope::Dynamic
            && (parts.is_empty()
                || failed().any(|(_, cell)| cell.reason.iter().any(|why| why.ends_with("unbound"))))
        {
            parts.push(format!("{}: variables are dynamic, and NIL is false", own.dialect));
        }
    }
    if parts.is_empty() {
        "each dialect reads the constants as its own kind of expression".to_owned()
    } else {
        parts.join("; ")
    }
}
