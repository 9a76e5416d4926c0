//! Finding, before a program runs, a symbol or a LAMBDA list that it uses as a function.
//!
//! A list is not told apart from its parts. So where both functions and such data may be taken out of
//! one, nothing is reported, and the call must find out which it has.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{NO_EVAL, Part, Whole, Work, refusal};
use crate::rules::Resource;
use crate::run::Subr;
use crate::term::{Function, Namespace, Node, Term, TermInner, Variable};
use crate::text::Span;
use crate::{Datum, Diagnostic, Kind, Name, Role, Value, deeper};

#[derive(Clone, PartialEq, Eq, Hash)]
enum Holder {
    Variable(Variable),
    Global(Name),
    Result(*const Function),
    /// What any `prog` returns, and what is put on any association list.
    Returned,
    Property,
}

#[derive(Clone, Default)]
struct Values {
    /// Where such data is written, if it may be one of the values, and if it may be a part of one.
    itself: Option<Span>,
    inside: Option<Span>,
    /// Whether a part has been taken out, which may or may not be that one.
    is_taken_out: bool,
    functions: Vec<Rc<Function>>,
    builtins: Vec<Rc<Subr>>,
}

fn include<T>(all: &mut Vec<Rc<T>>, one: &Rc<T>) {
    if !all.iter().any(|own| Rc::ptr_eq(own, one)) {
        all.push(one.clone());
    }
}

impl Values {
    fn size(&self) -> usize {
        let flags = [self.itself.is_some(), self.inside.is_some(), self.is_taken_out];
        flags.into_iter().filter(|&flag| flag).count() + self.functions.len() + self.builtins.len()
    }

    fn and(mut self, other: &Self) -> Self {
        (self.itself, self.inside) = (self.itself.or(other.itself), self.inside.or(other.inside));
        self.is_taken_out |= other.is_taken_out;
        other.functions.iter().for_each(|function| include(&mut self.functions, function));
        other.builtins.iter().for_each(|subr| include(&mut self.builtins, subr));
        self
    }

    /// A list of these, or a part of one.
    fn mixed(all: &[Self], is_taken_out: bool) -> Self {
        let all = all.iter().fold(Self::default(), Self::and);
        Self { itself: None, inside: all.itself.or(all.inside), is_taken_out, ..all }
    }
}

struct Search<'a> {
    whole: &'a Whole,
    places: FxHashMap<Holder, Values>,
    constants: FxHashMap<Value, Values>,
    entered: Vec<Rc<Function>>,
    has_changed: bool,
    /// The first call of such data.
    found: Option<Span>,
}

pub(super) fn refuse(whole: &Whole) -> Result<(), Diagnostic> {
    let mut search = Search {
        whole,
        places: FxHashMap::default(),
        constants: FxHashMap::default(),
        entered: Vec::new(),
        has_changed: true,
        found: None,
    };
    while std::mem::take(&mut search.has_changed) {
        search.found = None;
        for task in &whole.tasks {
            let (name, routines) = match &task.work {
                Work::Nothing => continue,
                Work::Redefine(name, function) => {
                    let values = search.constant(*function, task.span);
                    search.add(Holder::Global(name.clone()), &values);
                    continue;
                }
                Work::Define(name, id) => (Some(name), std::slice::from_ref(id)),
                Work::Print(id) | Work::Claim(id) => (None, std::slice::from_ref(id)),
                Work::Chain(sides) | Work::Law(sides, _) => (None, &sides[..]),
            };
            for item in routines.iter().filter_map(|&id| whole.machine.functions.procedure(id)) {
                let values = search.term(&item.function.body);
                if let Work::Law(..) = task.work {
                    search.call(&values, &[Values::default()], true, task.span);
                }
                if let Some(name) = name {
                    search.add(Holder::Global(name.clone()), &values);
                }
            }
        }
        for index in 0.. {
            let Some(function) = search.entered.get(index).cloned() else { break };
            let values = search.term(&function.body);
            search.add(Holder::Result(Rc::as_ptr(&function)), &values);
        }
    }
    let Some(span) = search.found else { return Ok(()) };
    let why = format!("the function here is an expression, which only the built-in eval can run; {NO_EVAL}");
    let hint = "pass the function itself, by its name in lower case or as a λ";
    Err(refusal("the built-in `eval` of a computed form", &why, span).with_hint(hint))
}

impl Search<'_> {
    fn get(&self, place: &Holder) -> Values {
        self.places.get(place).cloned().unwrap_or_default()
    }

    fn add(&mut self, place: Holder, values: &Values) {
        let known = self.places.entry(place).or_default();
        let before = known.size();
        *known = std::mem::take(known).and(values);
        self.has_changed |= known.size() > before;
    }

    fn represents_function(&self, value: Value) -> bool {
        let machine = &self.whole.machine;
        let meaning = machine.read_form(|context| machine.language.function(machine.tree(value), context));
        meaning.ok().flatten().is_some_and(|function| match function.kind() {
            Kind::Name(name) => {
                name.symbol() == "LAMBDA"
                    || self.whole.names_function(name) && machine.truth.of(value).is_none()
            }
            _ => true,
        })
    }

    fn constant(&mut self, value: Value, span: Span) -> Values {
        if let Some(known) = self.constants.get(&value).filter(|_| value.is_pair()) {
            return known.clone();
        }
        let mut values = Values::default();
        match self.whole.part(value) {
            Part::Builtin(subr) => values.builtins.push(subr),
            Part::Function => values.functions.extend(
                self.whole
                    .machine
                    .functions
                    .procedure(self.whole.routine_of(value))
                    .map(|it| it.function.clone()),
            ),
            _ => {
                let tree = self.whole.machine.tree(value);
                let is_head = |leaf: &Datum| {
                    let Datum::Atom(name) = leaf else { return false };
                    &**name == "LAMBDA" || self.whole.names_function(&Name::of_symbol(name))
                };
                values.itself = self.represents_function(value).then_some(span);
                values.inside = tree
                    .to_datum(usize::MAX)
                    .is_some_and(|datum| value.is_pair() && datum.leaves().any(is_head))
                    .then_some(span);
            }
        }
        self.constants.insert(value, values.clone());
        values
    }

    fn call(&mut self, function: &Values, arguments: &[Values], is_spread: bool, at: Span) -> Values {
        let is_data = !function.is_taken_out || function.functions.is_empty() && function.builtins.is_empty();
        self.found = self.found.or(function.itself.filter(|_| is_data).map(|written| at.or(written)));
        let mut result = Values::default();
        for callee in
            function.functions.iter().filter(|callee| is_spread || callee.parameters.len() == arguments.len())
        {
            include(&mut self.entered, callee);
            for (parameter, argument) in callee.parameters.iter().zip(arguments.iter().cycle()) {
                self.add(Holder::Variable(parameter.clone()), argument);
            }
            let own = Values { functions: vec![callee.clone()], ..Values::default() };
            if let Some(label) = &callee.label {
                self.add(Holder::Variable(label.clone()), &own);
            }
            result = result.and(&self.get(&Holder::Result(Rc::as_ptr(callee))));
        }
        for effects in function.builtins.iter().map(|subr| subr.effects) {
            let values = match arguments {
                [applied, list] if effects.calls_back => self.call(applied, &[Self::part(list)], true, at),
                [.., value] if effects.changes.contains(&Resource::Properties) => {
                    self.add(Holder::Property, value);
                    value.clone()
                }
                _ if effects.reads.contains(&Resource::Properties) => self.get(&Holder::Property),
                _ => Values::mixed(arguments, false),
            };
            result = result.and(&values);
        }
        result
    }

    fn part(list: &Values) -> Values {
        Values { itself: list.inside, is_taken_out: true, ..list.clone() }
    }

    fn each(&mut self, terms: &[Term]) -> Vec<Values> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn term(&mut self, term: &Term) -> Values {
        let span = term.source().map_or(Span::NOWHERE, |source| source.span);
        deeper(|| match term.node() {
            Node::Constant(constant) => self.constant(constant.location(), span),
            Node::Local(variable) | Node::Force(variable) => self.get(&Holder::Variable(variable.clone())),
            Node::Named(namespace, name, otherwise) => {
                let machine = &self.whole.machine;
                let is_changing = *namespace != Namespace::Library && !machine.definitions.is_steady(name);
                let first = if is_changing {
                    Some(self.whole.first_value(name))
                } else {
                    machine.definitions.value(*namespace, name, &machine.memory)
                };
                let first = match first.filter(|&value| value != Value::UNBOUND) {
                    Some(value) => self.constant(value, span),
                    None => self.term(otherwise),
                };
                if is_changing { first.and(&self.get(&Holder::Global(name.clone()))) } else { first }
            }
            Node::Bind(variables, arguments, body) => {
                for (variable, values) in variables.iter().zip(self.each(arguments)) {
                    self.add(Holder::Variable(variable.clone()), &values);
                }
                self.term(body)
            }
            Node::Delay(argument) => self.term(&argument.body),
            Node::Function(function) => Values { functions: vec![function.clone()], ..Values::default() },
            Node::Primitive(function, operands) => match (function.role, &self.each(operands)[..]) {
                (Role::First | Role::Rest, [list]) => Self::part(list),
                (Role::Combine, both @ [first, _]) => {
                    Values { itself: first.itself, ..Values::mixed(both, true) }
                }
                _ => Values::default(),
            },
            Node::Test(clauses, otherwise) => {
                clauses.iter().for_each(|clause| drop(self.term(&clause.test)));
                clauses.iter().fold(self.term(otherwise), |all, clause| all.and(&self.term(&clause.value)))
            }
            Node::Call(call) => {
                let (function, arguments) = (self.term(&call.function), self.each(&call.arguments));
                self.call(&function, &arguments, false, span)
            }
            Node::IfLibrary(.., users) => self.term(users),
            Node::Assign(variable, value) => {
                let values = self.term(value);
                self.add(Holder::Variable(variable.clone()), &values);
                values
            }
            Node::Return(value) => {
                let values = self.term(value);
                self.add(Holder::Returned, &Values { is_taken_out: true, ..values });
                Values::default()
            }
            Node::Prog(statements) => {
                self.each(statements);
                self.get(&Holder::Returned)
            }
            _ => Values::default(),
        })
    }
}
