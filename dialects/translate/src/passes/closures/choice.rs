//! Which families of functions must become data.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Holds;
use crate::flow::{Family, Flow};
use crate::tree::{Code, Node, Operation, Program, Variable};

pub(super) fn choose(program: &Program, flow: &Flow, holds: Holds) -> FxHashSet<Family> {
    let mut waiting = Vec::new();
    for (operation, operands) in program.parts().filter_map(Code::as_operation) {
        let held = match operation {
            Operation::Variadic | Operation::OnList => &[],
            Operation::IsClosure | Operation::IsVariadic | Operation::Data => operands,
            _ if holds == Holds::Nowhere => operands,
            Operation::Cons | Operation::Combine if holds == Holds::InElements => &operands[1..],
            _ => &[],
        };
        waiting.extend(held.iter().flat_map(|code| flow.functions_of(code)));
    }
    // Where no list can hold a function, neither can the list that stands for another.
    let mut carried: FxHashMap<Family, Vec<Variable>> = FxHashMap::default();
    if holds == Holds::Nowhere && !waiting.is_empty() {
        for lambda in program.parts().filter(|part| matches!(*part.node, Node::Lambda(..))) {
            if let Some(family) = flow.family_of(lambda) {
                carried.entry(family).or_default().extend(lambda.free_variables());
            }
        }
    }
    let mut chosen = FxHashSet::default();
    while let Some(function) = waiting.pop() {
        chosen.insert(flow.family(function));
        for variable in carried.remove(&flow.family(function)).unwrap_or_default() {
            waiting.extend(flow.functions_in(&variable));
        }
    }
    chosen
}
