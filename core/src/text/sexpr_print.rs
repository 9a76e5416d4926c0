//! Printing S-expressions, with no recursion on the host.

use super::look_alikes::plain;
use super::printer::between_bars;
use super::{Lists, Notation, Printer, Syntax};
use crate::{Number, Shape, Tree};

enum Task<'a> {
    Element(Tree<'a>),
    /// What follows an element: more elements, the end of the list, or a dotted tail.
    Tail(Tree<'a>),
    Close,
}

impl Syntax {
    /// Prints an expression, abbreviated as lists wherever possible.
    pub fn print(&self, tree: Tree<'_>, printer: &mut Printer) {
        let commas = printer.style.notation == Notation::Commas;
        let separator = if commas { self.comma } else { " " };
        let dot = if commas && !printer.style.ascii { " · " } else { " . " };
        let mut tasks = vec![Task::Element(tree)];
        let mut inside = false;
        while let Some(task) = tasks.pop().filter(|_| !printer.is_full()) {
            match task {
                Task::Close => printer.push(")"),
                Task::Element(tree) => match tree.shape() {
                    Shape::Pair(first, rest) => {
                        inside = true;
                        printer.push("(");
                        tasks.push(Task::Tail(rest));
                        // An empty slot is the null expression, but `()` is not a list of it.
                        if !(commas && is_null(first) && !is_null(rest)) {
                            tasks.push(Task::Element(first));
                        }
                    }
                    Shape::Atom(name) => self.print_atom(&name, inside, printer),
                    Shape::Number(number) => printer.push_number(&number),
                    Shape::Null => printer.push(if printer.style.ascii { "()" } else { "⋀" }),
                    Shape::Function => printer.push_function(),
                },
                Task::Tail(tail) => match (self.lists, tail.pair()) {
                    (Lists::TwoElements, _) => {
                        printer.push(separator);
                        tasks.extend([Task::Close, Task::Element(tail)]);
                    }
                    (_, Some((first, rest))) => {
                        printer.push(separator);
                        tasks.push(Task::Tail(rest));
                        if !(commas && is_null(first)) {
                            tasks.push(Task::Element(first));
                        }
                    }
                    (Lists::Dotted, None) if !tail.is("NIL") => {
                        printer.push(dot);
                        tasks.extend([Task::Close, Task::Element(tail)]);
                    }
                    _ => printer.push(")"),
                },
            }
        }
    }

    fn print_atom(&self, name: &str, inside: bool, printer: &mut Printer) {
        if let Some(spelling) = self.inner.spelling {
            return printer.push(spelling(name));
        }
        if printer.omits_bars || self.reads_back(name, inside, printer.style.notation) {
            return printer.push(name);
        }
        printer.push(&between_bars(name));
    }

    /// Whether the name, written without bars, is read as this very atom.
    fn reads_back(&self, name: &str, inside: bool, notation: Notation) -> bool {
        let after_mark = self.inner.delimited_names.and_then(|mark| name.strip_prefix(mark));
        let is_number = self.numbers && Number::is_numeral(name) || (self.inner.own_numeral)(name).is_some();
        if name.is_empty() || is_number || after_mark.is_some_and(|rest| !rest.is_empty()) {
            return false;
        }
        if name.bytes().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit()) {
            return true;
        }
        let is_altered =
            |character: char| character.is_control() || character == '|' || plain(character).is_some();
        if name.contains(is_altered) || name.to_uppercase() != name || matches!(name, "⋀" | "Λ") {
            return false;
        }
        // Alone, it could end an item, where a full stop belongs to the sentence.
        let ends_in_stop = !inside && notation == Notation::Commas && name.ends_with('.');
        if ends_in_stop || self.whole_word(name).is_some() {
            return false;
        }
        let is_word = |word: &str| {
            !word.starts_with('\'') && self.inner_text(word).is_ok_and(|(rest, _)| rest.is_empty())
        };
        let blanks_allowed = self.blanks_in_atoms && notation == Notation::Commas;
        let reads_inside = if blanks_allowed { name.split(' ').all(is_word) } else { is_word(name) };
        // In blank notation an atom alone is written after a quotation mark, by the inner rules.
        reads_inside
            && (inside
                || notation == Notation::Blanks
                || self.bare_text(name, notation).is_ok_and(|(rest, _)| rest.is_empty()))
    }
}

fn is_null(tree: Tree<'_>) -> bool {
    tree.pair().is_none() && matches!(tree.shape(), Shape::Null)
}
