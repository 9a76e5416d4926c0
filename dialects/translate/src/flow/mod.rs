//! What each expression of a program may evaluate to: which kinds of data, and which functions.
//!
//! The items of the program are followed; a definition that none of them reaches may be given anything.

mod graph;
pub(crate) mod kinds;
mod tests_passed;

use lisp704_core::{Constant, Datum, Expr, Kind, Name, Operator, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::build::{Operation, has_mark, is_marked, is_variadic, mark};
use crate::listing::{Entry, Listing};
use crate::vocabulary::Vocabulary;
pub(crate) use graph::Place;
use graph::{Fact, Graph, HALVES, MOST_ORIGINS, Signature, Use};
use kinds::*;
use tests_passed::{Description, Known};

/// What has been found out about one expression.
#[derive(Clone, Copy)]
struct Part {
    place: Place,
    /// The variable, if it is a name.
    binding: Option<Place>,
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
    scope: FxHashMap<Name, Vec<Place>>,
    globals: FxHashMap<Name, Place>,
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
    Expr::new(expr.map(copied).kind().clone(), expr.span)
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
            uncarried: crate::resolve::uncarried(listing, source, target),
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
    pub(crate) fn binding(&self, name: &Expr) -> Option<Place> {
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

    pub(crate) fn parameters(&self, function: usize) -> &[Place] {
        &self.graph.signatures[function].parameters
    }

    fn variable(&mut self, name: &Name) -> Place {
        if let Some(&place) =
            self.scope.get(name).and_then(|bindings| bindings.last()).or(self.globals.get(name))
        {
            return place;
        }
        let global = self.graph.place(Fact::Kinds(if has_mark(name, mark::TARGET) {
            self.graph.outside | DIGIT
        } else {
            0
        }));
        self.globals.insert(name.clone(), global);
        global
    }

    fn visit_with(&mut self, names: &[Name], places: &[Place], body: &Expr) -> Place {
        // Of a repeated name the first counts.
        for (name, &place) in names.iter().zip(places).rev() {
            self.scope.entry(name.clone()).or_default().push(place);
        }
        let result = self.visit(body);
        names.iter().for_each(|name| _ = self.scope.get_mut(name).and_then(Vec::pop));
        result
    }

    fn kind_of_atom(&self, symbol: &str) -> Kinds {
        let name = Name::of_symbol(symbol);
        let is_name = symbol == "EQ"
            || self.callable.contains(&name)
            || self.source.knows(&name)
            || self.target.knows(&name);
        let kind = match symbol {
            "T" => T,
            "F" => F,
            "1" if !self.source.rules.program_feature => ONE,
            "0" if !self.source.rules.program_feature => ZERO,
            "LAMBDA" | "LABEL" => OTHER_ATOM | HEAD,
            _ if self.source.rules.end == Some(symbol) => return END,
            _ if self.uncarried.contains(&name) => OTHER_ATOM | UNCARRIED,
            _ => OTHER_ATOM,
        };
        if is_name { kind | NAME } else { kind }
    }

    fn kind_of(&self, datum: &Datum) -> Kinds {
        match datum {
            Datum::Atom(symbol) => self.kind_of_atom(symbol),
            Datum::Number(lisp704_core::Number::Small(1)) => ONE,
            Datum::Number(lisp704_core::Number::Small(0)) => ZERO,
            Datum::Number(_) => OTHER_ATOM,
            Datum::Pair(pair)
                if self.source.dialect.lexicon().strings
                    || pair.first.is("LAMBDA")
                    || pair.first.is("LABEL") =>
            {
                PAIRS
            }
            Datum::Pair(_) => PAIR | ANY_PAIR,
            _ => END,
        }
    }

    /// A small constant is followed pair by pair. The pairs of a large one are taken together.
    fn store(&mut self, datum: &Datum) -> Place {
        if !self.source.dialect.lexicon().strings && datum.leaves().nth(MOST_ORIGINS).is_none() {
            return self.store_each_pair(datum);
        }
        let (mut waiting, mut halves) = (vec![datum], [0, 0]);
        while let Some(datum) = waiting.pop() {
            if let Datum::Pair(pair) = datum {
                halves = [halves[0] | self.kind_of(&pair.first), halves[1] | self.kind_of(&pair.rest)];
                waiting.extend([&pair.first, &pair.rest]);
            }
        }
        for (place, kinds) in HALVES.into_iter().zip(halves) {
            self.graph.tell(place, Fact::Kinds(kinds));
        }
        self.graph.place(Fact::Kinds(self.kind_of(datum)))
    }

    fn store_each_pair(&mut self, datum: &Datum) -> Place {
        let Datum::Pair(pair) = datum else { return self.graph.place(Fact::Kinds(self.kind_of(datum))) };
        let halves = [&pair.first, &pair.rest].map(|half| self.store_each_pair(half));
        self.graph.pair(halves)
    }

    fn call(&mut self, function: Place, arguments: Vec<Place>, is_variadic: bool) -> Place {
        let result = self.graph.admitting(ANYTHING);
        self.graph.add_use(function, Use::Call { arguments, is_variadic, result });
        result
    }

    fn function(&mut self, lambda: &Expr, parameters: Vec<Place>, result: Place) -> Place {
        self.graph.signatures.push(Signature { parameters, is_variadic: is_variadic(lambda), result });
        self.functions.push(lambda.clone());
        self.graph.place(Fact::Function(self.functions.len() - 1))
    }

    fn operation(&mut self, whole: &Expr, operation: Operation, arguments: &[Place]) -> Place {
        let rest_kinds = if self.source.rules.has_null { PAIRS | END } else { ANYTHING };
        match (operation, arguments) {
            _ if operation.is_predicate() => self.graph.place(Fact::Kinds(self.answer)),
            (Operation::Car | Operation::Cdr | Operation::Cons, _)
                if self.source.dialect.lexicon().strings =>
            {
                self.graph.place(Fact::Kinds(DATA & !UNCARRIED))
            }
            (_, &[pair]) if let Some(half) = operation.half() => {
                let result = self.graph.admitting([ANYTHING, rest_kinds][half]);
                self.graph.add_use(pair, Use::TakeHalf { half, result });
                result
            }
            (Operation::CallVariadic, &[function, list]) => self.call(function, vec![list], true),
            (Operation::Otherwise, &[given]) => {
                let data = self.graph.narrowed(given, DATA);
                let (giving_it, result) =
                    (self.function(whole, Vec::new(), data), self.graph.narrowed(given, FUNCTION));
                self.graph.connect(giving_it, result);
                result
            }
            (Operation::Data, &[given]) => self.graph.narrowed(given, DATA),
            (_, &[first, rest]) => {
                let rest = self.graph.narrowed(rest, rest_kinds);
                self.graph.pair([first, rest])
            }
            _ => arguments[0],
        }
    }

    fn conditional(&mut self, clauses: &[(Expr, Expr)]) -> Place {
        let (result, outer) = (self.graph.admitting(ANYTHING), self.known.mark());
        for (test, value) in clauses {
            self.visit(test);
            let before = self.known.mark();
            self.passed(test, true);
            let value = self.visit(value);
            self.graph.connect(value, result);
            self.known.forget(before);
            self.passed(test, false);
        }
        self.known.forget(outer);
        result
    }

    fn sign(&mut self, sign: Operator, operands: &[Expr]) -> Place {
        let is_predicate = sign.is_connective()
            || matches!(sign, Operator::Less | Operator::Greater | Operator::AtLeast | Operator::AtMost);
        let result =
            self.graph.place(Fact::Kinds(if is_predicate { self.answer } else { OTHER_ATOM | DIGIT }));
        let (outer, gives_last) = (self.known.mark(), sign.is_connective() && sign != Operator::Not);
        for (index, operand) in operands.iter().enumerate() {
            let place = self.visit(operand);
            match index + 1 < operands.len() {
                _ if !gives_last => {}
                true => self.passed(operand, sign != Operator::Or),
                false => self.graph.connect(place, result),
            }
        }
        self.known.forget(outer);
        result
    }

    fn visit(&mut self, expr: &Expr) -> Place {
        let whole = deeper(|| self.visit_parts(expr));
        let number = self.description(expr, whole).map(|description| self.known.number(description));
        let kinds = number.and_then(|number| self.known.kinds(number));
        let place = kinds.map_or(whole, |kinds| self.graph.narrowed(whole, kinds));
        let binding = expr.as_name().map(|_| whole);
        self.parts.insert(expr.identity(), Part { place, binding, number, is_proven: kinds.is_some() });
        place
    }

    /// What it has in common with the expressions that must have the same value, if any must.
    fn description(&self, expr: &Expr, place: Place) -> Option<Description> {
        match expr.kind() {
            Kind::Name(name) if self.calls_repeat || self.globals.get(name) != Some(&place) => {
                Some(Description::Variable(place))
            }
            Kind::Constant(Constant::Written(Datum::Atom(name))) => Some(Description::Atom(name.clone())),
            Kind::Call(function, arguments) => {
                let operation = Operation::named(function);
                let callee = operation.is_none().then_some(function);
                let numbers = callee.into_iter().chain(arguments).map(|part| self.part(part)?.number);
                let numbers = numbers.collect::<Option<_>>()?;
                (self.calls_repeat || operation.is_some()).then_some(Description::Call(operation, numbers))
            }
            _ => None,
        }
    }

    fn visit_parts(&mut self, expr: &Expr) -> Place {
        match expr.kind() {
            Kind::Constant(Constant::Written(datum)) => self.store(datum),
            Kind::Name(name) => self.variable(name),
            Kind::Lambda(variables, body) => {
                let parameters: Vec<Place> =
                    variables.iter().map(|_| self.graph.admitting(ANYTHING)).collect();
                let result = self.visit_with(variables, &parameters, body);
                self.function(expr, parameters, result)
            }
            Kind::Label(name, body) => {
                let place = self.graph.admitting(ANYTHING);
                let result = self.visit_with(std::slice::from_ref(name), &[place], body);
                self.graph.connect(result, place);
                place
            }
            Kind::Call(function, arguments) => {
                let arguments: Vec<Place> = arguments.iter().map(|argument| self.visit(argument)).collect();
                match Operation::named(function) {
                    Some(operation) => self.operation(expr, operation, &arguments),
                    None => {
                        let function = self.visit(function);
                        self.call(function, arguments, false)
                    }
                }
            }
            Kind::Conditional(clauses) => self.conditional(clauses),
            Kind::Operation(sign, operands) => self.sign(*sign, operands),
            _ => self.graph.place(Fact::Kinds(self.answer)),
        }
    }
}
