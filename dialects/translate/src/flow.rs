//! What each expression of a program may evaluate to: which kinds of data, and which functions.
//!
//! The items of the program are followed; a definition that none of them reaches may be given anything.

use lisp704_core::{Constant, Datum, Expr, Kind, Name, Operator, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::build::{Operation, mark};
use crate::listing::{Entry, Listing};
use crate::resolve::OTHERWISE;
use crate::vocabulary::Vocabulary;

/// A set of the kinds below.
pub(crate) type Kinds = u8;
/// T or F.
pub(crate) const LETTER: Kinds = 1;
/// 1 or 0.
pub(crate) const DIGIT: Kinds = 2;
pub(crate) const OTHER_ATOM: Kinds = 4;
pub(crate) const LIST: Kinds = 8;
/// Data that could be used as a function: its name, or a LAMBDA list.
pub(crate) const CODE: Kinds = 16;
/// Whatever comes from outside the program.
pub(crate) const UNKNOWN: Kinds = 32;
pub(crate) const NO_LIST: Kinds = LETTER | DIGIT | OTHER_ATOM | UNKNOWN;
const DATA: Kinds = LETTER | DIGIT | OTHER_ATOM | LIST;

/// A place that values flow through: a variable, a result, or all addresses or decrements together.
pub(crate) type Place = usize;
const ADDRESSES: Place = 0;
pub(crate) const DECREMENTS: Place = 1;

#[derive(Default)]
pub(crate) struct Values {
    pub(crate) kinds: Kinds,
    pub(crate) functions: FxHashSet<usize>,
    flows_into: Vec<Place>,
    /// The calls of what is here: their arguments and their result.
    calls: Vec<(Vec<Place>, Place)>,
}

pub(crate) struct Function {
    pub(crate) variables: Vec<Name>,
    pub(crate) body: Expr,
    pub(crate) parameters: Vec<Place>,
    result: Place,
}

#[derive(Clone, Copy)]
enum Fact {
    Kinds(Kinds),
    Function(usize),
}

pub(crate) struct Flow<'a> {
    source: &'a Vocabulary,
    target: &'a Vocabulary,
    pub(crate) places: Vec<Values>,
    pub(crate) functions: Vec<Function>,
    of_expression: FxHashMap<usize, Place>,
    /// Each name's bindings, the global one first.
    scope: FxHashMap<Name, Vec<Place>>,
    /// Names whose symbols could stand for functions.
    callable: FxHashSet<Name>,
    news: Vec<(Place, Fact)>,
    /// The arguments of car and cdr.
    opens: Vec<Place>,
    /// The first argument and the result of each cons.
    builds: Vec<(Place, Place)>,
}

/// The names that running the program's items may come to.
fn reached(listing: &Listing) -> FxHashSet<Name> {
    let mut definitions: FxHashMap<&Name, Vec<&Expr>> = FxHashMap::default();
    listing
        .entries
        .iter()
        .filter_map(Entry::defined)
        .for_each(|(name, value)| definitions.entry(name).or_default().push(value));
    let mut waiting: Vec<&Expr> =
        listing.entries.iter().filter(|entry| entry.is_evaluated()).flat_map(Entry::expressions).collect();
    let mut reached = FxHashSet::default();
    while let Some(expr) = waiting.pop() {
        for name in expr.free_names() {
            waiting.extend(definitions.get_mut(&name).map(std::mem::take).unwrap_or_default());
            reached.insert(name);
        }
    }
    reached
}

impl<'a> Flow<'a> {
    pub(crate) fn of(listing: &Listing, source: &'a Vocabulary, target: &'a Vocabulary) -> Self {
        let mut callable = crate::names::called_names(listing);
        callable.extend(listing.defined_names());
        let (places, functions, news) = (vec![Values::default(), Values::default()], Vec::new(), Vec::new());
        let mut flow = Self {
            source,
            target,
            places,
            functions,
            of_expression: Default::default(),
            scope: Default::default(),
            callable,
            news,
            opens: Vec::new(),
            builds: Vec::new(),
        };
        let reached = reached(listing);
        for entry in &listing.entries {
            let first_function = flow.functions.len();
            let results: Vec<Place> = entry.expressions().into_iter().map(|expr| flow.visit(expr)).collect();
            let Some((name, _)) = entry.defined() else { continue };
            let global = flow.variable(name);
            flow.connect(results[0], global);
            if !reached.contains(name) {
                let open = flow.functions[first_function..]
                    .iter()
                    .flat_map(|function| function.parameters.iter().copied());
                let open: Vec<Place> = open.collect();
                flow.news.extend(open.into_iter().map(|place| (place, Fact::Kinds(UNKNOWN))));
            }
        }
        flow.solve();
        flow
    }

    pub(crate) fn place(&self, expr: &Expr) -> Option<Place> {
        self.of_expression.get(&expr.identity()).copied()
    }

    pub(crate) fn kinds(&self, expr: &Expr) -> Kinds {
        self.place(expr).map_or(0, |place| self.places[place].kinds)
    }

    pub(crate) fn may_be_function(&self, expr: &Expr) -> bool {
        self.place(expr).is_some_and(|place| !self.places[place].functions.is_empty())
    }

    /// The functions that a call with so many arguments may enter.
    pub(crate) fn callees(&self, function: &Expr, count: usize) -> impl Iterator<Item = usize> {
        let all =
            self.place(function).into_iter().flat_map(|place| self.places[place].functions.iter().copied());
        all.filter(move |&callee| self.functions[callee].parameters.len() == count)
    }

    fn new_place(&mut self, kinds: Kinds) -> Place {
        self.places.push(Values { kinds, ..Values::default() });
        self.places.len() - 1
    }

    fn variable(&mut self, name: &Name) -> Place {
        if let Some(&place) = self.scope.get(name).and_then(|bindings| bindings.last()) {
            return place;
        }
        let global = self.new_place(if name.symbol().starts_with(mark::TARGET) { UNKNOWN } else { 0 });
        self.scope.entry(name.clone()).or_default().push(global);
        global
    }

    fn visit_with(&mut self, names: &[Name], places: &[Place], body: &Expr) -> Place {
        // Of a repeated name the first counts.
        names
            .iter()
            .zip(places)
            .rev()
            .for_each(|(name, &place)| self.scope.entry(name.clone()).or_default().push(place));
        let result = deeper(|| self.visit(body));
        names.iter().for_each(|name| _ = self.scope.get_mut(name).and_then(Vec::pop));
        result
    }

    fn connect(&mut self, from: Place, into: Place) {
        let known = &mut self.places[from];
        known.flows_into.push(into);
        self.news.push((into, Fact::Kinds(known.kinds)));
        self.news.extend(known.functions.iter().map(|&function| (into, Fact::Function(function))));
    }

    fn answer(&self) -> Kinds {
        self.kind_of_atom(self.source.rules.truth.yes[0]) & !CODE
    }

    fn kind_of_atom(&self, symbol: &str) -> Kinds {
        let name = Name::of_symbol(symbol);
        let is_code = matches!(symbol, "LAMBDA" | "LABEL" | "EQ")
            || self.callable.contains(&name)
            || self.source.knows(&name)
            || self.target.knows(&name);
        let kind = match symbol {
            "T" | "F" => LETTER,
            "1" | "0" if !self.source.rules.program_feature => DIGIT,
            _ if self.source.rules.end == Some(symbol) => LIST,
            _ => OTHER_ATOM,
        };
        if is_code { kind | CODE } else { kind }
    }

    fn kind_of(&self, datum: &Datum) -> Kinds {
        match datum {
            Datum::Atom(symbol) => self.kind_of_atom(symbol),
            Datum::Number(number) if matches!(number.to_string().as_str(), "1" | "0") => DIGIT,
            Datum::Number(_) => OTHER_ATOM,
            Datum::Pair(_) if self.source.dialect.lexicon().strings => LIST | CODE,
            Datum::Pair(pair) if pair.first.is("LAMBDA") || pair.first.is("LABEL") => LIST | CODE,
            _ => LIST,
        }
    }

    fn store(&mut self, datum: &Datum) -> Place {
        let (mut waiting, mut halves) = (vec![datum], [0, 0]);
        while let Some(datum) = waiting.pop() {
            if let Datum::Pair(pair) = datum {
                halves = [halves[0] | self.kind_of(&pair.first), halves[1] | self.kind_of(&pair.rest)];
                waiting.extend([&pair.first, &pair.rest]);
            }
        }
        self.news.extend([(ADDRESSES, Fact::Kinds(halves[0])), (DECREMENTS, Fact::Kinds(halves[1]))]);
        self.new_place(self.kind_of(datum))
    }

    fn operation(&mut self, operation: Operation, arguments: &[Place]) -> Place {
        if operation.is_predicate() {
            return self.new_place(self.answer());
        }
        if self.source.dialect.lexicon().strings {
            return self.new_place(DATA | CODE);
        }
        let has_only_lists = self.source.rules.has_null;
        let result = self.new_place(0);
        match operation {
            Operation::Car => self.connect(ADDRESSES, result),
            Operation::Cdr | Operation::Rest if !has_only_lists => self.connect(DECREMENTS, result),
            _ => self.news.push((result, Fact::Kinds(LIST))),
        }
        match *arguments {
            [first, rest] => {
                self.connect(first, ADDRESSES);
                self.connect(rest, DECREMENTS);
                self.builds.push((first, result));
            }
            _ => self.opens.push(arguments[0]),
        }
        result
    }

    fn visit(&mut self, expr: &Expr) -> Place {
        let place = match expr.kind() {
            Kind::Constant(Constant::Written(datum)) => self.store(datum),
            Kind::Name(name) => self.variable(name),
            Kind::Lambda(variables, body) => {
                let parameters: Vec<Place> = variables.iter().map(|_| self.new_place(0)).collect();
                let (result, place) = (self.visit_with(variables, &parameters, body), self.new_place(0));
                self.news.push((place, Fact::Function(self.functions.len())));
                self.functions.push(Function {
                    variables: variables.clone(),
                    body: body.clone(),
                    parameters,
                    result,
                });
                place
            }
            Kind::Label(name, body) => {
                let place = self.new_place(0);
                let result = self.visit_with(std::slice::from_ref(name), &[place], body);
                self.connect(result, place);
                place
            }
            Kind::Call(function, arguments) => {
                let arguments: Vec<Place> =
                    arguments.iter().map(|argument| deeper(|| self.visit(argument))).collect();
                match Operation::named(function) {
                    Some(operation) => self.operation(operation, &arguments),
                    None if function.as_name().is_some_and(|name| name.symbol() == OTHERWISE) => arguments[0],
                    None => {
                        let (function, result) = (deeper(|| self.visit(function)), self.new_place(0));
                        self.news.push((result, Fact::Kinds(self.places[function].kinds & UNKNOWN)));
                        self.places[function].calls.push((arguments, result));
                        result
                    }
                }
            }
            other => {
                let parts: Vec<Place> =
                    expr.children().into_iter().map(|child| deeper(|| self.visit(child))).collect();
                let (kinds, values) = match other {
                    Kind::Conditional(_) => (0, parts.into_iter().skip(1).step_by(2).collect()),
                    Kind::Operation(Operator::And | Operator::Or | Operator::Implies, _) => {
                        (self.answer(), Vec::from_iter(parts.last().copied()))
                    }
                    Kind::Operation(
                        Operator::Plus
                        | Operator::Difference
                        | Operator::Times
                        | Operator::Power
                        | Operator::Quotient
                        | Operator::Minus,
                        _,
                    ) => (OTHER_ATOM | DIGIT, Vec::new()),
                    _ => (self.answer(), Vec::new()),
                };
                let place = self.new_place(kinds);
                values.into_iter().for_each(|value| self.connect(value, place));
                place
            }
        };
        self.of_expression.insert(expr.identity(), place);
        place
    }

    fn solve(&mut self) {
        self.spread();
        // What comes from outside may be taken apart, and a list that is built on LAMBDA may be called.
        loop {
            if self.opens.iter().any(|&place| self.places[place].kinds & UNKNOWN != 0) {
                self.opens.clear();
                self.news.extend([ADDRESSES, DECREMENTS].map(|half| (half, Fact::Kinds(UNKNOWN))));
            }
            let forms = self.builds.extract_if(.., |&mut (first, _)| self.places[first].kinds & CODE != 0);
            self.news.extend(forms.map(|(_, list)| (list, Fact::Kinds(CODE))));
            if self.news.is_empty() {
                return;
            }
            self.spread();
        }
    }

    fn spread(&mut self) {
        while let Some((place, fact)) = self.news.pop() {
            let known = &mut self.places[place];
            let is_new = match fact {
                Fact::Kinds(kinds) => {
                    let added = kinds & !known.kinds;
                    known.kinds |= kinds;
                    added != 0
                }
                Fact::Function(function) => known.functions.insert(function),
            };
            if !is_new {
                continue;
            }
            self.news.extend(known.flows_into.iter().map(|&into| (into, fact)));
            for (arguments, result) in known.calls.clone() {
                match fact {
                    Fact::Kinds(kinds) => self.news.push((result, Fact::Kinds(kinds & UNKNOWN))),
                    Fact::Function(callee) if self.functions[callee].parameters.len() == arguments.len() => {
                        let parameters = self.functions[callee].parameters.clone();
                        arguments
                            .into_iter()
                            .zip(parameters)
                            .for_each(|(argument, parameter)| self.connect(argument, parameter));
                        self.connect(self.functions[callee].result, result);
                    }
                    Fact::Function(_) => {}
                }
            }
        }
    }
}
