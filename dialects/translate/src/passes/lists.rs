//! Which cdrs and conses are sure to be those of proper lists, and the operations that only one source has.

use crate::flow::Flow;
use crate::flow::kinds::{ATOMS, FUNCTION};
use crate::target::Setting;
use crate::tree::{Kit, Node, Operation, Program};

pub(crate) fn find_proper_lists(program: &mut Program, flow: &Flow, setting: &Setting<'_>) {
    // In binary every pair is dotted, whatever the user says.
    let is_promised = setting.choices.lists && setting.source.rules.end_of_list().is_some();
    program.each_part(|part| {
        let gives_list = is_promised || !flow.may_be(part, ATOMS);
        let Node::Apply(operation, operands) = &mut *part.node else { return };
        let is_onto_list = |others| is_promised || !flow.may_be(&operands[1], others);
        *operation = match *operation {
            Operation::Cdr if gives_list => Operation::Rest,
            Operation::Cons if is_onto_list(ATOMS) => Operation::Combine,
            Operation::ConsOntoList if is_onto_list(ATOMS | FUNCTION) => Operation::Combine,
            other => other,
        };
    });
}

/// Has helpers do the work of the memo's `combine` and of the functions of strings.
pub(crate) fn leave_the_source(program: &mut Program, setting: &Setting<'_>) {
    program.each_part(|part| {
        let Node::Apply(operation, operands) = &mut *part.node else { return };
        let kit = match operation {
            Operation::ConsOntoList => Kit::Lists,
            _ if operation.is_of_strings() => Kit::Strings,
            _ => return,
        };
        let call = kit.call(operation.spelling(), std::mem::take(operands));
        part.rewrite(call);
    });
    if setting.source.has_strings() {
        program.confine_laws(&Kit::Strings.name("is_string"));
    } else if setting.source.rules.has_null {
        program.confine_laws(&Kit::Lists.name("is_undotted"));
    } else if setting.encoding.has_pairs_as_lists() {
        program.confine_laws(&Kit::Lists.name("is_binary"));
    }
    Kit::Strings.supply(program);
    Kit::Lists.supply(program);
}
