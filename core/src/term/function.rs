//! Making functions, and finding the variables that each must carry.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Binder, Function, Node, Term, TermInner, Variable};
use crate::{Constant, Expr, Kind, Name, Value};

impl Function {
    pub(crate) fn new(parameters: Vec<Variable>, label: Option<Variable>, body: Term) -> Self {
        let carried = free_variables(&body, &[&parameters[..], label.as_slice()].concat());
        for variable in &carried {
            variable.note_carrying();
        }
        let name = label.iter().find(|label| label.binder() == Binder::Label).map(|own| own.name().clone());
        Self { name, parameters, label, carried, is_dynamic: false, is_delayed: false, source: None, body }
    }

    pub(super) fn delayed(argument: Term) -> Rc<Self> {
        let source = argument.source().cloned();
        Rc::new(Self { is_delayed: true, source, ..Self::new(Vec::new(), None, argument) })
    }

    /// `λ[[x1; …]; builtin[x1; …]]`, which gives a built-in function the values of delayed arguments.
    pub(crate) fn forcing(builtin: Value, count: usize) -> Self {
        let head = || Constant::Stored(builtin);
        let source = Expr::forwarding(Kind::Constant(head()).into(), count);
        let (names, call) = (source.bound_names(), source.children()[0]);
        let parameters: Vec<Variable> =
            names.iter().map(|it| Variable::new(it, Binder::LambdaOrProg, 0)).collect();
        let forced =
            |(own, text): (&Variable, &Expr)| Term::new(Node::Force(own.clone())).written_as(Some(text));
        let arguments = parameters.iter().zip(call.children().split_off(1)).map(forced).collect();
        Self::new(parameters, None, Term::new(Node::Constant(head())).call(arguments).written_as(Some(call)))
    }

    /// `λ[[x1; …]; f[x1; …]]`, where f is the library's function of this name.
    pub(crate) fn forwarding(name: &Name, count: usize) -> Self {
        let parameters: Vec<Variable> = (0..count).map(|_| Variable::temporary()).collect();
        let arguments = parameters.iter().map(|own| Term::new(Node::Local(own.clone()))).collect();
        Self::new(parameters, None, Term::library(name, Term::end()).call(arguments))
    }

    /// The function that an outermost λ or label means. It has no dynamic bindings to keep.
    pub(crate) fn outermost(term: &Term) -> Self {
        match term.node() {
            Node::Function(function) => Self::clone(function),
            Node::Funarg(function) => Self::outermost(function),
            _ => Self::new(Vec::new(), None, term.clone()),
        }
    }
}

fn free_variables(body: &Term, own: &[Variable]) -> Vec<Variable> {
    let mut passed_over: FxHashSet<&Variable> = own.iter().collect();
    let (mut used, mut pairs) = (Vec::new(), Vec::new());
    let mut levels = FxHashSet::default();
    for term in body.descendants() {
        match term.node() {
            Node::Local(variable) | Node::Force(variable) | Node::Assign(variable, _) => used.push(variable),
            Node::Function(inner) | Node::Delay(inner) => used.extend(&inner.carried),
            Node::Bind(variables, ..) => passed_over.extend(variables),
            // A call needs all its pairs, since the function may be defined as a LAMBDA list later on.
            Node::Call(call) => {
                let new = call.pairs.levels().take_while(|&level| levels.insert(std::ptr::from_ref(level)));
                pairs.extend(new.flat_map(FxHashMap::values));
            }
            _ => {}
        }
    }
    used.extend(pairs);
    used.retain(|variable| passed_over.insert(variable));
    // Innermost first, so that the list of the function around this one can be its tail.
    used.sort_by_key(|variable| (std::cmp::Reverse(variable.depth()), variable.name()));
    let mut names: FxHashSet<&Name> = own.iter().map(Variable::name).collect();
    used.into_iter().filter(|variable| names.insert(variable.name())).cloned().collect()
}
