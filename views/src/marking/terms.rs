//! `#: weight 2, steps 500`, a comment that gives the terms on which a check is marked,
//! and `#: require f, g`, which names the functions that a student must define.

use lisp704_core::inner::{SpanInner, nearest};
use lisp704_core::text::{Sources, Span};
use lisp704_core::{Diagnostic, Item, ItemKind, Name, Program};

use crate::items::is_check;

pub(super) const MARK: &str = "#:";
const WORDS: [&str; 3] = ["weight", "steps", "require"];
const MOST_WEIGHT: u64 = 1_000_000;
const EXAMPLE: &str = "write the terms as `#: weight 2, steps 500`, after a check or on the line above it";

#[derive(Clone, Copy)]
pub(super) struct Terms {
    pub(super) weight: u64,
    /// The most steps that the whole check may take.
    pub(super) steps: Option<u64>,
}

impl Terms {
    fn read(&mut self, text: &str, check: &Item) -> Result<(), String> {
        let mut words = text
            .split(|sign: char| sign.is_whitespace() || ",:=".contains(sign))
            .filter(|word| !word.is_empty());
        while let Some(word) = words.next() {
            let number = words.next().and_then(|number| number.parse::<u64>().ok());
            match (word, number) {
                ("weight", Some(weight @ ..=MOST_WEIGHT)) => self.weight = weight,
                ("weight", _) => return Err(format!("a weight is a whole number from 0 to {MOST_WEIGHT}")),
                ("steps", _) if matches!(&check.kind, ItemKind::Law(law) if !law.free_variables().is_empty()) =>
                {
                    return Err(
                        "a law can have a bound on its steps only if each of its variables has a range"
                            .to_owned(),
                    );
                }
                ("steps", Some(steps)) => self.steps = Some(steps),
                ("steps", _) => {
                    return Err("a bound on steps is a whole number, with no commas in it".to_owned());
                }
                _ => {
                    let meant = nearest(word, WORDS, |own| own).map(|own| format!("; did you mean `{own}`?"));
                    return Err(format!("`{word}` is no term of a check{}", meant.unwrap_or_default()));
                }
            }
        }
        Ok(())
    }
}

/// The index of the item that a comment stands in, or on the last line of, or else before.
fn owner(comment: Span, program: &Program, sources: &Sources) -> usize {
    let next = program.items.partition_point(|item| item.span.range().start < comment.range().start);
    let is_beside = next.checked_sub(1).is_some_and(|last| {
        let end = program.items[last].span.range().end.min(comment.range().start);
        !sources.text(comment.part(end..comment.range().start)).contains('\n')
    });
    next - usize::from(is_beside)
}

/// The names in a comment, if it requires any.
fn requirement(comment: &str) -> Option<Vec<Name>> {
    let mut words =
        comment.trim_end().strip_prefix(MARK)?.split([',', ';', ' ', '\t']).filter(|word| !word.is_empty());
    (words.next()? == "require")
        .then(|| words.map(Name::new).collect::<Vec<_>>())
        .filter(|names| !names.is_empty())
}

/// The names that a file of checks requires.
pub(super) fn required(program: &Program, sources: &Sources) -> Vec<Name> {
    program.comments.iter().filter_map(|&comment| requirement(sources.text(comment))).flatten().collect()
}

/// The terms of each item.
pub(super) fn terms(program: &Program, sources: &Sources) -> Result<Vec<Terms>, Diagnostic> {
    let mut all = vec![Terms { weight: 1, steps: None }; program.items.len()];
    for &comment in &program.comments {
        let Some(text) = sources.text(comment).strip_prefix(MARK) else { continue };
        if requirement(sources.text(comment)).is_some() {
            continue;
        }
        let index = owner(comment, program, sources);
        let read = match program.items.get(index).filter(|item| is_check(item)) {
            Some(check) => all[index].read(text, check),
            None => Err("these terms belong to no check".to_owned()),
        };
        read.map_err(|message| Diagnostic::new(message, comment).with_hint(EXAMPLE))?;
    }
    Ok(all)
}
