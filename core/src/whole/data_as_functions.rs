//! Finding, before a program runs, whether it needs eval: whether it calls that, or may use a symbol or a
//! LAMBDA list as a function.
//!
//! A list is not told apart from its parts, so the answer may be yes where no run would need it.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Part, Whole, Work};
use crate::law::Members;
use crate::rules::Resource;
use crate::run::Subr;
use crate::term::{Function, Namespace, Node, Term, TermInner, Variable};
use crate::{Datum, Name, Role, Value, deeper};

#[derive(Clone, PartialEq, Eq, Hash)]
enum Holder {
    Variable(Variable),
    Global(Name),
    Result(*const Function),
    /// What any `prog` returns, and what is put on any association list.
    Returned,
    Property,
    /// What any part of a law gives, which may be the range of a variable.
    Range,
}

#[derive(Clone, Default)]
struct Values {
    /// One of them, or a part of one, may represent a function.
    has_data: bool,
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
        usize::from(self.has_data) + self.functions.len() + self.builtins.len()
    }

    fn and(mut self, other: &Self) -> Self {
        self.has_data |= other.has_data;
        other.functions.iter().for_each(|function| include(&mut self.functions, function));
        other.builtins.iter().for_each(|subr| include(&mut self.builtins, subr));
        self
    }

    /// A list of these, or a part of one.
    fn mixed(all: &[Self]) -> Self {
        all.iter().fold(Self::default(), Self::and)
    }
}

struct Search<'a> {
    whole: &'a Whole,
    places: FxHashMap<Holder, Values>,
    constants: FxHashMap<Value, Values>,
    entered: Vec<Rc<Function>>,
    has_changed: bool,
    needs_eval: bool,
}

pub(super) fn needs_eval(whole: &Whole) -> bool {
    let mut search = Search {
        whole,
        places: FxHashMap::default(),
        constants: FxHashMap::default(),
        entered: Vec::new(),
        has_changed: true,
        needs_eval: false,
    };
    while std::mem::take(&mut search.has_changed) && !search.needs_eval {
        for task in &whole.tasks {
            let (name, routines) = match &task.work {
                Work::Nothing => continue,
                Work::Redefine(name, function) => {
                    let values = search.constant(*function);
                    search.add(Holder::Global(name.clone()), &values);
                    continue;
                }
                Work::Define(name, id) => (Some(name), vec![*id]),
                Work::Print(id) | Work::Claim(id) => (None, vec![*id]),
                Work::Chain(sides) => (None, sides.clone()),
                Work::Law(trial) => (None, [&trial.ranges[..], &trial.parts].concat()),
            };
            for item in routines.iter().filter_map(|&id| whole.machine.functions.procedure(id)) {
                let values = search.term(&item.function.body);
                if let Work::Law(trial) = &task.work {
                    let is_head =
                        |members: &Members| matches!(members, Members::Only(leaf) if search.is_head(leaf));
                    let has_data = trial.sets.sets.iter().flatten().any(is_head);
                    let case = Values { has_data, ..Values::default() }.and(&search.get(&Holder::Range));
                    let range = search.call(&values, &[case], true);
                    search.add(Holder::Range, &range);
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
    search.needs_eval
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

    /// Whether the atom names a function, or starts a list that represents one. Any character may be part of such a string.
    fn is_head(&self, leaf: &Datum) -> bool {
        let Datum::Atom(name) = leaf else { return false };
        self.whole.has_strings
            || matches!(&**name, "LAMBDA" | "LABEL" | "EQ")
            || self.whole.names_function(&Name::of_symbol(name))
    }

    fn constant(&mut self, value: Value) -> Values {
        if let Some(known) = self.constants.get(&value) {
            return known.clone();
        }
        let (mut values, machine) = (Values::default(), &self.whole.machine);
        if let Part::Function = self.whole.part(value) {
            let id = self.whole.routine_of(value);
            values.builtins.extend(self.whole.builtin(id));
            values.functions.extend(machine.functions.procedure(id).map(|it| it.function.clone()));
        } else if let Some(datum) = machine.tree(value).to_datum(usize::MAX) {
            values.has_data = datum.leaves().any(|leaf| self.is_head(leaf));
        }
        self.constants.insert(value, values.clone());
        values
    }

    fn truth_values(&mut self) -> Values {
        Values::mixed(&[true, false].map(|holds| self.constant(self.whole.truth(holds))))
    }

    fn call(&mut self, function: &Values, arguments: &[Values], is_spread: bool) -> Values {
        self.needs_eval |= function.has_data;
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
        for Subr { builtin, effects, .. } in function.builtins.iter().map(|subr| **subr) {
            let values = match arguments {
                [applied, list] if builtin.name == "apply" => {
                    self.call(applied, std::slice::from_ref(list), true)
                }
                _ if effects.calls_back => {
                    self.needs_eval = true;
                    Values::default()
                }
                [.., value] if effects.changes.contains(&Resource::Properties) => {
                    self.add(Holder::Property, value);
                    value.clone()
                }
                _ if effects.reads.contains(&Resource::Properties) => self.get(&Holder::Property),
                _ if effects.touches(Resource::Input) => Values { has_data: true, ..Values::default() },
                _ => Values::mixed(arguments).and(&self.truth_values()),
            };
            result = result.and(&values);
        }
        result
    }

    fn each(&mut self, terms: &[Term]) -> Vec<Values> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn term(&mut self, term: &Term) -> Values {
        deeper(|| match term.node() {
            Node::Constant(constant) => self.constant(constant.location()),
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
                    Some(value) => self.constant(value),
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
                (Role::First | Role::Rest | Role::Combine, parts) => Values::mixed(parts),
                _ => self.truth_values(),
            },
            Node::Test(clauses, otherwise) => {
                clauses.iter().for_each(|clause| drop(self.term(&clause.test)));
                clauses.iter().fold(self.term(otherwise), |all, clause| all.and(&self.term(&clause.value)))
            }
            Node::Call(call) => {
                let (function, arguments) = (self.term(&call.function), self.each(&call.arguments));
                self.call(&function, &arguments, false)
            }
            Node::IfLibrary(.., users) => self.term(users),
            Node::Assign(variable, value) => {
                let values = self.term(value);
                self.add(Holder::Variable(variable.clone()), &values);
                values
            }
            Node::Return(value) => {
                let values = self.term(value);
                self.add(Holder::Returned, &values);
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
