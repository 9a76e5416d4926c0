//! What Common Lisp and Scheme have in common: their passes, and what each must say of itself.

use lisp704_core::{Datum, Name, Number, Operator};

use crate::flow::Flow;
use crate::flow::kinds::{DIGIT, END, FLOAT, FUNCTION, Kinds, NUMBER};
use crate::passes::lazy::{Delays, delay_arguments};
use crate::passes::{lists, simplify, truth};
use crate::source::Vocabulary;
use crate::target::Setting;
use crate::tree::{Code, Global, Node, Operation, Origin, Program};

/// What is known of an operation's operands, which decides the function that does its work.
#[derive(Clone, Copy, Default)]
pub(super) struct Operands {
    pub(super) are_strings: bool,
    /// Both may be numbers.
    pub(super) may_be_numbers: bool,
    pub(super) may_be_float: bool,
    /// Both are sure to be numbers.
    pub(super) are_numbers: bool,
}

/// What a program may do, which decides the variants of the prelude that it needs.
#[derive(Clone, Copy, Default)]
pub(super) struct Needs {
    pub(super) has_floats: bool,
    /// It may take the car or the cdr of NIL.
    pub(super) may_open_nil: bool,
    /// It may ask whether a function is an atom.
    pub(super) tests_functions: bool,
    pub(super) has_variadic: bool,
    /// In `lisp15`: it may evaluate forms, and use the system's constants.
    pub(super) has_forms: bool,
    pub(super) has_constants: bool,
}

/// The passes that both languages need. Gives the analysis of what they leave.
pub(super) fn prepare(program: &mut Program, setting: &Setting<'_>) -> Flow {
    delay_arguments(program, setting, Delays::Promises);
    let flow = Flow::of(program, setting);
    lists::find_proper_lists(program, &flow, setting);
    truth::convert_truth(program, &flow, setting, None);
    let flow = Flow::of(program, setting);
    if !setting.source.has_strings() {
        simplify::choose_atom_tests(program, &flow, Operation::Atom);
    }
    flow
}

/// Turns each operation into a call of the function that `function` names.
pub(super) fn replace_operations(
    program: &mut Program,
    flow: &Flow,
    source: &Vocabulary,
    function: fn(Operation, Operands) -> &'static str,
) -> Needs {
    let has_floats = program.leaves().any(|leaf| matches!(leaf, Datum::Number(Number::Float(_))));
    let may_be = |code: &Code, kinds: Kinds| match code.as_constant() {
        Some(Datum::Number(Number::Float(_))) => kinds & FLOAT != 0,
        Some(other) => {
            kinds & NUMBER & !FLOAT != 0
                && (matches!(other, Datum::Number(_)) || as_integer(other, source).is_some())
        }
        None => flow.may_be(code, kinds),
    };
    let mut needs = Needs { has_floats, ..Needs::default() };
    for part in program.parts() {
        let Some((operation, operands)) = part.as_operation() else { continue };
        let first_may_be = |kinds| operands.first().is_some_and(|first| flow.may_be(first, kinds));
        needs.has_floats |=
            matches!(operation, Operation::Read | Operation::Expt) && flow.may_be(part, FLOAT);
        needs.may_open_nil |= operation.half().is_some() && first_may_be(END);
        needs.tests_functions |=
            matches!(operation, Operation::Atom | Operation::Symbol) && first_may_be(FUNCTION);
        needs.has_variadic |= operation == Operation::Variadic;
    }
    let users = program.definitions().filter(|(name, _)| name.origin == Origin::User);
    let taken: Vec<Name> = users.map(|(name, _)| name.symbol.clone()).collect();
    if !source.has_strings() && source.rules.end_of_list().is_some() {
        simplify::abbreviate(program, 1, &|name| !taken.contains(name));
    }
    program.each_part(|part| {
        let gives_float = flow.may_be(part, FLOAT);
        let Node::Apply(operation, operands) = &mut *part.node else { return };
        let may_be_numbers = operands
            .iter()
            .all(|own| !source.has_numbers() && own.as_constant().is_none() || may_be(own, NUMBER | DIGIT));
        let are_numbers = source.has_numbers()
            && operands.iter().all(|own| flow.may_be(own, NUMBER) && !flow.may_be(own, !(NUMBER | DIGIT)));
        let is_power = *operation == Operation::Expt && gives_float;
        let may_be_float = needs.has_floats && (is_power || operands.iter().any(|own| may_be(own, FLOAT)));
        let name = function(
            *operation,
            Operands { are_strings: source.has_strings(), may_be_numbers, may_be_float, are_numbers },
        );
        *part.node = Node::Call(Global::new(Origin::Target, name).into(), std::mem::take(operands));
    });
    for item in program.items.iter_mut() {
        let is_function = !item.is_evaluated();
        for code in item.expressions_mut() {
            if is_function {
                code.each_child(|body| body.each_part(&mut shorten))
            } else {
                code.each_part(&mut shorten)
            }
        }
    }
    needs
}

/// `λ[[x]; car[x]]` is `car`, and `¬[x < y]` is `x ≥ y`.
fn shorten(code: &mut Code) {
    match &mut *code.node {
        Node::Sign(Operator::Not, test) => {
            let Node::Call(function, sides) = &mut *test[0].node else { return };
            for (sign, negation) in [("<", ">="), (">", "<=")] {
                if function.as_global().is_some_and(|name| name.is(Origin::Target, sign)) {
                    let comparison = Code::call(Global::new(Origin::Target, negation), std::mem::take(sides));
                    return code.rewrite(comparison);
                }
            }
        }
        _ => without_forwarding(code),
    }
}

fn without_forwarding(code: &mut Code) {
    if let Node::Lambda(variables, body) = &*code.node
        && let Some((name, arguments)) = body.as_global_call()
        && ["CAR", "CDR", "CONS"].into_iter().any(|own| name.is(Origin::Target, own))
        && variables.iter().all(|variable| !variable.is_written)
        && arguments.iter().map(Code::as_local).eq(variables.iter().map(Some))
    {
        let name = name.clone();
        code.rewrite(name);
    }
}

/// In a dialect with no numbers, an atom that spells a small one is written as that number.
pub(super) fn as_integer(atom: &Datum, source: &Vocabulary) -> Option<u32> {
    let Datum::Atom(name) = atom else { return None };
    name.parse().ok().filter(|number: &u32| !source.has_numbers() && number.to_string() == **name)
}

/// Whether both languages read these characters as a symbol, and not as a number or as syntax.
pub(super) fn is_plain(spelling: &str) -> bool {
    let can_begin = |sign: char| sign.is_alphabetic() || "*/<>=!?$%&_".contains(sign);
    let can_follow = |sign: char| can_begin(sign) || sign.is_ascii_digit() || "+-.".contains(sign);
    matches!(spelling, "+" | "-") || spelling.starts_with(can_begin) && spelling.chars().all(can_follow)
}

/// A name in small letters, as near to the symbol as both languages can spell.
pub(super) fn plain_name(symbol: &Name) -> String {
    let plain = |sign: char| match sign {
        '₀'..='₉' => char::from_digit(sign as u32 - '₀' as u32, 10).unwrap_or('_'),
        'α'..='ω' => sign,
        _ if sign.is_ascii() && is_plain(&format!("a{sign}")) => sign,
        _ => '_',
    };
    let name: String = symbol.symbol().to_lowercase().chars().map(plain).collect();
    if is_plain(&name) { name } else { format!("v{name}") }
}
