//! Functions as data, where the target could not hold them or could not tell them from data.
//!
//! Such a function becomes the list (CLOSURE, name, value, …), with the values of its free variables,
//! and its λ a definition that takes those first. A call that may meet one looks at the name.
//! All other functions stay as they are.

mod choice;
mod helpers;

use std::collections::{BTreeMap, BTreeSet};

use lisp704_core::{Datum, Name, Operator};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::flow::{Family, Flow, Function};
use crate::resolve::settle_tests_of_functions;
use crate::target::Setting;
use crate::tree::{Code, Global, Item, Node, Operation, Program, Variable};
use helpers::element;

/// Where the target's lists can hold a function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Holds {
    Anywhere,
    InElements,
    Nowhere,
}

/// A kind of call.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Call {
    is_on_list: bool,
    count: usize,
}

/// How a function that has become data is called.
struct Lifted {
    tag: String,
    name: Global,
    carried: Vec<Variable>,
}

struct Converter<'a> {
    flow: &'a Flow,
    chosen: FxHashSet<Family>,
    /// The atom that their lists begin with. The program does not mention it, and so cannot forge one.
    marker: String,
    lifted: FxHashMap<Function, Lifted>,
    /// The chosen functions that keep their definitions.
    named: FxHashMap<Global, Function>,
    used_undefined: FxHashSet<Global>,
    /// The function that makes each kind of call, and what that may enter.
    callers: BTreeMap<Call, (Global, BTreeSet<Function>)>,
    guards: Vec<(Operation, Global)>,
    is_closure: Option<Global>,
    made: Vec<Item>,
}

pub(crate) fn convert_closures(program: &mut Program, setting: &Setting<'_>, holds: Holds) {
    let flow = Flow::of(program, setting);
    settle_tests_of_functions(program, &flow);
    let mentioned = program.mentioned();
    let mut markers = (0..).map(|stars| format!("CLOSURE{}", "*".repeat(stars)));
    let mut converter = Converter {
        flow: &flow,
        chosen: choice::choose(program, &flow, holds),
        marker: markers.find(|marker| !mentioned.contains(&Name::new(marker))).unwrap_or_default(),
        lifted: FxHashMap::default(),
        named: FxHashMap::default(),
        used_undefined: program.used_undefined(),
        callers: BTreeMap::new(),
        guards: Vec::new(),
        is_closure: None,
        made: Vec::new(),
    };
    converter.name_functions(program);
    for item in &mut program.items {
        let keeps_definition = item.defined().is_some_and(|(name, _)| converter.named.contains_key(name));
        for code in item.expressions_mut() {
            if let Node::Apply(Operation::Variadic, lambda) = &mut *code.node {
                *code = lambda[0].take();
            }
            if keeps_definition {
                code.each_child(|body| converter.rewrite(body))
            } else {
                converter.rewrite(code)
            }
        }
    }
    let helpers = converter.helpers();
    program.prepend(helpers);
}

impl Converter<'_> {
    fn is_chosen(&self, code: &Code) -> bool {
        self.flow.functions_of(code).any(|function| self.chosen.contains(&self.flow.family(function)))
    }

    /// The function that a λ or a label makes, if it is chosen.
    fn chosen_function(&self, code: &Code) -> Option<Function> {
        let makes_one = matches!(*code.node, Node::Lambda(..) | Node::Label(..));
        self.flow.functions_of(code).next().filter(|_| makes_one && self.is_chosen(code))
    }

    /// Names each chosen function after its item.
    fn name_functions(&mut self, program: &Program) {
        let (counts, mut tags, mut uses) =
            (program.definition_counts(), FxHashSet::default(), FxHashMap::default());
        for item in &program.items {
            let stem = item.defined().map_or("LAMBDA", |(name, _)| name.symbol.symbol());
            let own = item.defined().filter(|(name, value)| {
                counts[name] == 1 && value.is_function() && !matches!(*value.node, Node::Label(..))
            });
            let own = own.and_then(|(name, value)| Some((name, self.flow.functions_of(value).next()?)));
            // A label comes before its λ, and carries less.
            for part in item.parts() {
                let Some(function) = self.chosen_function(part).filter(|own| !self.lifted.contains_key(own))
                else {
                    continue;
                };
                let own = own.filter(|&(_, whole)| whole == function).map(|(name, _)| name);
                let mut tag = stem.to_owned();
                while own.is_none() && tag == stem
                    || !tag.starts_with(char::is_alphabetic)
                    || !tags.insert(tag.clone())
                {
                    let count: &mut usize = uses.entry(stem).or_default();
                    *count += 1;
                    tag = format!(
                        "{}_{count}",
                        if stem.starts_with(char::is_alphabetic) { stem } else { "LAMBDA" }
                    );
                }
                self.named.extend(own.map(|name| (name.clone(), function)));
                let name = own.cloned().unwrap_or_else(|| Global::made(&tag));
                self.lifted.insert(function, Lifted { tag, name, carried: part.free_variables() });
            }
        }
    }

    /// The list that stands for a function.
    fn closure(&self, function: Function) -> Code {
        let Lifted { tag, carried, .. } = &self.lifted[&function];
        if carried.is_empty() {
            return Datum::list([&self.marker, tag].map(|name| Datum::atom(name)), Datum::atom("NIL")).into();
        }
        let elements = [Code::atom(&self.marker), Code::atom(tag)].into_iter().chain(Code::locals(carried));
        elements.rfold(Code::nil(), |rest, first| Code::apply(Operation::Combine, [first, rest]))
    }

    fn lift(&mut self, function: Function, whole: Code) {
        let (label, lambda) = match whole.into_node() {
            Node::Label(variable, lambda) => (Some(variable), lambda.into_node()),
            lambda => (None, lambda),
        };
        let Node::Lambda(own, mut body) = lambda else { return };
        lisp704_core::deeper(|| self.rewrite(&mut body));
        if let Some(label) = label.filter(|label| body.free_variables().contains(label)) {
            body = Code::binding(label, self.closure(function), body);
        }
        let Lifted { name, carried, .. } = &self.lifted[&function];
        let copies: Vec<Variable> = carried.iter().map(Variable::another).collect();
        let copy_of: FxHashMap<&Variable, &Variable> = carried.iter().zip(&copies).collect();
        body.substitute(&|variable| copy_of.get(variable).map(|&copy| copy.into()));
        self.made.push(Item::definition(name.clone(), Node::Lambda([copies, own].concat(), body).into(), ""));
    }

    fn rewrite(&mut self, code: &mut Code) {
        if let Some(function) = self.chosen_function(code) {
            self.lift(function, code.take());
            return code.rewrite(self.closure(function));
        }
        match &mut *code.node {
            Node::Global(name) if let Some(&function) = self.named.get(name) => {
                let (closure, may_be_undefined) =
                    (self.closure(function), self.used_undefined.contains(name));
                code.wrap(|name| {
                    if may_be_undefined {
                        Code::binding(Variable::new("defined"), name, closure)
                    } else {
                        closure
                    }
                });
            }
            Node::Call(function, arguments)
                if function.as_global().is_some_and(|name| self.named.contains_key(name)) =>
            {
                for argument in arguments {
                    lisp704_core::deeper(|| self.rewrite(argument));
                }
            }
            Node::Call(function, arguments) if self.is_chosen(function) => {
                let caller = self.caller_of(function, arguments.len());
                code.each_child(|child| self.rewrite(child));
                let parts: Vec<Code> = code.children_mut().into_iter().map(Code::take).collect();
                code.rewrite(Code::call(caller, parts));
            }
            _ => {
                code.each_child(|child| self.rewrite(child));
                self.operation(code);
            }
        }
    }

    fn caller_of(&mut self, function: &Code, count: usize) -> Global {
        let is_on_list = function.is_on_list();
        let name =
            || Global::made(&if is_on_list { "call_on_list".to_owned() } else { format!("call{count}") });
        let (name, callees) =
            self.callers.entry(Call { is_on_list, count }).or_insert_with(|| (name(), BTreeSet::new()));
        // A λ in a clause that has been dropped is no longer there.
        callees.extend(self.flow.callees(function, count).filter(|callee| self.lifted.contains_key(callee)));
        name.clone()
    }

    fn operation(&mut self, code: &mut Code) {
        let Node::Apply(operation, operands) = &mut *code.node else { return };
        let Some(x) = operands.first_mut() else { return };
        let new = match *operation {
            Operation::IsClosure => self.is_closure(x.take()),
            Operation::IsVariadic => {
                let variadic: BTreeSet<Function> =
                    self.flow.functions_of(x).filter(|&own| self.flow.is_variadic(own)).collect();
                let tags = variadic.iter().filter_map(|function| self.lifted.get(function));
                let is_it = |own: &Lifted| Code::apply(Operation::Eq, [element(x, 1), Code::atom(&own.tag)]);
                Code::joined(Operator::Or, tags.map(is_it).collect())
            }
            Operation::Data | Operation::Car | Operation::Cdr | Operation::Rest if self.is_chosen(x) => {
                Code::call(self.guarded(*operation), [x.take()])
            }
            Operation::Data | Operation::Variadic | Operation::OnList => x.take(),
            _ => return,
        };
        code.rewrite(new);
    }
}
