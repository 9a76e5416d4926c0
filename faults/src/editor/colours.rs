//! What kind of thing each word and sign of a document is.

use std::ops::Range;

use lisp704_core::inner::{ExprInner, SpanInner};
use lisp704_core::text::Span;
use lisp704_core::{Datum, Expr, Kind, Name};
use rustc_hash::FxHashSet;

use super::Document;
use crate::words::is_in_word;

const KEYWORDS: &str =
    "lambda label prog go return for all where in is undefined quote cond define defun setq function";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Colour {
    Comment,
    Constant,
    Number,
    Keyword,
    Sign,
    Function,
    Variable,
}

impl Document {
    /// In order, and each within one line.
    pub fn colours(&self) -> Vec<(Span, Colour)> {
        let (program, text) = (self.program(), self.text());
        let functions: FxHashSet<Name> = self.report.session.names().into_iter().collect();
        // A later colour paints over an earlier one.
        let mut paint: Vec<Option<Colour>> = vec![None; text.len()];
        let mut fill =
            |bytes: Range<usize>, colour: Colour| paint.get_mut(bytes).unwrap_or_default().fill(Some(colour));
        for item in
            program.items.iter().map(|item| item.span).chain(program.errors.iter().map(|(span, _)| *span))
        {
            let expressions = self.expressions(item);
            let parts = || expressions.iter().flat_map(Expr::descendants);
            let variables: FxHashSet<&Name> = parts().flat_map(Expr::bound_names).collect();
            let mut at = item.range().start;
            for piece in self.sources().text(item).split_inclusive(|sign| !is_in_word(sign)) {
                let word = piece.trim_end_matches(|sign| !is_in_word(sign));
                let (name, sign) = (Name::new(word), &piece[word.len()..]);
                let colour = match word {
                    _ if word.starts_with(|first: char| first.is_ascii_digit()) => Colour::Number,
                    _ if variables.contains(&name) => Colour::Variable,
                    _ if KEYWORDS.split(' ').any(|own| own.eq_ignore_ascii_case(word)) => Colour::Keyword,
                    _ if sign == "[" || functions.contains(&name) => Colour::Function,
                    _ if word.starts_with(char::is_lowercase) => Colour::Variable,
                    _ => Colour::Constant,
                };
                fill(at..at + word.len(), colour);
                if !sign.starts_with(|sign: char| sign.is_whitespace() || "[]();,".contains(sign)) {
                    fill(
                        at + word.len()..at + piece.len(),
                        if sign == "λ" { Colour::Keyword } else { Colour::Sign },
                    );
                }
                at += piece.len();
            }
            // An atom of a form has the place of its whole list.
            let is_written =
                |part: &&Expr| part.span.is_known() && part.span != item && part.form().is_none();
            for part in parts().filter(is_written).filter(|part| matches!(part.kind(), Kind::Constant(_))) {
                let is_number = matches!(part.as_datum(), Some(Datum::Number(_)));
                let is_list = matches!(part.as_datum(), Some(Datum::Pair(_)));
                if is_list || !self.sources().text(part.span).starts_with('(') {
                    fill(part.span.range(), if is_number { Colour::Number } else { Colour::Constant });
                }
            }
        }
        for comment in &program.comments {
            fill(comment.range(), Colour::Comment);
        }
        for (end, _) in text.match_indices('\n') {
            paint[end] = None;
        }
        let (mut colours, mut at) = (Vec::new(), 0);
        for run in paint.chunk_by(|one, other| one == other) {
            colours.extend(run[0].map(|colour| (self.whole().part(at..at + run.len()), colour)));
            at += run.len();
        }
        colours
    }
}
