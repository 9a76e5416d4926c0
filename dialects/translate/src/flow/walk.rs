//! Going through an expression, and noting in the graph where its values come from.

use lisp704_core::{Constant, Datum, Expr, Kind, Name, Operator, deeper};

use super::graph::{Fact, HALVES, MOST_ORIGINS, Point, Signature, Use};
use super::kinds::*;
use super::tests_passed::Description;
use super::{Flow, Part};
use crate::build::{Operation, has_mark, is_variadic, mark};

impl Flow<'_> {
    pub(super) fn variable(&mut self, name: &Name) -> Point {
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

    fn visit_with(&mut self, names: &[Name], places: &[Point], body: &Expr) -> Point {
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

    pub(super) fn kind_of(&self, datum: &Datum) -> Kinds {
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
    fn store(&mut self, datum: &Datum) -> Point {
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

    fn store_each_pair(&mut self, datum: &Datum) -> Point {
        let Datum::Pair(pair) = datum else { return self.graph.place(Fact::Kinds(self.kind_of(datum))) };
        let halves = [&pair.first, &pair.rest].map(|half| self.store_each_pair(half));
        self.graph.pair(halves)
    }

    fn call(&mut self, function: Point, arguments: Vec<Point>, is_variadic: bool) -> Point {
        let result = self.graph.admitting(ANYTHING);
        self.graph.add_use(function, Use::Call { arguments, is_variadic, result });
        result
    }

    fn function(&mut self, lambda: &Expr, parameters: Vec<Point>, result: Point) -> Point {
        self.graph.signatures.push(Signature { parameters, is_variadic: is_variadic(lambda), result });
        self.functions.push(lambda.clone());
        self.graph.place(Fact::Function(self.functions.len() - 1))
    }

    fn operation(&mut self, whole: &Expr, operation: Operation, arguments: &[Point]) -> Point {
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

    fn conditional(&mut self, clauses: &[(Expr, Expr)]) -> Point {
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

    fn sign(&mut self, sign: Operator, operands: &[Expr]) -> Point {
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

    pub(super) fn visit(&mut self, expr: &Expr) -> Point {
        let whole = deeper(|| self.visit_parts(expr));
        let number = self.description(expr, whole).map(|description| self.known.number(description));
        let kinds = number.and_then(|number| self.known.kinds(number));
        let place = kinds.map_or(whole, |kinds| self.graph.narrowed(whole, kinds));
        let binding = expr.as_name().map(|_| whole);
        self.parts.insert(expr.identity(), Part { place, binding, number, is_proven: kinds.is_some() });
        place
    }

    /// What it has in common with the expressions that must have the same value, if any must.
    fn description(&self, expr: &Expr, place: Point) -> Option<Description> {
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

    fn visit_parts(&mut self, expr: &Expr) -> Point {
        match expr.kind() {
            Kind::Constant(Constant::Written(datum)) => self.store(datum),
            Kind::Name(name) => self.variable(name),
            Kind::Lambda(variables, body) => {
                let parameters: Vec<Point> =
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
                let arguments: Vec<Point> = arguments.iter().map(|argument| self.visit(argument)).collect();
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
