//! `eq` of lists, in a dialect whose values are texts and so have no locations.
//!
//! Comparing the texts gives the same answer unless two equal lists were made apart. A program that
//! plainly asks about that gives each pair a key, which makes its text differ from every other.

use lisp704_core::Datum;

use crate::encoding::rebuild;
use crate::flow::Flow;
use crate::flow::kinds::{ATOMS, END, PAIR};
use crate::target::Setting;
use crate::tree::{Code, Kit, Node, Operation, Program, Purpose, Variable};

/// Whether it compares what must be two pairs, and not two tails of the same lists as `diff` does.
fn asks_about_locations(code: &Code, flow: &Flow) -> bool {
    let Some((Operation::Eq, [x, y])) = code.as_operation() else { return false };
    let is_pair = |side: &Code| flow.may_be(side, PAIR) && !flow.may_be(side, ATOMS | END);
    let is_made_here = |side: &Code| matches!(*side.node, Node::Call(..) | Node::Apply(Operation::Cons, _));
    is_pair(x)
        && is_pair(y)
        && (flow.origins_of_pairs(x) != flow.origins_of_pairs(y) || is_made_here(x) || is_made_here(y))
}

fn without_keys(code: Code) -> Code {
    Kit::Locations.call("without_keys", [code])
}

pub(crate) fn give_pairs_keys(program: &mut Program, setting: &Setting<'_>) {
    // A law's cases and the input would come without keys.
    let has_law = program.items.iter().any(|item| matches!(item.purpose, Purpose::Law(_)));
    if has_law || program.applies(|operation| operation == Operation::Read) {
        return;
    }
    let flow = Flow::of(program, setting);
    if !program.parts().any(|part| asks_about_locations(part, &flow)) {
        return;
    }
    let count = std::cell::Cell::new(0);
    let with_key = |first, rest| {
        count.set(count.get() + 1);
        Datum::pair(Datum::atom(&format!("K{}", count.get())), Datum::pair(first, rest))
    };
    let rewrite = &mut |part: &mut Code| match &mut *part.node {
        Node::Constant(datum) => *datum = rebuild(datum, Datum::clone, with_key),
        Node::Apply(operation, operands) if operation.half().is_some() => {
            operands[0].wrap(|pair| Code::apply(Operation::Cdr, [pair]))
        }
        Node::Apply(Operation::Cons | Operation::Combine | Operation::ConsOntoList, _) => {
            let variable = Variable::new("pair");
            let keyed =
                Code::apply(Operation::Cons, [Code::apply(Operation::NewKey, []), (&variable).into()]);
            part.wrap(|pair| Code::binding(variable, pair, keyed));
        }
        Node::Apply(Operation::Print, operands) => {
            let (variable, value) = (Variable::new("line"), operands[0].take());
            let print = Code::apply(Operation::Print, [without_keys((&variable).into())]);
            let then = Code::binding(Variable::new("dropped"), print, (&variable).into());
            part.rewrite(Code::binding(variable, value, then));
        }
        _ => {}
    };
    for item in &mut program.items {
        let is_answered = matches!(item.purpose, Purpose::Expression(_) | Purpose::Chain(_));
        for code in item.expressions_mut() {
            if !is_answered {
                code.each_part(rewrite);
            } else if code.as_constant().is_none() {
                code.each_part(rewrite);
                code.wrap(without_keys);
            }
        }
    }
    Kit::Locations.supply(program);
}
