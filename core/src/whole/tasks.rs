//! What each item of a whole program comes to.
//!
//! A name that is defined once, as a function, before anything can use it, is taken for granted.
//! Any other is looked up as the program runs.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::written_forms::WrittenForms;
use super::{Task, Whole, Work, data_as_functions, refusal};
use crate::code::{Origin, RoutineId};
use crate::data::Numeric;
use crate::diagnostics::DiagnosticInner;
use crate::law::{Mentions, SMALLEST_CASES, Smallest};
use crate::program::{ItemKindInner, Law, names_used_undefined};
use crate::run::{MachineInner, Subr};
use crate::syntax::ExprInner;
use crate::text::{Notation, Span};
use crate::{
    Constant, Datum, Diagnostic, Dialect, Expr, Failure, Item, ItemKind, Kind, Limit, Name, Options, Program,
    Scope, Tree, dialect,
};

/// A law's condition and sides, as [`Work::Law`] has them.
fn functions_of(law: &Law) -> Vec<Expr> {
    let truth = || Expr::from(Kind::Constant(Constant::Truth(true)));
    let if_true = |test: &Expr| Expr::new(Kind::Conditional(vec![(test.clone(), truth())]), test.span);
    let sides = if let [only] = &law.sides[..] { vec![if_true(only), truth()] } else { law.sides.clone() };
    let reversed = Law { variables: law.variables.iter().rev().cloned().collect(), ..law.clone() };
    [law.condition.as_ref().map_or_else(truth, if_true)]
        .iter()
        .chain(&sides)
        .map(|part| reversed.function(part))
        .collect()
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
        let mut whole = Self {
            machine,
            dialect,
            has_strings: dialect.lexicon().strings,
            end_of_list: rules.end_of_list(),
            tasks: Vec::new(),
            functions: Vec::new(),
            has_numbers: written.iter().chain(&kinds).any(|kind| has_numbers(kind, &subrs)),
            defined: counts.keys().cloned().collect(),
            used_undefined: names_used_undefined(kinds.iter()),
        };
        for ((kind, own), (item, notation)) in kinds.iter().zip(&written).zip(items) {
            let work = whole
                .work(kind, &counts)
                .map_err(|failure| refusal("this", &failure.to_string(), item.span))?;
            let work = match (work, own) {
                (Work::Chain(functions), ItemKind::Law(law)) => {
                    let mentions = Mentions::new(&mut whole.machine, law, &written, &rules);
                    whole.has_numbers |= mentions.has_numbers;
                    let listed = |range: &Option<Expr>| {
                        range.as_ref().map(|range| whole.elements(range, &written)).transpose()
                    };
                    let ranges = law.ranges.iter().map(listed).collect::<Result<_, _>>()?;
                    let most = options.limits.cases.unwrap_or(SMALLEST_CASES);
                    Work::Law(functions, Rc::new(Smallest::for_the_704(&mentions).into_sets(ranges, most)))
                }
                (work, _) => work,
            };
            whole.tasks.push(Task { span: item.span, notation, source: own.clone(), work });
        }
        data_as_functions::refuse(&whole).map(|()| whole)
    }

    /// The elements of a law's range, which must be a constant or the name of one.
    fn elements(&self, range: &Expr, program: &[ItemKind]) -> Result<Vec<Datum>, Diagnostic> {
        let mut definitions =
            program.iter().filter_map(ItemKind::defined).filter(|(name, _)| range.as_name() == Some(name));
        let list = match (definitions.next(), definitions.next()) {
            (Some((_, value)), None) => value,
            _ => range,
        };
        let written = |element| if let Constant::Written(datum) = element { Some(datum) } else { None };
        list.as_datum()
            .map(|list| {
                self.machine
                    .language
                    .elements(Tree::Written(list))
                    .into_iter()
                    .flatten()
                    .filter_map(written)
                    .collect()
            })
            .ok_or_else(|| {
                refusal(
                    "a range that is computed",
                    "a law's cases are listed before the program runs",
                    range.span,
                )
            })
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
                    return Ok(Work::Nothing);
                }
                self.machine.definitions.unsettle(name);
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
