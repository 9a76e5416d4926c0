//! A source once it has been read: a sequence of items.

use crate::options::Notation;
use crate::source::Span;
use crate::{Datum, Diagnostic, Expr, Name};

/// The kinds of item.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum ItemKind {
    /// `f[x] = e`, which is read as `f = λ[[x]; e]`.
    Definition(Name, Expr),
    /// An M-expression to evaluate.
    Expression(Expr),
    /// `a = b`
    Equation(Expr, Expr),
    /// `e is undefined`
    Claim(Expr),
    /// A constant that stands alone, to which the dialect gives a meaning when its turn comes.
    Form(Datum),
    /// A constant that stands alone before `is undefined`.
    FormClaim(Datum),
    /// An expression evaluated for its effect, whose value is not printed.
    Command(Expr),
}

/// One item of a source.
#[derive(Clone, Debug)]
pub struct Item {
    /// What it is.
    pub kind: ItemKind,
    /// Where it is.
    pub span: Span,
}

/// Everything read from one source.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Program {
    /// The items that could be read.
    pub items: Vec<Item>,
    /// The items that could not, each with the reason.
    pub errors: Vec<(Span, Diagnostic)>,
    /// Doubts that do not stop it from running.
    pub warnings: Vec<Diagnostic>,
    /// The comments, each with its mark.
    pub comments: Vec<Span>,
    /// How its lists are written.
    pub notation: Notation,
}
