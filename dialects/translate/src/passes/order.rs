//! Evaluating arguments from left to right, in a language that may take them in any order.

use lisp704_core::deeper;

use crate::flow::{FamilyEffects, Flow};
use crate::tree::{Code, Effects, Node, Program, Variable};

pub(crate) fn fix_order(program: &mut Program, flow: &Flow) {
    let effects = FamilyEffects::new(program, flow);
    for code in program.expressions_mut() {
        order(code, &effects);
    }
}

/// Gives the effects of evaluating the expression.
fn order(code: &mut Code, effects: &FamilyEffects<'_>) -> Effects {
    let of_children: Vec<Effects> =
        code.children_mut().into_iter().map(|child| deeper(|| order(child, effects))).collect();
    if code.is_function() {
        return Effects::default();
    }
    let all = of_children.iter().fold(effects.own(code), |all, &child| all | child);
    let unordered = match &*code.node {
        Node::Call(..) | Node::Apply(..) => of_children.len(),
        Node::Let(variables, ..) => variables.len(),
        _ => 0,
    };
    if !of_children[..unordered].iter().any(|child| child.changes) {
        return all;
    }
    let mut computed: Vec<&mut Code> = code.children_mut().into_iter().take(unordered).collect();
    computed.retain(|child| !child.is_function() && !child.children().is_empty() || effects.own(child).uses);
    computed.pop();
    let mut earlier = Vec::new();
    for (child, variable) in computed.into_iter().zip(std::iter::repeat_with(|| Variable::new("value"))) {
        let value = child.take();
        child.rewrite(&variable);
        earlier.push((variable, value));
    }
    while let Some((variable, value)) = earlier.pop() {
        code.wrap(|body| Code::binding(variable, value, body));
    }
    all
}
