//! What may be taken for granted of the names in a term. Whatever is learnt here is noted as an assumption.

use std::cell::RefCell;

use rustc_hash::FxHashSet;

use crate::code::{Assumption, KnownBuiltin, Origin, Procedure, World};
use crate::data::Numeric;
use crate::memory::NameId;
use crate::rules::{Open, Resource};
use crate::term::{Call, Function, Namespace, Node, Term, TermInner};
use crate::{Name, Value};

#[derive(Clone, Copy)]
pub(crate) struct Known<'a> {
    pub(crate) world: &'a dyn World,
    assumptions: &'a RefCell<FxHashSet<Assumption>>,
    /// Nothing has run that could have made an assumption false.
    is_fresh: bool,
    /// Changing a pair may outdate the routine, whatever else the program has a hold on.
    is_made_of_pairs: bool,
}

/// The function in a closure, for a call that will be made under the same bindings. Any other term is itself.
pub(crate) fn unclosed(term: &Term) -> &Term {
    if let Node::Funarg(inner) = term.node() { inner } else { term }
}

impl<'a> Known<'a> {
    pub(crate) fn new(world: &'a dyn World, assumptions: &'a RefCell<FxHashSet<Assumption>>) -> Self {
        Self { world, assumptions, is_fresh: true, is_made_of_pairs: false }
    }

    /// What is known in a routine of this origin.
    pub(crate) fn within(self, origin: Origin) -> Self {
        Self { is_made_of_pairs: origin == Origin::Form, ..self }
    }

    /// What is still known when anything at all may have run.
    pub(crate) fn lasting(self) -> Self {
        Self { is_fresh: false, ..self }
    }

    /// Whether no running program can change what the names there stand for.
    pub(crate) fn lasts(self, namespace: Namespace) -> bool {
        namespace == Namespace::Library || namespace == Namespace::Global && !self.world.may_change()
    }

    /// The value of a name, or that it has none. `None` if it must be looked up when it is needed.
    pub(crate) fn value(self, namespace: Namespace, name: &Name) -> Option<Option<Value>> {
        if self.is_fresh || self.lasts(namespace) { self.expected(namespace, name) } else { None }
    }

    /// The same for as long as the routine is valid, which a call may have put an end to.
    fn expected(self, namespace: Namespace, name: &Name) -> Option<Option<Value>> {
        if namespace != Namespace::Library {
            if !self.world.is_steady(name) {
                return None;
            }
            self.assumptions.borrow_mut().insert(Assumption::Value(name.clone()));
        }
        Some(self.world.value(namespace, name))
    }

    fn function(self, call: &Call) -> Option<Value> {
        let Node::Named(namespace, name, _) = call.function.node() else { return None };
        // The call that stands behind an expected one has no pairs to give to a list.
        if call.pairs.is_empty() { self.expected(*namespace, name)? } else { self.value(*namespace, name)? }
    }

    /// What stands for a name that is expected to have no value. Any other term is itself.
    pub(crate) fn resolved(self, term: &Term) -> &Term {
        match term.node() {
            Node::Named(namespace, name, otherwise) if self.expected(*namespace, name) == Some(None) => {
                otherwise
            }
            _ => term,
        }
    }

    fn constant(self, term: &Term) -> Option<Value> {
        if let Node::Constant(own) = self.resolved(term).node() { Some(own.location()) } else { None }
    }

    /// Which of its terms an `IfLibrary` is, if that is known. Any other term is itself.
    pub(crate) fn settled(self, term: &Term) -> &Term {
        let Node::IfLibrary(namespace, name, library, users) = term.node() else { return term };
        match self.value(*namespace, name) {
            Some(value) if value == self.world.value(Namespace::Library, name) => library,
            Some(_) => users,
            None => term,
        }
    }

    pub(crate) fn is_traced(self, function: &Function) -> bool {
        function.name.as_ref().is_some_and(|name| self.is_name_traced(name))
    }

    fn is_name_traced(self, name: &Name) -> bool {
        self.assumptions.borrow_mut().insert(Assumption::Trace(name.clone()));
        self.world.is_traced(name)
    }

    /// Whether it is a built-in function that, on these arguments, sees no variable and changes nothing
    /// that a routine may rely on.
    pub(crate) fn is_harmless(self, function: Value, arguments: &[Term]) -> bool {
        let Some(effects) = self.world.builtin(function).map(|builtin| builtin.effects) else { return false };
        let cannot_define = |(index, symbols): (usize, &[&str])| {
            let given = arguments.get(index).and_then(|argument| self.constant(argument));
            given.is_some() && symbols.iter().all(|symbol| self.world.symbol(symbol) != given)
        };
        let may_define = effects.changes.contains(&Resource::Definitions)
            && !effects.defines_only_by.is_some_and(cannot_define)
            || effects.changes.contains(&Resource::Pairs) && self.is_exposed();
        !(may_define
            || effects.calls_back
            || effects.touches(Resource::Variables)
            || effects.touches(Resource::Traces))
    }

    /// The symbol of a name, if it is on the object list.
    pub(crate) fn symbol_of(self, name: &Name) -> Option<Value> {
        self.assumptions.borrow_mut().insert(Assumption::Value(name.clone()));
        self.world.symbol(name.symbol()).filter(|_| name.is_read())
    }

    fn is_exposed(self) -> bool {
        self.assumptions.borrow_mut().insert(Assumption::Privacy);
        self.is_made_of_pairs || self.world.is_exposed()
    }

    pub(crate) fn calls_harmless(self, call: &Call) -> bool {
        self.function(call).is_some_and(|function| self.is_harmless(function, &call.arguments))
            || self.variable_set(call).is_some()
    }

    /// The variable whose global value a call changes, if that is all that it does.
    pub(crate) fn variable_set(self, call: &Call) -> Option<NameId> {
        self.opened(call).filter(|&open| open == Open::SetGlobal)?;
        let (name, cell) = self.world.variable(self.constant(&call.arguments[0])?)?;
        self.symbol_of(&name).map(|_| cell)
    }

    /// The usual case of a call's built-in function, if that can be open-coded.
    pub(crate) fn opened(self, call: &Call) -> Option<Open> {
        self.open(call).filter(|open| open.admits(call.arguments.len()))
    }

    fn open(self, call: &Call) -> Option<Open> {
        let builtin = self.world.builtin(self.function(call)?)?;
        let fits = builtin.arity.nearest(call.arguments.len()) == call.arguments.len();
        builtin.open.filter(|_| fits && !self.is_name_traced(&Name::new(builtin.name)))
    }

    /// The built-in function of a call, if it is open-coded or can be run with no frame of its own.
    pub(crate) fn builtin(self, call: &Call) -> Option<Value> {
        let function = self.function(call).filter(|_| !self.world.is_whole())?;
        let KnownBuiltin { effects, arity, .. } = self.world.builtin(function)?;
        let is_frameless = !effects.calls_back
            && !effects.touches(Resource::Variables)
            && arity.nearest(call.arguments.len()) == call.arguments.len();
        (is_frameless || self.opened(call).is_some()).then_some(function)
    }

    /// `f[x; y]`, if the call is `apply[f; list[x; y]]`.
    pub(crate) fn applied(self, call: &Call) -> Option<Call> {
        self.opened(call).filter(|&open| open == Open::Apply)?;
        let arguments = match call.arguments[1].node() {
            Node::Call(list) if self.open(list) == Some(Open::List) => list.arguments.clone(),
            _ if self.constant(&call.arguments[1]) == Some(Value::END) => Vec::new(),
            _ => return None,
        };
        Some(Call {
            function: unclosed(&call.arguments[0]).clone(),
            arguments,
            pairs: Default::default(),
            otherwise: None,
        })
    }

    /// The built-in function of a call and what it computes, if the call can be open-coded.
    pub(crate) fn numeric(self, call: &Call) -> Option<(Value, Numeric)> {
        let function = self.function(call)?;
        let builtin = self.world.builtin(function)?;
        let fits = match (builtin.numeric?, &call.arguments[..]) {
            (Numeric::Fold(_), all) => all.len() >= 2,
            (Numeric::Minus | Numeric::Abs | Numeric::IsNumber, all) => all.len() == 1,
            (Numeric::Power, all) => all.len() == 2 && self.constant(&all[1]) == Value::small(2),
            (_, all) => all.len() == 2,
        };
        Some((function, builtin.numeric?)).filter(|_| fits && !self.is_name_traced(&Name::new(builtin.name)))
    }

    /// The function that a call enters while the routine is valid, if it is a definition that needs
    /// only its arguments. One that has a lexical twin is given as that.
    pub(crate) fn callee(self, call: &Call) -> Option<Procedure> {
        let callee = self.world.procedure(self.function(call)?, call.arguments.len())?;
        let is_plain =
            callee.function.label.is_none() && matches!(callee.origin, Origin::Library | Origin::Definition);
        is_plain.then(|| callee.twin().unwrap_or_else(|| callee.clone()))
    }
}
