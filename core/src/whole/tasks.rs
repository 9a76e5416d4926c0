//! What each item of a whole program comes to.
//!
//! A name that is defined once, as a function, before anything can use it, is taken for granted.
//! Any other is looked up as the program runs.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::written_forms::WrittenForms;
use super::{Task, Trial, Whole, Work, data_as_functions, refusal};
use crate::code::{Origin, RoutineId};
use crate::data::Numeric;
use crate::diagnostics::DiagnosticInner;
use crate::law::{Mentions, SMALLEST_CASES, Smallest};
use crate::program::{ItemKindInner, Law, names_used_undefined};
use crate::run::{MachineInner, Subr};
use crate::syntax::{ExprInner, NameInner};
use crate::text::{Notation, Span};
use crate::{
    Constant, Datum, Diagnostic, Dialect, Expr, Failure, Item, ItemKind, Kind, Limit, Name, Options, Program,
    Scope, dialect,
};

/// A law's ranges, condition and sides, as [`Trial`] has them.
fn functions_of(law: &Law) -> Vec<Expr> {
    // The function whose part sees so many of the variables.
    let function = |part: &Expr, seen: usize| {
        let all = || law.variables.iter().zip(&law.ranges).enumerate().rev();
        let ranged = all().filter(|&(index, (_, range))| range.is_some() && index < seen);
        let variables = ranged.chain(all().filter(|(_, (_, range))| range.is_none()));
        let name = |(index, (name, _)): (usize, (&Name, _))| {
            if index < seen { name.clone() } else { name.private() }
        };
        Expr::new(Kind::Lambda(variables.map(name).collect(), part.clone()), part.span)
    };
    let truth = || Expr::from(Kind::Constant(Constant::Truth(true)));
    let if_true = |test: &Expr| Expr::new(Kind::Conditional(vec![(test.clone(), truth())]), test.span);
    let sides = if let [only] = &law.sides[..] { vec![if_true(only), truth()] } else { law.sides.clone() };
    let condition = [law.condition.as_ref().map_or_else(truth, if_true)];
    let ranges =
        law.ranges.iter().enumerate().filter_map(|(index, range)| Some(function(range.as_ref()?, index)));
    ranges.chain(condition.iter().chain(&sides).map(|part| function(part, law.variables.len()))).collect()
}

/// The same items, each of which first looks up all that has been defined before it, as its eval may.
fn with_every_name_used(kinds: &[ItemKind]) -> Vec<ItemKind> {
    let (mut all, mut waiting) = (Vec::new(), Vec::new());
    for kind in kinds {
        let is_constant = kind.defined().is_some_and(|(_, value)| value.as_datum().is_some());
        if kind.is_evaluated() && !is_constant {
            all.append(&mut waiting);
        }
        all.push(kind.clone());
        waiting.extend(kind.defined().map(|(name, _)| ItemKind::Expression(name.clone().into())));
    }
    all
}

/// Whether a number may come about. The sum and the product of nothing are numbers.
fn has_numbers(kind: &ItemKind, subrs: &[Subr]) -> bool {
    let folds = || subrs.iter().filter(|subr| matches!(subr.numeric, Some(Numeric::Fold(_))));
    let is_fold = |name: Name| folds().any(|subr| Name::new(subr.builtin.name) == name);
    kind.atoms().iter().any(|atom| matches!(atom, Datum::Number(_)))
        || kind.expressions().iter().flat_map(Expr::free_names).any(is_fold)
}

impl Whole {
    pub fn of(
        dialect: &'static dyn Dialect,
        options: &Options,
        programs: &[Program],
    ) -> Result<Self, Diagnostic> {
        let whole = Self::loaded(dialect, options, programs, false)?;
        if data_as_functions::needs_eval(&whole) {
            Self::loaded(dialect, options, programs, true)
        } else {
            Ok(whole)
        }
    }

    fn loaded(
        dialect: &'static dyn Dialect,
        options: &Options,
        programs: &[Program],
        evaluates: bool,
    ) -> Result<Self, Diagnostic> {
        let items: Vec<(&Item, Notation)> = programs
            .iter()
            .flat_map(|program| program.items.iter().map(|item| (item, program.notation)))
            .collect();
        let (first, rules) =
            (items.first().map_or(Span::NOWHERE, |(item, _)| item.span), dialect.rules(options.mode));
        if rules.scope == Scope::Dynamic {
            let why = "its variables are dynamic, and its programs are data that may change as they run";
            return Err(refusal(dialect.description().name, why, first));
        }
        let own = Options { mode: options.mode, ascii: options.ascii, ..Options::default() };
        let mut machine =
            dialect::machine(dialect, own, Box::new(())).map_err(|limit| Diagnostic::of(limit, first))?;
        machine.definitions.is_whole = true;
        let mut written = Vec::new();
        for (item, _) in &items {
            let kinds = dialect::meaning_in(&machine, dialect, item);
            written.push(
                kinds
                    .map_err(|limit| Diagnostic::of(limit, item.span))?
                    .pop()
                    .unwrap_or_else(|| item.kind.clone()),
            );
        }
        let mut counts: FxHashMap<Name, usize> = FxHashMap::default();
        written
            .iter()
            .filter_map(ItemKind::defined)
            .for_each(|(name, _)| *counts.entry(name.clone()).or_default() += 1);
        let forms = WrittenForms { dialect, options, is_defined: &|name| counts.contains_key(name) };
        let mut kinds = written.clone();
        for kind in &mut kinds {
            if let ItemKind::Law(law) = kind {
                *kind = ItemKind::Chain(functions_of(law));
            }
            kind.operands_mut().for_each(|expr| *expr = forms.replaced(expr, &mut Vec::new()));
        }
        let subrs = dialect::subrs(dialect);
        let called: FxHashSet<Name> =
            kinds.iter().flat_map(ItemKind::operands).flat_map(Expr::free_names).collect();
        let mentioned: FxHashSet<Name> = kinds.iter().flat_map(ItemKind::mentions).collect();
        let may_call = |name: &str| {
            let (name, read) = (Name::new(name), Name::new("read"));
            subrs.iter().any(|subr| Name::new(subr.builtin.name) == name)
                && (called.contains(&name)
                    || evaluates && (mentioned.contains(&name) || mentioned.contains(&read)))
        };
        let may_trace = may_call("trace") || !options.trace.is_empty();
        machine.definitions.may_trace = may_trace;
        let mut whole = Self {
            machine,
            dialect,
            has_strings: dialect.lexicon().strings,
            end_of_list: rules.end_of_list(),
            tasks: Vec::new(),
            functions: Vec::new(),
            has_numbers: written.iter().chain(&kinds).any(|kind| has_numbers(kind, &subrs))
                || ["read", "plus", "times"].into_iter().any(may_call),
            evaluates,
            looks_up_names: evaluates || may_call("compile"),
            traced: may_trace.then(|| options.trace.iter().map(|name| Name::new(name)).collect()),
            defined: counts.keys().cloned().collect(),
            used_undefined: match evaluates {
                true => names_used_undefined(with_every_name_used(&kinds).iter()),
                false => names_used_undefined(kinds.iter()),
            },
        };
        for ((kind, own), (item, notation)) in kinds.iter().zip(&written).zip(items) {
            let work = whole
                .work(kind, &counts)
                .map_err(|failure| refusal("this", &failure.to_string(), item.span))?;
            let work = match (work, own) {
                (Work::Chain(mut ranges), ItemKind::Law(law)) => {
                    let mentions = Mentions::new(&mut whole.machine, law, &written, &rules);
                    whole.has_numbers |= mentions.has_numbers;
                    let most_cases = options.limits.cases.unwrap_or(SMALLEST_CASES);
                    let parts = ranges.split_off(law.ranges.iter().flatten().count());
                    let sets = Smallest::for_the_704(&mentions).into_sets(most_cases);
                    Work::Law(Rc::new(Trial {
                        ranges,
                        parts,
                        sets,
                        variables: law.variables.len(),
                        most_cases,
                    }))
                }
                (work, _) => work,
            };
            whole.tasks.push(Task { span: item.span, notation, source: own.clone(), work });
        }
        Ok(whole)
    }

    fn load(&mut self, expr: &Expr) -> Result<RoutineId, Limit> {
        let word = self.machine.loader().load_item(expr)?;
        self.machine.keep(word);
        Ok(self.routine_of(word))
    }

    fn work(&mut self, kind: &ItemKind, counts: &FxHashMap<Name, usize>) -> Result<Work, Failure> {
        Ok(match kind {
            ItemKind::Definition(name, value) if value.parameters().is_some() => {
                let function = self.machine.loader().load(value, Some(name), Origin::Definition, None)?;
                self.machine.keep(function);
                self.functions.push(function);
                if counts[name] == 1 && !self.used_undefined.contains(name) {
                    self.machine.set_global(name, function)?;
                    if !self.looks_up_names {
                        return Ok(Work::Nothing);
                    }
                } else {
                    self.machine.definitions.unsettle(name);
                }
                Work::Redefine(name.clone(), function)
            }
            ItemKind::Definition(name, value) => {
                self.machine.definitions.unsettle(name);
                Work::Define(name.clone(), self.load(value)?)
            }
            ItemKind::Expression(expr) => Work::Print(self.load(expr)?),
            ItemKind::Claim(expr) => Work::Claim(self.load(expr)?),
            ItemKind::Equation(..) | ItemKind::Chain(_) => Work::Chain(
                kind.operands().into_iter().map(|side| self.load(side)).collect::<Result<_, _>>()?,
            ),
            _ => return Err(Failure::undefined("the compiled program has no item of its kind")),
        })
    }
}
