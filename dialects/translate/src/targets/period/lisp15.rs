//! Into `lisp15`. A λ there is closed over the bindings of its place, so its dynamic scope does little
//! harm. That no variable hides a name from a function that is called is a matter of naming.

use lisp704_core::Datum;
use rustc_hash::FxHashMap;

use super::lisp;
use super::way::Way;
use crate::source::Vocabulary;
use crate::tree::{Code, Global, Node, Origin, Program, Variable};

pub(super) const OUT: Way = Way { prelude: include_str!("prelude.lisp15"), ..lisp::OUT };

pub(super) fn keep_meanings(program: &mut Program, dialect: &Vocabulary) {
    let mut arities = FxHashMap::default();
    for part in program.parts() {
        if let Node::Label(variable, lambda) = &*part.node {
            arities.insert(variable.clone(), lambda.bound_variables().len());
        }
    }
    for code in program.expressions_mut() {
        keep_meaning(code, &arities, dialect);
    }
}

fn keep_meaning(code: &mut Code, arities: &FxHashMap<Variable, usize>, dialect: &Vocabulary) {
    match &mut *code.node {
        // Standing alone, the atom F would be read as NIL.
        Node::Constant(datum) if dialect.dialect.operand(datum.clone()) != *datum => {
            let list = Datum::pair(datum.clone(), Datum::atom("NIL"));
            code.rewrite(Code::call(Global::new(Origin::Target, "car"), [list.into()]));
        }
        // The variable of a label holds no closure.
        Node::Local(variable) if let Some(&arity) = arities.get(variable) => {
            code.wrap(|label| Code::function(arity, |arguments| Code::call(label, arguments)))
        }
        Node::Call(function, arguments) if function.as_local().is_some() => {
            for argument in arguments {
                lisp704_core::deeper(|| keep_meaning(argument, arities, dialect));
            }
        }
        _ => code.each_child(|child| keep_meaning(child, arities, dialect)),
    }
}
