//! What a watcher sees.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::host::Span;
use crate::text::{Lexicon, Notation, list_layout};
use crate::{Expr, Failure, Machine, Name, Value};

/// Someone who follows a reduction.
pub trait Watcher {
    /// Sees the state before a step. False means that no more need be shown.
    fn see(&mut self, moment: &mut Moment<'_, '_>) -> bool;

    /// Learns of the parts that are evaluated, even once no more steps are shown.
    fn hear(&mut self, _machine: &Machine, _event: Event<'_>) {}

    /// Whether it is also to see how a constant's definition, or a command, is evaluated.
    fn follows_definitions(&self) -> bool {
        false
    }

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
    /// An interpreter of lists, which has no parts to tell of, follows a rule that is its own: "floats are equal within …".
    Uses(&'a str),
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
    pub(super) width: usize,
    pub(super) breaks_lists: bool,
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

    /// The text of a list, broken into lines that fit.
    pub fn wrap(self, list: &str) -> String {
        list_layout::wrap(list, Notation::Blanks, 0, self.width, self.width / 2)
    }

    fn on_one_line(self) -> Self {
        Self { folds: self.folds, ..Self::ONE_LINE }
    }
}

/// What one call in progress has on the push-down list.
pub struct Activation {
    /// The function, unless it is the item itself.
    pub function: Option<String>,
    /// Its variables by name, and its temporaries.
    pub slots: Vec<(Option<Name>, Value)>,
}

/// What an evaluator can tell of where it stands between two steps.
pub trait Situation {
    /// The whole expression. If it is hollow, a zero byte stands for the part that the step replaces.
    fn written(&self, format: Format, is_hollow: bool) -> String;

    /// The same as a side of a chain, so in square brackets if it would not be read as one side.
    fn as_side(&self, format: Format, _is_first: bool) -> String {
        self.written(format, false)
    }

    /// The value, once it has been reached.
    fn value(&self) -> Option<Value>;

    /// The rule that the step applies: "the test is F, so its clause goes".
    fn sentence(&self) -> String;

    /// The function that the step calls, if it has a name.
    fn callee(&self) -> Option<Name>;

    /// What that function is given.
    fn arguments(&self) -> Vec<Value>;

    /// How many parts wait for the one that is about to be replaced.
    fn depth(&self) -> usize;

    /// Whether the part that was being evaluated at this depth has got its value since the last step.
    fn has_left(&self, depth: usize) -> bool;

    /// The innermost place in a source that is being evaluated.
    fn span(&self) -> Span;

    /// The calls in progress, outermost first.
    fn push_down_list(&self) -> Vec<Activation>;

    /// The text of what a slot holds.
    fn contents(&self, slot: Value) -> String;

    /// The constants that stand in the part about to be replaced.
    fn constants(&self) -> Vec<Value>;

    /// The machine.
    fn machine(&mut self) -> &mut Machine;

    /// The machine, for those who change nothing.
    fn machine_to_look_at(&self) -> &Machine;
}

/// The state of a reduction between two steps.
pub struct Moment<'a, 'b> {
    /// What is about to happen.
    pub step: Step,
    /// Where the evaluator stands.
    pub situation: &'a mut (dyn Situation + 'b),
}

impl Moment<'_, '_> {
    /// Lets the watcher see it. False means that no more need be shown.
    pub fn show(mut self, watcher: &mut dyn Watcher) -> bool {
        let wants_more = watcher.see(&mut self);
        let machine = self.situation.machine();
        if !wants_more {
            machine.fuel.ration(watcher.patience());
        }
        // Looking costs the program nothing.
        machine.memory.take_effort();
        wants_more
    }

    /// The format for this step. The item as the user wrote it, a value, and whatever fits a line are not folded.
    pub fn suited(&self, format: Format) -> Format {
        let is_step = matches!(self.step, Step::Call | Step::Other);
        Format { folds: format.folds && is_step && self.text().width() > format.width, ..format }
    }

    /// The whole expression, on one line.
    pub fn text(&self) -> String {
        self.situation.written(Format::ONE_LINE, false)
    }

    /// The same as a side of a chain.
    pub fn side(&self, format: Format) -> String {
        self.situation.as_side(format, self.step == Step::Start)
    }

    /// The text, but a value that has been reached is written as `run` prints it.
    pub fn value_text(&self) -> String {
        let machine = self.situation.machine_to_look_at();
        match self.situation.value() {
            Some(value) => machine.print(value).unwrap_or_else(|_| machine.brief(value)),
            None => self.text(),
        }
    }

    /// The expression before, in and after the part that the step replaces.
    pub fn marked(&self, format: Format) -> [String; 3] {
        let text = self.situation.written(format, false);
        let redex = match self.step {
            Step::Start | Step::End => 0..0,
            _ => replaced(&text, &self.situation.written(format.on_one_line(), true)),
        };
        [&text[..redex.start], &text[redex.clone()], &text[redex.end..]].map(str::to_owned)
    }

    /// The rule that the step applies, in the signs that the user has asked for.
    pub fn rule(&self) -> String {
        let sentence = self.situation.sentence();
        match self.situation.machine_to_look_at().console.style.ascii {
            true => sentence.replace("the λ", "the lambda").replace('…', "..."),
            false => sentence,
        }
    }

    /// The machine.
    pub fn machine(&mut self) -> &mut Machine {
        self.situation.machine()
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
