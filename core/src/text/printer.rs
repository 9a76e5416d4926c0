//! Where printed text goes. It stops at a limit, so that no value is too long to mention.

use std::borrow::Cow;

use super::Notation;
use crate::{Dialect, Shape, Tree};

/// Bytes of a value that a message shows.
const BRIEF: usize = 80;

/// How values are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Style {
    /// What separates elements.
    pub notation: Notation,
    /// Use the ASCII signs.
    pub ascii: bool,
}

impl Style {
    /// The text of an expression, or its beginning if it passes `most` bytes.
    pub fn print(self, dialect: &dyn Dialect, tree: Tree<'_>, most: usize) -> Result<String, String> {
        let mut printer = Printer { style: self, text: String::new(), most };
        dialect.print(tree, &mut printer);
        if printer.is_full() { Err(printer.text) } else { Ok(printer.text) }
    }

    /// The text of an expression, cut off with an ellipsis after `most` bytes.
    pub fn abridged(self, dialect: &dyn Dialect, tree: Tree<'_>, most: usize) -> String {
        self.print(dialect, tree, most).unwrap_or_else(|mut start| {
            start.truncate(start.floor_char_boundary(most));
            start + if self.ascii { "..." } else { "…" }
        })
    }

    /// The text of an expression, short enough for a message.
    pub fn brief(self, dialect: &dyn Dialect, tree: Tree<'_>) -> String {
        self.abridged(dialect, tree, BRIEF)
    }
}

/// Collects the text of one expression.
pub struct Printer {
    /// How it is to be written.
    pub style: Style,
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
        self.text.len() > self.most
    }
}

/// The text, cut off with an ellipsis after `most` characters.
pub fn shorten(text: &str, most: usize) -> Cow<'_, str> {
    text.char_indices()
        .nth(most)
        .map_or(Cow::Borrowed(text), |(at, _)| Cow::Owned(format!("{}…", &text[..at])))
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
