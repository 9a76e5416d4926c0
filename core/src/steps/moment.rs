//! What a watcher sees.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::display::{Display, MOST_LEVELS};
use super::folding::Folding;
use super::rule::Rule;
use super::state::State;
use crate::code::Origin;
use crate::host::Span;
use crate::term::{Node, TermInner};
use crate::text::{Layout, Lexicon};
use crate::{Constant, Expr, Failure, Kind, Machine, Name, Value};

/// Someone who follows a reduction.
pub trait Watcher {
    /// Sees the state before a step. False means that no more need be shown.
    fn see(&mut self, moment: &mut Moment<'_, '_>) -> bool;

    /// Learns of the parts that are evaluated, even once no more steps are shown.
    fn hear(&mut self, _machine: &Machine, _event: Event<'_>) {}

    /// The steps that the computation may still take once no more is shown.
    fn patience(&self) -> u64;
}

/// A turn in the evaluation of the parts of an expression.
pub enum Event<'a> {
    /// Whatever is being evaluated waits for something else.
    Waits,
    /// That starts as this part, or gives way to it.
    TurnsTo(&'a Expr),
    /// It has a value, or none; or it is left by `go` or `return`.
    Ends(Option<Result<Value, &'a Failure>>),
    /// The variable with this index is given its argument.
    Binds(usize, &'a Name, Value),
    /// A variable is found to hold this.
    Reads(&'a Name, Value),
}

/// What is about to happen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// The reduction starts.
    Start,
    /// A defined function is applied.
    Call,
    /// An elementary function, a conditional or the like gives way to its value.
    Other,
    /// Nothing: the value has been reached.
    End,
}

/// How an expression is written that does not fit a line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Format {
    width: usize,
    breaks_lists: bool,
    /// The λs and branches that are not in play are left out.
    pub folds: bool,
}

impl Format {
    /// In full, however long the line.
    pub const ONE_LINE: Self = Self { width: usize::MAX, breaks_lists: false, folds: false };

    /// Folded, and indented to so many columns.
    pub fn new(lexicon: Lexicon, width: usize) -> Self {
        Self { width, breaks_lists: !lexicon.strings, folds: true }
    }

    fn on_one_line(self) -> Self {
        Self { folds: self.folds, ..Self::ONE_LINE }
    }
}

/// The state of a reduction between two steps.
pub struct Moment<'a, 'b> {
    /// What is about to happen.
    pub step: Step,
    pub(super) rule: Rule<'a>,
    pub(super) state: &'a mut State<'b>,
}

/// What one call in progress has on the push-down list.
pub struct Activation {
    /// The function, unless it is the item itself.
    pub function: Option<String>,
    /// Its variables by name, and its temporaries.
    pub slots: Vec<(Option<Name>, Value)>,
}

impl Moment<'_, '_> {
    fn written(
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

    /// The format for this step. The item as the user wrote it, a value, and whatever fits a line are not folded.
    pub fn suited(&self, format: Format) -> Format {
        let is_step = matches!(self.step, Step::Call | Step::Other);
        Format { folds: format.folds && is_step && self.text().width() > format.width, ..format }
    }

    /// The whole expression, on one line.
    pub fn text(&self) -> String {
        self.written(Format::ONE_LINE, false, |layout, whole| layout.expression(whole))
    }

    /// The same as a side of a chain, so in square brackets if it would not be read as one side.
    pub fn side(&self, format: Format) -> String {
        self.written(format, false, |layout, whole| layout.side(whole, self.step == Step::Start))
    }

    /// The text, but a value that has been reached is written as `run` prints it.
    pub fn value_text(&self) -> String {
        let machine = &self.state.machine;
        match self.state.level.source().map(Expr::kind) {
            Some(&Kind::Constant(Constant::Stored(value))) => {
                machine.print(value).unwrap_or_else(|_| machine.brief(value))
            }
            _ => self.text(),
        }
    }

    /// The expression before, in and after the part that the step replaces.
    pub fn marked(&self, format: Format) -> [String; 3] {
        let write =
            |format, is_hollow| self.written(format, is_hollow, |layout, whole| layout.expression(whole));
        let text = write(format, false);
        let redex = match self.step {
            Step::Start | Step::End => 0..0,
            _ => replaced(&text, &write(format.on_one_line(), true)),
        };
        [&text[..redex.start], &text[redex.clone()], &text[redex.end..]].map(str::to_owned)
    }

    /// The rule that the step applies: "the test is F, so its clause goes".
    pub fn rule(&self) -> String {
        let sentence = self.rule.sentence(self.state);
        match self.state.machine.console.style.ascii {
            true => sentence.replace("the λ", "the lambda").replace('…', "..."),
            false => sentence,
        }
    }

    /// The function that the step calls, if it has a name.
    pub fn callee(&self) -> Option<Name> {
        self.rule.callee(self.state)
    }

    /// What that function is given.
    pub(crate) fn arguments(&self) -> &[Value] {
        if let Rule::Apply(_, arguments) = self.rule { arguments } else { &[] }
    }

    /// How many parts wait for the one that is about to be replaced.
    pub fn depth(&self) -> usize {
        self.state.outer.len()
    }

    /// Whether the part that was being evaluated at this depth has got its value since the last step.
    pub fn has_left(&self, depth: usize) -> bool {
        self.state.least_depth < depth
    }

    /// The innermost place in a source that is being evaluated.
    pub fn span(&self) -> Span {
        let parts = self.state.levels().filter_map(|(level, _)| Some(level.source()?.span));
        let calls = self.state.levels().filter_map(|(level, _)| level.call);
        parts.chain(calls).find(|span| span.is_known()).unwrap_or(Span::NOWHERE)
    }

    /// The calls in progress, outermost first.
    pub fn push_down_list(&self) -> Vec<Activation> {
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

    /// The text of what a slot holds, and the expression that it is, if it is one yet.
    pub fn contents(&self, slot: Value) -> (String, Option<Value>) {
        let memory = &self.state.machine.memory;
        (
            Display::new(self.state).text_of(slot),
            memory.remembered(slot).filter(|&it| !memory.is_function(it)),
        )
    }

    /// The constants that stand in the part about to be replaced.
    pub fn constants(&self) -> Vec<Value> {
        let shown = Display::new(self.state).parts(false).next().unwrap_or_else(|| Name::new("").into());
        let term = self.state.levels().find_map(|(level, _)| level.term.as_ref());
        let locations: rustc_hash::FxHashMap<usize, Value> =
            (term.iter().flat_map(|term| term.descendants()))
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

    /// The machine.
    pub fn machine(&mut self) -> &mut Machine {
        self.state.machine
    }
}

/// The bytes in which a text differs from the same with a mark in it. Blanks and line ends do not count.
fn replaced(text: &str, hollow: &str) -> Range<usize> {
    let signs: Vec<(usize, char)> = text.char_indices().filter(|(_, sign)| !sign.is_whitespace()).collect();
    let others: Vec<char> = hollow.chars().filter(|sign| !sign.is_whitespace()).collect();
    let same = |((_, one), other): &(&(usize, char), &char)| one == *other;
    let before = signs.iter().zip(&others).take_while(same).count();
    let after = signs[before..].iter().rev().zip(others[before..].iter().rev()).take_while(same).count();
    let own = &signs[before..signs.len() - after];
    own.first().zip(own.last()).map_or(0..0, |((start, _), (end, sign))| *start..end + sign.len_utf8())
}
