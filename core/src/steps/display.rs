//! The state of a reduction as one expression, with values written in the place of variables.

use super::state::{Level, State};
use crate::code::{Origin, Procedure};
use crate::run::MachineInner;
use crate::run::loading::Body;
use crate::term::Variable;
use crate::text::Layout;
use crate::{Constant, Datum, Expr, Kind, Machine, Name, Statement, Value, deeper};

/// Substitution can double an expression at each call, so what is shown is bounded.
const MOST_PARTS: usize = 1500;
pub(super) const MOST_LEVELS: usize = 100;
const LONGEST_VALUE: usize = 600;

/// What stands for each variable that is not to be shown by its name.
type Values<'a> = &'a dyn Fn(&Name) -> Option<Value>;

pub(super) struct Display<'a, 'b> {
    state: &'a State<'b>,
    machine: &'a Machine,
    parts_left: usize,
    /// The variables of the λs around the place being written, each with the name that it is shown by.
    bound: Vec<(Name, Name)>,
    /// Those of them that a substituted expression also uses.
    captured: Vec<Name>,
}

/// Starts a text that is shown as it is, or stands for the part about to be replaced.
const MARK: &str = "\0";

fn verbatim(text: &str) -> Expr {
    Datum::atom(&[MARK, text].concat()).into()
}

impl<'a, 'b> Display<'a, 'b> {
    pub(super) fn new(state: &'a State<'b>) -> Self {
        Self {
            state,
            machine: state.machine,
            parts_left: MOST_PARTS,
            bound: Vec::new(),
            captured: Vec::new(),
        }
    }

    pub(super) fn ellipsis(&self) -> &'static str {
        if self.machine.console.style.ascii { "..." } else { "…" }
    }

    /// What stands for a part that is left out.
    pub(super) fn gap(&self) -> Expr {
        verbatim(self.ellipsis())
    }

    pub(super) fn text(&self, expr: &Expr) -> String {
        self.laid_out(usize::MAX, false, |layout| layout.expression(expr))
    }

    pub(super) fn laid_out(
        &self,
        width: usize,
        breaks_lists: bool,
        write: impl FnOnce(&Layout<'_>) -> String,
    ) -> String {
        let machine = self.machine;
        let constant = |constant: &Constant| match constant {
            Constant::Written(Datum::Atom(text)) if let Some(text) = text.strip_prefix(MARK) => {
                text.to_owned()
            }
            _ => machine.wording().constant_text(constant, LONGEST_VALUE),
        };
        write(&Layout { style: machine.console.style, width, breaks_lists, constant: &constant })
    }

    pub(super) fn text_of(&mut self, slot: Value) -> String {
        let expr = self.value(slot);
        self.text(&expr)
    }

    /// The part about to be replaced, or a mark in its place, and then each expression around it.
    pub(super) fn parts(&mut self, mut is_hollow: bool) -> impl Iterator<Item = Expr> {
        // What stands for the operands of the next expression, by their identities.
        let mut inside: Vec<(Option<usize>, Expr)> = Vec::new();
        self.state.levels().filter_map(move |(level, visible)| {
            let operands = level.operands.iter().map(|&(operand, value)| (Some(operand), self.value(value)));
            inside.splice(..0, operands.collect::<Vec<_>>());
            let source = level.source()?;
            let expr = match std::mem::take(&mut is_hollow) {
                true => Name::of_symbol(MARK).into(),
                false => self.part(source, level, visible, &inside),
            };
            inside = vec![(level.origin, expr.clone())];
            Some(expr)
        })
    }

    /// An expression with its values so far, the part being evaluated, and its other parts.
    fn part(
        &mut self,
        source: &Expr,
        level: &Level,
        visible: &[(Variable, usize)],
        inside: &[(Option<usize>, Expr)],
    ) -> Expr {
        let state = self.state;
        let values = |name: &Name| {
            State::named(visible, name)
                .filter(|(own, _)| !own.is_assigned())
                .map(|&(_, slot)| state.slot(slot))
        };
        let Some((newest, shown)) = inside.last() else { return self.substitute(source, &values) };
        // What is no operand is a body or a delayed argument, which takes the whole's place.
        let Some(place) = source.children().iter().position(|child| Some(child.identity()) == *newest) else {
            return if level.operands.len() == inside.len() {
                self.substitute(source, &values)
            } else {
                shown.clone()
            };
        };
        // A test that did not decide has been dropped.
        let rest = match source.kind() {
            Kind::Prog(_, statements) => {
                let is_last = matches!(statements.last(), Some(Statement::Do(last)) if Some(last.identity()) == *newest);
                return self.running_prog(visible, shown.clone(), !is_last);
            }
            Kind::Conditional(clauses) => Kind::Conditional(clauses[place / 2..].to_vec()).into(),
            Kind::Operation(sign, operands) if sign.is_connective() => {
                Kind::Operation(*sign, operands[place..].to_vec()).into()
            }
            _ => source.clone(),
        };
        let head = if let Kind::Call(head, _) = rest.kind() { Some(head.identity()) } else { None };
        rest.map(|child| match inside.iter().find(|(operand, _)| *operand == Some(child.identity())) {
            Some((_, shown)) => shown.clone(),
            None if head == Some(child.identity()) => self.head(child, &values),
            None => self.substitute(child, &values),
        })
    }

    /// `prog[[u = A; v = B]; statement; …]`
    fn running_prog(&mut self, visible: &[(Variable, usize)], statement: Expr, has_more: bool) -> Expr {
        let mut changing: Vec<_> = visible.iter().rev().collect();
        changing.sort_by_key(|(variable, _)| variable.name());
        changing.dedup_by_key(|(variable, _)| variable.name());
        changing.retain(|(variable, _)| variable.is_assigned());
        let mut binding = |(variable, slot): &(Variable, usize)| {
            format!(
                "{} = {}",
                variable.name(),
                self.text_of(variable.contents(self.state.slot(*slot), &self.machine.memory))
            )
        };
        let bindings: Vec<String> = changing.into_iter().map(&mut binding).collect();
        let mut parts = vec![verbatim(&format!("[{}]", bindings.join("; "))), statement];
        if has_more {
            parts.push(self.gap());
        }
        Kind::Call(Name::new("prog").into(), parts).into()
    }

    /// In function position an elementary name is never a variable.
    fn head(&mut self, head: &Expr, values: Values<'_>) -> Expr {
        let is_elementary = head.as_name().is_some_and(|name| self.machine.language.is_elementary(name));
        if is_elementary { head.clone() } else { self.substitute(head, values) }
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
                let head = deeper(|| self.head(head, values));
                let arguments = arguments.iter().map(|argument| deeper(|| self.substitute(argument, values)));
                Kind::Call(head, arguments.collect()).into()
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
    pub(super) fn value(&mut self, slot: Value) -> Expr {
        let memory = &self.machine.memory;
        let word = match memory.remembered(slot) {
            Some(value) if !memory.is_function(value) => {
                return Kind::Constant(Constant::Stored(value)).into();
            }
            remembered => remembered.unwrap_or(slot),
        };
        let carried = memory.word(word).decrement;
        match self.machine.functions.body(memory.routine_in(word)) {
            Body::Builtin(subr) => Name::new(subr.builtin.name).into(),
            Body::Written(procedure) => self.written(procedure, memory.elements(carried).collect()),
            Body::Funarg(_) => deeper(|| self.value(memory.word(carried).address)),
            Body::Vacant => self.gap(),
        }
    }

    fn written(&mut self, procedure: &Procedure, carried: Vec<Value>) -> Expr {
        let function = &procedure.function;
        let place =
            |name: &Name| function.carried.iter().position(|own| own.name() == name && !own.is_boxed());
        match (procedure.origin, &function.name, &function.source) {
            (Origin::Library | Origin::Definition, Some(name), _) => name.clone().into(),
            (_, _, Some(source)) => {
                deeper(|| self.substitute(source, &|name| carried.get(place(name)?).copied()))
            }
            _ => self.gap(),
        }
    }
}
