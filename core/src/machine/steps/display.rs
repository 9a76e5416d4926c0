//! The state of a reduction as one expression, with values written in the place of variables.

use super::reduction::{Focus, Reduction};
use crate::machine::Machine;
use crate::machine::routine::{Body, Function, Holding, Origin};
use crate::memory::RoutineId;
use crate::text::Layout;
use crate::{Constant, Datum, Expr, Kind, Name, Value};

/// Substitution can double an expression at each call, so what is shown is bounded.
const MOST_PARTS: usize = 1500;
const MOST_LEVELS: usize = 100;
const LONGEST_VALUE: usize = 600;

/// What stands for each variable that is not to be shown by its name.
type Values<'a> = &'a dyn Fn(&Name) -> Option<Value>;

pub(super) struct Display<'a, 'b> {
    reduction: &'a Reduction<'b>,
    machine: &'a Machine,
    parts_left: usize,
    /// The variables of the λs around the place being written, each with the name that it is shown by.
    bound: Vec<(Name, Name)>,
    /// Those of them that a substituted expression also uses.
    captured: Vec<Name>,
}

/// Text that is shown as it is. Every real constant is in the memory by now.
fn verbatim(text: &str) -> Expr {
    Datum::atom(text).into()
}

impl<'a, 'b> Display<'a, 'b> {
    pub(super) fn new(reduction: &'a Reduction<'b>) -> Self {
        Self {
            reduction,
            machine: reduction.machine,
            parts_left: MOST_PARTS,
            bound: Vec::new(),
            captured: Vec::new(),
        }
    }

    fn ellipsis(&self) -> &'static str {
        if self.machine.style.ascii { "..." } else { "…" }
    }

    fn text(&self, expr: &Expr) -> String {
        let machine = self.machine;
        let constant = |constant: &Constant| match constant {
            Constant::Written(Datum::Atom(text)) => text.to_string(),
            Constant::Written(_) => self.ellipsis().to_owned(),
            Constant::Stored(value) => {
                machine.style.abridged(machine.dialect, machine.tree(*value), LONGEST_VALUE)
            }
            Constant::Truth(holds) => machine.brief(machine.truth(*holds)),
        };
        Layout { style: machine.style, width: usize::MAX, breaks_lists: false, constant: &constant }
            .expression(expr)
    }

    pub(super) fn text_of(&mut self, slot: Value) -> String {
        let expr = self.value(slot);
        self.text(&expr)
    }

    /// The focus inside all that waits for it. With no focus, a mark stands in its place.
    pub(super) fn whole(&mut self, focus: Option<&Focus>) -> String {
        let mut expr = focus.map_or_else(|| Name::of_symbol("\0").into(), |focus| self.focus(focus, None));
        let context = &self.reduction.context;
        for outer in context.iter().rev().take(MOST_LEVELS) {
            expr = self.focus(outer, Some(expr));
        }
        let (text, ellipsis) = (self.text(&expr), self.ellipsis());
        if context.len() > MOST_LEVELS { format!("{ellipsis} {text} {ellipsis}") } else { text }
    }

    /// An expression with its values so far, then `hole` for the part being evaluated, then its other parts.
    pub(super) fn focus(&mut self, focus: &Focus, mut hole: Option<Expr>) -> Expr {
        let reduction = self.reduction;
        let values = |name: &Name| focus.scope.steady(name).map(|variable| reduction.held(variable));
        if let (Kind::Prog(_, statements), Some(statement)) = (focus.expr.kind(), &hole) {
            return self.running_prog(focus, statement.clone(), focus.first < statements.len());
        }
        if focus.slots.is_empty() && hole.is_none() {
            return self.substitute(&focus.expr, &values);
        }
        let (mut slots, mut index) = (focus.slots.clone(), 0);
        focus.expr.map(|part| {
            index += 1;
            if index <= focus.first {
                return self.head(part, &values);
            }
            slots
                .next()
                .map(|slot| self.value(reduction.slot(slot)))
                .or_else(|| hole.take())
                .unwrap_or_else(|| self.substitute(part, &values))
        })
    }

    /// `prog[[u = A; v = B]; statement; …]`
    fn running_prog(&mut self, focus: &Focus, statement: Expr, has_more: bool) -> Expr {
        let scope = &focus.scope;
        let changing = scope.distinct().into_iter().filter(|variable| scope.steady(&variable.name).is_none());
        let bindings: Vec<String> = changing
            .map(|variable| format!("{} = {}", variable.name, self.text_of(self.reduction.held(variable))))
            .collect();
        let parts = [verbatim(&format!("[{}]", bindings.join("; "))), statement];
        Kind::Call(
            Name::new("prog").into(),
            parts.into_iter().chain(has_more.then(|| verbatim(self.ellipsis()))).collect(),
        )
        .into()
    }

    /// In function position an elementary name is never a variable.
    fn head(&mut self, head: &Expr, values: Values<'_>) -> Expr {
        match head
            .as_name()
            .and_then(|name| self.machine.rules.elementary_named(name, self.machine.options.mode))
        {
            Some(_) => head.clone(),
            None => self.substitute(head, values),
        }
    }

    fn substitute(&mut self, expr: &Expr, values: Values<'_>) -> Expr {
        if self.parts_left == 0 {
            return Name::of_symbol(self.ellipsis()).into();
        }
        self.parts_left -= 1;
        match expr.kind() {
            Kind::Name(name) | Kind::NameOr(name, _) => match self.bound.iter().rfind(|(own, _)| own == name)
            {
                Some((_, shown)) => shown.clone().into(),
                None => values(name).map_or_else(|| expr.clone(), |value| self.replacement(value)),
            },
            Kind::Constant(Constant::Stored(value)) => self.value(*value),
            Kind::Call(head, arguments) => {
                let head = self.head(head, values);
                Kind::Call(head, arguments.iter().map(|argument| self.substitute(argument, values)).collect())
                    .into()
            }
            Kind::Lambda(..) | Kind::Label(..) | Kind::Prog(..) => {
                let plain = self.binder(expr, expr.bound_names().to_vec(), values);
                let rename = |name: &Name| {
                    if self.captured.contains(name) {
                        Name::of_symbol(&format!("{}1", name.symbol()))
                    } else {
                        name.clone()
                    }
                };
                let renamed: Vec<Name> = expr.bound_names().iter().map(rename).collect();
                self.captured.retain(|name| !expr.bound_names().contains(name));
                if renamed == expr.bound_names() { plain } else { self.binder(expr, renamed, values) }
            }
            _ => expr.map(|part| self.substitute(part, values)),
        }
    }

    fn binder(&mut self, expr: &Expr, shown: Vec<Name>, values: Values<'_>) -> Expr {
        let outer = self.bound.len();
        self.bound.extend(expr.bound_names().iter().cloned().zip(shown.iter().cloned()));
        let inside = expr.map(|part| self.substitute(part, values));
        self.bound.truncate(outer);
        match inside.kind() {
            Kind::Lambda(_, body) => Kind::Lambda(shown, body.clone()).into(),
            Kind::Label(_, body) => Kind::Label(shown[0].clone(), body.clone()).into(),
            _ => inside,
        }
    }

    /// A value in the place of a variable. It has its own variables, and may use global names.
    fn replacement(&mut self, value: Value) -> Expr {
        let bound = std::mem::take(&mut self.bound);
        let expr = self.value(value);
        if !bound.is_empty() {
            self.captured.extend(
                expr.free_names().into_iter().filter(|name| bound.iter().any(|(_, shown)| shown == name)),
            );
        }
        self.bound = bound;
        expr
    }

    /// A constant, a function by its name or its λ, or an argument as it was written.
    fn value(&mut self, slot: Value) -> Expr {
        let memory = &self.machine.memory;
        let word = match self.machine.settled(slot) {
            Some(value) if !memory.is_function(value) => {
                return Kind::Constant(Constant::Stored(value)).into();
            }
            settled => memory.word(settled.unwrap_or(slot)),
        };
        match &self.machine.routines[RoutineId(word.address.location()).index()].body {
            Body::Builtin(builtin) => Name::new(builtin.name).into(),
            Body::Written(function) => self.written(function, memory.elements(word.decrement).collect()),
            Body::Funarg => self.value(memory.word(word.decrement).address),
            Body::Vacant => verbatim(self.ellipsis()),
        }
    }

    fn written(&mut self, function: &Function, carried: Vec<Value>) -> Expr {
        let mut expr = function.body.clone();
        match (function.origin, &function.name, &function.label) {
            (Origin::Definition, Some(name), _) => return name.clone().into(),
            (Origin::Closure, Some(name), Some((label, _))) if name != label && !function.is_anonymous => {
                return name.clone().into();
            }
            (Origin::DelayedArgument, ..) | (_, _, Some((_, Holding::Recomputed))) => {}
            _ => {
                expr = Kind::Lambda(
                    function.parameters[..function.parameters.len() - function.inherited].to_vec(),
                    expr,
                )
                .into()
            }
        }
        if let Some((label, _)) = &function.label {
            expr = Kind::Label(label.clone(), expr).into();
        }
        let place = |name: &Name| {
            function.carried.iter().position(|(own, holding)| own == name && *holding != Holding::Boxed)
        };
        self.substitute(&expr, &|name| carried.get(place(name)?).copied())
    }
}
