//! What the layout keeps of an item's source, beside its meaning.

use std::ops::Range;

use super::Span;
use super::fitting::Piece;
use crate::{Expr, Kind};

/// An item as it was written.
pub struct Original<'a> {
    /// The whole source.
    pub text: &'a str,
    /// Where the item is.
    pub item: Span,
    /// The comments inside it that are still to be placed.
    pub comments: &'a [Span],
    /// The text for the constant in these bytes, with any comments that are inside it.
    pub spelling: &'a dyn Fn(Range<usize>) -> String,
}

impl Original<'_> {
    /// Whether only blanks stand before a place on its line.
    fn starts_line(&self, place: usize) -> bool {
        self.text[..place].trim_end_matches([' ', '\t']).ends_with('\n')
    }

    /// Whether a definition is written `f[x] = …`, and not with a λ.
    pub(super) fn has_heading(&self) -> bool {
        self.text[self.item.range()].split('=').next().is_some_and(|heading| heading.contains(['[', '(']))
    }

    /// Whether a side stands after an `=` that starts a line, as in a hand computation.
    pub(super) fn is_column(&self, sides: &[Expr]) -> bool {
        sides.iter().skip(1).any(|side| {
            let before = self.text[..side.span.range().start].trim_end_matches([' ', '\t']);
            before.strip_suffix('=').is_some_and(|before| self.starts_line(before.len()))
        })
    }

    /// Whether it stands in brackets that only group it.
    pub(super) fn is_bracketed(&self, expr: &Expr) -> bool {
        self.text[expr.span.range()].starts_with('[')
            && !matches!(expr.kind(), Kind::Conditional(_))
            && expr.children().first().is_none_or(|first| first.span.start > expr.span.start)
    }

    pub(super) fn constant(&mut self, expr: &Expr) -> Option<String> {
        if !matches!(expr.kind(), Kind::Constant(_) | Kind::NameOr(..)) || !expr.span.is_known() {
            return None;
        }
        let whole = &self.text[expr.span.range()];
        let inside = whole.trim_start_matches(['[', ' ', '\t', '\n']);
        let start = expr.span.range().end - inside.len();
        self.comments = &self.comments[self.comments.partition_point(|it| it.start < expr.span.end)..];
        Some((self.spelling)(start..start + inside.trim_end_matches([']', ' ', '\t', '\n']).len()))
    }

    /// The comments take the place of the gap before the expression, outside the groups that start with it.
    pub(super) fn place_comments_before(&mut self, expr: &Expr, pieces: &mut Vec<Piece>) {
        let comments;
        (comments, self.comments) =
            self.comments.split_at(self.comments.partition_point(|it| it.start < expr.span.start));
        if comments.is_empty() {
            return;
        }
        let opening = pieces.iter().rev().take_while(|piece| matches!(piece, Piece::Open(_))).count();
        let groups = pieces.split_off(pieces.len() - opening);
        pieces.pop_if(|piece| matches!(piece, Piece::Gap | Piece::Break));
        for (index, comment) in comments.iter().enumerate() {
            let text = self.text[comment.range()].trim_end();
            if index > 0 || self.starts_line(comment.range().start) {
                pieces.extend([Piece::Break, Piece::Comment(text.to_owned())]);
            } else {
                pieces.push(Piece::Comment(format!("  {text}")));
            }
        }
        pieces.push(Piece::Break);
        pieces.extend(groups);
    }

    /// Those that only closing brackets follow.
    pub(super) fn last_comments(&self) -> String {
        let placed = |(index, comment): (usize, &Span)| {
            let gap = if index > 0 || self.starts_line(comment.range().start) { "\n" } else { "  " };
            [gap, self.text[comment.range()].trim_end()].concat()
        };
        self.comments.iter().enumerate().map(placed).collect()
    }
}
