//! The statements of a `prog` in a dialect that substitutes arguments.
//!
//! A statement has become an argument, which there would be evaluated only if it were used.
//! One that might fail and might go unused is therefore tested first.

use super::safety::Safety;
use super::strictness::Needs;
use crate::flow::Flow;
use crate::target::Setting;
use crate::tree::{Code, Kit, Node, Program, Variable};

pub(crate) fn force_statements(program: &mut Program, setting: &Setting<'_>) {
    if !program.items.iter().any(|item| item.was_flowchart) {
        return;
    }
    let flow = Flow::of(program, setting);
    let (needs, safety) = (Needs::of(program, &flow, setting), Safety::of(program, &flow, setting));
    for item in program.items.iter_mut().filter(|item| item.was_flowchart) {
        for code in item.expressions_mut() {
            force(code, &needs, &safety);
        }
    }
    Kit::Lists.supply(program);
}

fn after(first: Vec<Code>, next: Code) -> Code {
    first
        .into_iter()
        .rfold(next, |next, own| Code::conditional(vec![(Kit::Lists.call("has_value", [own]), next)]))
}

fn force(code: &mut Code, needs: &Needs<'_>, safety: &Safety<'_>) {
    let may_be_lost = |(argument, receivers): (&Code, Vec<Variable>)| {
        !needs.are_sure(&receivers) && !safety.is_safe(argument, &|_| false)
    };
    let doubtful: Vec<bool> = needs.receivers(code).into_iter().map(may_be_lost).collect();
    code.each_child(|child| force(child, needs, safety));
    if !doubtful.contains(&true) {
        return;
    }
    match &mut *code.node {
        Node::Let(variables, values, body)
            if variables.len() == 1 && !body.free_variables().contains(&variables[0]) =>
        {
            let statement = after(std::mem::take(values), body.take());
            code.rewrite(statement);
        }
        Node::Let(variables, _, body) => {
            let first = variables.iter().zip(doubtful).filter(|&(_, is_doubtful)| is_doubtful);
            let first = first.map(|(variable, _)| variable.into()).collect();
            body.wrap(|body| after(first, body));
        }
        Node::Call(_, arguments) => {
            let first: Vec<&mut Code> =
                arguments.iter_mut().zip(doubtful).filter_map(|(own, is_it)| is_it.then_some(own)).collect();
            let variables = Variable::several(first.len());
            let values = first
                .into_iter()
                .zip(&variables)
                .map(|(own, variable)| std::mem::replace(own, variable.into()))
                .collect();
            code.wrap(|call| {
                Node::Let(variables.clone(), values, after(Code::locals(&variables), call)).into()
            });
        }
        _ => {}
    }
}
