//! Saying things in the target's own words.

use lisp704_core::{Name, Operator, deeper};

use crate::flow::Flow;
use crate::flow::kinds::END;
use crate::tree::{Code, Global, Node, Operation, Origin, Program};

/// The paper goes as far as `caddar`.
const LONGEST_PATH: usize = 4;

/// Chooses between the two meanings of `atom`, which differ only on the end of lists. `own` is the target's.
pub(crate) fn choose_atom_tests(program: &mut Program, flow: &Flow, own: Operation) {
    program.each_part(|part| match &mut *part.node {
        Node::Apply(operation @ (Operation::Atom | Operation::Symbol), x) if !flow.may_be(&x[0], END) => {
            *operation = own
        }
        Node::Sign(sign @ (Operator::And | Operator::Or), operands) => {
            let mut merged: Vec<Code> = Vec::new();
            for operand in std::mem::take(operands) {
                let is_merged = own == Operation::Atom
                    && merged.last_mut().is_some_and(|last| merge(last, &operand, *sign, flow));
                merged.extend((!is_merged).then_some(operand));
            }
            let whole = Code::joined(*sign, merged);
            part.rewrite(whole);
        }
        _ => {}
    });
}

/// `null[x] ∨ atom[x]` is the paper's `atom[x]`, and so for `¬null[x] ∧ ¬atom[x]`.
fn merge(first: &mut Code, second: &Code, sign: Operator, flow: &Flow) -> bool {
    fn test(operand: &Code, sign: Operator) -> Option<(Operation, &[Code])> {
        match &*operand.node {
            _ if sign == Operator::Or => operand.as_operation(),
            Node::Sign(Operator::Not, inner) => inner[0].as_operation(),
            _ => None,
        }
    }
    let whole = match (test(first, sign), test(second, sign)) {
        (Some((Operation::Null, [x])), Some((Operation::Atom | Operation::Symbol, [y])))
        | (Some((Operation::Atom | Operation::Symbol, [x])), Some((Operation::Null, [y])))
            if flow.are_same(x, y) =>
        {
            Code::apply(Operation::Atom, [x.clone()])
        }
        _ => return false,
    };
    first.rewrite(if sign == Operator::Or { whole } else { Code::negation(whole) });
    true
}

/// Writes `cadr` and its kin, and `list`, where `has` says that the target's name can be used.
pub(crate) fn abbreviate(program: &mut Program, shortest_list: usize, has: &dyn Fn(&Name) -> bool) {
    for code in program.expressions_mut() {
        abbreviate_in(code, shortest_list, has);
    }
}

fn abbreviate_in(code: &mut Code, shortest_list: usize, has: &dyn Fn(&Name) -> bool) {
    let (mut path, mut inner) = (String::new(), &*code);
    while let Some((operation, [pair])) = inner.as_operation()
        && let Some(half) = operation.half().filter(|_| path.len() < LONGEST_PATH)
    {
        path.push(['a', 'd'][half]);
        inner = pair;
    }
    let (mut length, mut end) = (0, &*code);
    while let Some((Operation::Cons | Operation::Combine, [_, rest])) = end.as_operation() {
        (length, end) = (length + 1, rest);
    }
    let composition = format!("c{path}r");
    if path.len() > 1 && has(&Name::new(&composition)) {
        let pair = (0..path.len()).fold(code.take(), |mut outer, _| outer.children_mut()[0].take());
        code.rewrite(Code::call(Global::new(Origin::Target, &composition), [pair]));
    } else if length >= shortest_list && end.is_atom("NIL") && has(&Name::new("list")) {
        let (mut elements, mut rest) = (Vec::new(), code.take());
        for _ in 0..length {
            elements.push(rest.children_mut()[0].take());
            rest = rest.children_mut()[1].take();
        }
        code.rewrite(Code::call(Global::new(Origin::Target, "list"), elements));
    }
    for child in code.children_mut() {
        deeper(|| abbreviate_in(child, shortest_list, has));
    }
}
