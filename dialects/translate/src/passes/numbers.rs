//! Numbers, in a dialect that has none. They are numerals if the program does arithmetic, and else atoms.

use lisp704_core::text::Span;
use lisp704_core::{Datum, Number, Operator};
use rustc_hash::FxHashSet;

use crate::encoding::{Encoding, Numbers};
use crate::flow::Flow;
use crate::flow::kinds::NUMBER;
use crate::target::{Carried, Setting};
use crate::tree::{Code, Item, Kit, Node, Operation, Origin, Program};

/// How the program's numbers are to be held. It is asked before any helper is written in.
pub(crate) fn choose(program: &Program, setting: &Setting<'_>) -> Carried<Numbers> {
    let computes = |item: &Item| {
        // The universal function only asks whether a form is one of the program's own numbers.
        let is_universal = item.defined().is_some_and(|(name, _)| name.origin == Origin::Universal);
        let mut operations = item.parts().filter_map(Code::as_operation);
        operations.any(|(own, _)| own.is_arithmetic() || own == Operation::Numberp && !is_universal)
    };
    let numbers = if program.items.iter().any(computes) { Numbers::Numerals } else { Numbers::Atoms };
    let constants = program.parts().filter_map(|part| Some((part.as_constant()?, part.span)));
    for (constant, span) in
        constants.chain(setting.input.into_iter().flatten().map(|own| (own, Span::NOWHERE)))
    {
        for leaf in constant.leaves() {
            let Datum::Number(Number::Float(float)) = leaf else { continue };
            if numbers == Numbers::Numerals {
                return Err(setting.refusal("arithmetic with floats", "only integers become numerals", span));
            }
            if float.fract() == 0.0 {
                let why = "it equals an integer, and as atoms the two would differ";
                return Err(setting.refusal("a whole number written as a float", why, span));
            }
        }
    }
    Ok(numbers)
}

/// `compares_texts` says that the target's eq holds of any lists that are written alike.
pub(crate) fn remove_numbers(
    program: &mut Program,
    setting: &Setting<'_>,
    encoding: &Encoding,
    compares_texts: bool,
) {
    if encoding.numbers == Numbers::Atoms {
        tell_numbers_by_name(program, setting);
        return program.encode_constants(|datum| encoding.without_numbers(datum));
    }
    let flow = Flow::of(program, setting);
    program.encode_constants(|datum| encoding.without_numbers(datum));
    program.each_part(|part| {
        let Node::Apply(operation, operands) = &mut *part.node else { return };
        let are_numbers = operands.iter().all(|operand| flow.may_be(operand, NUMBER));
        let helper = match *operation {
            _ if operation.is_arithmetic() => operation.spelling(),
            Operation::Numberp => "numberp",
            Operation::Atom if are_numbers => "is_atom",
            Operation::Eq if are_numbers && !compares_texts => "same",
            Operation::Car | Operation::Cdr | Operation::Rest if are_numbers => {
                return operands[0].wrap(|pair| Kit::Numerals.call("with_parts", [pair]));
            }
            _ => return,
        };
        let call = Kit::Numerals.call(helper, std::mem::take(operands));
        part.rewrite(call);
    });
    program.confine_laws(&Kit::Numerals.name("has_numerals"));
    Kit::Numerals.supply(program);
}

/// With no arithmetic there are no numbers but those in the text.
fn tell_numbers_by_name(program: &mut Program, setting: &Setting<'_>) {
    if !program.applies(|operation| operation == Operation::Numberp) {
        return;
    }
    let mut spelt = FxHashSet::default();
    let is_new_number =
        |leaf: &&Datum| matches!(leaf, Datum::Number(number) if spelt.insert(number.to_string()));
    let numbers: Vec<Datum> = program.leaves().filter(is_new_number).cloned().collect();
    let flow = Flow::of(program, setting);
    // It is only ever asked of a variable.
    let tests = |code: &Code| {
        let (Operation::Numberp, [x]) = code.as_operation()? else { return None };
        let is_it = |number: &Datum| Code::apply(Operation::Eq, [x.clone(), number.clone().into()]);
        Some(numbers.iter().filter(|_| flow.may_be(x, NUMBER)).map(is_it).collect::<Vec<_>>())
    };
    let is_never = |code: &Code| tests(code).is_some_and(|tests| tests.is_empty());
    program.each_part(|part| {
        let Node::Sign(sign @ (Operator::And | Operator::Or), operands) = &mut *part.node else { return };
        operands.retain(|operand| match &*operand.node {
            Node::Sign(Operator::Not, denied) => *sign == Operator::Or || !is_never(&denied[0]),
            _ => *sign == Operator::And || !is_never(operand),
        });
        let shorter = Code::joined(*sign, std::mem::take(operands));
        part.rewrite(shorter);
    });
    program.each_part(|part| {
        if let Some(tests) = tests(part) {
            part.rewrite(Code::joined(Operator::Or, tests));
        }
    });
}
