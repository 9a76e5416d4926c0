//! What each expression of a program may evaluate to: which kinds of data, and which functions.
//!
//! The items of the program are followed; a definition that none of them reaches may be given anything.

mod graph;
pub(crate) mod kinds;
mod tests_passed;
mod walk;

use lisp704_core::{Expr, Name};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::build::{has_mark, in_place_of, is_marked, mark};
use crate::listing::{Entry, Listing};
use crate::vocabulary::Vocabulary;
pub(crate) use graph::Point;
use graph::{Fact, Graph};
use kinds::*;
use tests_passed::Known;

/// What has been found out about one expression.
#[derive(Clone, Copy)]
struct Part {
    place: Point,
    /// The variable, if it is a name.
    binding: Option<Point>,
    /// Shared by the expressions that must have the same value.
    number: Option<usize>,
    /// A test on the way to it has evaluated it.
    is_proven: bool,
}

pub(crate) struct Flow<'a> {
    pub(crate) source: &'a Vocabulary,
    target: &'a Vocabulary,
    graph: Graph,
    /// The λs, by their numbers.
    pub(crate) functions: Vec<Expr>,
    parts: FxHashMap<usize, Part>,
    /// Expressions are known by their identities, which must not be used again.
    analysed: Vec<Expr>,
    /// Each local name's bindings, the innermost last.
    scope: FxHashMap<Name, Vec<Point>>,
    globals: FxHashMap<Name, Point>,
    known: Known,
    /// Names whose symbols could stand for functions.
    callable: FxHashSet<Name>,
    uncarried: FxHashSet<Name>,
    /// Whether a call has the same value each time: nothing is redefined, and nothing has effects.
    calls_repeat: bool,
    /// What a predicate may answer.
    answer: Kinds,
}

/// The same expression, with no part shared.
fn copied(expr: &Expr) -> Expr {
    in_place_of(expr, &expr.map(copied))
}

impl<'a> Flow<'a> {
    /// Analyses a program whose operations still mean what they do in the source.
    pub(crate) fn of(listing: &mut Listing, source: &'a Vocabulary, target: &'a Vocabulary) -> Self {
        let answer = if source.rules.truth.yes[0] == "T" { LETTER } else { DIGIT };
        Self::with_answer(listing, source, target, answer)
    }

    /// Analyses a program in the common form, whose predicates are the target's.
    pub(crate) fn of_common(listing: &mut Listing, lisp: &'a Vocabulary) -> Self {
        Self::with_answer(listing, lisp, lisp, LETTER | OTHER_ATOM)
    }

    fn with_answer(
        listing: &mut Listing,
        source: &'a Vocabulary,
        target: &'a Vocabulary,
        answer: Kinds,
    ) -> Self {
        listing.change(copied);
        let (defined, mut callable) = (listing.definition_counts(), crate::names::called_names(listing));
        callable.extend(defined.keys().cloned());
        callable.extend(listing.symbols.values().cloned());
        let has_effects = callable.iter().any(|name| has_mark(name, mark::TARGET));
        let end = if source.rules.end_of_list().is_some() { END } else { 0 };
        let mut flow = Self {
            source,
            target,
            graph: Graph::new(UNKNOWN | LETTER | OTHER_ATOM | PAIR | ANY_PAIR | end),
            functions: Vec::new(),
            parts: FxHashMap::default(),
            analysed: Vec::new(),
            scope: FxHashMap::default(),
            globals: FxHashMap::default(),
            known: Known::default(),
            callable,
            uncarried: crate::obstacles::uncarried(listing, source, target),
            calls_repeat: !has_effects && defined.values().all(|&count| count == 1),
            answer,
        };
        let reached = listing.reached_from(Entry::is_evaluated);
        for entry in &listing.entries {
            let first_function = flow.functions.len();
            for expr in entry.expressions() {
                let result = flow.visit(expr);
                if let Some((name, _)) = entry.defined() {
                    let global = flow.variable(name);
                    flow.graph.connect(result, global);
                }
                if entry.is_law {
                    flow.open(flow.functions.len() - 1..flow.functions.len());
                }
                flow.analysed.push(expr.clone());
            }
            if entry.defined().is_some_and(|(name, _)| !reached.contains(name) && !is_marked(name)) {
                flow.open(first_function..flow.functions.len());
            }
        }
        flow.graph.spread();
        flow
    }

    /// Lets these functions be given anything.
    fn open(&mut self, functions: std::ops::Range<usize>) {
        for parameter in functions.flat_map(|function| self.parameters(function).to_vec()).collect::<Vec<_>>()
        {
            self.graph.tell(parameter, Fact::Kinds(self.graph.outside));
        }
    }

    fn part(&self, expr: &Expr) -> Option<&Part> {
        self.parts.get(&expr.identity())
    }

    /// The variable that a name stands for.
    pub(crate) fn binding(&self, name: &Expr) -> Option<Point> {
        self.part(name)?.binding
    }

    /// The name, if it is a global one.
    pub(crate) fn global<'e>(&self, expr: &'e Expr) -> Option<&'e Name> {
        expr.as_name().filter(|name| self.globals.get(name).copied() == self.binding(expr))
    }

    pub(crate) fn kinds(&self, expr: &Expr) -> Kinds {
        self.part(expr).map_or(0, |part| self.graph.places[part.place].kinds)
    }

    pub(crate) fn may_be(&self, expr: &Expr, kinds: Kinds) -> bool {
        self.kinds(expr) & kinds != 0
    }

    /// Whether a test on the way to the expression has evaluated it.
    pub(crate) fn is_proven(&self, expr: &Expr) -> bool {
        self.part(expr).is_some_and(|part| part.is_proven)
    }

    pub(crate) fn are_same(&self, one: &Expr, other: &Expr) -> bool {
        let [one, other] = [one, other].map(|expr| self.part(expr).and_then(|part| part.number));
        one.is_some() && one == other
    }

    /// The functions that an expression may evaluate to.
    pub(crate) fn functions_of(&self, expr: &Expr) -> impl Iterator<Item = usize> {
        self.part(expr).into_iter().flat_map(|part| self.graph.places[part.place].functions.iter().copied())
    }

    /// The functions that a call with so many arguments may enter.
    pub(crate) fn callees(&self, function: &Expr, count: usize) -> impl Iterator<Item = usize> {
        self.functions_of(function).filter(move |&callee| self.graph.signatures[callee].accepts(count, false))
    }

    pub(crate) fn is_variadic(&self, function: usize) -> bool {
        self.graph.signatures[function].is_variadic
    }

    pub(crate) fn parameters(&self, function: usize) -> &[Point] {
        &self.graph.signatures[function].parameters
    }
}
