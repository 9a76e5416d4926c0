//! S-expressions (paper §3a): atoms, and pairs `(A · B)`, which lists abbreviate.

use lisp704_core::text::{Lists, Punctuation, Syntax};

pub const SYNTAX: Syntax = {
    let mut syntax = Syntax::new(Lists::Dotted);
    syntax.numbers = true;
    syntax.blanks_in_atoms = true;
    // The paper's PDF gives these as `N IL`, `LAM BDA` and so on.
    syntax.inner.whole_words = &[
        "NIL", "QUOTE", "COND", "LAMBDA", "LABEL", "DEFINE", "DEFUN", "PROG", "SETQ", "GO", "RETURN", "CAR",
        "CDR", "CONS", "ATOM", "EQ",
    ];
    syntax.comma = ", ";
    syntax.punctuation = Some(Punctuation {
        null: Err("its lists end in the atom NIL"),
        empty_slot: Err("an element is missing before this comma"),
        dot: Ok(()),
        pairs_only: None,
    });
    syntax
};
