//! Where printed text goes. It stops at a limit, so that no value is too long to mention.

use easy_ext::ext;

use super::Notation;
use crate::host::is_interrupted;
use crate::{Number, Shape, Tree};

/// Bytes of a value that a message shows.
pub(crate) const BRIEF: usize = 80;

/// How values are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Style {
    /// What separates elements.
    pub notation: Notation,
    /// Use the ASCII signs.
    pub ascii: bool,
}

impl Style {
    /// What `print` writes, or its beginning if it passes `most` bytes.
    pub(crate) fn collect(self, most: usize, print: impl FnOnce(&mut Printer)) -> Result<String, String> {
        let mut printer = Printer { style: self, omits_bars: false, text: String::new(), most };
        print(&mut printer);
        if printer.is_full() { Err(printer.text) } else { Ok(printer.text) }
    }

    /// What `print` writes, cut off with an ellipsis.
    pub(crate) fn abridge(self, most: usize, print: impl FnOnce(&mut Printer)) -> String {
        self.collect(most, print).unwrap_or_else(|mut start| {
            start.truncate(start.floor_char_boundary(most));
            start + if self.ascii { "..." } else { "…" }
        })
    }
}

/// Collects the text of one expression.
pub struct Printer {
    /// How it is to be written.
    pub style: Style,
    pub(crate) omits_bars: bool,
    text: String,
    most: usize,
}

impl Printer {
    /// Adds text.
    pub fn push(&mut self, text: &str) {
        if !self.is_full() {
            self.text.push_str(text);
        }
    }

    /// Adds what stands for a function, which is no expression and has no text.
    pub fn push_function(&mut self) {
        self.push("<function>");
    }

    /// Whether printing should stop.
    pub fn is_full(&self) -> bool {
        self.text.len() > self.most || self.text.len() > BRIEF && is_interrupted()
    }

    pub(crate) fn push_number(&mut self, number: &Number) {
        self.push(&number.leading_text(self.room().saturating_add(1)));
    }
}

/// Names an S-expression in a message.
pub fn describe(tree: Tree<'_>, printed: &str) -> String {
    match tree.shape() {
        Shape::Atom(_) => format!("the atom {printed}"),
        Shape::Number(_) => format!("the number {printed}"),
        Shape::Null => format!("the null expression {printed}"),
        Shape::Function => "a function".to_owned(),
        Shape::Pair(..) => format!("the list {printed}"),
    }
}

/// An atom's name, spelt exactly.
pub(super) fn between_bars(name: &str) -> String {
    let escaped = name.replace('\\', "\\\\").replace('|', "\\|").replace('\n', "\\n").replace('\r', "\\r");
    format!("|{escaped}|")
}

/// The length of the `|…|` at the start of a text.
pub fn length_between_bars(text: &str) -> usize {
    let mut is_escaped = true;
    let closes = |sign| {
        let closes = sign == '|' && !is_escaped;
        is_escaped = sign == '\\' && !is_escaped;
        closes
    };
    text.find(closes).map_or(text.len(), |bar| bar + 1)
}

/// Constants inside M-expressions.
#[ext(StyleInner)]
pub impl Style {
    /// A printed constant as it must stand in an M-expression. In blank notation an atom alone is
    /// printed by the rules that hold inside a list, where `A+B` needs no bars.
    fn in_expression(self, constant: Tree<'_>, printed: String) -> String {
        let is_word = printed.bytes().all(|byte| byte.is_ascii_alphanumeric());
        if is_word || self.notation == Notation::Commas || !constant.is(&printed) {
            return printed;
        }
        between_bars(&printed)
    }
}

/// What a printer of long texts needs to know.
#[ext(PrinterInner)]
pub impl Printer {
    /// Any text of more bytes than this makes it full.
    fn room(&self) -> usize {
        self.most.saturating_sub(self.text.len())
    }
}
