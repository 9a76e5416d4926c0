//! Functions as data, where the target could not hold them or could not tell them from data.
//!
//! Such a function becomes the list (CLOSURE, name, value, …), with the values of its free variables,
//! and its λ a definition that takes those first. A call that may meet one looks at the name.
//! All other functions stay as they are.

mod choice;
mod helpers;

use std::collections::BTreeMap;

use lisp704_core::{Datum, Expr, Kind, Name, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::build::{
    Operation, any_of, atom, call, conditional, in_place_of, is_true, is_variadic, lambda, mark, marked,
    own_variables, references, truth,
};
use crate::flow::Flow;
use crate::flow::kinds::FUNCTION;
use crate::listing::{Entry, Listing};
use crate::vocabulary::Vocabulary;
use choice::{as_call, carried, choose};
use helpers::{caller, element, guarded, is_closure};

/// The number of arguments of a call; `None` if they are given as a list.
type Count = Option<usize>;

/// How a function that has become data is called.
struct Lifted {
    tag: String,
    name: Name,
    carried: Vec<Name>,
}

struct Converter<'a> {
    flow: &'a Flow<'a>,
    /// The functions that become data.
    chosen: FxHashSet<usize>,
    /// The atom that their lists begin with. The program does not mention it, and so cannot forge one.
    marker: String,
    lifted: FxHashMap<usize, Lifted>,
    /// The chosen functions that keep their definitions, by name.
    named: FxHashMap<Name, usize>,
    used_undefined: FxHashSet<Name>,
    /// What each kind of call may enter.
    callees: BTreeMap<Count, Vec<usize>>,
    made: Vec<Entry>,
}

/// False if there was nothing to do.
pub(crate) fn convert(listing: &mut Listing, flow: &Flow<'_>, target: &Vocabulary) -> bool {
    let chosen = choose(listing, flow, target);
    let is_about_functions =
        |(operation, _)| matches!(operation, Operation::Data | Operation::IsClosure | Operation::IsVariadic);
    if chosen.is_empty() && !listing.parts().filter_map(Operation::of_call).any(is_about_functions) {
        return false;
    }
    let (mentioned, counts) = (listing.mentioned(), listing.definition_counts());
    let marker = (0..)
        .map(|stars| format!("CLOSURE{}", "*".repeat(stars)))
        .find(|it| !mentioned.contains(&Name::new(it)));
    let mut converter = Converter {
        flow,
        chosen,
        marker: marker.unwrap_or_default(),
        lifted: FxHashMap::default(),
        named: FxHashMap::default(),
        used_undefined: listing.names_used_undefined(),
        callees: BTreeMap::new(),
        made: Vec::new(),
    };
    let mut tags = FxHashMap::default();
    for entry in &listing.entries {
        let own = entry
            .defined()
            .filter(|(name, value)| counts[name] == 1 && matches!(value.kind(), Kind::Lambda(..)));
        converter.name_functions(entry, own, &mut tags);
    }
    for entry in &mut listing.entries {
        let keeps_definition = entry.defined().is_some_and(|(name, _)| converter.named.contains_key(name));
        entry.map(|expr| {
            if keeps_definition {
                expr.map(|body| converter.expression(body))
            } else {
                converter.expression(expr)
            }
        });
    }
    let helpers = converter.helpers(listing);
    listing.prepend(helpers);
    true
}

impl Converter<'_> {
    fn is_chosen(&self, expr: &Expr) -> bool {
        self.flow.functions_of(expr).any(|function| self.chosen.contains(&function))
    }

    /// Names the chosen functions of an item after it. `tags` counts the uses of each stem.
    fn name_functions(
        &mut self,
        entry: &Entry,
        own: Option<(&Name, &Expr)>,
        tags: &mut FxHashMap<String, usize>,
    ) {
        let stem = entry.defined().map_or("LAMBDA", |(name, _)| {
            name.symbol().trim_start_matches(|sign: char| !sign.is_alphabetic())
        });
        let mut labels = FxHashMap::default();
        for part in entry.expressions().into_iter().flat_map(Expr::descendants) {
            if let Kind::Label(_, inner) = part.kind() {
                labels.insert(inner.identity(), part);
            }
            let function =
                self.flow.functions_of(part).next().filter(|_| matches!(part.kind(), Kind::Lambda(..)));
            let Some(function) = function.filter(|function| self.chosen.contains(function)) else { continue };
            let own = own.filter(|(_, value)| value.identity() == part.identity()).map(|(name, _)| name);
            let mut tag = stem.to_owned();
            while own.is_none() && tag == stem || tags.insert(format!(" {tag}"), 0).is_some() {
                let count = tags.entry(stem.to_owned()).or_default();
                *count += 1;
                tag = format!("{stem}_{count}");
            }
            let whole = labels.get(&part.identity()).copied().unwrap_or(part);
            let carried = carried(whole, self.flow).into_iter().filter_map(Expr::as_name).cloned().collect();
            self.named.extend(own.map(|name| (name.clone(), function)));
            let name = own.cloned().unwrap_or_else(|| marked(mark::LIFTED, &tag));
            self.lifted.insert(function, Lifted { tag, name, carried });
        }
    }

    /// The list that stands for a function.
    fn closure(&self, function: usize) -> Expr {
        let Lifted { tag, carried, .. } = &self.lifted[&function];
        if carried.is_empty() {
            return Datum::list([&self.marker, tag].map(|name| Datum::atom(name)), Datum::atom("NIL")).into();
        }
        let elements = [atom(&self.marker), atom(tag)].into_iter().chain(references(carried));
        elements.rfold(atom("NIL"), |rest, first| Operation::Combine.on(vec![first, rest]))
    }

    fn lift(&mut self, function: usize, label: Option<&Name>) -> Expr {
        let whole = &self.flow.functions[function];
        let (mut body, closure) = (self.expression(whole.children()[0]), self.closure(function));
        let Lifted { name, carried, .. } = &self.lifted[&function];
        let (own, mut variables) = (whole.bound_names(), carried.clone());
        variables.extend_from_slice(own);
        if let Some(label) = label.filter(|label| whole.free_names().contains(label)) {
            body = call(lambda(vec![label.clone()], body), vec![closure.clone()]);
        }
        self.made.push(Entry::definition(name.clone(), lambda(variables, body), ""));
        closure
    }

    /// What a test of functions answers, if it always answers the same.
    fn settled(&self, test: &Expr) -> Option<bool> {
        let (Operation::IsClosure | Operation::IsVariadic, [x]) = Operation::of_call(test)? else {
            return None;
        };
        (!self.is_chosen(x)).then(|| self.flow.may_be(x, FUNCTION))
    }

    fn expression(&mut self, expr: &Expr) -> Expr {
        let function = self.flow.functions_of(expr).next().filter(|function| self.chosen.contains(function));
        let converted = match (expr.kind(), function, as_call(expr)) {
            (Kind::Lambda(..), Some(function), _) => self.lift(function, None),
            (Kind::Label(name, _), Some(function), _) => self.lift(function, Some(name)),
            (Kind::Name(name), Some(function), _) if self.is_named(expr) => {
                match self.used_undefined.contains(name) {
                    true => call(lambda(own_variables(1), self.closure(function)), vec![expr.clone()]),
                    false => self.closure(function),
                }
            }
            (_, _, Some((function, count, arguments))) => self.call(function, count, arguments),
            (Kind::Call(..), ..) if let Some((operation, arguments)) = Operation::of_call(expr) => {
                self.operation(operation, arguments)
            }
            (Kind::Conditional(clauses), ..) => {
                let mut kept = Vec::new();
                for (test, value) in clauses {
                    match self.settled(test) {
                        Some(false) => {}
                        Some(true) => {
                            kept.push((truth(true), deeper(|| self.expression(value))));
                            break;
                        }
                        None => kept.push(deeper(|| (self.expression(test), self.expression(value)))),
                    }
                }
                match &kept[..] {
                    [(test, only)] if clauses.len() > 1 && is_true(test) => only.clone(),
                    _ => conditional(kept),
                }
            }
            _ => return expr.map(|child| self.expression(child)),
        };
        in_place_of(expr, &converted)
    }

    fn is_named(&self, expr: &Expr) -> bool {
        self.flow.global(expr).is_some_and(|name| self.named.contains_key(name))
    }

    fn each(&mut self, all: &[Expr]) -> Vec<Expr> {
        all.iter().map(|expr| deeper(|| self.expression(expr))).collect()
    }

    fn call(&mut self, function: &Expr, count: Count, arguments: &[Expr]) -> Expr {
        if self.is_named(function) {
            return call(function.clone(), self.each(arguments));
        }
        let mut parts = self.each(std::slice::from_ref(function));
        parts.extend(self.each(arguments));
        if !self.is_chosen(function) {
            return call(parts.remove(0), parts);
        }
        let accepts = |&callee: &usize| {
            let callee = &self.flow.functions[callee];
            (!is_variadic(callee)).then(|| callee.bound_names().len()) == count
        };
        self.callees.entry(count).or_default().extend(self.flow.functions_of(function).filter(accepts));
        call(caller(count), parts)
    }

    fn operation(&mut self, operation: Operation, arguments: &[Expr]) -> Expr {
        let (is_data, mut converted) = (self.is_chosen(&arguments[0]), self.each(arguments));
        match operation {
            Operation::IsClosure => is_closure(converted.remove(0)),
            Operation::IsVariadic => {
                let mut variadic: Vec<usize> =
                    self.flow.functions_of(&arguments[0]).filter(|&it| self.flow.is_variadic(it)).collect();
                variadic.sort_unstable();
                any_of(
                    variadic
                        .iter()
                        .map(|it| {
                            Operation::Eq.on(vec![element(&converted[0], 1), atom(&self.lifted[it].tag)])
                        })
                        .collect(),
                )
            }
            Operation::Data | Operation::Car | Operation::Cdr | Operation::Rest if is_data => {
                call(guarded(operation), converted)
            }
            Operation::Data => converted.remove(0),
            _ => operation.on(converted),
        }
    }
}
