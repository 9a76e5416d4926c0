//! The one analysis: what each expression may evaluate to, as kinds of data and as functions.
//!
//! The items of the program are followed; a definition that none of them reaches may be given anything.
//! The functions that can meet at one call are a *family*, and must all be translated alike.

mod effects;
mod graph;
pub(crate) mod kinds;
mod tests_passed;
mod walk;

use lisp704_core::{Datum, Name, Number};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::target::Setting;
use crate::tree::{Code, Global, Item, Node, Operation, Origin, Program, Variable};
pub(crate) use effects::FamilyEffects;
use graph::{Fact, Graph, Point};
use kinds::*;
use tests_passed::Known;

/// A λ of the program.
pub(crate) type Function = usize;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Family(Function);

/// What has been found out about one expression.
#[derive(Clone, Copy)]
struct Facts {
    place: Point,
    /// Shared by the expressions that must have the same value.
    number: Option<usize>,
    /// A test on the way to it has evaluated it.
    is_proven: bool,
}

/// Of an expression that it has not seen, it says that it may be anything.
#[derive(Default)]
pub(crate) struct Flow {
    graph: Graph,
    facts: Vec<Facts>,
    variables: FxHashMap<Variable, Point>,
    parameters: Vec<Vec<Variable>>,
    families: Vec<Family>,
}

/// The analysis, while it goes through the program.
struct Walker<'a> {
    flow: Flow,
    setting: &'a Setting<'a>,
    globals: FxHashMap<Global, Point>,
    known: Known,
    assigned: FxHashSet<Variable>,
    defined: FxHashSet<Name>,
    /// The symbols that the user has defined, or calls.
    callable: FxHashSet<Name>,
    /// Whether there is any number to compute with.
    has_numbers: bool,
    /// Whether a call has the same value each time: nothing is redefined, and nothing has effects.
    calls_repeat: bool,
    /// The value of each `prog` around the expression in hand.
    progs: Vec<Point>,
    /// The places whose functions are one family.
    meetings: Vec<Point>,
}

impl Flow {
    pub(crate) fn of(program: &mut Program, setting: &Setting<'_>) -> Self {
        let mut walker = Walker::new(program, setting);
        let reached = program.reached_from(Item::is_evaluated);
        for item in &mut program.items {
            walker.item(item, &reached);
        }
        let Walker { mut flow, meetings, .. } = walker;
        flow.graph.spread();
        flow.find_families(&meetings);
        flow
    }

    fn find_families(&mut self, meetings: &[Point]) {
        fn root(parents: &mut [Function], mut function: Function) -> Function {
            while parents[function] != function {
                parents[function] = parents[parents[function]];
                function = parents[function];
            }
            function
        }
        let mut parents: Vec<Function> = (0..self.parameters.len()).collect();
        for &place in meetings {
            let mut functions = self.graph.places[place].functions.iter();
            let Some(first) = functions.next().map(|&first| root(&mut parents, first)) else { continue };
            for &other in functions {
                let other = root(&mut parents, other);
                parents[other] = first;
            }
        }
        self.families = (0..parents.len()).map(|function| Family(root(&mut parents, function))).collect();
    }

    fn facts(&self, code: &Code) -> Option<&Facts> {
        self.facts.get(code.facts?)
    }

    pub(crate) fn kinds(&self, code: &Code) -> Kinds {
        self.facts(code).map_or(ANYTHING, |facts| self.graph.places[facts.place].kinds)
    }

    pub(crate) fn may_be(&self, code: &Code, kinds: Kinds) -> bool {
        self.kinds(code) & kinds != 0
    }

    /// Whether a test on the way to the expression has evaluated it.
    pub(crate) fn is_proven(&self, code: &Code) -> bool {
        self.facts(code).is_some_and(|facts| facts.is_proven)
    }

    pub(crate) fn are_same(&self, one: &Code, other: &Code) -> bool {
        let [one, other] = [one, other].map(|code| self.facts(code).and_then(|facts| facts.number));
        one.is_some() && one == other
    }

    /// The spots of the program at which the pairs that it may evaluate to are made.
    pub(crate) fn origins_of_pairs(&self, code: &Code) -> FxHashSet<[usize; 2]> {
        self.facts(code)
            .into_iter()
            .flat_map(|facts| &self.graph.places[facts.place].pairs)
            .copied()
            .collect()
    }

    /// The functions that an expression may evaluate to.
    pub(crate) fn functions_of(&self, code: &Code) -> impl Iterator<Item = Function> + use<'_> {
        self.facts(code).into_iter().flat_map(|facts| &self.graph.places[facts.place].functions).copied()
    }

    pub(crate) fn functions_in(&self, variable: &Variable) -> impl Iterator<Item = Function> + use<'_> {
        self.variables
            .get(variable)
            .into_iter()
            .flat_map(|&place| &self.graph.places[place].functions)
            .copied()
    }

    /// The functions that a call of the expression with so many arguments may enter.
    pub(crate) fn callees(&self, function: &Code, count: usize) -> impl Iterator<Item = Function> + use<'_> {
        let is_variadic = function.is_on_list();
        self.functions_of(function)
            .filter(move |&callee| self.graph.signatures[callee].accepts(count, is_variadic))
    }

    pub(crate) fn is_variadic(&self, function: Function) -> bool {
        self.graph.signatures[function].is_variadic
    }

    pub(crate) fn parameters(&self, function: Function) -> &[Variable] {
        &self.parameters[function]
    }

    pub(crate) fn family(&self, function: Function) -> Family {
        self.families[function]
    }

    /// The family of a λ, or of what stands in function position.
    pub(crate) fn family_of(&self, function: &Code) -> Option<Family> {
        Some(self.family(self.functions_of(function).next()?))
    }
}

impl<'a> Walker<'a> {
    fn new(program: &Program, setting: &'a Setting<'a>) -> Self {
        let counts = program.definition_counts();
        let (mut assigned, mut callable, mut numbers) = (FxHashSet::default(), FxHashSet::default(), 0);
        for part in program.parts() {
            match &*part.node {
                Node::Assign(variable, _) => _ = assigned.insert(variable.clone()),
                // A LAMBDA list may call a variable by its symbol.
                Node::Call(function, _) => callable.extend(function.as_local().map(|own| own.symbol.clone())),
                _ => {}
            }
        }
        let users = counts.keys().filter(|own| own.origin == Origin::User);
        let defined: FxHashSet<Name> = users.map(|own| own.symbol.clone()).collect();
        callable.extend(defined.iter().cloned());
        for leaf in program.leaves() {
            numbers |= match leaf {
                Datum::Number(Number::Float(_)) => FLOAT,
                Datum::Number(_) => INTEGER,
                _ => 0,
            };
        }
        let mut outside = UNKNOWN | LETTER | OTHER_ATOM | PAIR | ANY_PAIR | END | numbers & FLOAT;
        if setting.source.has_numbers() {
            outside |= INTEGER;
        }
        if setting.encoding.has_pairs_as_lists() {
            outside &= !END;
        }
        let has_effects = !assigned.is_empty() || program.applies(|operation| operation.effects().uses);
        Self {
            flow: Flow { graph: Graph::new(outside), ..Flow::default() },
            setting,
            globals: FxHashMap::default(),
            known: Known::default(),
            assigned,
            defined,
            callable,
            has_numbers: numbers != 0 || program.applies(|operation| operation == Operation::Read),
            calls_repeat: !has_effects && counts.values().all(|&count| count == 1),
            progs: Vec::new(),
            meetings: Vec::new(),
        }
    }

    fn item(&mut self, item: &mut Item, reached: &FxHashSet<Global>) {
        let (first, defined) = (self.flow.parameters.len(), item.defined().map(|(name, _)| name.clone()));
        self.open(item.variables());
        for code in item.expressions_mut() {
            let result = self.visit(code);
            if let Some(name) = &defined {
                let global = self.global(name);
                self.flow.graph.connect(result, global);
            }
        }
        // A part of a `prog` has only its own callers, but the λs inside it may be handed out.
        let end = match defined.filter(|name| !reached.contains(name)).map(|name| name.origin) {
            Some(Origin::User) => self.flow.parameters.len(),
            Some(Origin::Made(_)) if item.was_flowchart => self.flow.parameters.len().saturating_sub(1),
            _ => first,
        };
        for function in first..end {
            self.open(&self.flow.parameters[function].clone());
        }
    }

    /// Lets these variables be given anything.
    fn open(&mut self, variables: &[Variable]) {
        for variable in variables {
            let place = self.variable(variable);
            self.flow.graph.tell(place, Fact::Kinds(self.flow.graph.outside));
        }
    }

    fn variable(&mut self, variable: &Variable) -> Point {
        *self.flow.variables.entry(variable.clone()).or_insert_with(|| self.flow.graph.admitting(ANYTHING))
    }

    fn global(&mut self, name: &Global) -> Point {
        *self.globals.entry(name.clone()).or_insert_with(|| self.flow.graph.admitting(ANYTHING))
    }

    fn kind_of(&self, datum: &Datum) -> Kinds {
        match datum {
            Datum::Atom(symbol) => self.kind_of_atom(symbol),
            Datum::Number(Number::Small(1)) => INTEGER | ONE,
            Datum::Number(Number::Small(0)) => INTEGER | ZERO,
            Datum::Number(Number::Float(_)) => FLOAT,
            Datum::Number(_) => INTEGER,
            // Any string may be the text of a function.
            Datum::Pair(_) if self.setting.source.has_strings() => PAIRS,
            Datum::Pair(pair) if pair.first.is("LAMBDA") || pair.first.is("LABEL") => PAIRS,
            Datum::Pair(_) => PAIR | ANY_PAIR,
            Datum::Null => END,
        }
    }

    fn kind_of_atom(&self, symbol: &str) -> Kinds {
        let (name, Setting { source, target, .. }) = (Name::of_symbol(symbol), self.setting);
        let kind = match symbol {
            "NIL" => return END,
            "T" => T,
            "F" => F,
            // Beside the numbers, these atoms are told from them.
            "1" if source.has_numbers() => ONE | OTHER_ATOM,
            "0" if source.has_numbers() => ZERO | OTHER_ATOM,
            "1" => ONE,
            "0" => ZERO,
            "LAMBDA" | "LABEL" => OTHER_ATOM | HEAD,
            _ if self.defined.contains(&name) => OTHER_ATOM,
            _ if source.is_untranslatable(&name) => OTHER_ATOM | UNCARRIED,
            _ if !target.has_numbers_and_effects() && source.is_costly(&name, self.has_numbers) => {
                OTHER_ATOM | COSTLY
            }
            _ => OTHER_ATOM,
        };
        let is_name =
            symbol == "EQ" || self.callable.contains(&name) || source.knows(&name) || target.knows(&name);
        if is_name { kind | NAME } else { kind }
    }
}
