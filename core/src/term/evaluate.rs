//! What terms mean. The stepper watches this evaluator, and the engines are tested against it.

use super::store::{Evaluated, Next, Stop, Store};
use super::{Namespace, Node, Term, TermInner};
use crate::Value;

pub(crate) fn eval(store: &mut impl Store, term: &Term) -> Evaluated<Value> {
    store.nested(|store| finish(store, Next::Term(term.clone())))
}

/// Replaces a term until it is a value. Being a loop, this runs tail calls in constant space.
fn finish(store: &mut impl Store, mut next: Next) -> Evaluated<Value> {
    loop {
        match next {
            Next::Value(value) => return Ok(value),
            Next::Term(term) => next = step(store, &term)?,
        }
    }
}

/// What a term gives way to.
fn step(store: &mut impl Store, term: &Term) -> Evaluated<Next> {
    store.turn_to(term);
    let value = match term.node() {
        Node::Constant(constant) => store.constant(constant),
        Node::Form(expr) => store.form(expr)?,
        Node::Local(variable) => store.local(variable),
        Node::Named(namespace, name, otherwise) => match store.look_up(*namespace, name) {
            Some(value) => value,
            None => return Ok(Next::Term(otherwise.clone())),
        },
        Node::Bind(variables, arguments, body) => {
            evlis(store, arguments)?;
            store.bind(variables)?;
            return Ok(Next::Term(body.clone()));
        }
        Node::Function(function) | Node::Delay(function) => store.close(function)?,
        Node::Force(variable) => {
            let argument = store.local(variable);
            match store.remembered(argument) {
                Some(value) => value,
                None => force(store, argument)?,
            }
        }
        Node::Funarg(function) => {
            let function = eval(store, function)?;
            store.funarg(function)?
        }
        Node::Primitive(function, arguments) => {
            let arguments = evlis(store, arguments)?;
            store.primitive(function, &arguments)?
        }
        Node::Test(clauses, otherwise) => {
            for clause in clauses {
                let value = eval(store, &clause.test)?;
                if store.is_true(&clause.test, value)? == clause.sense {
                    return Ok(Next::Term(clause.value.clone()));
                }
            }
            return Ok(Next::Term(otherwise.clone()));
        }
        Node::Call(call) => {
            if let (Node::Named(namespace, name, _), Some(otherwise)) =
                (call.function.node(), &call.otherwise)
                && store.value(*namespace, name).is_none()
            {
                return Ok(Next::Term(otherwise.clone()));
            }
            let function = operand(store, &call.function)?;
            let arguments = evlis(store, &call.arguments)?;
            return store.apply(function, &arguments, call);
        }
        Node::IfLibrary(namespace, name, library, users) => {
            let is_library = store.value(*namespace, name) == store.value(Namespace::Library, name);
            return Ok(Next::Term(if is_library { library } else { users }.clone()));
        }
        Node::Assign(variable, value) => {
            let value = operand(store, value)?;
            store.assign(variable, value)
        }
        Node::AssignDynamic(name, value) => {
            let value = operand(store, value)?;
            store.assign_dynamic(name, value)?
        }
        Node::Prog(statements) => prog(store, statements)?,
        Node::Go(left, place) => return Err(store.stop(Stop::Go(*left, *place))),
        Node::Return(value) => {
            let value = operand(store, value)?;
            return Err(store.stop(Stop::Return(value)));
        }
        Node::Fail(reason) => return Err(reason.failure().into()),
    };
    Ok(Next::Value(value))
}

fn operand(store: &mut impl Store, term: &Term) -> Evaluated<Value> {
    let value = eval(store, term)?;
    store.keep(term, value)
}

fn evlis(store: &mut impl Store, terms: &[Term]) -> Evaluated<Vec<Value>> {
    terms.iter().map(|term| operand(store, term)).collect()
}

/// Evaluates a delayed argument, for this use and all later ones.
fn force(store: &mut impl Store, argument: Value) -> Evaluated<Value> {
    let value = store.nested(|store| {
        let body = store.resume(argument)?;
        finish(store, body)
    })?;
    store.remember(argument, value);
    Ok(value)
}

fn prog(store: &mut impl Store, statements: &[Term]) -> Evaluated<Value> {
    let mut place = 0;
    while let Some(statement) = statements.get(place) {
        place = match eval(store, statement) {
            Ok(_) => place + 1,
            Err(Stop::Return(value)) => return Ok(value),
            Err(Stop::Go(0, place)) => store.take_step().map(|()| place)?,
            Err(Stop::Go(left, place)) => return Err(Stop::Go(left - 1, place)),
            Err(failure) => return Err(failure),
        };
    }
    Ok(Value::END)
}
