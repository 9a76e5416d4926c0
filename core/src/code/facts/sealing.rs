//! Sealing: which functions need no dynamic bindings.
//!
//! A function is sealed if everything that can run during a call of it is known, and none of that
//! looks up a name that it binds, or lets a closure outlive the call. Its lexical twin then
//! means the same, and is lowered in its place. The definitions that this rests on are assumptions,
//! so a change in one brings the bindings back.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Known;
use crate::code::{Origin, Procedure};
use crate::term::{Call, Clause, Function, Node, Term, TermInner, Variable};
use crate::{Name, Value, deeper};

/// Terms that the question may look at, for a definition, and for a clause or a form that may run only once.
const MOST_TERMS: usize = 20_000;
const MOST_TERMS_FOR_A_PART: usize = 500;

/// The twin to lower in place of a function that binds dynamic variables, if it is sealed.
pub(crate) fn sealed(procedure: &Procedure, known: Known<'_>) -> Option<Procedure> {
    if procedure.function.parameters.is_empty() {
        return None;
    }
    let twin = procedure.twin()?;
    let found = inquire(procedure, known)?;
    // A closure hides the variables of the functions that it is passed to.
    let hidden = if found.has_closure { &found.bound } else { &found.bound_by_itself };
    hidden.is_disjoint(&found.looked_up).then_some(twin)
}

/// The names whose bindings can matter to a call, if everything that it can run is known.
pub(crate) fn variables_seen(procedure: &Procedure, known: Known<'_>) -> Option<Vec<Name>> {
    let mut names: Vec<Name> = inquire(procedure, known)?.looked_up.into_iter().collect();
    names.sort();
    Some(names)
}

/// Whether a function of the library does nothing with an argument but call it. It binds no dynamic
/// variable, so a closure that is given to it has no bindings to restore.
pub(crate) fn only_calls(callee: &Procedure, index: usize, known: Known<'_>) -> bool {
    let parameter = &callee.function.parameters[index];
    let is_it = |term: &Term| matches!(term.node(), Node::Local(own) if own == parameter);
    let other_uses = |term: &Term| match term.node() {
        Node::Call(call) => {
            let is_passed_on = call.arguments.get(index).is_some_and(is_it)
                && known.callee(call).is_some_and(|next| next.id == callee.id);
            -i32::from(is_it(&call.function)) - i32::from(is_passed_on)
        }
        Node::Function(inner) | Node::Delay(inner) => inner.carried.contains(parameter).into(),
        Node::Force(own) => (own == parameter).into(),
        _ => is_it(term).into(),
    };
    callee.origin == Origin::Library && callee.function.body.descendants().map(other_uses).sum::<i32>() == 0
}

/// For a function that is not sealed and whose body is a conditional: how far it gets without its bindings. There
/// is an answer for each of the first clauses whose tests cannot see them, and it says whether its value cannot either.
pub(crate) fn blind_clauses(procedure: &Procedure, known: Known<'_>) -> Vec<bool> {
    let Some(twin) = procedure.twin().filter(|_| procedure.origin != Origin::Form) else { return Vec::new() };
    let Node::Test(clauses, _) = twin.function.body.node() else { return Vec::new() };
    let own = || twin.function.parameters.iter().chain(&twin.function.label).map(Variable::name);
    let is_blind = |term: &Term| {
        let binds = |part: &Term| {
            matches!(part.node(), Node::Bind(..) | Node::Assign(..) | Node::Function(_) | Node::Funarg(_))
        };
        let mut inquiry = Inquiry { known, terms_left: MOST_TERMS_FOR_A_PART, found: Found::default() };
        !term.descendants().any(binds)
            && inquiry
                .data(term)
                .and_then(|()| inquiry.finish())
                .is_some_and(|found| !own().any(|name| found.looked_up.contains(name)))
    };
    let answer = |clause: &Clause| match clause.value.node() {
        // The next turn of a loop makes its own bindings, if it needs them.
        Node::Call(call) if known.callee(call).is_some_and(|callee| callee.id == procedure.id) => {
            call.arguments.iter().all(is_blind)
        }
        _ => is_blind(&clause.value),
    };
    clauses.iter().take_while(|clause| is_blind(&clause.test)).map(answer).collect()
}

fn inquire(procedure: &Procedure, known: Known<'_>) -> Option<Found> {
    let terms_left = if procedure.origin == Origin::Form { MOST_TERMS_FOR_A_PART } else { MOST_TERMS };
    let mut inquiry = Inquiry { known, terms_left, found: Found::default() };
    inquiry.visit(procedure, Vec::new())?;
    inquiry.next()?;
    inquiry.found.bound_by_itself = inquiry.found.bound.clone();
    inquiry.finish()
}

#[derive(Default)]
struct Found {
    /// The functions that may run, each with which of its arguments are functions that are known.
    waiting: Vec<(Procedure, Vec<bool>)>,
    visited: FxHashSet<(*const Function, Vec<bool>)>,
    /// The variables of the present visit that hold known functions.
    functional: FxHashSet<Variable>,
    /// The variables of the present visit stand for dynamic ones.
    is_in_twin: bool,
    has_closure: bool,
    bound: FxHashSet<Name>,
    bound_by_itself: FxHashSet<Name>,
    /// The names that are looked up or assigned where they are not bound.
    looked_up: FxHashSet<Name>,
}

/// Each method gives `None` on meeting what may break the seal.
struct Inquiry<'a> {
    known: Known<'a>,
    terms_left: usize,
    found: Found,
}

impl Inquiry<'_> {
    fn next(&mut self) -> Option<()> {
        let (next, functional) = self.found.waiting.pop()?;
        self.found.functional.clear();
        self.found.is_in_twin = next.is_twin;
        self.function(&next.function, &functional)
    }

    fn finish(mut self) -> Option<Found> {
        while !self.found.waiting.is_empty() {
            self.next()?;
        }
        Some(self.found)
    }

    fn visit(&mut self, callee: &Procedure, functional: Vec<bool>) -> Option<()> {
        let callee = if callee.function.is_dynamic { callee.twin()? } else { callee.clone() };
        // What it carries may be any function.
        if !callee.function.carried.is_empty() {
            return None;
        }
        if self.found.visited.insert((Rc::as_ptr(&callee.function), functional.clone())) {
            self.found.waiting.push((callee, functional));
        }
        Some(())
    }

    fn bind(&mut self, variable: &Variable, is_functional: bool) -> Option<()> {
        if self.found.is_in_twin {
            self.found.bound.insert(variable.name().clone());
        }
        if is_functional {
            self.found.functional.insert(variable.clone());
        }
        (!is_functional || !variable.is_assigned()).then_some(())
    }

    fn function(&mut self, function: &Function, functional: &[bool]) -> Option<()> {
        if let Some(label) = &function.label {
            self.bind(label, true)?;
        }
        for (index, parameter) in function.parameters.iter().enumerate() {
            self.bind(parameter, functional.get(index) == Some(&true))?;
        }
        self.data(&function.body)
    }

    /// A term whose value may go anywhere, and so must be no closure.
    fn data(&mut self, term: &Term) -> Option<()> {
        self.terms_left = self.terms_left.checked_sub(1)?;
        let term = self.known.settled(term);
        deeper(|| {
            match term.node() {
                Node::Local(variable) if self.found.functional.contains(variable) => return None,
                Node::Named(namespace, name, _) => match self.known.value(*namespace, name) {
                    Some(Some(_)) => return Some(()),
                    Some(None) => {}
                    None => _ = self.found.looked_up.insert(name.clone()),
                },
                Node::Bind(variables, arguments, body) => {
                    for (variable, argument) in variables.iter().zip(arguments) {
                        let is_functional = self.argument(argument)?;
                        self.bind(variable, is_functional)?;
                    }
                    return self.data(body);
                }
                Node::Call(call) => return self.call(self.known.applied(call).as_ref().unwrap_or(call)),
                Node::Function(_) | Node::Funarg(_) | Node::Delay(_) | Node::Force(_) => return None,
                Node::AssignDynamic(name, _) if self.known.world.is_variable(name) => {
                    self.found.looked_up.insert(name.clone());
                }
                Node::IfLibrary(..) | Node::AssignDynamic(..) => return None,
                _ => {}
            }
            term.children().into_iter().try_for_each(|child| self.data(child))
        })
    }

    /// A term whose value goes to a variable. True if it is a function that is known.
    fn argument(&mut self, term: &Term) -> Option<bool> {
        match term.node() {
            Node::Local(variable) => Some(self.found.functional.contains(variable)),
            Node::Function(closure) => {
                self.found.has_closure = true;
                self.function(closure, &[]).map(|()| true)
            }
            Node::Funarg(function) => {
                self.found.has_closure = true;
                self.argument(function).filter(|&is_known| is_known)
            }
            Node::Named(namespace, name, _)
                if let Some(Some(value)) = self.known.value(*namespace, name)
                    && self.value(value).is_some() =>
            {
                Some(true)
            }
            _ => self.data(term).map(|()| false),
        }
    }

    fn value(&mut self, function: Value) -> Option<()> {
        if self.known.is_harmless(function, &[]) {
            return Some(());
        }
        self.visit(self.known.world.closure(function)?, Vec::new())
    }

    fn call(&mut self, call: &Call) -> Option<()> {
        if !self.known.calls_harmless(call) {
            if let Some(callee) = self.known.callee(call) {
                let functional =
                    call.arguments.iter().map(|each| self.argument(each)).collect::<Option<_>>()?;
                return self.visit(&callee, functional);
            }
            self.argument(&call.function).filter(|&is_known| is_known)?;
        }
        call.arguments.iter().try_for_each(|argument| self.data(argument))
    }
}
