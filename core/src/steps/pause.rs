//! What the evaluator of terms tells a watcher between two steps.

use rustc_hash::FxHashMap;

use super::display::{Display, MOST_LEVELS};
use super::folding::Folding;
use super::rule::Rule;
use super::state::State;
use super::{Activation, Format, Situation};
use crate::code::Origin;
use crate::host::Span;
use crate::term::{Node, TermInner};
use crate::text::Layout;
use crate::{Constant, Expr, Kind, Machine, Name, Value};

pub(super) struct Pause<'a, 'b> {
    pub(super) rule: Rule<'a>,
    pub(super) state: &'a mut State<'b>,
}

impl Pause<'_, '_> {
    fn laid_out(
        &self,
        format: Format,
        is_hollow: bool,
        write: impl Fn(&Layout<'_>, &Expr) -> String,
    ) -> String {
        let mut display = Display::new(self.state);
        let parts: Vec<Expr> = display.parts(is_hollow).take(MOST_LEVELS + 1).collect();
        let Some(mut whole) = parts.last().cloned() else { return String::new() };
        if format.folds {
            whole = Folding::new(&display, &parts, self.rule.is_true_test(self.state)).fold(&whole);
        }
        let text = display.laid_out(format.width, format.breaks_lists, |layout| write(layout, &whole));
        let is_cut =
            self.state.levels().filter(|(level, _)| level.term.is_some()).nth(MOST_LEVELS + 1).is_some();
        if is_cut { format!("{0} {text} {0}", display.ellipsis()) } else { text }
    }
}

impl Situation for Pause<'_, '_> {
    fn written(&self, format: Format, is_hollow: bool) -> String {
        self.laid_out(format, is_hollow, |layout, whole| layout.expression(whole))
    }

    fn as_side(&self, format: Format, is_first: bool) -> String {
        self.laid_out(format, false, |layout, whole| layout.side(whole, is_first))
    }

    fn value(&self) -> Option<Value> {
        match self.state.level.source()?.kind() {
            &Kind::Constant(Constant::Stored(value)) => Some(value),
            _ => None,
        }
    }

    fn sentence(&self) -> String {
        self.rule.sentence(self.state)
    }

    fn callee(&self) -> Option<Name> {
        self.rule.callee(self.state)
    }

    fn arguments(&self) -> Vec<Value> {
        if let Rule::Apply(_, arguments) = self.rule { arguments.to_vec() } else { Vec::new() }
    }

    fn depth(&self) -> usize {
        self.state.outer.len()
    }

    fn has_left(&self, depth: usize) -> bool {
        self.state.least_depth < depth
    }

    fn span(&self) -> Span {
        let parts = self.state.levels().filter_map(|(level, _)| Some(level.source()?.span));
        let calls = self.state.levels().filter_map(|(level, _)| level.call);
        parts.chain(calls).find(|span| span.is_known()).unwrap_or(Span::NOWHERE)
    }

    fn push_down_list(&self) -> Vec<Activation> {
        let state = &*self.state;
        let mut names = vec![None; state.top()];
        for (variable, slot) in state.variables.iter().filter(|(own, _)| !own.name().symbol().is_empty()) {
            names[*slot] = Some(variable.name().clone());
        }
        let mut calls = Vec::new();
        for (level, _) in state.levels().filter(|(level, _)| level.call.is_some()) {
            let slots =
                names.split_off(level.base).into_iter().zip((level.base..).map(|slot| state.slot(slot)));
            let function =
                level.procedure.as_ref().filter(|it| it.origin != Origin::Item).map(|it| &it.function);
            calls.push(Activation {
                function: function.map(|function| match &function.name {
                    _ if function.is_delayed => "an argument".to_owned(),
                    name => name.as_ref().map_or("λ".to_owned(), Name::to_string),
                }),
                slots: slots
                    .filter(|(name, it)| name.is_some() || !state.machine.memory.is_function(*it))
                    .collect(),
            });
        }
        calls.reverse();
        calls
    }

    fn contents(&self, slot: Value) -> String {
        Display::new(self.state).text_of(slot)
    }

    fn constants(&self) -> Vec<Value> {
        let shown = Display::new(self.state).parts(false).next().unwrap_or_else(|| Name::new("").into());
        let term = self.state.levels().find_map(|(level, _)| level.term.as_ref());
        let locations: FxHashMap<usize, Value> = (term.iter().flat_map(|term| term.descendants()))
            .filter_map(|part| match part.node() {
                Node::Constant(constant) => Some((part.source()?.identity(), constant.location())),
                _ => None,
            })
            .collect();
        let stored = |expr: &Expr| match expr.kind() {
            Kind::Constant(Constant::Stored(value)) => Some(*value),
            _ => locations.get(&expr.identity()).copied(),
        };
        shown.descendants().filter_map(stored).collect()
    }

    fn machine(&mut self) -> &mut Machine {
        self.state.machine
    }

    fn machine_to_look_at(&self) -> &Machine {
        self.state.machine
    }
}
