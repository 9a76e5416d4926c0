//! Truth values. A test must be one of the target's, and a value that is kept one of the source's.
//! A function that gives only truth values, a *predicate*, is made to give the target's.

use lisp704_core::{Datum, Operator, Truth, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::flow::kinds::{ANYTHING, CODE, DIGIT, LETTER, UNKNOWN};
use crate::flow::{Family, Flow};
use crate::target::Setting;
use crate::tree::{Code, Global, Item, Node, Operation, Program, Purpose};

struct Converter<'a> {
    flow: &'a Flow,
    setting: &'a Setting<'a>,
    /// The target's, unless they are a type of their own.
    truth: Option<Truth>,
    /// Whether the two languages' predicates answer with the same atoms.
    answers_agree: bool,
    predicates: FxHashSet<Family>,
    is_true: Option<Global>,
}

/// Gives whether any function has come to answer otherwise than in the source.
pub(crate) fn convert_truth(
    program: &mut Program,
    flow: &Flow,
    setting: &Setting<'_>,
    truth: Option<Truth>,
) -> bool {
    let source = setting.source;
    let answers_agree =
        truth.is_some_and(|own| (own.yes[0], own.no[0]) == (source.answer(true), source.answer(false)));
    let mut converter =
        Converter { flow, setting, truth, answers_agree, predicates: FxHashSet::default(), is_true: None };
    if !answers_agree {
        converter.find_predicates(program);
    }
    for item in &mut program.items {
        converter.item(item);
    }
    if let Some(name) = converter.is_true {
        let test = Code::function(1, |x| {
            let clause = |(names, holds): (&[&str], bool)| {
                let tests =
                    names.iter().map(|name| Code::apply(Operation::Eq, [x[0].clone(), Code::atom(name)]));
                (Code::joined(Operator::Or, tests.collect()), Code::truth(holds))
            };
            Code::conditional(
                [(source.rules.truth.yes, true), (source.rules.truth.no, false)].map(clause).into(),
            )
        });
        let comment = format!("# One of {}'s truth values, as a test.\n", source.name);
        program.prepend(vec![Item::definition(name, test, &comment)]);
    }
    !converter.predicates.is_empty()
}

/// The expressions whose values may be the expression's own. A connective stands for the truth value that it may give itself.
fn results(code: &Code) -> Vec<&Code> {
    let (mut waiting, mut results) = (vec![code], Vec::new());
    while let Some(next) = waiting.pop() {
        match &*next.node {
            Node::Conditional(clauses) => waiting.extend(clauses.iter().map(|(_, value)| value)),
            Node::Let(_, _, body) => waiting.push(body),
            Node::Sign(sign, operands) => {
                results.push(next);
                waiting.extend(operands.last().filter(|_| *sign != Operator::Not));
            }
            _ => results.push(next),
        }
    }
    results
}

fn is_test(code: &Code) -> bool {
    match &*code.node {
        Node::Apply(operation, _) => operation.is_predicate(),
        other => matches!(other, Node::Truth(_) | Node::Sign(Operator::Not, _)),
    }
}

impl Converter<'_> {
    /// Whether it is one of the two atoms that the source's predicates answer.
    fn is_answer(&self, code: &Code) -> bool {
        [true, false].into_iter().any(|holds| code.is_atom(self.setting.source.answer(holds)))
    }

    fn family_called(&self, code: &Code) -> Option<Family> {
        if let Node::Call(function, _) = &*code.node { self.flow.family_of(function) } else { None }
    }

    fn find_predicates(&mut self, program: &Program) {
        // For each family, those that give its results as their own.
        let mut callers: FxHashMap<Family, Vec<Family>> = FxHashMap::default();
        let (mut with_truth, mut with_data) = (Vec::new(), Vec::new());
        for lambda in program.parts() {
            let (Node::Lambda(_, body), Some(family)) = (&*lambda.node, self.flow.family_of(lambda)) else {
                continue;
            };
            for result in results(body) {
                match self.family_called(result) {
                    Some(callee) => callers.entry(callee).or_default().push(family),
                    None if is_test(result)
                        || matches!(*result.node, Node::Sign(..))
                        || self.is_answer(result) =>
                    {
                        with_truth.push(family)
                    }
                    None => with_data.push(family),
                }
            }
        }
        let with_callers = |mut waiting: Vec<Family>| {
            let mut all = FxHashSet::default();
            while let Some(family) = waiting.pop() {
                if all.insert(family) {
                    waiting.extend(callers.get(&family).into_iter().flatten());
                }
            }
            all
        };
        self.predicates = &with_callers(with_truth) - &with_callers(with_data);
    }

    /// Whether its value is a truth value of the target's, once it is converted as a test.
    fn is_predicate(&self, code: &Code) -> bool {
        match &*code.node {
            Node::Sign(sign, operands) if *sign != Operator::Not => {
                operands.last().is_some_and(|last| deeper(|| self.is_predicate(last)))
            }
            _ => {
                is_test(code)
                    || self.family_called(code).is_some_and(|family| self.predicates.contains(&family))
            }
        }
    }

    fn item(&mut self, item: &mut Item) {
        match &mut item.purpose {
            Purpose::Chain(sides) => self.sides(sides),
            Purpose::Claim(code) if self.is_predicate(code) => self.test(code),
            Purpose::Law(law) => {
                for range in law.ranges.iter_mut().flatten() {
                    self.value(range);
                }
                self.test(&mut law.condition);
                match &mut law.sides[..] {
                    [only] => self.test(only),
                    sides => self.sides(sides),
                }
            }
            _ => self.value(item.expressions_mut().remove(0)),
        }
    }

    /// Truth values are compared as well in the target's spelling.
    fn sides(&mut self, sides: &mut [Code]) {
        let are_tests = sides.iter().any(|side| self.is_predicate(side))
            && sides.iter().all(|side| self.is_predicate(side) || self.is_answer(side));
        for side in sides {
            if are_tests { self.test(side) } else { self.value(side) }
        }
    }

    fn answer(&self, holds: bool) -> Datum {
        Datum::atom(self.setting.source.answer(holds))
    }

    /// The expression where its value is kept, and so must be the source's.
    fn value(&mut self, code: &mut Code) {
        if let Node::Truth(holds) = *code.node {
            return code.rewrite(self.answer(holds));
        }
        if self.is_predicate(code) {
            self.test(code);
            if !self.answers_agree {
                code.wrap(|test| Code::apply(Operation::Answer, [test]));
            }
            return;
        }
        if !self.answers_agree {
            code.spell_out_connective();
        }
        self.parts(code, Self::value);
    }

    /// Converts the parts. `result` converts those whose values may be the whole's.
    fn parts(&mut self, code: &mut Code, result: fn(&mut Self, &mut Code)) {
        let gives_tests =
            code.is_function() && self.flow.family_of(code).is_some_and(|own| self.predicates.contains(&own));
        deeper(|| match &mut *code.node {
            Node::Conditional(clauses) => {
                for (test, value) in clauses {
                    self.test(test);
                    result(self, value);
                }
            }
            Node::Sign(sign, operands) => {
                let last = operands.len() - usize::from(*sign != Operator::Not);
                for (index, operand) in operands.iter_mut().enumerate() {
                    if index == last { result(self, operand) } else { self.test(operand) }
                }
            }
            Node::Let(_, values, body) => {
                for value in values {
                    self.value(value);
                }
                result(self, body);
            }
            Node::Lambda(_, body) if gives_tests => self.test(body),
            _ => code.each_child(|child| self.value(child)),
        })
    }

    /// The expression where it decides something, and so must be a truth value of the target's.
    fn test(&mut self, code: &mut Code) {
        if let Some(holds) = self.setting.truth_of(code) {
            return code.rewrite(Node::Truth(holds));
        }
        // A function from outside the program is taken for a predicate of the target's.
        let is_outsiders =
            |function: &Code| self.flow.may_be(function, UNKNOWN) && self.flow.family_of(function).is_none();
        let stays = match &*code.node {
            Node::Call(function, _) if is_outsiders(function) => true,
            other => {
                matches!(other, Node::Conditional(_) | Node::Sign(..) | Node::Let(..))
                    || self.is_predicate(code)
            }
        };
        if stays {
            self.parts(code, Self::test);
            if let Node::Conditional(clauses) = &mut *code.node
                && let [(test, yes), (otherwise, no)] = &mut clauses[..]
                && yes.is_true()
                && otherwise.is_true()
                && matches!(*no.node, Node::Truth(false))
                && self.truth.is_none()
            {
                *code = test.take();
            }
            return;
        }
        self.value(code);
        let source_takes_digits = self.setting.source.rules.truth.yes.contains(&"1");
        let doubtful = match self.truth.filter(|own| !own.others_are_true).map(|own| own.yes.contains(&"1")) {
            None => ANYTHING,
            Some(false) if source_takes_digits => DIGIT | UNKNOWN,
            Some(true) if !source_takes_digits => DIGIT,
            Some(_) => 0,
        };
        let kinds = self.flow.kinds(code) & !CODE;
        code.wrap(|value| match kinds {
            _ if kinds & doubtful == 0 => value,
            _ if kinds & !LETTER == 0 => Code::apply(Operation::Eq, [value, Code::atom("T")]),
            _ if kinds & !DIGIT == 0 && source_takes_digits => {
                Code::apply(Operation::Eq, [value, Code::atom("1")])
            }
            _ => Code::call(self.is_true.get_or_insert_with(|| Global::made("is_true")).clone(), [value]),
        });
    }
}
