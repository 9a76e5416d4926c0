//! Sealing: which functions need no dynamic bindings.
//!
//! A function is sealed if everything that can run during a call of it is known, and none of that
//! looks up a name that any of it binds, or lets a closure outlive the call. Its
//! lexical twin then means the same, and is lowered in its place. The
//! definitions that this rests on are assumptions, so a change in one brings the bindings back.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Lowering, Origin};
use crate::term::{Call, Function, Node, Term, TermInner, Variable};
use crate::{Name, Value, deeper};

/// Terms that the question may look at, for a definition and for a form that may run only once.
const PATIENCE: usize = 20_000;
const PATIENCE_FOR_A_FORM: usize = 500;

/// A function that may run, and which of its arguments are functions that are known.
type Visit = (Rc<Function>, Vec<bool>);

#[derive(Default)]
struct Inquiry {
    patience: usize,
    waiting: Vec<Visit>,
    visited: FxHashSet<(*const Function, Vec<bool>)>,
    /// The variables of the present visit that hold known functions.
    functional: FxHashSet<Variable>,
    bound: FxHashSet<Name>,
    looked_up: FxHashSet<Name>,
}

impl Inquiry {
    fn visit(&mut self, function: &Rc<Function>, functional: Vec<bool>) -> Option<()> {
        let function = if function.is_dynamic { function.lexical_twin()? } else { function };
        // What it carries may be any function.
        function.carried.is_empty().then_some(())?;
        if self.visited.insert((Rc::as_ptr(function), functional.clone())) {
            self.waiting.push((function.clone(), functional));
        }
        Some(())
    }

    fn bind(&mut self, variable: &Variable, is_functional: bool) -> Option<()> {
        self.bound.extend(variable.stands_for_dynamic().then(|| variable.name().clone()));
        self.functional.extend(is_functional.then(|| variable.clone()));
        (!is_functional || !variable.is_assigned()).then_some(())
    }
}

/// Each `inquire_` method gives `None` on meeting what may break the seal.
impl Lowering<'_> {
    /// The function to lower in place of one that binds dynamic variables, if it is sealed.
    pub(super) fn sealed(&mut self, function: &Rc<Function>) -> Option<Rc<Function>> {
        let twin = (!function.parameters.is_empty()).then(|| function.lexical_twin())??;
        let patience = if self.origin == Origin::Form { PATIENCE_FOR_A_FORM } else { PATIENCE };
        let mut inquiry = Inquiry { patience, ..Inquiry::default() };
        inquiry.visit(twin, Vec::new())?;
        while let Some((function, functional)) = inquiry.waiting.pop() {
            inquiry.functional.clear();
            self.inquire_function(&function, &functional, &mut inquiry)?;
        }
        inquiry.bound.is_disjoint(&inquiry.looked_up).then(|| twin.clone())
    }

    fn inquire_function(
        &mut self,
        function: &Function,
        functional: &[bool],
        inquiry: &mut Inquiry,
    ) -> Option<()> {
        function.label.iter().try_for_each(|label| inquiry.bind(label, true))?;
        for (index, parameter) in function.parameters.iter().enumerate() {
            inquiry.bind(parameter, functional.get(index) == Some(&true))?;
        }
        self.inquire_data(&function.body, inquiry)
    }

    /// A term whose value may go anywhere, and so must be no closure.
    fn inquire_data(&mut self, term: &Term, inquiry: &mut Inquiry) -> Option<()> {
        inquiry.patience = inquiry.patience.checked_sub(1)?;
        let term = self.settled(term);
        deeper(|| {
            match term.node() {
                Node::Local(variable) if inquiry.functional.contains(variable) => return None,
                Node::Named(namespace, name, _) => match self.known(*namespace, name) {
                    Some(Some(_)) => return Some(()),
                    Some(None) => {}
                    None => _ = inquiry.looked_up.insert(name.clone()),
                },
                Node::Bind(variables, arguments, body) => {
                    for (variable, argument) in variables.iter().zip(arguments) {
                        let is_functional = self.inquire_argument(argument, inquiry)?;
                        inquiry.bind(variable, is_functional)?;
                    }
                    return self.inquire_data(body, inquiry);
                }
                Node::Call(call) => return self.inquire_call(call, inquiry),
                Node::Function(_)
                | Node::Funarg(_)
                | Node::Delay(_)
                | Node::Force(_)
                | Node::IfLibrary(..)
                | Node::AssignDynamic(..) => return None,
                _ => {}
            }
            term.children().into_iter().try_for_each(|child| self.inquire_data(child, inquiry))
        })
    }

    /// A term whose value goes to a variable. True if it is a function that is known.
    fn inquire_argument(&mut self, term: &Term, inquiry: &mut Inquiry) -> Option<bool> {
        match term.node() {
            Node::Local(variable) => Some(inquiry.functional.contains(variable)),
            Node::Function(closure) => self.inquire_function(closure, &[], inquiry).map(|()| true),
            Node::Funarg(function) => self.inquire_argument(function, inquiry).filter(|&is_known| is_known),
            Node::Named(namespace, name, _)
                if let Some(Some(value)) = self.known(*namespace, name)
                    && self.inquire_value(value, inquiry).is_some() =>
            {
                Some(true)
            }
            _ => self.inquire_data(term, inquiry).map(|()| false),
        }
    }

    fn inquire_value(&mut self, function: Value, inquiry: &mut Inquiry) -> Option<()> {
        let inert = self.definitions.inert(function).map(drop);
        inert.or_else(|| inquiry.visit(&self.definitions.written(function)?.function, Vec::new()))
    }

    fn inquire_call(&mut self, call: &Call, inquiry: &mut Inquiry) -> Option<()> {
        if let Some(callee) = self.callee(call).filter(|_| !self.calls_inert(call)) {
            let functional = call.arguments.iter().map(|argument| self.inquire_argument(argument, inquiry));
            let functional = functional.collect::<Option<_>>()?;
            return inquiry.visit(&callee.function, functional);
        }
        self.inquire_argument(&call.function, inquiry).filter(|&is_known| is_known)?;
        call.arguments.iter().try_for_each(|argument| self.inquire_data(argument, inquiry))
    }
}
