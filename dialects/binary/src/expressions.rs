//! Expressions (memo §4.2): atoms, and lists of exactly two elements. Each list is one register.

use lisp704_core::text::{Lists, Punctuation, Syntax};

pub(crate) const SYNTAX: Syntax = {
    let mut syntax = Syntax::new(Lists::TwoElements);
    syntax.punctuation = Some(Punctuation {
        null: Err("an expression is an atom or a list of exactly two elements"),
        empty_slot: Err("a list has exactly two elements, and no slot is empty"),
        dot: Err("there is no dot in this dialect: a pair is a list of two elements, `(A,B)`"),
        pairs_only: Some("nest them: (A,(B,C))"),
    });
    syntax
};
