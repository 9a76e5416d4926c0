//! Going through an expression, and noting in the graph where its values come from.

use lisp704_core::{Datum, Number, Operator, deeper};

use super::graph::{CELLS, Fact, HALVES, MOST_ORIGINS, PROPERTIES, Point, Signature, Use};
use super::kinds::*;
use super::{Facts, Walker};
use crate::tree::{Code, Node, Operation, Statement, Variable};

impl Walker<'_> {
    pub(super) fn visit(&mut self, code: &mut Code) -> Point {
        let whole = deeper(|| self.visit_parts(code));
        let number = self.description(code, whole).map(|description| self.known.number(description));
        let kinds = number.and_then(|number| self.known.kinds(number));
        let place = kinds.map_or(whole, |kinds| self.flow.graph.narrowed(whole, kinds));
        code.facts = Some(self.flow.facts.len());
        self.flow.facts.push(Facts { place, number, is_proven: kinds.is_some() });
        place
    }

    fn visit_each(&mut self, all: &mut [Code]) -> Vec<Point> {
        all.iter_mut().map(|code| self.visit(code)).collect()
    }

    fn visit_into(&mut self, code: &mut Code, variable: &Variable) -> Point {
        let (value, place) = (self.visit(code), self.variable(variable));
        self.flow.graph.connect(value, place);
        value
    }

    fn any(&mut self, kinds: Kinds) -> Point {
        self.flow.graph.place(Fact::Kinds(kinds))
    }

    /// What a predicate may answer.
    fn answer(&mut self) -> Point {
        self.any(if self.setting.source.answer(true) == "T" { LETTER } else { DIGIT })
    }

    fn visit_parts(&mut self, code: &mut Code) -> Point {
        match &mut *code.node {
            Node::Constant(datum) => self.store(datum),
            Node::Truth(_) => self.answer(),
            Node::Local(variable) => self.variable(variable),
            Node::Global(name) => self.global(name),
            Node::Apply(operation, operands) => {
                let places = self.visit_each(operands);
                self.operation(*operation, operands, &places)
            }
            Node::Sign(sign, operands) => self.connective(*sign, operands),
            Node::Call(function, arguments) => {
                let (callee, arguments, result) =
                    (self.visit(function), self.visit_each(arguments), self.any(0));
                self.flow
                    .graph
                    .add_use(callee, Use::Call { arguments, is_variadic: function.is_on_list(), result });
                self.meetings.push(callee);
                result
            }
            Node::Conditional(clauses) => self.conditional(clauses),
            Node::Lambda(variables, body) => {
                let parameters = variables.iter().map(|variable| self.variable(variable)).collect();
                let result = self.visit(body);
                self.flow.graph.signatures.push(Signature { parameters, is_variadic: false, result });
                self.flow.parameters.push(variables.clone());
                self.flow.graph.place(Fact::Function(self.flow.parameters.len() - 1))
            }
            Node::Label(variable, value) | Node::Assign(variable, value) => self.visit_into(value, variable),
            Node::Let(variables, values, body) => {
                for (variable, value) in variables.iter().zip(values) {
                    self.visit_into(value, variable);
                }
                self.visit(body)
            }
            Node::Prog(variables, statements) => self.prog(variables, statements),
            Node::Go(_) => self.any(0),
            Node::Return(value) => {
                let value = self.visit(value);
                if let Some(&result) = self.progs.last() {
                    self.flow.graph.connect(value, result);
                }
                self.any(0)
            }
        }
    }

    fn prog(&mut self, variables: &[Variable], statements: &mut [Statement]) -> Point {
        for variable in variables {
            let place = self.variable(variable);
            self.flow.graph.tell(place, Fact::Kinds(END));
        }
        let result = self.any(END);
        self.progs.push(result);
        for statement in statements {
            if let Statement::Do(action) = statement {
                self.visit(action);
            }
        }
        self.progs.pop();
        result
    }

    /// A small constant is followed pair by pair. The pairs of a large one are taken together.
    fn store(&mut self, datum: &Datum) -> Point {
        if !self.setting.source.has_strings() && datum.leaves().nth(MOST_ORIGINS).is_none() {
            return self.store_each_pair(datum);
        }
        let (mut waiting, mut halves) = (vec![datum], [0, 0]);
        while let Some(datum) = waiting.pop() {
            if let Datum::Pair(pair) = datum {
                halves = [halves[0] | self.kind_of(&pair.first), halves[1] | self.kind_of(&pair.rest)];
                waiting.extend([&pair.first, &pair.rest]);
            }
        }
        self.tell_halves(halves);
        self.any(self.kind_of(datum))
    }

    fn store_each_pair(&mut self, datum: &Datum) -> Point {
        let Datum::Pair(pair) = datum else { return self.any(self.kind_of(datum)) };
        let halves = [&pair.first, &pair.rest].map(|half| self.store_each_pair(half));
        self.flow.graph.pair(halves)
    }

    fn tell_halves(&mut self, halves: [Kinds; 2]) {
        for (place, kinds) in HALVES.into_iter().zip(halves) {
            self.flow.graph.tell(place, Fact::Kinds(kinds));
        }
    }

    fn operation(&mut self, operation: Operation, operands: &[Code], places: &[Point]) -> Point {
        use Operation::*;
        let Some(&first) = places.first() else { return self.operation_of_nothing(operation) };
        let last = places[places.len() - 1];
        let has_dots = !self.setting.source.rules.has_null && !self.setting.choices.lists;
        match operation {
            IsClosure | IsVariadic => {
                self.meetings.push(first);
                self.answer()
            }
            _ if operation.is_predicate() => self.answer(),
            Answer => self.answer(),
            _ if operation.is_arithmetic() => self.arithmetic(operation, operands, places),
            FirstChar | RestChars | PrefixChar => self.any(DATA & !(UNCARRIED | COSTLY | NUMBER)),
            _ if let Some(half) = operation.half() => {
                let is_list = operation == Rest || operation == Cdr && !has_dots;
                let result =
                    self.flow.graph.admitting(if is_list { PAIRS | END | FUNCTION } else { ANYTHING });
                self.flow.graph.add_use(first, Use::TakeHalf { half, result });
                result
            }
            Cons | Combine => self.flow.graph.pair([first, last]),
            ConsOntoList => {
                let rest = self.flow.graph.narrowed(last, PAIRS | END);
                self.flow.graph.pair([first, rest])
            }
            Get => {
                self.flow.graph.tell(PROPERTIES, Fact::Kinds(END));
                PROPERTIES
            }
            Contents => CELLS,
            Put | SetCell | NewCell => {
                self.flow.graph.connect(last, if operation == Put { PROPERTIES } else { CELLS });
                if operation == NewCell { self.any(PAIR) } else { last }
            }
            Variadic => {
                if let Some(own) = self.flow.graph.signatures.last_mut() {
                    own.is_variadic = true;
                }
                first
            }
            Data => self.flow.graph.narrowed(first, DATA),
            _ => first,
        }
    }

    fn operation_of_nothing(&mut self, operation: Operation) -> Point {
        if operation != Operation::Read {
            return self.any(PAIR);
        }
        let anything = DATA & !UNCARRIED | UNKNOWN;
        self.tell_halves([anything; 2]);
        self.any(anything)
    }

    /// The value is a float if an operand is one, or an exponent is negative.
    fn arithmetic(&mut self, operation: Operation, operands: &[Code], places: &[Point]) -> Point {
        let is_natural = |code: &Code| matches!(code.as_constant(), Some(Datum::Number(Number::Small(0..))));
        let may_be_fraction = operation == Operation::Expt && !is_natural(&operands[1]);
        let result = self.any(INTEGER | DIGIT | if may_be_fraction { FLOAT } else { 0 });
        for &place in places {
            let floats = self.flow.graph.narrowed(place, FLOAT);
            self.flow.graph.connect(floats, result);
        }
        result
    }

    fn conditional(&mut self, clauses: &mut [(Code, Code)]) -> Point {
        let (result, outer) = (self.any(0), self.known.mark());
        for (test, value) in clauses {
            self.visit(test);
            let before = self.known.mark();
            self.passed(test, true);
            let value = self.visit(value);
            self.flow.graph.connect(value, result);
            self.known.forget(before);
            self.passed(test, false);
        }
        self.known.forget(outer);
        result
    }

    fn connective(&mut self, sign: Operator, operands: &mut [Code]) -> Point {
        let (result, outer, count) = (self.answer(), self.known.mark(), operands.len());
        for (index, operand) in operands.iter_mut().enumerate() {
            let place = self.visit(operand);
            if index + 1 < count {
                self.passed(operand, sign != Operator::Or);
            } else if sign != Operator::Not {
                self.flow.graph.connect(place, result);
            }
        }
        self.known.forget(outer);
        result
    }
}
