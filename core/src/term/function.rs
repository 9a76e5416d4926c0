//! Variables, and the functions that bind and carry them.

use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Node, Term, TermInner};
use crate::{Constant, Expr, Kind, Name, Value, deeper};

/// One binding in a program's text. It differs from every other, whatever their names.
#[derive(Clone)]
pub struct Variable(Rc<Binding>);

struct Binding {
    name: Name,
    binder: Binder,
    /// How many binders stand around its own.
    depth: usize,
    is_assigned: Cell<bool>,
    is_carried: Cell<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Binder {
    LambdaOrProg,
    Label,
    /// No expression can name the variable.
    Temporary,
    /// The label of something that is no λ stands for the whole, which each use evaluates again.
    RecomputedLabel,
}

impl Variable {
    pub(crate) fn new(name: &Name, binder: Binder, depth: usize) -> Self {
        let unused = Cell::new(false);
        Self(Rc::new(Binding {
            name: name.clone(),
            binder,
            depth,
            is_assigned: unused.clone(),
            is_carried: unused,
        }))
    }

    pub(crate) fn temporary() -> Self {
        Self::new(&Name::of_symbol(""), Binder::Temporary, 0)
    }

    /// Its name in the text.
    pub fn name(&self) -> &Name {
        &self.0.name
    }

    pub(crate) fn binder(&self) -> Binder {
        self.0.binder
    }

    pub(crate) fn note_assignment(&self) {
        self.0.is_assigned.set(true);
    }

    pub(crate) fn is_assigned(&self) -> bool {
        self.0.is_assigned.get()
    }

    /// Whether it needs a word of its own, because it is assigned and a closure shares it.
    pub(crate) fn is_boxed(&self) -> bool {
        self.is_assigned() && self.0.is_carried.get()
    }
}

impl PartialEq for Variable {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Variable {}

impl Hash for Variable {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Rc::as_ptr(&self.0).hash(state);
    }
}

/// The variables that are in sight at one place.
#[derive(Clone, Default)]
pub struct Variables(Option<Rc<(FxHashMap<Name, Variable>, Variables)>>);

impl Variables {
    /// These with more in front. Of a repeated name the first counts.
    pub(crate) fn with(&self, more: &[Variable]) -> Self {
        let by_name = more.iter().rev().map(|variable| (variable.name().clone(), variable.clone()));
        if more.is_empty() { self.clone() } else { Self(Some(Rc::new((by_name.collect(), self.clone())))) }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    fn levels(&self) -> impl Iterator<Item = &FxHashMap<Name, Variable>> {
        std::iter::successors(self.0.as_deref(), |(_, outer)| outer.0.as_deref()).map(|(level, _)| level)
    }

    pub(crate) fn find(&self, name: &Name) -> Option<&Variable> {
        self.levels().find_map(|level| level.get(name))
    }

    /// Those that no other hides, in the order of their names.
    pub(crate) fn visible(&self) -> Vec<&Variable> {
        let mut all: Vec<&Variable> = self.levels().flat_map(FxHashMap::values).collect();
        all.sort_by_key(|variable| variable.name());
        all.dedup_by_key(|variable| variable.name());
        all
    }
}

impl Drop for Variables {
    fn drop(&mut self) {
        deeper(|| self.0 = None);
    }
}

/// A λ, a label, or a delayed argument.
#[derive(Clone)]
pub struct Function {
    /// The name that it is defined or labelled with.
    pub(crate) name: Option<Name>,
    pub(crate) parameters: Vec<Variable>,
    /// The variable that stands for the function itself.
    pub(crate) label: Option<Variable>,
    /// The variables from outside that it needs.
    pub(crate) carried: Vec<Variable>,
    /// The parameters and the label are bound dynamically, until the call returns.
    pub(crate) is_dynamic: bool,
    pub(crate) is_delayed: bool,
    pub(crate) source: Option<Expr>,
    /// What a call gives way to.
    pub body: Term,
}

impl Function {
    pub(crate) fn new(parameters: Vec<Variable>, label: Option<Variable>, body: Term) -> Self {
        let carried = free_variables(&body, &[&parameters[..], label.as_slice()].concat());
        for variable in &carried {
            variable.0.is_carried.set(true);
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
    used.sort_by_key(|variable| (std::cmp::Reverse(variable.0.depth), variable.name()));
    let mut names: FxHashSet<&Name> = own.iter().map(Variable::name).collect();
    used.into_iter().filter(|variable| names.insert(variable.name())).cloned().collect()
}
