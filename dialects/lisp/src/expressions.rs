//! S-expressions (paper §3a): atoms, and pairs `(A · B)`, which lists abbreviate.

use lisp704_core::text::{Lists, Syntax};

pub const SYNTAX: Syntax = {
    let mut syntax = Syntax::new(Lists::Dotted);
    syntax.numbers = true;
    syntax.blanks_in_atoms = true;
    syntax.comma = ", ";
    syntax
};
